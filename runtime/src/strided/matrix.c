/* Cuts a matrix product into blocks that fit the caches, as BLAS libraries do.

   Rows, columns and terms may each be several axes, so their offsets are
   listed. The left operand is packed for the outer cache, and the right one is
   read where it lies if its terms are neighbours. A complex product is a real
   one with twice the columns and twice the terms. */

#include "strided/methods.h"

#include "tnc/kernels/nest.h"

#include <stddef.h>

/* The places of some positions of `loops` in one tensor. */
typedef struct place_list {
  const tnc_loops *loops;
  /* Which stride of a tnc_axis is the tensor's. */
  size_t member;
  /* 2 to list both parts of each element. */
  int parts;
  /* What is listed now. */
  int64_t first, count;
  tnc_places places;
} place_list;

/* What a thread has in its scratch, ahead of the packed operands. */
typedef struct place_tables {
  place_list lhs_columns, lhs_terms, rhs_rows, rhs_terms;
  place_list result_rows, result_columns;
  tnc_places packed_rows, packed_terms;
} place_tables;

_Static_assert(sizeof(place_tables) <= TNC_TABLE_BYTES, "tables must fit");

typedef struct interval {
  int64_t first, end;
} interval;

/* A thread's work on the products of a batch. Blocks count elements. */
typedef struct product_work {
  const tnc_strided_share *share;
  place_tables *tables;
  char *packed_lhs, *packed_rhs;
  int64_t lanes, terms;
  int64_t row_block, column_block, term_block;
  /* The operand whose listed block is packed, or NULL. */
  const void *packed_source;
} product_work;

static int64_t stride_in(const place_list *list, const void *strides) {
  return *(const int64_t *)((const char *)strides + list->member);
}

static void start_list(place_list *list, const tnc_loops *loops, size_t member,
                       int parts) {
  list->loops = loops;
  list->member = member;
  list->parts = parts;
  list->count = 0;
}

/* Lists the positions from `first` to the end of their strip, or `count` of
   them. Returns how many. */
static int64_t list_strip(const place_list *list, int64_t first, int64_t count,
                          int64_t *offsets) {
  const tnc_loops *loops = list->loops;
  int outer_rank = loops->rank > 0 ? loops->rank - 1 : 0;
  tnc_axis inner = loops->rank ? loops->axes[outer_rank] : (tnc_axis){1};
  int64_t lines = (int64_t)tnc_volume_of(loops) / inner.extent;
  int64_t width = loops->strip ? loops->strip : inner.extent;
  int64_t start = first / (width * lines) * width;
  first -= start * lines;
  width = tnc_clamp(inner.extent - start, 1, width);
  count = tnc_clamp(width * lines - first, 1, count);

  tnc_odometer line;
  tnc_odometer_start(&line, loops->axes, outer_rank);
  tnc_odometer_seek(&line, first / width);
  int64_t stride = stride_in(list, &inner);
  for (int64_t at = 0, digit = first % width; at < count; digit = 0) {
    int64_t offset =
        stride_in(list, &(tnc_axis){0, line.lhs, line.rhs, line.result}) +
        (start + digit) * stride;
    for (int64_t end = tnc_clamp(at + width - digit, 0, count); at < end;
         ++at, offset += stride)
      offsets[at] = offset;
    tnc_odometer_next(&line);
  }
  return count;
}

/* Returns whether the list has changed. */
static bool list_places(place_list *list, int64_t first, int64_t count) {
  if (list->count == count && list->first == first)
    return false;
  list->first = first;
  list->count = count;
  int64_t *offsets = list->places.offsets;
  for (int64_t at = 0; at < count;)
    at += list_strip(list, first + at, count - at, offsets + at);
  for (int64_t at = count - 1; list->parts == 2 && at >= 0; --at) {
    offsets[2 * at + 1] = offsets[at] + 1;
    offsets[2 * at] = offsets[at];
  }
  int64_t last = count * list->parts - 1;
  list->places.count = last + 1;
  int32_t run = list->places.runs[last] = 1;
  for (int64_t at = last - 1; at >= 0; --at)
    list->places.runs[at] = run =
        offsets[at + 1] == offsets[at] + 1 ? run + 1 : 1;
  return true;
}

