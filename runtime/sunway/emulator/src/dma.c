/* The calls that move data between main memory and LDM. */

#include "emulator.h"

/* With no reply word these two block. */
static int get(cpe *self, void *ldm, const void *memory, int len, int bsize,
               int stride, volatile void *reply) {
  endpoint target = tnc_emu_ldm_end(self, ldm, len, reply);
  tnc_emu_issue(self, ENGINE_DMA, len,
                tnc_emu_memory_end(self, memory, len, bsize, stride), &target,
                1);
  return 0;
}

static int put(cpe *self, void *memory, const void *ldm, int len, int bsize,
               int stride, volatile void *reply) {
  endpoint source = tnc_emu_ldm_end(self, ldm, len, reply);
  endpoint target = tnc_emu_memory_end(self, memory, len, bsize, stride);
  target.reply = source.reply;
  tnc_emu_issue(self, ENGINE_DMA, len, source, &target, 1);
  return 0;
}

static int broadcast(cpe *self, uint64_t members, void *ldm, const void *memory,
                     int len, int bsize, int stride, volatile void *reply) {
  endpoint targets[GROUP_CPES];
  int count = tnc_emu_member_ends(self, members, ldm, len, reply, targets);
  tnc_emu_issue(self, ENGINE_DMA, len,
                tnc_emu_memory_end(self, memory, len, bsize, stride), targets,
                count);
  return 0;
}

/* DMA cannot reach a row or the array. The vendor's calls for those are a get
   that blocks, and then an RMA broadcast whose local reply nobody awaits. */
static int start_broadcast(cpe *self, uint64_t members, void *ldm,
                           const void *memory, int len, int bsize, int stride,
                           volatile void *reply) {
  if (members == column_members(_COL))
    return broadcast(self, members, ldm, memory, len, bsize, stride, reply);
  get(self, ldm, memory, len, bsize, stride, NULL);
  endpoint source = tnc_emu_ldm_end(self, ldm, len, NULL), targets[GROUP_CPES];
  source.stray_word = members == WHOLE_ARRAY ? COLLECTIVE_WORD : BLOCKING_WORD;
  int count = tnc_emu_member_ends(self, members, ldm, len, reply, targets);
  tnc_emu_issue(self, ENGINE_RMA, len, source, targets, count);
  return 0;
}

static int broadcast_together(cpe *self, uint64_t members, void *ldm,
                              const void *memory, int len, int bsize,
                              int stride) {
  tnc_emu_barrier(self, members);
  if (self == peer_of(self, __builtin_ctzll(members)))
    broadcast(self, members, ldm, memory, len, bsize, stride, NULL);
  tnc_emu_finish_together(self, members);
  return 0;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names. */
#define DEFINE_DIRECTION(move, to, from)                                       \
  int CRTS_dma_##move(void *to, const void *from, int len) {                   \
    CPE_CALL;                                                                  \
    return move(self, to, from, len, 0, 0, NULL);                              \
  }                                                                            \
  int CRTS_dma_##move##_stride(void *to, const void *from, int len, int bsize, \
                               int stride) {                                   \
    CPE_CALL;                                                                  \
    return move(self, to, from, len, bsize, stride, NULL);                     \
  }                                                                            \
  int CRTS_dma_i##move(void *to, const void *from, int len,                    \
                       volatile void *reply) {                                 \
    CPE_CALL;                                                                  \
    return move(self, to, from, len, 0, 0, tnc_emu_required(reply));           \
  }                                                                            \
  int CRTS_dma_i##move##_stride(void *to, const void *from, int len,           \
                                int bsize, int stride, volatile void *reply) { \
    CPE_CALL;                                                                  \
    return move(self, to, from, len, bsize, stride, tnc_emu_required(reply));  \
  }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE_DIRECTION(get, ldm, memory)
DEFINE_DIRECTION(put, memory, ldm)

#define DEFINE_BROADCASTS(prefix, members)                                     \
  int prefix##_ibcast(void *ldm, const void *memory, int len,                  \
                      volatile void *reply) {                                  \
    CPE_CALL;                                                                  \
    return start_broadcast(self, members, ldm, memory, len, 0, 0,              \
                           tnc_emu_required(reply));                           \
  }                                                                            \
  int prefix##_ibcast_stride(void *ldm, const void *memory, int len,           \
                             int bsize, int stride, volatile void *reply) {    \
    CPE_CALL;                                                                  \
    return start_broadcast(self, members, ldm, memory, len, bsize, stride,     \
                           tnc_emu_required(reply));                           \
  }                                                                            \
  int prefix##_bcast_coll(void *ldm, const void *memory, int len) {            \
    CPE_CALL;                                                                  \
    return broadcast_together(self, members, ldm, memory, len, 0, 0);          \
  }                                                                            \
  int prefix##_bcast_stride_coll(void *ldm, const void *memory, int len,       \
                                 int bsize, int stride) {                      \
    CPE_CALL;                                                                  \
    return broadcast_together(self, members, ldm, memory, len, bsize, stride); \
  }

DEFINE_BROADCASTS(CRTS_dma, WHOLE_ARRAY)
DEFINE_BROADCASTS(CRTS_dma_row, row_members(_ROW))
DEFINE_BROADCASTS(CRTS_dma_col, column_members(_COL))

static void check_mode(int mode) {
  if (mode != PE_MODE)
    tnc_emu_fail("only PE_MODE is emulated");
}

int athread_get(int mode, const void *memory, void *ldm, int len,
                volatile void *reply, char mask, int stride, int bsize) {
  CPE_CALL;
  (void)mask;
  check_mode(mode);
  return get(self, ldm, memory, len, bsize, stride, tnc_emu_required(reply));
}

int athread_put(int mode, const void *ldm, void *memory, int len,
                volatile void *reply, int stride, int bsize) {
  CPE_CALL;
  check_mode(mode);
  return put(self, memory, ldm, len, bsize, stride, tnc_emu_required(reply));
}
