/* Applies a gate to a state of interleaved complex numbers.

   A block is the vectors that the gate mixes, one for each row. The targets
   outside a vector number the rows. For those inside it, each row also gives
   terms with their lanes exchanged, and the entries of the matrix differ from
   lane to lane. A block is read whole before it is written. In between, each
   pair of blocks has its real parts in one vector, and its imaginary parts in
   another. */

#ifndef TNC_STRIDED_GATES_H
#define TNC_STRIDED_GATES_H

#include "strided/kernels/lanes.h"

enum {
  ELEMENTS_IN_VECTOR = TNC_LANES / 2,
  MAX_ROWS = 1 << TNC_MAX_GATE_TARGETS,
  /* The sums of that many blocks and rows take half of the registers. */
  BLOCKS = 4,
  ROWS_AT_ONCE = TNC_VECTOR_BYTES == 64 ? 4 : 2,
  /* How many times BLOCKS the prefetches are ahead. */
  GATE_LEAD = 2
};

typedef struct gate_work {
  tnc_vector terms[MAX_ROWS][BLOCKS];
  /* In the order of their use. Whole vectors if a target is inside one. */
  tnc_vector entries[MAX_ROWS * MAX_ROWS];
  tnc_vector peak;
  tnc_real factor;
  int rows, term_count;
  /* Of each block in each row, in reals. */
  int64_t offsets[MAX_ROWS * BLOCKS];
} gate_work;

/* From two blocks to their real and imaginary parts, or back. On the way, the
   elements whose numbers differ by `flip` change places. */
TNC_INLINE void trade_parts(const tnc_vector *from, tnc_vector *to, int flip) {
  tnc_mask lanes = lane_numbers();
  tnc_mask first = ((lanes & ~1) ^ (2 * flip)) | ((lanes & 1) * TNC_LANES);
  to[0] = pick(from[0], from[1], first);
  to[1] = pick(from[0], from[1], first + 1);
}

/* `inner` has the bits of the targets inside a vector. */
TNC_INLINE void list_terms(gate_work *work, const tnc_real *from,
                           const tnc_real *ahead, int inner) {
  tnc_vector(*term)[BLOCKS] = work->terms;
  const int64_t *offsets = work->offsets, *end = offsets + work->rows * BLOCKS;
  for (; offsets < end; offsets += BLOCKS) {
    tnc_vector values[BLOCKS];
    TNC_UNROLL
    for (int block = 0; block < BLOCKS; ++block) {
      values[block] = tnc_load(from + offsets[block]);
      __builtin_prefetch(ahead + offsets[block], 0, 2);
    }
    TNC_UNROLL
    for (int flip = 0; flip < ELEMENTS_IN_VECTOR; ++flip) {
      if (flip & ~inner)
        continue;
      TNC_UNROLL
      for (int block = 0; block < BLOCKS; block += 2)
        trade_parts(values + block, *term + block, flip);
      ++term;
    }
  }
}

TNC_INLINE void add_term(tnc_vector *sums, const tnc_vector *term,
                         const tnc_real *entry, bool has_inner) {
  tnc_vector re = has_inner ? tnc_load(entry) : tnc_splat(entry[0]);
  tnc_vector im = has_inner ? tnc_load(entry + TNC_LANES) : tnc_splat(entry[1]);
  TNC_UNROLL
  for (int block = 0; block < BLOCKS; ++block)
    sums[block] += re * term[block];
  TNC_UNROLL
  for (int block = 0; block < BLOCKS; block += 2) {
    sums[block] -= im * term[block + 1];
    sums[block + 1] += im * term[block];
  }
}

TNC_INLINE void sum_terms(gate_work *work, tnc_real *to, int rows,
                          bool has_inner) {
  const tnc_real *entry = (const tnc_real *)work->entries;
  const int64_t *offsets = work->offsets;
  const tnc_real factor = work->factor;
  tnc_vector peak = work->peak;
  for (int first = 0; first < work->rows; first += rows) {
    tnc_vector sums[ROWS_AT_ONCE * BLOCKS];
    TNC_UNROLL
    for (int at = 0; at < rows * BLOCKS; ++at)
      sums[at] = (tnc_vector){0};
    for (int term = 0; term < work->term_count; ++term) {
      TNC_UNROLL
      for (int64_t row = 0; row < rows; ++row) {
        add_term(sums + row * BLOCKS, work->terms[term], entry, has_inner);
        entry += has_inner ? 2 * TNC_LANES : 2;
      }
    }
    TNC_UNROLL
    for (int at = 0; at < rows * BLOCKS; at += 2) {
      tnc_vector values[] = {sums[at] * factor, sums[at + 1] * factor}, out[2];
      peak = tnc_max_abs(tnc_max_abs(peak, values[0]), values[1]);
      trade_parts(values, out, 0);
      tnc_store(to + *offsets++, out[0], TNC_LANES);
      tnc_store(to + *offsets++, out[1], TNC_LANES);
    }
  }
  work->peak = peak;
}

