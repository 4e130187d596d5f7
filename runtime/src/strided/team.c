/* Runs a strided step on a team of threads, with this processor's kernels. */

#include "strided/methods.h"

#include "support/crew.h"

#include <fenv.h>
#include <math.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Below this many cycles, a step ends before a team would have started. */
enum { TEAM_CYCLES = 1 << 15 };

/* The right operand of a unary step. */
static const float single_one = 1;
static const double double_one = 1;

/* Returns and clears this thread's flags. */
static int take_range_flags(void) {
#if defined(__SSE2__)
  /* The C library would look at the x87 unit too, which takes far longer. */
  const unsigned underflow = _MM_EXCEPT_UNDERFLOW,
                 overflow = _MM_EXCEPT_OVERFLOW;
  unsigned flags = _mm_getcsr();
  if (flags & (underflow | overflow))
    _mm_setcsr(flags & ~(underflow | overflow));
#elif defined(FE_UNDERFLOW) && defined(FE_OVERFLOW)
  const int underflow = FE_UNDERFLOW, overflow = FE_OVERFLOW;
  int flags = fetestexcept(underflow | overflow);
  feclearexcept(flags);
#else
  /* Without the flags, nothing can be ruled out. */
  const int underflow = 1, overflow = 1, flags = 1;
#endif
  return (flags & underflow ? TNC_HAS_UNDERFLOWED : 0) |
         (flags & overflow ? TNC_HAS_OVERFLOWED : 0);
}

