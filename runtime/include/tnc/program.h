/* What a generated program tells the runtime, and what it gets in return. */

#ifndef TNC_PROGRAM_H
#define TNC_PROGRAM_H

#include "tnc/angles.h"

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum tnc_scalar {
  TNC_F32,
  TNC_F64,
  TNC_COMPLEX_F32,
  TNC_COMPLEX_F64,
  /* Of tnc/wide.h. */
  TNC_WIDE,
  TNC_COMPLEX_WIDE
} tnc_scalar;

/* Every tensor in the arena is preceded by this many bytes, which start with
   its tnc_scale. Offsets name the first element, and are multiples of it. */
#define TNC_HEADER_BYTES 64

/* A tensor's value is its elements times 2^exponent, so that results far
   outside the floating-point range survive. Its largest stored component lies
   in [2^(magnitude - 1), 2^magnitude); for a tensor of zeros, magnitude is 0.
   A tensor of wide elements has no use for its scale. */
typedef struct tnc_scale {
  int64_t exponent;
  int32_t magnitude;
  /* If not 0, it is known that every stored element is 0. */
  int32_t is_zero;
  /* A bound on the error that underflow has left in any stored component, as a
     multiple of the type's smallest normal number. 0 if no element is harmed.
   */
  double loss;
  /* No element but 0 is below 2^trough. Kept only where the processor does not
     report underflow. */
  int64_t trough;
} tnc_scale;

static inline tnc_scale *tnc_scale_of(void *tensor) {
  return (tnc_scale *)((char *)tensor - TNC_HEADER_BYTES);
}

/* An array that crosses the program's boundary. Its elements have the program's
   scalar type; a complex one is a real part followed by an imaginary part. */
typedef struct tnc_array {
  uint64_t offset;
  /* The bytes it takes in the arena. Those that no element covers are zero. */
  uint64_t bytes;
  uint32_t rank;
  const int64_t *shape;
  /* In elements. */
  const int64_t *strides;
} tnc_array;

/* The array arr_<position>. The runtime stores it, scaled to magnitude 0,
   before stage 0 runs; no stage overwrites it. */
typedef struct tnc_input {
  uint32_t position;
  tnc_array array;
  /* Row-major values for when the user gives none, or NULL. */
  const void *defaults;
  tnc_scalar defaults_scalar;
  uint32_t defaults_are_integers;
} tnc_input;

/* A part of a stage that --profile times. The counts are for one execution. */
typedef struct tnc_group {
  const char *name;
  uint32_t steps;
  double flops;
  double bytes;
} tnc_group;

typedef struct tnc_group_time {
  double seconds;
  uint64_t calls;
} tnc_group_time;

/* The state of one worker. Arena and scratch start as zeros, page-aligned. */
typedef struct tnc_frame {
  char *arena;
  /* The program's scratch_bytes for each of `threads`, one after another. */
  char *scratch;
  /* How many OpenMP threads a stage may use. Each has denormals flushed. */
  int threads;
  /* The current value of each slice loop, outermost first. */
  const int64_t *digits;
  /* A circuit's bitstring: '0', '1' or 'x' for each qubit. */
  const char *bits;
  /* The value of each of the query's angles. */
  const double *angles;
  /* Once this is not 0, groups skip their work. May be NULL. */
  const volatile int *cancelled;
  /* One entry for each group when profiling, NULL otherwise. */
  tnc_group_time *profile;
  /* Where tnc_group_end reports progress within a slice, or NULL. */
  struct tnc_meter *meter;
  /* A thread that takes rows of its own has its copy of the tensors from
     `row_offset` on, `row_shift` bytes further. */
  int64_t row_offset, row_shift;
  /* That of the stage which is running. */
  const void *script;
  /* If not NULL, the stage works on a caller's arrays: see tnc/direct.h. */
  struct tnc_direct_run *direct;
} tnc_frame;

static inline void *tnc_locate(const tnc_frame *frame, int64_t offset) {
  return frame->arena + offset +
         (offset >= frame->row_offset ? frame->row_shift : 0);
}

/* Stage 0 is the work that no slice loop encloses, and stage s the work
   directly inside loop s - 1. When loop l is the outermost to move, the stages
   from l + 1 on run again; the last of them leaves the slice's result. */
typedef struct tnc_stage {
  /* NULL if the stage is empty. */
  void (*run)(const tnc_frame *frame);
  /* Multiply-adds of one execution. */
  double cost;
  /* What `run` is to do, where it is an interpreter. */
  const void *script;
} tnc_stage;

