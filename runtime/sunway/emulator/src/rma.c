/* The calls that move data between the LDMs of one core group. */

#include "emulator.h"

/* With no local reply word these three block until the caller's side is done.
 */
static int send(cpe *self, uint64_t members, void *dst, const void *src,
                int len, volatile void *local_reply,
                volatile void *remote_reply) {
  endpoint targets[GROUP_CPES];
  int count =
      tnc_emu_member_ends(self, members, dst, len, remote_reply, targets);
  tnc_emu_issue(self, ENGINE_RMA, len,
                tnc_emu_ldm_end(self, src, len, local_reply), targets, count);
  return 0;
}

static int put(cpe *self, const void *local, volatile void *local_reply,
               int len, int peer, void *remote, volatile void *remote_reply) {
  tnc_emu_check_number("the peer", peer, GROUP_CPES);
  return send(self, 1ULL << peer, remote, local, len, local_reply,
              tnc_emu_required(remote_reply));
}

static int get(cpe *self, void *local, volatile void *local_reply, int len,
               int peer, const void *remote, volatile void *remote_reply) {
  tnc_emu_check_number("the peer", peer, GROUP_CPES);
  endpoint target = tnc_emu_ldm_end(self, local, len, local_reply);
  tnc_emu_issue(self, ENGINE_RMA, len,
                tnc_emu_ldm_end(peer_of(self, peer), remote, len,
                                tnc_emu_required(remote_reply)),
                &target, 1);
  return 0;
}

/* The root is numbered among the members. */
static int send_together(cpe *self, uint64_t members, void *dst,
                         const void *src, int len, int root) {
  tnc_emu_check_number("the root", root, __builtin_popcountll(members));
  tnc_emu_barrier(self, members);
  if (__builtin_popcountll(members & ((1ULL << _PEN) - 1)) == root)
    send(self, members, dst, src, len, NULL, NULL);
  tnc_emu_finish_together(self, members);
  return 0;
}

static uint64_t masked_members(uint64_t (*line)(int), int mask) {
  uint64_t members = 0;
  for (int i = 0; i < 8; ++i)
    members |= mask >> i & 1 ? line(i) : 0;
  if (!(members >> _PEN & 1))
    tnc_emu_fail("the mask leaves out the sender, and whether it receives all "
                 "the same is unconfirmed");
  return members;
}

int CRTS_rma_put(const void *local, int len, int peer, void *remote,
                 volatile void *remote_reply) {
  CPE_CALL;
  return put(self, local, NULL, len, peer, remote, remote_reply);
}

int CRTS_rma_get(void *local, int len, int peer, const void *remote,
                 volatile void *remote_reply) {
  CPE_CALL;
  return get(self, local, NULL, len, peer, remote, remote_reply);
}

int CRTS_rma_iput(const void *local, volatile void *local_reply, int len,
                  int peer, void *remote, volatile void *remote_reply) {
  CPE_CALL;
  return put(self, local, tnc_emu_required(local_reply), len, peer, remote,
             remote_reply);
}

int CRTS_rma_iget(void *local, volatile void *local_reply, int len, int peer,
                  const void *remote, volatile void *remote_reply) {
  CPE_CALL;
  return get(self, local, tnc_emu_required(local_reply), len, peer, remote,
             remote_reply);
}

int CRTS_rma_ibcast(void *dst, const void *src, volatile void *local_reply,
                    int len, volatile void *remote_reply) {
  CPE_CALL;
  return send(self, WHOLE_ARRAY, dst, src, len, tnc_emu_required(local_reply),
              tnc_emu_required(remote_reply));
}

#define DEFINE_BROADCASTS(prefix, members)                                     \
  int prefix##_bcast(void *dst, const void *src, int len,                      \
                     volatile void *remote_reply) {                            \
    CPE_CALL;                                                                  \
    return send(self, members, dst, src, len, NULL,                            \
                tnc_emu_required(remote_reply));                               \
  }                                                                            \
  int prefix##_bcast_coll(void *dst, const void *src, int len, int root) {     \
    CPE_CALL;                                                                  \
    return send_together(self, members, dst, src, len, root);                  \
  }

DEFINE_BROADCASTS(CRTS_rma, WHOLE_ARRAY)
DEFINE_BROADCASTS(CRTS_rma_row, row_members(_ROW))
DEFINE_BROADCASTS(CRTS_rma_col, column_members(_COL))

#define DEFINE_LINE_SENDS(prefix, line, own)                                   \
  int prefix##_ibcast(void *dst, const void *src, int len,                     \
                      volatile void *local_reply,                              \
                      volatile void *remote_reply) {                           \
    CPE_CALL;                                                                  \
    return send(self, line(own), dst, src, len, tnc_emu_required(local_reply), \
                tnc_emu_required(remote_reply));                               \
  }                                                                            \
  int prefix##_mcast(void *dst, const void *src, int len, int mask,            \
                     volatile void *remote_reply) {                            \
    CPE_CALL;                                                                  \
    return send(self, masked_members(line, mask), dst, src, len, NULL,         \
                tnc_emu_required(remote_reply));                               \
  }                                                                            \
  int prefix##_imcast(void *dst, const void *src, int len,                     \
                      volatile void *local_reply, int mask,                    \
                      volatile void *remote_reply) {                           \
    CPE_CALL;                                                                  \
    return send(self, masked_members(line, mask), dst, src, len,               \
                tnc_emu_required(local_reply),                                 \
                tnc_emu_required(remote_reply));                               \
  }

DEFINE_LINE_SENDS(CRTS_rma_row, row_members, _ROW)
DEFINE_LINE_SENDS(CRTS_rma_col, column_members, _COL)
