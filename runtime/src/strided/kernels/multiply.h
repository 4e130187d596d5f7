/* Multiplies packed panels by rows that lie anywhere. */

#ifndef TNC_STRIDED_MULTIPLY_H
#define TNC_STRIDED_MULTIPLY_H

#include "strided/kernels/lanes.h"

#define UNROLL_TILE _Pragma("GCC unroll 24")

enum {
  /* With these, the sums take three quarters of the registers. */
  TILE_ROWS = TNC_VECTOR_BYTES == 64 ? 8 : 4,
  PANEL_REALS = TNC_PANEL_VECTORS * TNC_LANES,
  /* How far ahead a panel is fetched from the outer cache. */
  PANEL_LEAD = 8 * PANEL_REALS,
  /* The lines of each of the next rows that one tile fetches. */
  LINES_AHEAD = 4
};

/* The sums that are in registers at once. */
typedef struct register_tile {
  const tnc_matrix_block *block;
  const tnc_real *panel;
  int64_t first_column, column_count, row_count;
  /* Past `row_count`, the last row repeats. */
  const tnc_real *rows[TILE_ROWS];
  tnc_real *results[TILE_ROWS];
  /* What the next rows will read, and how far into that to fetch, if at all. */
  const tnc_real *ahead[TILE_ROWS];
  int64_t fetched;
} register_tile;

/* For the edges, and for columns that lie apart in the result. */
static __attribute__((noinline)) void store_runs(const register_tile *tile,
                                                 const tnc_real *sums) {
  const tnc_places *columns = tile->block->columns;
  const bool adds = tile->block->adds;
  const int64_t rows = tile->row_count;
  for (int64_t at = 0, run; at < tile->column_count; at += run) {
    int64_t offset = columns->offsets[tile->first_column + at];
    run = lesser(lesser(columns->runs[tile->first_column + at], TNC_LANES),
                 tile->column_count - at);
    if (run == 1)
      for (int64_t row = 0; row < rows; ++row) {
        tnc_real *to = tile->results[row] + offset;
        *to = sums[row * PANEL_REALS + at] + (adds ? *to : 0);
      }
    else
      for (int64_t row = 0; row < rows; ++row)
        put_some(tile->results[row] + offset,
                 load_some(sums + row * PANEL_REALS + at, run), run, adds);
  }
}

TNC_INLINE void store_tile(const register_tile *tile,
                           tnc_vector sums[][TNC_PANEL_VECTORS], int rows,
                           int vectors) {
  const tnc_matrix_block *block = tile->block;
  const tnc_real factor = (tnc_real)block->tensors.factor;
  const bool adds = block->adds;
  int64_t offsets[TNC_PANEL_VECTORS];
  bool is_whole = tile->row_count == rows;
  TNC_UNROLL
  for (int64_t vector = 0; vector < vectors; ++vector) {
    int64_t column = tile->first_column + vector * TNC_LANES;
    offsets[vector] = block->columns->offsets[column];
    is_whole &= block->columns->runs[column] >= TNC_LANES;
  }
  if (!is_whole) {
    tnc_vector spilled[TILE_ROWS][TNC_PANEL_VECTORS];
    UNROLL_TILE
    for (int at = 0; at < rows * vectors; ++at)
      spilled[at / vectors][at % vectors] =
          sums[at / vectors][at % vectors] * factor;
    store_runs(tile, (const tnc_real *)spilled);
    return;
  }
  if (adds) {
    UNROLL_TILE
    for (int at = 0; at < rows * vectors; ++at) {
      tnc_real *to = tile->results[at / vectors] + offsets[at % vectors];
      tnc_store(to, sums[at / vectors][at % vectors] * factor + tnc_load(to),
                TNC_LANES);
    }
    return;
  }
  UNROLL_TILE
  for (int at = 0; at < rows * vectors; ++at)
    tnc_store(tile->results[at / vectors] + offsets[at % vectors],
              sums[at / vectors][at % vectors] * factor, TNC_LANES);
}

/* Fetches one row of this tile's result, and a part of one of the next rows. */
TNC_INLINE void fetch_row(const register_tile *tile, int row, int vectors) {
  const int64_t *columns = tile->block->columns->offsets + tile->first_column;
  TNC_UNROLL
  for (int64_t vector = 0; vector < vectors; ++vector)
    __builtin_prefetch(tile->results[row] + columns[vector * TNC_LANES], 1);
  __builtin_prefetch(tile->results[row] + columns[tile->column_count - 1], 1);
  if (tile->fetched < 0)
    return;
  TNC_UNROLL
  for (int64_t line = 0; line < LINES_AHEAD; ++line)
    __builtin_prefetch(tile->ahead[row] + tile->fetched + line * LINE_REALS, 0,
                       2);
}

