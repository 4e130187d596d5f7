#include "faults.h"

#include <simd.h>
#include <slave.h>
#include <string.h>

static __thread_local int buffer[WORDS] __attribute__((aligned(64)));
static __thread_local int other[WORDS];
static __thread_local crts_rply_t reply, arrived;
static __thread_local_share int shared[WORDS];
static int in_memory[WORDS];

#define IS(name) !strcmp(fault, name)

static int recurse(int depth) {
  volatile int frame[256] = {depth};
  return depth ? recurse(depth - 1) + frame[0] : 0;
}

static __attribute__((noinline)) void get_onto_stack(const int *data) {
  int large[60 << 8];
  CRTS_dma_get(large, data, BYTES);
}

static void overflow(const char *fault, int *data) {
  if (IS("heap_overflow"))
    ldm_malloc(200 << 10), ldm_malloc(60 << 10);
  if (IS("stack_overflow"))
    data[1] = recurse(400);
  if (IS("stack_meets_heap"))
    ldm_malloc(200 << 10), get_onto_stack(data);
  if (IS("recursion_meets_heap"))
    ldm_malloc(200 << 10), data[1] = recurse(150);
  if (IS("stack_after_free"))
    ldm_free(ldm_malloc(200 << 10), 200 << 10), data[1] = recurse(150);
  if (IS("wrong_free_size"))
    ldm_free(ldm_malloc(128), 64);
  if (IS("foreign_free"))
    ldm_free(buffer, BYTES);
}

static void misalign(const char *fault, int *data) {
  if (IS("odd_length"))
    CRTS_dma_get(buffer, data, 6);
  if (IS("odd_ldm_address"))
    CRTS_dma_get((char *)buffer + 2, data, 8);
  if (IS("odd_memory_address"))
    CRTS_dma_put((char *)data + 1, buffer, 8);
  if (IS("odd_stride"))
    CRTS_dma_get_stride(buffer, data, 16, 8, 2);
  if (IS("ragged_blocks"))
    CRTS_dma_get_stride(buffer, data, 20, 8, 4);
  if (IS("odd_vector")) {
    floatv8 lanes;
    simd_load(lanes, buffer + 4);
    data[0] = (int)lanes[0];
  }
}

static void overrun(const char *fault, int *data) {
  if (IS("empty"))
    CRTS_dma_get(buffer, data, 0);
  if (IS("past_static"))
    CRTS_dma_get(buffer + 1, data, BYTES);
  if (IS("past_ldm_block"))
    CRTS_dma_get(ldm_malloc(BYTES - 4), data, BYTES);
  if (IS("past_malloc"))
    CRTS_dma_put_stride(data, buffer, BYTES / 2, 8, 12);
  if (IS("past_global"))
    CRTS_dma_put(in_memory + 1, buffer, BYTES);
  if (IS("unmapped"))
    CRTS_dma_get(buffer, (void *)4096, BYTES);
  if (IS("swapped_sides"))
    CRTS_dma_get(data, buffer, BYTES);
  if (IS("get_into_shared"))
    CRTS_dma_get(shared, data, BYTES);
  if (IS("past_shared"))
    CRTS_memcpy_sldm(shared + 1, data, BYTES, MEM_TO_LDM);
  if (IS("reply_in_memory"))
    CRTS_dma_iget(buffer, data, BYTES, in_memory);
  if (IS("no_such_peer"))
    CRTS_rma_put(buffer, BYTES, 64, other, &arrived);
  if (IS("peer_lacks_block"))
    CRTS_rma_put(buffer, BYTES, 63, ldm_malloc(BYTES), &arrived);
  if (IS("private_data"))
    CRTS_dma_get(buffer, data, BYTES);
  if (IS("wild_store"))
    *(volatile int *)(size_t)data[8] = 1;
}

static void hang(const char *fault) {
  if (IS("missing_barrier") && _PEN != 5)
    CRTS_ssync_array();
  if (IS("crossed_barriers"))
    _PEN ? CRTS_ssync_row() : CRTS_ssync_col();
  if (IS("too_few_replies") && _PEN == 9)
    CRTS_dma_wait_value(&reply, 1);
  if (IS("endless_poll") && _PEN == 2)
    while (!reply) {
    }
}