static inline void tnc_run_stage(const tnc_stage *stage, tnc_frame *frame) {
  frame->script = stage->script;
  if (stage->run)
    stage->run(frame);
}

typedef struct tnc_loop {
  int64_t extent;
  /* The axis of the result that this loop runs along, or -1 if it is summed. */
  int32_t result_axis;
  /* If 1, a slice counts only for the rows whose bit for `qubit` is its digit.
   */
  uint32_t is_over_qubit, qubit;
} tnc_loop;

/* What a slice adds to the gradient: the tensor at `offset` in the arena, times
   angle number `slope` unless that is -1. */
typedef struct tnc_derivative {
  int64_t offset, slope;
  /* The element of the answer's row from which it is added. */
  int64_t place;
  /* Where the gradient's data has a tnc_nest. Its left operand is the tensor.
     The strides of its result and its fixed axes count elements of the row. */
  int64_t nest;
} tnc_derivative;

/* A row of the answer is the result, a scalar, and then the derivative by each
   variable, row-major. All programs of a query have the same variables. */
typedef struct tnc_gradient {
  /* Of such a row, or 0 if the program has no gradient. */
  int64_t row_elements;
  /* For each variable its rank, its extents and the bytes of its name. Then the
     name, filled up to a whole int64_t with at least one NUL. */
  const int64_t *variables;
  uint64_t variable_bytes;
  const tnc_derivative *derivatives;
  uint64_t derivative_count;
  const char *data;
} tnc_gradient;

typedef struct tnc_program {
  /* Hex digest of the plan and its constants: equal only for programs whose
     slices are the same. */
  const char *fingerprint;
  tnc_scalar scalar;
  /* A circuit's default bitstring, or NULL for a network. */
  const char *bitstring;

  uint32_t input_count;
  const tnc_input *inputs;
  /* The shape is the whole result's. An axis that a loop runs along has stride
     0, since a slice holds one position on it. The runtime only reads it. */
  tnc_array result;

  /* Slices are numbered in counting order, the last loop moving fastest. */
  uint32_t loop_count;
  const tnc_loop *loops;
  /* loop_count + 1 of them. */
  const tnc_stage *stages;
  /* If it has code, this alone reads the bitstring. It runs for each row after
     the stages of a slice, which all rows then share. */
  tnc_stage row_stage;
  /* The rows that the plan and its memory are made for. 0 counts as 1. */
  uint64_t rows;
  uint32_t group_count;
  const tnc_group *groups;

  uint64_t arena_bytes;
  /* If not 0, the row stage writes only the arena's last so many bytes, and is
     too small to share: each thread takes rows, and has a copy of those bytes.
   */
  uint64_t row_bytes;
  /* For each thread; a multiple of 4096. */
  uint64_t scratch_bytes;
  /* The bytes of constants and defaults in the executable. */
  uint64_t data_bytes;
  /* If not 0, slices are too small to share: each thread is a worker with a
     frame of its own. Otherwise one worker has all the threads. */
  uint32_t threads_over_slices;
  /* The bound on peak memory, or 0. It limits the threads that may be used. */
  uint64_t memory_bound;
  /* The default folder for tensors on disk, or NULL if the program has none. */
  const char *disk_folder;
  /* How many of the arena's last bytes are a file there. */
  uint64_t disk_bytes;
  tnc_gradient gradient;
  /* If not 0, its one stage is one table of unary and binary records, the last
     of which gives the result. No tensor has lanes or padding. */
  uint32_t can_run_directly;
} tnc_program;

static inline uint32_t tnc_loops_over_qubits(const tnc_program *program) {
  uint32_t count = 0;
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    count += program->loops[loop].is_over_qubit;
  return count;
}

/* What each row takes more if there are such loops, in order to be sorted. */
#define TNC_SORTED_ROW_BYTES 32

typedef enum tnc_query_kind {
  /* The result of one program: amplitudes, or a network's values. */
  TNC_QUERY_VALUES,
  /* The linear cross-entropy of one program's amplitudes. */
  TNC_QUERY_XEB,
  /* The real part of the sum of the programs' results, which are scalars. */
  TNC_QUERY_EXPECTATION,
  /* Each program in turn draws its open qubits anew for every sample. */
  TNC_QUERY_SAMPLES,
  /* Rejection sampling from batches of one program at random bitstrings. */
  TNC_QUERY_FRUGAL
} tnc_query_kind;