/* The size of about equal blocks of `total`, a multiple of `unit`. */
static int64_t even_block(int64_t total, int64_t limit, int64_t unit) {
  int64_t units = tnc_divide_up(total, unit);
  int64_t blocks = tnc_divide_up(units, limit < unit ? 1 : limit / unit);
  return tnc_divide_up(units, blocks) * unit;
}

static int64_t panel_columns(const product_work *work) {
  return TNC_PANEL_VECTORS * work->lanes / work->share->shape->parts;
}

static void choose_blocks(product_work *work, int64_t rows, int64_t columns) {
  const tnc_strided_share *share = work->share;
  int64_t parts = share->shape->parts, real = share->shape->real_bytes;
  /* Under half of the outer cache that processors with such vectors have. */
  int64_t cached = share->kernels->vector_bytes == 64 ? 480 << 10 : 192 << 10;
  /* The order of each sum depends on this, so it is the same for all shares.
     Few columns leave room to read the rows in longer runs. */
  int64_t panel = panel_columns(work);
  int64_t all_columns =
      tnc_divide_up((int64_t)tnc_volume_of(&share->plan->columns), panel) *
      panel;
  int64_t longest = share->plan->packs_rhs ? 2048 : 8192;
  int64_t term_bytes = tnc_clamp(cached / (all_columns * parts), 2048, longest);
  work->term_block = even_block(work->terms, term_bytes / real / parts, 1);

  int64_t row_bytes = work->term_block * parts * real;
  work->column_block = even_block(
      columns, tnc_clamp(cached / row_bytes, 1, TNC_MAX_PLACES - 48) / parts,
      panel);
  /* Rows that are used once should still be in the cache by then. */
  int64_t room = !share->plan->packs_rhs        ? INT64_MAX
                 : columns > work->column_block ? TNC_PACKED_RHS_BYTES
                                                : cached / 2;
  work->row_block =
      even_block(rows, tnc_clamp(room / row_bytes, 1, TNC_MAX_PLACES), 16);
}

static void pack_rhs(const product_work *work, tnc_matrix_block *block) {
  place_tables *tables = work->tables;
  work->share->kernels->pack(
      &(tnc_packing){block->tensors.rhs, work->packed_rhs, block->rows,
                     block->terms, 1, work->share->plan->turns_rhs});
  int64_t terms = tables->packed_terms.count = block->terms->count;
  for (int64_t term = 0; term < terms; ++term)
    tables->packed_terms.offsets[term] = term * work->lanes;
  int64_t rows = tables->packed_rows.count = block->rows->count;
  for (int64_t row = 0; row < rows; ++row) {
    int64_t lane = row & (work->lanes - 1);
    tables->packed_rows.offsets[row] = (row - lane) * terms + lane;
  }
  block->tensors.rhs = work->packed_rhs;
  block->rows = &tables->packed_rows;
  block->terms = &tables->packed_terms;
  block->has_packed_rhs = true;
}

/* Multiplies the listed rows and terms by each block of the `columns`. */
static void sweep_columns(product_work *work, tnc_matrix_block block,
                          interval columns) {
  const tnc_strided_share *share = work->share;
  place_tables *tables = work->tables;
  const void *lhs = block.tensors.lhs;
  block.tensors.lhs = work->packed_lhs;
  if (share->plan->packs_rhs)
    pack_rhs(work, &block);
  for (int64_t first = columns.first;
       first < columns.end && !tnc_is_given_up(share);
       first += work->column_block) {
    int64_t count = tnc_clamp(columns.end - first, 1, work->column_block);
    list_places(&tables->result_columns, first, count);
    if (list_places(&tables->lhs_columns, first, count) ||
        work->packed_source != lhs)
      share->kernels->pack(
          &(tnc_packing){lhs, work->packed_lhs, &tables->lhs_columns.places,
                         &tables->lhs_terms.places, TNC_PANEL_VECTORS,
                         share->plan->turns_lhs, share->shape->parts == 2});
    work->packed_source = lhs;
    share->kernels->multiply(&block);
  }
}

