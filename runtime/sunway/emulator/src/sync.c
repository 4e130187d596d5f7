/* Barriers, locks and the collectives of a whole array. */

#include "emulator.h"

#include <string.h>

void tnc_emu_check_number(const char *role, int number, int limit) {
  if (number < 0 || number >= limit)
    tnc_emu_fail("out of range: %s is %d, not 0 to %d", role, number,
                 limit - 1);
}

void tnc_emu_barrier(cpe *self, uint64_t members) {
  self->members = members;
  bool last = true;
  for (int tid = GROUP_CPES - 1; last && tid >= 0; --tid) {
    const cpe *peer = peer_of(self, tid);
    if (members >> tid & 1 && peer != self)
      last = peer->state == CPE_AT_BARRIER && peer->members == members;
  }
  for (int tid = 0; last && tid < GROUP_CPES; ++tid)
    if (members >> tid & 1)
      peer_of(self, tid)->state = CPE_READY;
  tnc_emu_suspend(last ? CPE_READY : CPE_AT_BARRIER);
}

void CRTS_ssync_array(void) {
  CPE_CALL;
  tnc_emu_barrier(self, WHOLE_ARRAY);
}

void CRTS_ssync_row(void) {
  CPE_CALL;
  tnc_emu_barrier(self, row_members(_ROW));
}

void CRTS_ssync_col(void) {
  CPE_CALL;
  tnc_emu_barrier(self, column_members(_COL));
}

#define DEFINE_BARRIER(name, rows, columns)                                    \
  void CRTS_ssync_##name(void) {                                               \
    CPE_CALL;                                                                  \
    tnc_emu_barrier(self, rectangle_members(_PEN, rows, columns));             \
  }
DEFINE_BARRIER(2spe, 1, 2)
DEFINE_BARRIER(4spe, 1, 4)
DEFINE_BARRIER(8spe, 1, 8)
DEFINE_BARRIER(16spe, 2, 8)
DEFINE_BARRIER(32spe, 4, 8)
DEFINE_BARRIER(1spc, 2, 2)
DEFINE_BARRIER(2spc, 2, 4)

static uint64_t pair_members(int peer) {
  tnc_emu_check_number("the peer", peer, GROUP_CPES);
  return 1ULL << _PEN | 1ULL << peer;
}

void CRTS_ssync_peer(int peer) {
  CPE_CALL;
  tnc_emu_barrier(self, pair_members(peer));
}

void athread_ssync(int scope, int mask) {
  CPE_CALL;
  if (scope == PP_SCOPE)
    tnc_emu_barrier(self, pair_members(mask));
  else if ((scope == ROW_SCOPE || scope == COL_SCOPE) && (mask & 0xff) == 0xff)
    tnc_emu_barrier(self, scope == ROW_SCOPE ? row_members(_ROW)
                                             : column_members(_COL));
  else
    tnc_emu_fail("only PP_SCOPE, and whole rows and columns, are emulated");
}

void CRTS_ssync_node(void) {
  CPE_CALL;
  bool last = true;
  for (int id = tnc_emu.active_count - 1; last && id >= 0; --id)
    last = id == self->id || tnc_emu.cpes[id].state == CPE_AT_NODE_BARRIER;
  for (int id = 0; last && id < tnc_emu.active_count; ++id)
    tnc_emu.cpes[id].state = CPE_READY;
  tnc_emu_suspend(last ? CPE_READY : CPE_AT_NODE_BARRIER);
}

void CRTS_ssync_master_array(void) {
  CPE_CALL;
  tnc_emu_suspend(CPE_AT_HOST_BARRIER);
}

static int lock(cpe *self, volatile long *word) {
  if (tnc_emu_is_ldm(word))
    tnc_emu_fail("a lock must be in main memory");
  self->word = word;
  tnc_emu_suspend(CPE_AT_LOCK);
  *word = self->id + 1;
  return 0;
}

static int unlock(const cpe *self, volatile long *word) {
  if (*word != self->id + 1)
    tnc_emu_fail("this CPE does not hold the lock");
  *word = 0;
  return 0;
}

int athread_lock(volatile long *word) {
  CPE_CALL;
  return lock(self, word);
}

int athread_unlock(volatile long *word) {
  CPE_CALL;
  return unlock(self, word);
}

static long array_locks[MAX_GROUPS];

