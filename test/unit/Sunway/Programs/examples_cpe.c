#include "examples.h"

#include <simd.h>
#include <slave.h>

enum { BYTES = BLOCK * BLOCK * 8, LINE = BLOCK * 8, GAP = (SIDE - BLOCK) * 8 };

typedef double block[BLOCK][BLOCK] __attribute__((aligned(64)));

static __thread_local block own_a, own_b, passing_a, passing_b;
static __thread_local crts_rply_t sent, from_row, from_column;
static __thread_local int launches = 100;
static __thread int private_id;

int side_number(void) { return 2; }

static double *corner(double matrix[SIDE][SIDE]) {
  return &matrix[_ROW * BLOCK][_COL * BLOCK];
}

/* SUMMA: blocks of A pass along the rows and blocks of B along the columns. */
void multiply(job *work) {
  doublev8 sums[BLOCK] = {0};
  athread_dma_get_stride(own_a, corner(work->a), BYTES, LINE, GAP);
  athread_dma_get_stride(own_b, corner(work->b), BYTES, LINE, GAP);
  for (int round = 0; round < 8; ++round) {
    from_column = sent = 0;
    CRTS_rma_row_bcast_coll(passing_a, own_a, BYTES, round);
    CRTS_ssync_col();
    if (_ROW == round) {
      CRTS_rma_col_ibcast(passing_b, own_b, BYTES, &sent, &from_column);
      CRTS_rma_wait_value(&sent, 1);
    }
    CRTS_rma_wait_value(&from_column, 1);
    for (int k = 0; k < BLOCK; ++k) {
      doublev8 line;
      simd_load(line, passing_b[k]);
      for (int i = 0; i < BLOCK; ++i)
        sums[i] = simd_vmad(simd_vcpyfd(passing_a[i][k]), line, sums[i]);
    }
  }
  athread_dma_put_stride(corner(work->c), sums, BYTES, LINE, GAP);
}

/* Each CPE adds its neighbours' rows to its own, in a ring, several times. */
void stencil(job *work) {
  enum { ROW = SIDE * 8 };
  double *rows = ldm_malloc(3 * ROW);
  double *above = rows, *own = rows + SIDE, *below = rows + 2 * SIDE;
  athread_rply_t local = 0, remote = 0, taken = 0;
  CRTS_dma_get(own, work->a[_PEN], ROW);
  for (int sweep = 1; sweep <= SWEEPS; ++sweep) {
    CRTS_ssync_array();
    CRTS_rma_put(own, ROW, (_PEN + 1) % 64, above, &remote);
    CRTS_rma_iget(below, &local, ROW, (_PEN + 1) % 64, own, &taken);
    CRTS_rma_wait_value(&local, sweep);
    CRTS_rma_wait_value(&remote, sweep);
    CRTS_rma_wait_value(&taken, sweep);
    for (int i = 0; i < SIDE; ++i)
      own[i] += above[i] + 2 * below[i];
  }
  CRTS_dma_put(work->c[_PEN], own, ROW);
  ldm_free(rows, 3 * ROW);
}

void transpose(job *work) {
  double row[SIDE], column[SIDE];
  CRTS_dma_get(row, work->a[_PEN], sizeof row);
  athread_alltoall(row, column, sizeof(double));
  CRTS_dma_put(work->c[_PEN], column, sizeof column);
}

/* Row i of C is the sum of A's rows, plus B's first row and its row i / 8. */
void add_rows(job *work) {
  double row[SIDE], first[SIDE], other[SIDE], scratch[SIDE];
  CRTS_dma_get(row, work->a[_PEN], sizeof row);
  athread_redurt(row, row, SIDE, athread_double, OP_add, scratch, SIDE);
  CRTS_dma_bcast_coll(first, work->b[0], sizeof first);
  if (_COL == 3)
    CRTS_dma_row_ibcast(other, work->b[_ROW], sizeof other, &from_row);
  CRTS_dma_wait_value(&from_row, 1);
  for (int i = 0; i < SIDE; ++i)
    row[i] += first[i] + other[i];
  CRTS_dma_put(work->c[_PEN], row, sizeof row);
}

/* The older calls, with the spinning that goes with them. */
void poll_replies(job *work) {
  volatile int reply = 0;
  athread_get(PE_MODE, corner(work->a), own_a, BYTES, &reply, 0, GAP, LINE);
  while (reply != 1) {
  }
  athread_put(PE_MODE, own_a, corner(work->c), BYTES, &reply, GAP, LINE);
  while (reply != 2) {
  }
}

