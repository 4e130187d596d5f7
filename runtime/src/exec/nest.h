/* The nest of slice loops: counting through it, and where its results go. */

#ifndef TNC_NEST_H
#define TNC_NEST_H

#include "query/job.h"
#include "support/layout.h"

void tnc_seek_slice(const tnc_program *program, uint64_t slice,
                    int64_t *digits);

/* Moves to the next slice, and returns the first stage that must run again. */
uint32_t tnc_next_slice(const tnc_program *program, int64_t *digits);

/* The first stage that two slices do not share, or one past the last. */
uint32_t tnc_first_stage_to_differ(const tnc_program *program, uint64_t slice,
                                   uint64_t other);

/* The multiply-adds of running through `slices`, starting with all stages. */
double tnc_cost_of_slices(const tnc_program *program, tnc_range slices);

static inline double tnc_flops_per_cost(const tnc_program *program) {
  return tnc_components(program->scalar) == 2 ? 8 : 2;
}

/* A sum keeps its elements in the order that the slices have theirs in memory,
   so that adding streams through both. Only the output permutes them. A sum of
   wide elements is row-major instead. */
typedef struct tnc_sum_order {
  /* Walk a slice's result in that order, and its place in the sum. */
  tnc_layout slice, place;
  /* Walks the sum in row-major order. */
  tnc_layout row;
  /* For each loop, how far a step moves the slice's place in the sum. */
  int64_t *loop_strides;
} tnc_sum_order;

/* The caller frees loop_strides. */
tnc_sum_order tnc_order_sum(const tnc_program *program);

#endif /* TNC_NEST_H */
