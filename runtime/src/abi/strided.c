/* The shape of a strided step, and the scratch space that it takes. */

#include "abi/strided.h"

#include "abi/footprint.h"

#include <math.h>

static bool lies_outside(tnc_axis a, tnc_axis b) {
  if (a.result != b.result)
    return a.result > b.result;
  return a.lhs != b.lhs ? a.lhs > b.lhs : a.rhs > b.rhs;
}

static void insert(tnc_loops *loops, tnc_axis axis) {
  int level = loops->rank++;
  for (; level > 0 && lies_outside(axis, loops->axes[level - 1]); --level)
    loops->axes[level] = loops->axes[level - 1];
  loops->axes[level] = axis;
}

static void merge_neighbours(tnc_loops *loops) {
  int rank = 0;
  for (int level = 0; level < loops->rank; ++level) {
    tnc_axis axis = loops->axes[level];
    const tnc_axis *outer = &loops->axes[rank > 0 ? rank - 1 : 0];
    if (rank > 0 && outer->lhs == axis.lhs * axis.extent &&
        outer->rhs == axis.rhs * axis.extent &&
        outer->result == axis.result * axis.extent) {
      axis.extent *= outer->extent;
      --rank;
    }
    loops->axes[rank++] = axis;
  }
  loops->rank = rank;
}

void tnc_shape_strided(const tnc_strided_step *step, tnc_strided_shape *shape) {
  tnc_loops *loops = &shape->loops;
  loops->rank = 0;
  loops->strip = 0;
  shape->is_binary = step->is_binary;
  shape->real_bytes = tnc_is_single(step->scalar) ? 4 : 8;
  shape->parts = step->is_binary ? (int)tnc_components(step->scalar) : 1;
  if (shape->parts < (int)tnc_components(step->scalar))
    insert(loops, (tnc_axis){.extent = 2, .lhs = 1, .result = 1});
  for (int64_t axis = 0; axis < step->rank; ++axis)
    if (step->axes[axis].extent > 1)
      insert(loops, step->axes[axis]);
  merge_neighbours(loops);

  shape->lhs = shape->rhs = shape->result = 1;
  shape->cost = tnc_volume_of(loops);
  for (int level = 0; level < loops->rank; ++level) {
    tnc_axis axis = loops->axes[level];
    shape->lhs *= axis.lhs ? (double)axis.extent : 1;
    shape->rhs *= axis.rhs ? (double)axis.extent : 1;
    shape->result *= axis.result ? (double)axis.extent : 1;
  }
}

static int64_t round_to_pages(double bytes) {
  return (int64_t)ceil(bytes / TNC_PAGE_BYTES) * TNC_PAGE_BYTES;
}

int tnc_find_long_sum(const tnc_strided_shape *shape) {
  const double most_result_bytes = 64 << 10, least_cost = 1 << 18;
  const double least_terms = 1024, least_run_bytes = 32 << 10;
  if (shape->result * shape->parts * shape->real_bytes > most_result_bytes ||
      shape->cost < least_cost || shape->cost < least_terms * shape->result)
    return -1;
  /* Each part must read the larger operand in long runs. */
  int found = -1;
  double longest = least_run_bytes;
  for (int level = 0; level < shape->loops.rank; ++level) {
    tnc_axis axis = shape->loops.axes[level];
    double stride = (double)(shape->lhs < shape->rhs ? axis.rhs : axis.lhs);
    double run = ceil((double)axis.extent / TNC_MAX_SUM_PARTS) * stride *
                 shape->real_bytes;
    if (axis.result == 0 && run >= longest) {
      found = level;
      longest = run;
    }
  }
  return found;
}

int64_t tnc_partial_sum_bytes(const tnc_strided_shape *shape) {
  return round_to_pages(shape->result * shape->parts * shape->real_bytes);
}

int64_t tnc_packed_bytes(const tnc_strided_shape *shape, int64_t limit) {
  /* The widest panel, of single precision. */
  const double padding = 48;
  double terms = shape->cost / shape->result;
  double sides = shape->cost / fmin(shape->lhs, shape->rhs) + padding;
  return round_to_pages(
      fmin((double)limit,
           sides * terms * shape->parts * shape->parts * shape->real_bytes));
}

int64_t tnc_matrix_scratch_bytes(const tnc_strided_shape *shape) {
  const double least_cost = 4096;
  /* A product with a vector reads each element of its matrix only once. */
  if (!shape->is_binary || shape->cost < least_cost ||
      shape->cost == fmax(shape->lhs, shape->rhs))
    return 0;
  return TNC_TABLE_BYTES + tnc_packed_bytes(shape, TNC_PACKED_LHS_BYTES) +
         tnc_packed_bytes(shape, TNC_PACKED_RHS_BYTES);
}

int64_t tnc_strided_scratch_bytes(const tnc_strided_step *step) {
  if (tnc_is_gate(step))
    return 0;
  tnc_strided_shape shape;
  tnc_shape_strided(step, &shape);
  return tnc_matrix_scratch_bytes(&shape) +
         (tnc_find_long_sum(&shape) < 0
              ? 0
              : TNC_MAX_SUM_PARTS * tnc_partial_sum_bytes(&shape));
}
