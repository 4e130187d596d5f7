/* Chooses the method of a strided step, and the order of its loops. */

#include "abi/strided.h"

#include "abi/gate.h"

#include <math.h>

enum { LINE_BYTES = 64 };

/* A step with its operands in one of their two orders. */
typedef struct step_view {
  const tnc_strided_shape *shape;
  bool is_swapped;
  /* The reals in a vector. */
  double lanes;
  /* The elements of the operands, and the terms of each sum. */
  double lhs, rhs, terms;
} step_view;

/* How much the strides of each tensor count. Those of weight 0 do not. */
typedef struct stride_weights {
  double lhs, rhs, result;
} stride_weights;

static const stride_weights by_lhs = {.lhs = 1}, by_rhs = {.rhs = 1},
                            by_result = {.result = 1};

static tnc_axis axis_at(const step_view *view, int level) {
  tnc_axis axis = view->shape->loops.axes[level];
  return view->is_swapped
             ? (tnc_axis){axis.extent, axis.rhs, axis.lhs, axis.result}
             : axis;
}

static double least(double a, double b) { return a < b ? a : b; }

static double divide_up(double a, double b) {
  return a < 0x1p52 ? (double)(int64_t)((a + b - 1) / b) : a / b;
}

/* The shortest of the weighted strides. */
static double nearness(tnc_axis axis, stride_weights weights) {
  const double strides[] = {(double)axis.lhs * weights.lhs,
                            (double)axis.rhs * weights.rhs,
                            (double)axis.result * weights.result};
  double shortest = INFINITY;
  for (int tensor = 0; tensor < 3; ++tensor)
    if (strides[tensor] > 0)
      shortest = least(shortest, strides[tensor]);
  return shortest;
}

static void clear(tnc_loops *loops) {
  loops->rank = 0;
  loops->strip = 0;
}

/* Orders all but the last `settled` loops, with short strides innermost. */
static void sort(tnc_loops *loops, int settled, stride_weights weights) {
  for (int next = 1; next < loops->rank - settled; ++next) {
    tnc_axis axis = loops->axes[next];
    double own = nearness(axis, weights);
    int level = next;
    for (; level > 0 && nearness(loops->axes[level - 1], weights) < own;
         --level)
      loops->axes[level] = loops->axes[level - 1];
    loops->axes[level] = axis;
  }
}

/* The reals that the innermost loops walk in a row, in one tensor. */
static double run_of(const tnc_loops *loops, stride_weights tensor, int parts) {
  double run = parts;
  for (int level = loops->rank - 1;
       level >= 0 && nearness(loops->axes[level], tensor) == run; --level) {
    if (level == loops->rank - 1 && loops->strip)
      return run * (double)loops->strip;
    run *= (double)loops->axes[level].extent;
  }
  return run;
}

/* Whether one of the loops moves between neighbours in a tensor. */
static bool has_unit_stride(const tnc_loops *loops, stride_weights tensor,
                            int parts) {
  for (int level = 0; level < loops->rank; ++level)
    if (nearness(loops->axes[level], tensor) == parts)
      return true;
  return false;
}

/*
 * Methods that stream their operands
 */

static double scalar_cycles(const tnc_strided_shape *shape) {
  return shape->cost * (shape->parts == 2 ? 3.5 : 1.5) + shape->result * 2;
}