/* What the bitstring and the result of a circuit's program stand for. */
typedef enum tnc_readout_kind {
  /* The circuit's qubits, and their amplitudes. */
  TNC_READOUT_QUBITS,
  /* Its classical bits, and their amplitudes. */
  TNC_READOUT_BITS,
  /* Its classical bits, then qubits to sum over. Phases mean nothing. */
  TNC_READOUT_MARGINAL,
  /* Its classical bits, and their probability. */
  TNC_READOUT_PROBABILITY
} tnc_readout_kind;

/* Where bit 0 stands in the user's bitstrings. Unstated is left, but a file
   whose order is in doubt is refused. */
typedef enum tnc_bit0 {
  TNC_BIT0_UNSTATED,
  TNC_BIT0_LEFT,
  TNC_BIT0_RIGHT
} tnc_bit0;

/* The steps in the drawing of samples. `#tn.move` says what each does. */
typedef enum tnc_move_kind {
  TNC_MOVE_FLIP,
  TNC_MOVE_REDRAW,
  TNC_MOVE_SWEEP,
  TNC_MOVE_START,
  TNC_MOVE_DESCEND
} tnc_move_kind;

/* Followed by its qubits and its reads, as int64_t, and by the next move. */
typedef struct tnc_move {
  int64_t kind, program, qubit_count, read_count;
} tnc_move;

/* What an executable makes of its programs. They share their scalar type, their
   groups and their data. */
typedef struct tnc_query {
  tnc_query_kind kind;
  uint32_t program_count;
  const tnc_program *programs;

  /* The circuit's inputs that are given at run time. */
  uint32_t parameter_count;
  const char *const *parameter_names;
  /* Expressions in those inputs, one after another. */
  uint32_t angle_count;
  const tnc_angle_term *angles;

  /* Defaults for --bitstrings or --xeb, each ended by a NUL. */
  uint64_t bitstring_count;
  const char *bitstrings;
  /* Defaults for --samples and --seed. */
  uint64_t samples, seed;
  /* The share of the slices that samples are drawn from. 0 counts as 1. */
  double fidelity;

  /* How often each of `bitstrings` was measured, or NULL for once. */
  const int64_t *counts;
  /* The circuit's qubit that is measured into each classical bit, or -1. */
  uint64_t classical_bit_count;
  const int64_t *classical_bits;
  tnc_readout_kind readout;
  /* The default for --bit0. */
  tnc_bit0 bit0;
  /* If not 0, closed qubits can have no other values than their defaults, so
     that samples from one batch are independent. */
  uint32_t is_exact;
  /* Without any, each program in turn redraws its open qubits. */
  uint64_t move_count;
  const tnc_move *moves;
} tnc_query;

/* The exit status with --strict-range, in place of an answer that underflow may
   have harmed. */
#define TNC_EXIT_OUT_OF_RANGE 3

/* The whole of an executable's main(). */
int tnc_main(const tnc_query *query, int argc, char **argv);

/* Bracket a group in a stage, outside any parallel region of its own. They move
   the progress bar, and time the group if the frame is profiled. */
double tnc_group_begin(const tnc_frame *frame);
void tnc_group_end(const tnc_frame *frame, uint32_t group, double begin);

/* What decides an executable's peak memory. */
typedef struct tnc_memory_needs {
  tnc_scalar scalar;
  double arena_bytes;
  double scratch_bytes;
  double data_bytes;
  double result_elements;
  double slices;
  uint32_t threads_over_slices;
  /* The rows of the answer, the qubits in each one's bitstring, and whether
     rows share the work of a slice. */
  double rows, qubits;
  uint32_t shares_rows;
  /* Whether a large sum of slices may go to disk, and the part of the arena
     that is there. */
  uint32_t has_disk;
  double disk_bytes;
  /* As in tnc_program. */
  double row_bytes;
  /* If not 0, the result elements include derivatives. */
  uint32_t has_gradient;
} tnc_memory_needs;

/* An upper bound on peak resident memory, which the compiler calls as well. */
double tnc_peak_bytes(const tnc_memory_needs *needs, int threads);
/* The space that its scratch files take. */
double tnc_disk_bytes(const tnc_memory_needs *needs);
/* The memory that drawing samples takes, besides that of the programs. */
double tnc_sample_bytes(double samples, double qubits);
/* Frugal sampling accepts one in this many batches of amplitudes. */
double tnc_frugal_ceiling(double batch_size);

#ifdef __cplusplus
}
#endif

#endif /* TNC_PROGRAM_H */