/* CPE 0 alone takes part in these, and in eager mode they leave a 1. */
static void hurry(const char *fault, int *data) {
  if (IS("use_before_wait")) {
    CRTS_dma_iget(buffer, data, BYTES, &reply);
    data[1] = *(volatile int *)&buffer[1];
    CRTS_dma_wait_value(&reply, 1);
  }
  if (IS("reuse_before_wait")) {
    CRTS_dma_get(buffer, data, BYTES);
    CRTS_dma_iput(data, buffer, BYTES, &reply);
    buffer[1] = 77;
    CRTS_dma_wait_value(&reply, 1);
  }
  if (IS("assume_order")) {
    CRTS_dma_iget(buffer, data, BYTES, &reply);
    CRTS_dma_iget(other, data, BYTES, &reply);
    CRTS_dma_wait_value(&reply, 1);
    int first = buffer[1];
    CRTS_dma_wait_value(&reply, 2);
    data[1] = first;
  }
  if (IS("write_under_get")) {
    CRTS_dma_iget(buffer, data, BYTES, &reply);
    buffer[1] = 1;
    CRTS_dma_wait_value(&reply, 1);
  }
  if (IS("never_wait"))
    CRTS_dma_iget(buffer, data, BYTES, &reply);
  if (IS("reset_reply")) {
    reply = 1;
    CRTS_dma_iget(buffer, data, BYTES, &reply);
    reply = 0;
    CRTS_dma_wait_value(&reply, 1);
  }
}

/* Each of these follows a broadcast read that CPE 0 has not waited for. */
static void follow_broadcast(const char *fault, int *data) {
  if (IS("row_after_row")) {
    CRTS_dma_row_ibcast(buffer, data, BYTES, &reply);
    CRTS_dma_row_ibcast(other, data, BYTES, &reply);
  }
  if (IS("array_after_row")) {
    CRTS_dma_row_ibcast_stride(buffer, data, BYTES, BYTES, 0, &reply);
    CRTS_dma_ibcast(other, data, BYTES, &reply);
  }
  if (IS("get_after_row")) {
    CRTS_dma_row_ibcast(buffer, data, BYTES, &reply);
    CRTS_dma_get(other, data, BYTES);
  }
}

static void send_rivals(void) {
  buffer[1] = _PEN + 1;
  if (_PEN < 2)
    CRTS_rma_put(buffer, BYTES, 2, other, &arrived);
  if (_PEN == 2)
    CRTS_rma_wait_value(&arrived, 2);
}

/* A barrier says nothing of the data that was sent before it. */
static void trust_barrier(int *data) {
  buffer[1] = 1;
  CRTS_ssync_array();
  CRTS_rma_put(buffer, BYTES, _PEN ^ 1, other, &arrived);
  CRTS_ssync_array();
  data[1] = other[1];
  CRTS_rma_wait_value(&arrived, 1);
}

/* Nothing makes CPE 1 prepare before CPE 0 sends. */
static void trust_timing(int *data) {
  buffer[1] = 1;
  other[1] = arrived = 0;
  if (_PEN == 0)
    CRTS_rma_put(buffer, BYTES, 1, other, &arrived);
  if (_PEN == 1) {
    CRTS_rma_wait_value(&arrived, 1);
    data[1] = other[1];
  }
}

void misbehave(job *work) {
  const char *fault = work->fault;
  overflow(fault, work->data);
  misalign(fault, work->data);
  overrun(fault, work->data);
  hang(fault);
  if (_PEN == 0) {
    hurry(fault, work->data);
    follow_broadcast(fault, work->data);
  }
  if (IS("collective_after_array")) {
    if (_PEN == 0)
      CRTS_dma_ibcast(buffer, work->data, BYTES, &reply);
    CRTS_rma_bcast_coll(other, other, BYTES, 1);
  }
  if (IS("rival_puts"))
    send_rivals();
  if (IS("trust_timing"))
    trust_timing(work->data);
  if (IS("trust_barrier"))
    trust_barrier(work->data);
}