TNC_INLINE void multiply_tile(const register_tile *tile, int rows,
                              int vectors) {
  tnc_vector sums[TILE_ROWS][TNC_PANEL_VECTORS];
  const tnc_real *rhs[TILE_ROWS];
  TNC_UNROLL
  for (int row = 0; row < rows; ++row) {
    rhs[row] = tile->rows[row];
    TNC_UNROLL
    for (int vector = 0; vector < vectors; ++vector)
      sums[row][vector] = (tnc_vector){0};
  }
  const tnc_real *panel = tile->panel;
  const tnc_places *terms = tile->block->terms;
  const int64_t *term = terms->offsets;
  /* Prefetches that come all at once would hold up the loads. */
  for (int phase = 0; phase < rows; ++phase) {
    fetch_row(tile, phase, vectors);
    for (const int64_t *end =
             terms->offsets + terms->count * (phase + 1) / rows;
         term != end; ++term, panel += PANEL_REALS) {
      tnc_vector lhs[TNC_PANEL_VECTORS];
      TNC_UNROLL
      for (int64_t vector = 0; vector < vectors; ++vector) {
        lhs[vector] = tnc_load(panel + vector * TNC_LANES);
        if (TNC_VECTOR_BYTES == 64)
          __builtin_prefetch(panel + PANEL_LEAD + vector * TNC_LANES);
      }
      TNC_UNROLL
      for (int row = 0; row < rows; ++row) {
        tnc_vector value = tnc_splat(rhs[row][*term]);
        TNC_UNROLL
        for (int vector = 0; vector < vectors; ++vector)
          sums[row][vector] += lhs[vector] * value;
      }
    }
  }
  store_tile(tile, sums, rows, vectors);
}

#define DEFINE_TILE(name, rows, vectors)                                       \
  static void name(const register_tile *tile) {                                \
    multiply_tile(tile, rows, vectors);                                        \
  }
/* NOLINTBEGIN(readability-identifier-naming): it misreads arguments of macros.
 */
DEFINE_TILE(multiply_low_1, TILE_ROWS / 2, 1)
DEFINE_TILE(multiply_low_2, TILE_ROWS / 2, 2)
DEFINE_TILE(multiply_low_3, TILE_ROWS / 2, 3)
DEFINE_TILE(multiply_high_1, TILE_ROWS, 1)
DEFINE_TILE(multiply_high_2, TILE_ROWS, 2)
DEFINE_TILE(multiply_high_3, TILE_ROWS, 3)
/* NOLINTEND(readability-identifier-naming) */

static void multiply(const tnc_matrix_block *block) {
  static void (*const kernels[2][TNC_PANEL_VECTORS])(const register_tile *) = {
      {multiply_low_1, multiply_low_2, multiply_low_3},
      {multiply_high_1, multiply_high_2, multiply_high_3}};
  const tnc_real *rhs = block->tensors.rhs;
  const int64_t rows = block->rows->count, columns = block->columns->count;
  const int64_t terms = block->terms->count;
  /* Packed rows are interleaved, so each fetches a stretch of them all. */
  const int64_t stretch =
      block->has_packed_rhs ? terms * TNC_LANES / TILE_ROWS : terms;
  register_tile tile;
  tile.block = block;
  for (int64_t first = 0; first < rows; first += TILE_ROWS) {
    tile.row_count = lesser(TILE_ROWS, rows - first);
    for (int row = 0; row < TILE_ROWS; ++row) {
      int64_t own = lesser(first + row, rows - 1);
      tile.rows[row] = rhs + block->rows->offsets[own];
      tile.results[row] =
          (tnc_real *)block->tensors.result + block->result_rows->offsets[own];
      tile.ahead[row] =
          rhs + block->rows->offsets[lesser(own + TILE_ROWS, rows - 1)] +
          (block->has_packed_rhs ? row * stretch : block->terms->offsets[0]);
    }
    int64_t fetched = 0;
    for (int64_t column = 0; column < columns; column += PANEL_REALS) {
      tile.panel = (const tnc_real *)block->tensors.lhs + column * terms;
      tile.first_column = column;
      tile.column_count = lesser(PANEL_REALS, columns - column);
      tile.fetched = fetched < stretch ? fetched : -1;
      fetched += (int64_t)LINES_AHEAD * LINE_REALS;
      kernels[tile.row_count > TILE_ROWS / 2]
             [(tile.column_count - 1) / TNC_LANES](&tile);
    }
  }
}

#endif /* TNC_STRIDED_MULTIPLY_H */
