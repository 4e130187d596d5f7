/* Strided steps: a sum of products over tensors that lie at any strides.

   Their kernels are part of the runtime, once for each vector unit, so they
   cost a program no compilation. They need neither padding nor a layout of
   their own, and so can work on a caller's arrays. */

#ifndef TNC_STRIDED_H
#define TNC_STRIDED_H

#include "tnc/kernels/records.h"
#include "tnc/program.h"

#include <stdbool.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Complex elements are interleaved, and none are wide. An axis is summed if its
   stride in the result is 0. */
typedef struct tnc_strided_step {
  tnc_scalar scalar;
  /* If not, there is no right operand. */
  bool is_binary;
  int64_t rank;
  const tnc_axis *axes;
} tnc_strided_step;

/* The result overlaps neither operand, but that of a gate may take the place of
   the left one. It is stored times `factor`. */
typedef struct tnc_strided_tensors {
  const void *lhs, *rhs;
  void *result;
  double factor;
} tnc_strided_tensors;

typedef struct tnc_strided_team {
  int threads;
  /* For each thread in turn, what tnc_strided_scratch_bytes asks for. */
  char *scratch;
  /* As in tnc_frame. */
  const volatile int *cancelled;
  /* If not 0, the widest vectors to use. */
  int vector_bytes;
} tnc_strided_team;

enum { TNC_HAS_UNDERFLOWED = 1, TNC_HAS_OVERFLOWED = 2 };

/* Returns which of those has happened. The bits of the result do not depend on
   the number of threads. A result that sums are stored in must be dense. */
int tnc_run_strided(const tnc_strided_step *step,
                    const tnc_strided_tensors *tensors,
                    const tnc_strided_team *team);

/* The same for a dense result of so many `reals`. Also finds its largest
   component. */
int tnc_run_and_measure_strided(const tnc_strided_step *step,
                                const tnc_strided_tensors *tensors,
                                const tnc_strided_team *team, int64_t reals,
                                double *largest);

/* The sizes of a run of reals. */
typedef struct tnc_sizes {
  /* Of the finite ones but 0. If there are none, 0 and infinity. */
  double largest, smallest;
  bool has_zero, has_non_finite;
} tnc_sizes;

tnc_sizes tnc_measure_sizes(tnc_scalar scalar, const void *reals, int64_t count,
                            int threads);

/* The compiler calls these as well. */

/* Enough for one thread on any processor; a multiple of 4096. */
int64_t tnc_strided_scratch_bytes(const tnc_strided_step *step);
/* A model of one core's work, apart from its waiting for memory. In a cycle it
   can do two multiply-adds of vectors. */
double tnc_strided_cycles(const tnc_strided_step *step, int vector_bytes);

enum { TNC_MAX_GATE_TARGETS = 4 };

/* Whether the right operand is a complex matrix that mixes a few bits of the
   numbers of the left one's elements, and the result has the same layout. */
bool tnc_is_gate(const tnc_strided_step *step);
/* The model of such a step, on a state that fills so many vectors. */
double tnc_gate_cycles(double vectors, int targets);

#ifdef __cplusplus
}
#endif

#endif /* TNC_STRIDED_H */