/* With the lanes along `axis`. Infinite if its strides do not allow that. */
static double lane_cycles(const step_view *view, tnc_axis axis,
                          tnc_method *method) {
  const tnc_strided_shape *shape = view->shape;
  int parts = shape->parts;
  double reals = (double)axis.extent * parts;
  /* The scalar loops take pairs as well, and touch fewer cache lines. */
  if (axis.extent == 2 && parts == 1 && axis.lhs == 1 && axis.rhs == 0 &&
      axis.result == 1)
    return INFINITY;
  double vectors = divide_up(reals, view->lanes);
  double runs = shape->cost / (double)axis.extent;
  /* Operands that are both read often come from the outer caches. */
  double each = parts *
                (shape->cost > 16 * fmax(view->lhs, view->rhs) ? 2 : 1) *
                (vectors < 4 ? 2.0 : 1.2);
  if (axis.lhs == parts && axis.result == 0 &&
      (axis.rhs == parts || !shape->is_binary)) {
    *method = TNC_SUMMED_LANES;
    return runs * (vectors * each + 1) + shape->result * 8;
  }
  if (axis.result == 0 || (axis.rhs != 0 && axis.rhs != parts))
    return INFINITY;
  if (axis.lhs == parts) {
    *method = TNC_KEPT_LANES;
    /* A masked store is slow where the next one overlaps it. */
    double stores = axis.result != parts  ? reals * 2.5
                    : reals < view->lanes ? 12
                                          : vectors * 2;
    return runs * vectors * each + runs / view->terms * (stores + 6);
  }
  if (axis.result != 1 || parts != 1 || view->terms != 1)
    return INFINITY;
  for (int level = 0; level < shape->loops.rank; ++level) {
    tnc_axis row = axis_at(view, level);
    if (row.lhs != 1 || axis.lhs == 0)
      continue;
    *method = TNC_TURNED_LANES;
    return runs / (double)row.extent * vectors *
           divide_up((double)row.extent, view->lanes) * view->lanes * 6;
  }
  return INFINITY;
}

/* Moves the loops that `is_chosen` accepts innermost, in their order. */
static void move_inwards(tnc_loops *loops, bool (*is_chosen)(tnc_axis)) {
  for (int level = loops->rank - 1, end = loops->rank; level >= 0; --level) {
    tnc_axis axis = loops->axes[level];
    if (!is_chosen(axis))
      continue;
    for (int at = level; at + 1 < end; ++at)
      loops->axes[at] = loops->axes[at + 1];
    loops->axes[--end] = axis;
  }
}

static bool skips_lhs(tnc_axis axis) { return axis.lhs == 0; }
static bool skips_rhs(tnc_axis axis) { return axis.rhs == 0; }
static bool has_unit_lhs(tnc_axis axis) { return axis.lhs == 1; }

/* A transposition needs two long loops in a tile, and the rows or terms can cut
   only one. The other takes the place of the lanes. */
static bool take_second_long_loop(tnc_loops *loops, stride_weights weights,
                                  int real_bytes, tnc_axis *lanes) {
  const int64_t long_extent = 32;
  int level = loops->rank - 1;
  for (int64_t volume = 1;
       level > 0 && (volume *= loops->axes[level].extent) <= long_extent;)
    --level;
  --level;
  if (level < 0 ||
      nearness(loops->axes[level], weights) * real_bytes >= LINE_BYTES)
    return false;
  *lanes = loops->axes[level];
  for (--loops->rank; level < loops->rank; ++level)
    loops->axes[level] = loops->axes[level + 1];
  return true;
}

static void arrange_stream(const step_view *view, int lane_level,
                           tnc_strided_plan *plan) {
  const tnc_strided_shape *shape = view->shape;
  clear(&plan->rows);
  clear(&plan->terms);
  plan->lanes = (tnc_axis){.extent = 1};
  for (int level = 0; level < shape->loops.rank; ++level) {
    tnc_axis axis = axis_at(view, level);
    tnc_loops *loops = axis.result ? &plan->rows : &plan->terms;
    if (level == lane_level)
      plan->lanes = axis;
    else
      loops->axes[loops->rank++] = axis;
  }
  /* The smaller a tensor, the less it matters how it is walked. The result
     wins a tie, since the misses of loads overlap better than those of stores.
   */
  double operand = fmax(view->lhs, view->rhs);
  double largest = fmax(operand, shape->result);
  stride_weights weights = {largest / view->lhs, largest / view->rhs,
                            0.75 * largest / shape->result};
  sort(&plan->rows, 0, weights);
  sort(&plan->terms, 0, weights);
  const double most_rereads = 32;
  plan->rereads = shape->cost > operand && view->terms > 1 &&
                  shape->cost <= most_rereads * operand;
  if (plan->rereads)
    move_inwards(&plan->rows, view->lhs < view->rhs ? skips_rhs : skips_lhs);
  if (plan->method == TNC_TURNED_LANES)
    move_inwards(&plan->rows, has_unit_lhs);
  if (plan->method == TNC_SCALAR_LOOPS &&
      !take_second_long_loop(&plan->rows, weights, shape->real_bytes,
                             &plan->lanes))
    take_second_long_loop(&plan->terms, weights, shape->real_bytes,
                          &plan->lanes);
}