/* The put reads the buffer before the second get fills it. */
void fenced_copy(job *work) {
  crts_rply_t reply = 0;
  CRTS_dma_iget(own_a, work->a[_PEN], BYTES, &reply);
  CRTS_dma_barrier();
  CRTS_dma_iput(work->c[_PEN], own_a, BYTES, &reply);
  CRTS_dma_barrier();
  CRTS_dma_iget(own_a, work->b[_PEN], BYTES, &reply);
  CRTS_dma_wait_value(&reply, 3);
}

/* Reverses each run of 8 elements, and raises what is negative to 0. */
void shuffle(job *work) {
  unsigned __int128 fields = 0;
  for (int word = 0; word < 16; ++word)
    fields |= (unsigned __int128)(16 + 14 - word / 2 * 2 + word % 2)
              << 5 * word;
  intv16 control = simd_set_intv16(fields, fields >> 32, fields >> 64);
  doublev8 zero = simd_vcpyfd(0), line;
  CRTS_dma_get(own_a, work->a[_PEN], BYTES);
  for (int i = 0; i < BLOCK; ++i) {
    simd_load(line, own_a[i]);
    line = simd_vshfd(zero, line, control);
    simd_store(simd_vfselltd(line, zero, line), own_a[i]);
  }
  CRTS_dma_put(work->c[_PEN], own_a, BYTES);
}

/* Like a benchmark, it sends one row many times, and reads it in between. */
void resend(job *work) {
  CRTS_dma_get(own_a, work->a[_PEN], BYTES);
  for (int round = 1; round <= 8; ++round) {
    CRTS_rma_iput(own_a, &sent, BYTES, _PEN ^ 1, passing_a, &from_row);
    CRTS_rma_wait_value(&sent, round);
    if (round == 3) {
      CRTS_rma_wait_value(&from_row, 2);
      CRTS_ssync_2spe();
    }
    if (round == 5) {
      CRTS_ssync_2spe();
      CRTS_dma_put(work->c[_PEN ^ 1], passing_a, BYTES);
    }
  }
  CRTS_rma_wait_value(&from_row, 8);
}

/* A broadcast read has its data when it returns, so the source is free. */
void broadcast_blocks(job *work) {
  for (int column = 0; column < 8; ++column) {
    double *source = work->c[8 * _ROW + column];
    CRTS_ssync_row();
    if (_COL == 0) {
      memcpy(source, work->a[8 * _ROW + column], BYTES);
      CRTS_dma_row_ibcast(own_a, source, BYTES, &from_row);
      memset(source, 0, BYTES);
    }
    CRTS_dma_wait_value(&from_row, column + 1);
    if (_COL == column)
      memcpy(own_b, own_a, BYTES);
  }
  CRTS_ssync_row();
  CRTS_dma_put(work->c[_PEN], own_b, BYTES);
}

static __thread_local_share double whole[SIDE][SIDE];
static __thread_local_share int sharers = 100;

void transpose_shared(job *work) {
  double column[SIDE];
  athread_memcpy_sldm(whole, work->a, sizeof whole, MEM_TO_LDM);
  for (int i = 0; i < SIDE; ++i)
    column[i] = whole[i][CRTS_smng_get_tid()];
  athread_ssync_sldm();
  memcpy(whole[athread_get_tid()], column, sizeof column);
  CRTS_memcpy_sldm(work->c, whole, sizeof whole, LDM_TO_MEM);
}

void count_sharers(job *work) {
  CRTS_smutex_lock_array();
  sharers += CRTS_smng_get_spcn();
  CRTS_smutex_unlock_array();
  CRTS_ssync_sldm();
  work->seen[CRTS_smng_get_spc_tid()] = sharers;
}

void count_launches(job *work) {
  private_id = _MYID;
  launches += side_number();
  CRTS_ssync_node();
  int value = 1000 * launches + private_id;
  CRTS_dma_put(&work->seen[_MYID], &value, sizeof value);
}

void slave_add_under_lock(job *work) {
  CRTS_ssync_master_array();
  athread_lock(&work->lock);
  long total;
  CRTS_dma_get(&total, &work->total, sizeof total);
  total += _PEN;
  CRTS_dma_put(&work->total, &total, sizeof total);
  athread_unlock(&work->lock);
}