static void multiply_part(product_work *work, tnc_strided_tensors tensors,
                          interval rows, interval columns) {
  place_tables *tables = work->tables;
  for (int64_t row = rows.first; row < rows.end; row += work->row_block) {
    int64_t row_count = tnc_clamp(rows.end - row, 1, work->row_block);
    list_places(&tables->rhs_rows, row, row_count);
    list_places(&tables->result_rows, row, row_count);
    for (int64_t term = 0; term < work->terms; term += work->term_block) {
      if (tnc_is_given_up(work->share))
        return;
      int64_t count = tnc_clamp(work->terms - term, 1, work->term_block);
      list_places(&tables->rhs_terms, term, count);
      if (list_places(&tables->lhs_terms, term, count))
        work->packed_source = NULL;
      sweep_columns(work,
                    (tnc_matrix_block){
                        tensors, term > 0, &tables->rhs_rows.places,
                        &tables->rhs_terms.places, &tables->result_rows.places,
                        &tables->result_columns.places},
                    columns);
    }
  }
}

static product_work start_work(const tnc_strided_share *share) {
  const tnc_strided_plan *plan = share->plan;
  const size_t lhs = offsetof(tnc_axis, lhs), rhs = offsetof(tnc_axis, rhs),
               result = offsetof(tnc_axis, result);
  int parts = share->shape->parts;
  place_tables *tables = (place_tables *)share->scratch;
  start_list(&tables->lhs_columns, &plan->columns, lhs, parts);
  start_list(&tables->lhs_terms, &plan->terms, lhs, 1);
  start_list(&tables->rhs_rows, &plan->rows, rhs, 1);
  start_list(&tables->rhs_terms, &plan->terms, rhs, parts);
  start_list(&tables->result_rows, &plan->rows, result, 1);
  start_list(&tables->result_columns, &plan->columns, result, parts);
  char *packed = share->scratch + TNC_TABLE_BYTES;
  return (product_work){
      share,
      tables,
      packed,
      packed + tnc_packed_bytes(share->shape, TNC_PACKED_LHS_BYTES),
      share->kernels->vector_bytes / share->shape->real_bytes,
      (int64_t)tnc_volume_of(&plan->terms)};
}

/* Part `number` of `count`, which starts at a multiple of `unit`. */
static interval part_of(int64_t total, int64_t unit, int64_t number,
                        int64_t count) {
  int64_t units = tnc_divide_up(total, unit);
  return (interval){units * number / count * unit,
                    tnc_clamp(units * (number + 1) / count * unit, 0, total)};
}

/* Into how many of `parts` to cut the rows, so that the parts read the least.
 */
static int64_t count_row_parts(int64_t rows, int64_t columns, int64_t parts) {
  int64_t best = 1;
  for (int64_t cuts = 2; cuts <= parts; ++cuts)
    if (parts % cuts == 0 && rows * (parts / cuts) + columns * cuts <
                                 rows * (parts / best) + columns * best)
      best = cuts;
  return best;
}

void tnc_run_matrix_product(const tnc_strided_share *share) {
  const tnc_strided_plan *plan = share->plan;
  int64_t batch = (int64_t)tnc_volume_of(&plan->batch);
  int64_t rows = (int64_t)tnc_volume_of(&plan->rows);
  int64_t columns = (int64_t)tnc_volume_of(&plan->columns);
  int64_t parts =
      batch % share->count == 0 || batch >= 8 * share->count ? 1 : share->count;
  int64_t row_parts = count_row_parts(rows, columns, parts);
  int64_t column_parts = parts / row_parts;
  product_work work = start_work(share);
  choose_blocks(&work, tnc_divide_up(rows, 8 * row_parts) * 8,
                tnc_divide_up(columns, work.lanes * column_parts) * work.lanes);

  interval products = parts == 1
                          ? part_of(batch, 1, share->number, share->count)
                          : (interval){0, batch};
  int64_t part = share->number % parts;
  interval own_rows = part_of(rows, 8, part % row_parts, row_parts);
  interval own_columns =
      part_of(columns, work.lanes, part / row_parts, column_parts);
  tnc_odometer at;
  tnc_odometer_start(&at, plan->batch.axes, plan->batch.rank);
  tnc_odometer_seek(&at, products.first);
  for (; products.first < products.end; ++products.first) {
    multiply_part(
        &work, tnc_tensors_at(share, (tnc_offsets){at.lhs, at.rhs, at.result}),
        own_rows, own_columns);
    tnc_odometer_next(&at);
  }
}