/*
 * Matrix products
 */

/* Orders loops for `first`, but lets those that `second` is contiguous along
   come soon enough for its cache lines to be used whole. */
static void order_for_both(tnc_loops *loops, stride_weights first,
                           stride_weights second, int parts, int64_t strip) {
  bool suits_first = has_unit_stride(loops, first, parts);
  sort(loops, 0, suits_first ? first : second);
  if (!suits_first || !has_unit_stride(loops, second, parts))
    return;
  const tnc_axis *inner = &loops->axes[loops->rank - 1];
  int settled = 1;
  for (int64_t volume = inner->extent; settled < loops->rank && volume < strip;)
    volume *= loops->axes[loops->rank - ++settled].extent;
  sort(loops, settled, second);
  if (nearness(*inner, second) != parts && inner->extent > 2 * strip)
    loops->strip = strip;
}

/* Of one real that is packed from runs of the given lengths. */
static double pack_cycles(double lanes, double side_run, double term_run,
                          bool *turns) {
  double copied = 2 / least(side_run, lanes);
  double turned = (lanes > 4 ? 5.5 : 3.5) / least(term_run, lanes);
  *turns = turned < copied;
  return least(copied, turned);
}

static bool group_for_matrix(const step_view *view, tnc_strided_plan *plan) {
  clear(&plan->batch);
  clear(&plan->rows);
  clear(&plan->columns);
  clear(&plan->terms);
  for (int level = 0; level < view->shape->loops.rank; ++level) {
    tnc_axis axis = axis_at(view, level);
    if (!axis.result && !(axis.lhs && axis.rhs))
      return false;
    tnc_loops *loops = !axis.result ? &plan->terms
                       : !axis.lhs  ? &plan->rows
                       : !axis.rhs  ? &plan->columns
                                    : &plan->batch;
    loops->axes[loops->rank++] = axis;
  }
  int parts = view->shape->parts;
  int64_t strip = 2 * LINE_BYTES / view->shape->real_bytes / parts;
  order_for_both(&plan->columns, by_result, by_lhs, parts, strip);
  order_for_both(&plan->rows, by_rhs, by_result, parts, strip);
  if (view->lhs < view->rhs)
    order_for_both(&plan->terms, by_rhs, by_lhs, parts, 2 * strip);
  else
    order_for_both(&plan->terms, by_lhs, by_rhs, parts, 2 * strip);
  return true;
}

/* Each product of a batch fetches whole cache lines, even if they hold the
   elements of others. */
static double shared_line_cycles(const step_view *view,
                                 const tnc_loops *batch) {
  const tnc_strided_shape *shape = view->shape;
  const stride_weights tensors[] = {by_lhs, by_rhs, by_result};
  const double sizes[] = {view->lhs, view->rhs, shape->result};
  double cycles = 0, line = (double)LINE_BYTES / shape->real_bytes;
  for (int level = 0; level < batch->rank; ++level)
    for (int tensor = 0; tensor < 3; ++tensor) {
      tnc_axis axis = batch->axes[level];
      double sharers =
          least((double)axis.extent, line / nearness(axis, tensors[tensor]));
      if (sharers > 1)
        cycles += (sharers - 1) * sizes[tensor] * shape->parts * 8 / line;
    }
  return cycles;
}