static const tnc_strided_kernels *choose_kernels(tnc_scalar scalar,
                                                 int vector_bytes) {
  bool is_single = tnc_is_single(scalar);
#ifdef __x86_64__
  if ((!vector_bytes || vector_bytes >= 64) && tnc_avx512_float.vector_bytes &&
      __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq"))
    return is_single ? &tnc_avx512_float : &tnc_avx512_double;
  if ((!vector_bytes || vector_bytes >= 32) && tnc_avx2_float.vector_bytes &&
      __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
    return is_single ? &tnc_avx2_float : &tnc_avx2_double;
#endif
  (void)vector_bytes;
  return is_single ? &tnc_portable_float : &tnc_portable_double;
}

/* Is not inlined, so that no arithmetic moves past the readings of the flags.
 */
static __attribute__((noinline)) int run_share(tnc_strided_share share) {
  if (share.plan->is_swapped) {
    const void *lhs = share.tensors.lhs;
    share.tensors.lhs = share.tensors.rhs;
    share.tensors.rhs = lhs;
  }
  take_range_flags();
  if (share.plan->method == TNC_MATRIX_PRODUCT)
    tnc_run_matrix_product(&share);
  else
    tnc_run_streams(&share);
  return take_range_flags();
}

/* Divides the result among the threads. `spacing` is that of their scratch. */
static int run_shares(tnc_strided_share whole, int threads, int64_t spacing) {
  tnc_strided_plan plan;
  tnc_plan_strided(whole.shape, whole.kernels->vector_bytes, &plan);
  whole.plan = &plan;
  if (threads == 1 || plan.cycles < TEAM_CYCLES)
    return run_share(whole);
  int flags = 0;
#pragma omp parallel for num_threads(threads) reduction(| : flags)
  for (int number = 0; number < threads; ++number) {
    tnc_strided_share share = whole;
    share.scratch += number * spacing;
    share.number = number;
    share.count = threads;
    flags |= run_share(share);
  }
  return flags;
}

/* Sums part `part` of `parts` along one loop. */
static int run_part(tnc_strided_share share, int level, int64_t part,
                    int64_t parts) {
  tnc_strided_shape shape = *share.shape;
  tnc_axis *axis = &shape.loops.axes[level];
  int64_t first = axis->extent * part / parts;
  int64_t count = axis->extent * (part + 1) / parts - first;
  double extent = (double)axis->extent;
  axis->extent = count;
  shape.cost = tnc_volume_of(&shape.loops);
  shape.lhs = axis->lhs ? shape.lhs / extent * (double)count : shape.lhs;
  shape.rhs = axis->rhs ? shape.rhs / extent * (double)count : shape.rhs;
  share.tensors = tnc_tensors_at(
      &share, (tnc_offsets){axis->lhs * first, axis->rhs * first, 0});
  share.shape = &shape;
  return run_shares(share, 1, 0);
}

/* The parts are the same for any number of threads, and so is their sum. */
static int run_long_sum(tnc_strided_share whole, int level,
                        const tnc_strided_step *step,
                        const tnc_strided_team *team) {
  const tnc_strided_shape *shape = whole.shape;
  int64_t parts =
      tnc_clamp(shape->loops.axes[level].extent, 1, TNC_MAX_SUM_PARTS);
  int64_t spacing = tnc_strided_scratch_bytes(step);
  int64_t part_bytes = tnc_partial_sum_bytes(shape);
  char *sums = whole.scratch + tnc_matrix_scratch_bytes(shape);
  int flags = 0, threads = team->threads;
#pragma omp parallel for num_threads(threads) reduction(| : flags)
  for (int number = 0; number < threads; ++number)
    for (int64_t part = number; part < parts; part += threads) {
      tnc_strided_share share = whole;
      share.scratch += number * spacing;
      share.tensors.result = sums + part * part_bytes;
      flags |= run_part(share, level, part, parts);
    }
  const tnc_axis axes[] = {
      {.extent = (int64_t)shape->result * shape->parts, .lhs = 1, .result = 1},
      {.extent = parts, .lhs = part_bytes / shape->real_bytes}};
  return flags |
         tnc_run_strided(
             &(tnc_strided_step){shape->real_bytes == 4 ? TNC_F32 : TNC_F64,
                                 false, 2, axes},
             &(tnc_strided_tensors){sums, NULL, whole.tensors.result, 1},
             &(tnc_strided_team){1, .vector_bytes = team->vector_bytes});
}

typedef struct gate_job {
  const tnc_strided_kernels *kernels;
  const tnc_gate *gate;
  const tnc_strided_tensors *tensors;
  struct {
    int flags;
    double largest;
  } found[TNC_MAX_CREW];
} gate_job;

static void run_gate_share(void *argument, int number, int count) {
  gate_job *job = argument;
  take_range_flags();
  job->found[number].largest =
      job->kernels->apply_gate(job->gate, job->tensors, number, count);
  job->found[number].flags = take_range_flags();
}

static int run_gate(const tnc_strided_step *step, const tnc_gate *gate,
                    const tnc_strided_tensors *tensors,
                    const tnc_strided_team *team, double *largest) {
  *largest = 0;
  if (team->cancelled && *team->cancelled)
    return 0;
  gate_job job = {choose_kernels(step->scalar, team->vector_bytes), gate,
                  tensors};
  int count =
      tnc_run_crew(run_gate_share, &job, team->threads,
                   tnc_gate_step_cycles(step, gate, job.kernels->vector_bytes));
  int flags = 0;
  for (int number = 0; number < count; ++number) {
    flags |= job.found[number].flags;
    /* GCC 12 for ARM crashes on fmax here. */
    if (job.found[number].largest > *largest)
      *largest = job.found[number].largest;
  }
  return flags;
}

int tnc_run_and_measure_strided(const tnc_strided_step *step,
                                const tnc_strided_tensors *tensors,
                                const tnc_strided_team *team, int64_t reals,
                                double *largest) {
  tnc_gate gate;
  if (tnc_find_gate(step, &gate))
    return run_gate(step, &gate, tensors, team, largest);
  int flags = tnc_run_strided(step, tensors, team);
  *largest =
      tnc_measure_sizes(step->scalar, tensors->result, reals, team->threads)
          .largest;
  return flags;
}

int tnc_run_strided(const tnc_strided_step *step,
                    const tnc_strided_tensors *tensors,
                    const tnc_strided_team *team) {
  tnc_gate gate;
  if (tnc_find_gate(step, &gate))
    return run_gate(step, &gate, tensors, team, &(double){0});
  tnc_strided_shape shape;
  tnc_shape_strided(step, &shape);
  tnc_strided_share whole = {
      .kernels = choose_kernels(step->scalar, team->vector_bytes),
      .shape = &shape,
      .tensors = *tensors,
      .scratch = team->scratch,
      .cancelled = team->cancelled,
      .count = 1};
  if (!step->is_binary)
    whole.tensors.rhs = tnc_is_single(step->scalar) ? (const void *)&single_one
                                                    : (const void *)&double_one;
  int level = tnc_find_long_sum(&shape);
  return level < 0 ? run_shares(whole, team->threads,
                                tnc_matrix_scratch_bytes(&shape))
                   : run_long_sum(whole, level, step, team);
}

tnc_sizes tnc_measure_sizes(tnc_scalar scalar, const void *reals, int64_t count,
                            int threads) {
  const int64_t piece = 1 << 15, bytes = tnc_is_single(scalar) ? 4 : 8;
  const tnc_strided_kernels *kernels = choose_kernels(scalar, 0);
  if (count <= piece || threads == 1)
    return kernels->measure(reals, count);
  tnc_sizes all = {.smallest = INFINITY};
#pragma omp parallel for num_threads(threads)
  for (int64_t first = 0; first < count; first += piece) {
    tnc_sizes own = kernels->measure((const char *)reals + first * bytes,
                                     tnc_clamp(count - first, 0, piece));
#pragma omp critical(tnc_sizes)
    all = (tnc_sizes){
        fmax(all.largest, own.largest), fmin(all.smallest, own.smallest),
        all.has_zero || own.has_zero, all.has_non_finite || own.has_non_finite};
  }
  return all;
}