int CRTS_smutex_lock_array(void) {
  CPE_CALL;
  return lock(self, &array_locks[self->id / GROUP_CPES]);
}

int CRTS_smutex_unlock_array(void) {
  CPE_CALL;
  return unlock(self, &array_locks[self->id / GROUP_CPES]);
}

/* Publishes this CPE's source, and returns once all have. */
static void offer(cpe *self, const void *src, const void *dst, size_t bytes) {
  tnc_emu_ldm_range(self, dst, bytes, "destination");
  self->offer = tnc_emu_ldm_range(self, src, bytes, "source").address;
  self->offer_bytes = bytes;
  tnc_emu_barrier(self, WHOLE_ARRAY);
  for (int tid = 0; tid < GROUP_CPES; ++tid)
    if (peer_of(self, tid)->offer_bytes != bytes)
      tnc_emu_fail("CPE %d gave another size", peer_of(self, tid)->id);
}

static const char *offer_of(cpe *self, int tid) {
  cpe *peer = peer_of(self, tid);
  return tnc_emu_locate((place){peer, peer->offer});
}

int CRTS_scoll_alltoall(const void *src, void *dst, int bytes_per_peer) {
  CPE_CALL;
  if (src == dst)
    tnc_emu_fail("the source and the destination are the same");
  size_t bytes = (size_t)bytes_per_peer;
  tnc_emu_ldm_end(self, src, bytes_per_peer, NULL);
  offer(self, src, dst, GROUP_CPES * bytes);
  for (int tid = 0; tid < GROUP_CPES; ++tid) {
    memcpy((char *)dst + tid * bytes, offer_of(self, tid) + _PEN * bytes,
           bytes);
    tnc_emu_count_transfer(RMA, bytes, bytes);
  }
  tnc_emu_barrier(self, WHOLE_ARRAY);
  return 0;
}

#define DEFINE_COMBINE(name, type)                                             \
  static void name(void *into, const void *from, int op) {                     \
    type a = *(type *)into, b = *(const type *)from;                           \
    *(type *)into = op == OP_add ? a + b : (op == OP_min) == (a < b) ? a : b;  \
  }

DEFINE_COMBINE(combine_int, int)
DEFINE_COMBINE(combine_uint, unsigned)
DEFINE_COMBINE(combine_long, long)
DEFINE_COMBINE(combine_ulong, unsigned long)
DEFINE_COMBINE(combine_float, float)
DEFINE_COMBINE(combine_double, double)

static const struct {
  size_t bytes;
  void (*combine)(void *into, const void *from, int op);
} element_types[] = {
    [CRTS_int] = {4, combine_int},     [CRTS_uint] = {4, combine_uint},
    [CRTS_long] = {8, combine_long},   [CRTS_ulong] = {8, combine_ulong},
    [CRTS_float] = {4, combine_float}, [CRTS_double] = {8, combine_double}};

static int combine_bits(int a, int b, int op) {
  if (op == OP_and)
    return a & b;
  if (op == OP_or)
    return a | b;
  return op == OP_xor ? a ^ b : ~(a ^ b);
}

static void combine(char *into, const char *from, size_t bytes, int type,
                    int op) {
  if (op >= OP_and)
    for (size_t i = 0; i < bytes; ++i)
      into[i] = (char)combine_bits(into[i], from[i], op);
  else
    for (size_t i = 0; i < bytes; i += element_types[type].bytes)
      element_types[type].combine(into + i, from + i, op);
}

int CRTS_scoll_redurt(const void *src, void *dst, int count, int type, int op,
                      void *scratch, int scratch_count) {
  CPE_CALL;
  tnc_emu_check_number("the type", type, CRTS_double + 1);
  tnc_emu_check_number("the operation", op,
                       type >= CRTS_float ? OP_and : OP_eqv + 1);
  size_t bytes = count * element_types[type].bytes;
  tnc_emu_ldm_range(self, scratch, scratch_count * element_types[type].bytes,
                    "scratch space");
  offer(self, src, dst, bytes);
  char *total = memcpy(tnc_emu_allocate(bytes), offer_of(self, 0), bytes);
  for (int tid = 1; tid < GROUP_CPES; ++tid)
    combine(total, offer_of(self, tid), bytes, type, op);
  /* The destination may be the source, which the others have yet to read. */
  tnc_emu_barrier(self, WHOLE_ARRAY);
  memcpy(dst, total, bytes);
  tnc_emu_release(total);
  return 0;
}