static void list_any_terms(gate_work *work, const tnc_real *from,
                           const tnc_real *ahead, int inner) {
  TNC_UNROLL
  for (int known = 0; known < ELEMENTS_IN_VECTOR; ++known)
    if (inner == known)
      list_terms(work, from, ahead, known);
}

static void sum_any_terms(gate_work *work, tnc_real *to, bool has_inner) {
  TNC_UNROLL
  for (int rows = 1; rows <= ROWS_AT_ONCE; ++rows) {
    if (rows == 3 || rows != lesser(work->rows, ROWS_AT_ONCE))
      continue;
    if (has_inner)
      sum_terms(work, to, rows, true);
    else
      sum_terms(work, to, rows, false);
  }
}

/* Bit n of the number of a row or a column is the value of target n. */
static void list_entries(gate_work *work, const tnc_gate *gate,
                         const tnc_real *matrix, int inner_count) {
  int64_t row_at[MAX_ROWS] = {0}, column_at[MAX_ROWS] = {0};
  int inner_value[TNC_LANES] = {0};
  for (int number = 0; number < gate->target_count; ++number) {
    tnc_gate_target target = gate->targets[number];
    for (int value = 0; value < 1 << number; ++value) {
      row_at[value | 1 << number] = row_at[value] + target.row;
      column_at[value | 1 << number] = column_at[value] + target.column;
    }
    for (int lane = 0; number < inner_count && lane < TNC_LANES; ++lane)
      inner_value[lane] |= (lane / 2 >> target.bit & 1) << number;
  }
  tnc_real *entry = (tnc_real *)work->entries;
  int rows = (int)lesser(work->rows, ROWS_AT_ONCE);
  int64_t lanes = inner_count ? TNC_LANES : 1;
  for (int first = 0; first < work->rows; first += rows)
    for (int term = 0; term < work->term_count; ++term)
      for (int row = first; row < first + rows; ++row, entry += 2 * lanes)
        for (int lane = 0; lane < lanes; ++lane) {
          const tnc_real *own = matrix +
                                row_at[row << inner_count | inner_value[lane]] +
                                column_at[term ^ inner_value[lane]];
          entry[lane] = own[0];
          entry[lanes + lane] = own[1];
        }
}

/* Puts the bits of `number` in the places where `places` has a 1. */
static int64_t deposit(int64_t number, int64_t places) {
  int64_t result = 0;
  for (; number; number /= 2, places &= places - 1)
    result |= number % 2 ? places & -places : 0;
  return result;
}

static double apply_gate(const tnc_gate *gate,
                         const tnc_strided_tensors *tensors, int64_t share,
                         int64_t shares) {
  gate_work work;
  work.peak = (tnc_vector){0};
  work.factor = (tnc_real)tensors->factor;
  work.term_count = 1 << gate->target_count;
  /* Bits of offsets: those of the targets, and all that one turn covers. */
  int64_t targets = 0;
  for (int number = 0; number < gate->target_count; ++number)
    targets |= (int64_t)2 << gate->targets[number].bit;
  int inner = (int)(targets % TNC_LANES / 2);
  int64_t outer = targets & -TNC_LANES, taken = targets | (TNC_LANES - 1);
  work.rows = 1 << __builtin_popcountll((uint64_t)outer);
  for (int at = 0; at < work.rows * BLOCKS; ++at)
    work.offsets[at] =
        deposit(at / BLOCKS, outer) | deposit(at % BLOCKS, ~taken);
  taken |= deposit(BLOCKS - 1, ~taken);
  list_entries(&work, gate, tensors->rhs, __builtin_popcount((unsigned)inner));

  int64_t turns = gate->elements / ELEMENTS_IN_VECTOR / BLOCKS / work.rows;
  int64_t first = turns * share / shares, end = turns * (share + 1) / shares;
  int64_t at = deposit(first, ~taken),
          ahead = deposit(first + GATE_LEAD, ~taken);
  const tnc_real *from = tensors->lhs;
  for (; first < end; ++first) {
    list_any_terms(&work, from + at, from + (ahead & (2 * gate->elements - 1)),
                   inner);
    sum_any_terms(&work, (tnc_real *)tensors->result + at, inner != 0);
    at = ((at | taken) + 1) & ~taken;
    ahead = ((ahead | taken) + 1) & ~taken;
  }
  double peak = 0;
  for (int lane = 0; lane < TNC_LANES; ++lane)
    peak = work.peak[lane] > peak ? work.peak[lane] : peak;
  return peak;
}

#endif /* TNC_STRIDED_GATES_H */