static double arrange_matrix(const step_view *view, tnc_strided_plan *plan) {
  if (!group_for_matrix(view, plan))
    return INFINITY;
  int parts = view->shape->parts;
  double lanes = view->lanes, terms = view->terms * parts;
  double rows = tnc_volume_of(&plan->rows);
  double columns = tnc_volume_of(&plan->columns) * parts;
  double vectors = divide_up(columns, lanes);

  double rhs_run = run_of(&plan->terms, by_rhs, parts);
  double lhs_cycles =
      pack_cycles(lanes, run_of(&plan->columns, by_lhs, parts),
                  run_of(&plan->terms, by_lhs, 1), &plan->turns_lhs);
  double rhs_cycles = pack_cycles(lanes, run_of(&plan->rows, by_rhs, 1),
                                  rhs_run, &plan->turns_rhs);
  const double cached_bytes = 128 << 10, few_terms = 16, long_run = 32;
  plan->packs_rhs = rows * terms * view->shape->real_bytes > cached_bytes &&
                    terms > few_terms && rhs_run < least(terms, long_run);

  double run = run_of(&plan->columns, by_result, parts);
  double store_cycles = run >= lanes && (run == columns || !fmod(run, lanes))
                            ? 2 / lanes
                            : 3 / run + 3 / lanes;
  double passes = divide_up(terms, 256);
  double each =
      vectors * divide_up(rows, 4) * 4 * terms * (vectors < 2 ? 0.7 : 0.55) +
      divide_up(vectors, 3) * divide_up(rows, 8) * passes * 120 +
      rows * columns * passes * store_cycles + columns * terms * lhs_cycles +
      (plan->packs_rhs ? rows * terms * rhs_cycles : 0) + 200;
  return 1000 + 4 * (rows + columns) + tnc_volume_of(&plan->batch) * each +
         shared_line_cycles(view, &plan->batch);
}

void tnc_plan_strided(const tnc_strided_shape *shape, int vector_bytes,
                      tnc_strided_plan *plan) {
  double lanes = (double)vector_bytes / shape->real_bytes;
  double terms = shape->cost / shape->result;
  const step_view views[] = {
      {shape, false, lanes, shape->lhs, shape->rhs, terms},
      {shape, true, lanes, shape->rhs, shape->lhs, terms}};
  plan->method = TNC_SCALAR_LOOPS;
  plan->cycles = scalar_cycles(shape);
  plan->is_swapped = false;
  int lane_level = -1;
  for (int side = 0; side <= shape->is_binary; ++side)
    for (int level = 0; level <= shape->loops.rank; ++level) {
      const step_view *view = &views[side];
      tnc_method method = TNC_MATRIX_PRODUCT;
      double cycles = INFINITY;
      if (level < shape->loops.rank)
        cycles = lane_cycles(view, axis_at(view, level), &method);
      else if (tnc_matrix_scratch_bytes(shape) > 0)
        cycles = arrange_matrix(view, plan);
      if (cycles < plan->cycles) {
        plan->method = method;
        plan->cycles = cycles;
        plan->is_swapped = side;
        lane_level = level;
      }
    }
  if (plan->method == TNC_MATRIX_PRODUCT)
    arrange_matrix(&views[plan->is_swapped], plan);
  else
    arrange_stream(&views[plan->is_swapped], lane_level, plan);
}

double tnc_strided_cycles(const tnc_strided_step *step, int vector_bytes) {
  tnc_gate gate;
  if (tnc_find_gate(step, &gate))
    return tnc_gate_step_cycles(step, &gate, vector_bytes);
  tnc_strided_shape shape;
  tnc_strided_plan plan;
  tnc_shape_strided(step, &shape);
  tnc_plan_strided(&shape, vector_bytes, &plan);
  return plan.cycles;
}
