/* The nest of slice loops: counting through it, and where its results go. */

#include "exec/nest.h"

void tnc_seek_slice(const tnc_program *program, uint64_t slice,
                    int64_t *digits) {
  for (uint32_t loop = program->loop_count; loop-- > 0;) {
    uint64_t extent = (uint64_t)program->loops[loop].extent;
    digits[loop] = (int64_t)(slice % extent);
    slice /= extent;
  }
}

uint32_t tnc_next_slice(const tnc_program *program, int64_t *digits) {
  for (uint32_t loop = program->loop_count; loop-- > 0;) {
    if (++digits[loop] < program->loops[loop].extent)
      return loop + 1;
    digits[loop] = 0;
  }
  return 0;
}

uint32_t tnc_first_stage_to_differ(const tnc_program *program, uint64_t slice,
                                   uint64_t other) {
  uint32_t shared_loops = program->loop_count;
  while (slice != other) {
    uint64_t extent = (uint64_t)program->loops[--shared_loops].extent;
    slice /= extent;
    other /= extent;
  }
  return shared_loops + 1;
}

double tnc_cost_of_slices(const tnc_program *program, tnc_range slices) {
  if (slices.begin == slices.end)
    return 0;
  double cost = 0;
  /* The slices that share one execution of the stage. */
  uint64_t span = 1;
  for (uint32_t stage = program->loop_count;; --stage) {
    uint64_t runs = (slices.end - 1) / span - slices.begin / span + 1;
    cost += (double)runs * program->stages[stage].cost;
    if (stage == 0)
      return cost;
    span = tnc_saturating_product(span,
                                  (uint64_t)program->loops[stage - 1].extent);
  }
}

typedef struct axis {
  uint32_t number;
  /* The slice's stride, or more than any for an axis that a loop runs along. */
  int64_t key;
} axis;

static int compare_axes(const void *first, const void *second) {
  const axis *a = first, *b = second;
  if (a->key != b->key)
    return a->key > b->key ? -1 : 1;
  return (a->number > b->number) - (a->number < b->number);
}

/* The result's axes in the sum's order, slowest first. */
static axis *sort_axes(const tnc_program *program) {
  const tnc_array *result = &program->result;
  axis *axes = tnc_allocate(result->rank, sizeof *axes);
  for (uint32_t number = 0; number < result->rank; ++number)
    axes[number] = (axis){number, result->strides[number]};
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    if (program->loops[loop].result_axis >= 0)
      axes[program->loops[loop].result_axis].key = INT64_MAX;
  if (!tnc_is_wide(program->scalar))
    qsort(axes, result->rank, sizeof *axes, compare_axes);
  return axes;
}

tnc_sum_order tnc_order_sum(const tnc_program *program) {
  const tnc_array *result = &program->result;
  axis *axes = sort_axes(program);
  tnc_sum_order order = {
      .slice = tnc_layout_flat(1),
      .place = tnc_layout_flat(1),
      .loop_strides = tnc_allocate(program->loop_count, sizeof(int64_t))};
  int64_t *strides = tnc_allocate(result->rank, sizeof *strides), stride = 1;
  for (uint32_t i = result->rank; i-- > 0;) {
    strides[axes[i].number] = stride;
    stride *= result->shape[axes[i].number];
  }
  for (uint32_t i = 0; i < result->rank; ++i) {
    if (axes[i].key == INT64_MAX)
      continue;
    int64_t extent = result->shape[axes[i].number];
    tnc_layout_append(&order.slice, extent, axes[i].key);
    tnc_layout_append(&order.place, extent, strides[axes[i].number]);
  }
  order.row = program->gradient.row_elements
                  ? tnc_layout_flat((uint64_t)program->gradient.row_elements)
                  : tnc_layout_of(result->rank, result->shape, strides, false);
  for (uint32_t loop = 0; loop < program->loop_count; ++loop)
    if (program->loops[loop].result_axis >= 0)
      order.loop_strides[loop] = strides[program->loops[loop].result_axis];
  free(strides);
  free(axes);
  return order;
}
