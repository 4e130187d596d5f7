/* Cuts a step into tiles whose operands are read where they lie. */

#include "strided/methods.h"

#include "tnc/kernels/nest.h"

enum { MAX_LISTED = 256 };

/* The most lanes, rows and terms in a tile. */
typedef struct tile_limits {
  int64_t lanes, rows, terms;
} tile_limits;

/* A loop that may be cut in two: `block` of its positions are in a tile. */
typedef struct cut_loop {
  /* The level of its outer part, or -1 if it has none. */
  int level;
  int64_t extent, block;
} cut_loop;

/* Loops whose innermost positions are listed. */
typedef struct listed_loops {
  tnc_offsets offsets[MAX_LISTED];
  /* The positions of the loops that are listed whole. */
  int64_t whole;
  cut_loop cut;
  tnc_loops outer;
} listed_loops;

static tile_limits choose_limits(const tnc_strided_share *share) {
  const tnc_strided_plan *plan = share->plan;
  int64_t bytes = (int64_t)share->shape->parts * share->shape->real_bytes;
  int64_t extent = plan->lanes.extent;
  switch (plan->method) {
  case TNC_TURNED_LANES: {
    int64_t rows = plan->rows.axes[plan->rows.rank - 1].extent;
    return (tile_limits){512 / bytes, tnc_clamp(rows, 1, 1024 / bytes), 1};
  }
  case TNC_SUMMED_LANES: {
    int64_t lanes = tnc_clamp(extent, 1, (32 << 10) / bytes);
    int64_t runs = (32 << 10) / bytes / lanes;
    return (tile_limits){lanes, tnc_clamp(runs, 8, MAX_LISTED),
                         tnc_clamp(runs, 1, MAX_LISTED)};
  }
  case TNC_KEPT_LANES: {
    /* Each term is a stream for the processor to prefetch. */
    int64_t lanes =
        tnc_clamp(extent, 1, (plan->rereads ? 2 << 10 : 16 << 10) / bytes);
    int64_t runs = (16 << 10) / bytes / lanes;
    return (tile_limits){lanes,
                         tnc_clamp(runs, plan->rereads ? 32 : 4, MAX_LISTED),
                         tnc_clamp(runs, 8, 64)};
  }
  default:
    return (tile_limits){32, MAX_LISTED, extent > 1 ? 64 : MAX_LISTED};
  }
}

/* Appends the outer part of `axis` to `outer`, if it has one. */
static cut_loop cut_into_blocks(tnc_axis axis, int64_t block,
                                tnc_loops *outer) {
  if (axis.extent <= block)
    return (cut_loop){-1, axis.extent, axis.extent};
  outer->axes[outer->rank] =
      (tnc_axis){tnc_divide_up(axis.extent, block), axis.lhs * block,
                 axis.rhs * block, axis.result * block};
  return (cut_loop){outer->rank++, axis.extent, block};
}

static int64_t block_at(cut_loop cut, const tnc_odometer *at) {
  return cut.level < 0
             ? cut.block
             : tnc_clamp(cut.extent - at->digits[cut.level] * cut.block, 0,
                         cut.block);
}

static void list_loops(const tnc_loops *loops, int64_t limit,
                       listed_loops *listed) {
  listed->offsets[0] = (tnc_offsets){0};
  listed->whole = 1;
  listed->cut = (cut_loop){-1, 1, 1};
  listed->outer.rank = 0;
  for (int level = loops->rank - 1; level >= 0; --level) {
    tnc_axis axis = loops->axes[level];
    int64_t whole = listed->whole;
    int64_t block = tnc_clamp(limit / whole, 1, axis.extent);
    for (int64_t at = whole; at < whole * block; ++at) {
      tnc_offsets before = listed->offsets[at - whole];
      listed->offsets[at] =
          (tnc_offsets){before.lhs + axis.lhs, before.rhs + axis.rhs,
                        before.result + axis.result};
    }
    if (block < axis.extent) {
      memcpy(listed->outer.axes, loops->axes, (size_t)level * sizeof axis);
      listed->outer.rank = level;
      listed->cut = cut_into_blocks(axis, block, &listed->outer);
      return;
    }
    listed->whole *= block;
  }
}

void tnc_run_streams(const tnc_strided_share *share) {
  const tnc_strided_plan *plan = share->plan;
  tile_limits limits = choose_limits(share);
  listed_loops rows, terms;
  list_loops(&plan->rows, limits.rows, &rows);
  list_loops(&plan->terms, limits.terms, &terms);
  bool sums_lanes = plan->lanes.result == 0;
  cut_loop lanes = cut_into_blocks(plan->lanes, limits.lanes,
                                   sums_lanes ? &terms.outer : &rows.outer);

  int64_t tiles = (int64_t)tnc_volume_of(&rows.outer);
  int64_t first = tiles * share->number / share->count;
  int64_t end = tiles * (share->number + 1) / share->count;
  tnc_odometer kept, summed;
  tnc_odometer_start(&kept, rows.outer.axes, rows.outer.rank);
  tnc_odometer_start(&summed, terms.outer.axes, terms.outer.rank);
  tnc_odometer_seek(&kept, first);
  void (*kernel)(const tnc_stream_tile *) =
      share->kernels->stream[share->shape->parts - 1][plan->method];
  tnc_stream_tile tile = {
      .lanes = plan->lanes, .rows = rows.offsets, .terms = terms.offsets};
  tile.has_pairs = rows.whole > 1 &&
                   plan->rows.axes[plan->rows.rank - 1].extent == 2 &&
                   rows.offsets[1].lhs == 1 && rows.offsets[1].rhs == 0 &&
                   rows.offsets[1].result == 1;
  for (; first < end && !tnc_is_given_up(share); ++first) {
    tile.row_count = rows.whole * block_at(rows.cut, &kept);
    tile.adds = false;
    do {
      tile.term_count = terms.whole * block_at(terms.cut, &summed);
      tile.lanes.extent = block_at(lanes, sums_lanes ? &summed : &kept);
      tile.tensors = tnc_tensors_at(share, (tnc_offsets){kept.lhs + summed.lhs,
                                                         kept.rhs + summed.rhs,
                                                         kept.result});
      kernel(&tile);
      tile.adds = true;
    } while (tnc_odometer_next(&summed));
    tnc_odometer_next(&kept);
  }
}
