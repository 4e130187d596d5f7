/* Transfers in flight. A destination in LDM is poisoned when the request is
   made, but the source is read and the data arrives only once somebody waits.
 */

#include "emulator.h"

#include <string.h>

typedef struct transfer {
  cpe *issuer;
  const char *call;
  engine unit;
  int len;
  endpoint source;
  /* Tells the supplier that the source was read; NULL if it need not or has. */
  struct event *release;
  /* The data, if the source was released before all of it arrived. */
  char *staged;
  int targets_left;
} transfer;

/* One end of a transfer that is yet to happen. */
typedef struct event {
  struct event *older, **link;
  transfer *parent;
  endpoint end;
  bool poisoned;
  int reply_at_issue;
} event;

static char *reply_in(cpe *owner, volatile void *reply) {
  return reply ? tnc_emu_ldm_range(owner, reply, 4, "reply word").address
               : NULL;
}

volatile void *tnc_emu_required(volatile void *reply) {
  if (!reply)
    tnc_emu_fail("the reply word is NULL");
  return reply;
}

static void check_size(const char *name, int value, int least) {
  if (value < least)
    tnc_emu_fail("out of range: %s is %d", name, value);
  if (value % 4)
    tnc_emu_fail("misaligned: %s is %d, not a multiple of 4", name, value);
}

endpoint tnc_emu_ldm_end(cpe *owner, const void *data, int len,
                         volatile void *reply) {
  check_size("len", len, 1);
  return (endpoint){.data = tnc_emu_ldm_range(owner, data, len, "LDM buffer"),
                    .block = len,
                    .reply = reply_in(owner, reply)};
}

int tnc_emu_member_ends(cpe *self, uint64_t members, const void *data, int len,
                        volatile void *reply, endpoint *ends) {
  int count = 0;
  for (; members; members &= members - 1)
    ends[count++] = tnc_emu_ldm_end(peer_of(self, __builtin_ctzll(members)),
                                    data, len, reply);
  return count;
}

endpoint tnc_emu_memory_end(cpe *self, const void *data, int len, int block,
                            int gap) {
  check_size("len", len, 1);
  check_size("stride", gap, 0);
  if (!gap)
    block = len;
  check_size("bsize", block, 1);
  if (len % block)
    tnc_emu_fail("len %d is not a multiple of bsize %d", len, block);
  size_t reach = (size_t)len + (size_t)(len / block - 1) * gap;
  return (endpoint){.data = tnc_emu_memory_range(self, data, reach),
                    .block = block,
                    .gap = gap};
}

/* At most one of the two sides has gaps. */
static void copy(char *to, int to_gap, const char *from, int from_gap, int len,
                 int block) {
  for (size_t i = 0; i < (size_t)(len / block); ++i)
    memmove(to + i * ((size_t)block + to_gap),
            from + i * ((size_t)block + from_gap), block);
}

static int *reply_word(endpoint end) {
  return (int *)tnc_emu_locate((place){end.data.owner, end.reply});
}

static event *add_event(transfer *parent, endpoint end) {
  event *added = tnc_emu_allocate(sizeof *added);
  event **head = &end.data.owner->events;
  *added = (event){.older = *head,
                   .link = head,
                   .parent = parent,
                   .end = end,
                   .reply_at_issue = end.reply ? *reply_word(end) : 0};
  if (*head)
    (*head)->link = &added->older;
  return *head = added;
}

static void retire(event *done) {
  if (done->end.reply) {
    int *word = reply_word(done->end);
    if (*word < done->reply_at_issue)
      tnc_emu_fail("CPE %d reset a reply word while %s of CPE %d was in flight",
                   done->end.data.owner->id, done->parent->call,
                   done->parent->issuer->id);
    ++*word;
  }
  *done->link = done->older;
  if (done->older)
    done->older->link = done->link;
  tnc_emu_release(done);
  ++tnc_emu.progress;
}

static void release_source(transfer *parent) {
  if (parent->targets_left) {
    parent->staged = tnc_emu_allocate(parent->len);
    memcpy(parent->staged, tnc_emu_locate(parent->source.data), parent->len);
  }
  retire(parent->release);
  parent->release = NULL;
}

static bool is_poison(const char *data, int len) {
  return (unsigned char)data[0] == POISON && !memcmp(data, data + 1, len - 1);
}

/* Whether an end in LDM has the data already. Programs may send the same again
   and again, to a buffer that is in use. */
static bool holds_data(const event *arrival) {
  const transfer *parent = arrival->parent;
  const char *to = tnc_emu_locate(arrival->end.data);
  const char *from =
      parent->staged ? parent->staged : tnc_emu_locate(parent->source.data);
  size_t block = parent->source.block, pitch = block + parent->source.gap;
  for (size_t i = 0; i < parent->len / block; ++i)
    if (memcmp(to + i * block, from + i * pitch, block) != 0)
      return false;
  return true;
}

static void deliver(event *arrival) {
  transfer *parent = arrival->parent;
  endpoint from = parent->source, to = arrival->end;
  char *target = tnc_emu_locate(to.data);
  if (arrival->poisoned && !is_poison(target, parent->len) &&
      !holds_data(arrival))
    tnc_emu_fail(
        "a buffer of CPE %d was written while %s of CPE %d was filling it",
        to.data.owner->id, parent->call, parent->issuer->id);
  copy(target, to.gap,
       parent->staged ? parent->staged : tnc_emu_locate(from.data), from.gap,
       parent->len, from.gap ? from.block : to.block);
  retire(arrival);
  --parent->targets_left;
  /* Once a relay has its own copy, its stray reply is taken to be in. */
  bool is_relayed = from.stray_word && to.data.owner == parent->issuer;
  if (parent->release && (is_relayed || !parent->targets_left))
    release_source(parent);
  if (parent->targets_left)
    return;
  tnc_emu_release(parent->staged);
  tnc_emu_release(parent);
}

static void finish(event *due) {
  if (due == due->parent->release)
    release_source(due->parent);
  else
    deliver(due);
}

/* Finishes, newest first, the events of `owner` that `matches` accepts, for as
   long as it accepts any. Finishing one may remove another, hence the rescan.
 */
static void finish_matching(cpe *owner,
                            bool (*matches)(const event *, const void *),
                            const void *context) {
  for (event *due = owner->events; due;) {
    if (matches(due, context)) {
      finish(due);
      due = owner->events;
    } else {
      due = due->older;
    }
  }
}

static bool is_fenced(const event *due, const void *issuer) {
  const cpe *self = issuer;
  return due->parent->issuer == self && self->fences >> due->parent->unit & 1;
}

static bool lacks_reply(const event *due, const void *unused) {
  (void)unused;
  return !due->end.reply && !due->end.stray_word;
}

/* Stops if the current call, which waits on `words`, could end too early. */
static void check_no_stray_reply(const cpe *self, unsigned words) {
  for (const event *due = self->events; due; due = due->older)
    if (due->end.stray_word & words)
      tnc_emu_fail("a reply of the earlier %s may end this call too early; "
                   "wait for that broadcast first",
                   due->parent->call);
}

static void poison(event *arrival) {
  place from = arrival->parent->source.data, to = arrival->end.data;
  int len = arrival->parent->len;
  bool overlaps = from.owner == to.owner && from.address < to.address + len &&
                  to.address < from.address + len;
  arrival->poisoned =
      !overlaps && tnc_emu_is_ldm(to.address) && !holds_data(arrival);
  if (arrival->poisoned)
    memset(tnc_emu_locate(to), POISON, len);
}

void tnc_emu_issue(cpe *self, engine unit, int len, endpoint source,
                   const endpoint *targets, int target_count) {
  /* Real CPEs keep roughly in step, and some programs rely on that. */
  if (tnc_emu.eager && (unit == ENGINE_RMA || target_count > 1))
    tnc_emu_suspend(CPE_READY);
  for (int tid = 0; self->fences && tid < GROUP_CPES; ++tid)
    finish_matching(peer_of(self, tid), is_fenced, self);
  self->fences = 0;

  transfer *parent = tnc_emu_allocate(sizeof *parent);
  *parent = (transfer){.issuer = self,
                       .call = self->call,
                       .unit = unit,
                       .len = len,
                       .source = source,
                       .targets_left = target_count};
  if (unit == ENGINE_RMA) {
    tnc_emu_count_transfer(RMA, len, len);
    parent->release = add_event(parent, source);
  } else if (tnc_emu_is_ldm(source.data.address)) {
    tnc_emu_count_transfer(DMA_PUT, len, targets->block);
  } else {
    tnc_emu_count_transfer(DMA_GET, len, source.block);
  }
  bool blocks = parent->release && !source.reply && !source.stray_word;
  for (int i = 0; i < target_count; ++i) {
    blocks |= !targets[i].reply;
    event *arrival = add_event(parent, targets[i]);
    if (tnc_emu.eager)
      deliver(arrival);
    else
      poison(arrival);
  }
  if (blocks) {
    check_no_stray_reply(self, BLOCKING_WORD);
    finish_matching(self, lacks_reply, NULL);
  }
}

void tnc_emu_finish_together(cpe *self, uint64_t members) {
  check_no_stray_reply(self, BLOCKING_WORD | COLLECTIVE_WORD);
  tnc_emu_barrier(self, members);
  finish_matching(self, lacks_reply, NULL);
  tnc_emu_barrier(self, members);
}

bool tnc_emu_settle(cpe *self, volatile void *reply, int value) {
  const int *word = (int *)tnc_emu_locate((place){self, (char *)reply});
  while (*word < value) {
    /* Requests are not ordered, so the least expected one goes first. */
    event *due = self->events;
    while (due && due->end.reply != reply)
      due = due->older;
    if (!due)
      return false;
    finish(due);
  }
  return true;
}

void tnc_emu_finish_all(cpe *self) {
  while (self->events)
    finish(self->events);
}

void tnc_emu_check_drained(cpe *self) {
  for (const event *due = self->events; due; due = due->older) {
    const transfer *parent = due->parent;
    bool in_place = parent->source.data.owner == self &&
                    parent->source.data.address == due->end.data.address;
    if (!in_place)
      tnc_emu_fail("CPE %d returned without waiting for %s of CPE %d", self->id,
                   parent->call, parent->issuer->id);
  }
  tnc_emu_finish_all(self);
}

static int wait_value(cpe *self, volatile void *reply, int value) {
  self->word = reply_in(self, tnc_emu_required(reply));
  self->target = value;
  if (!tnc_emu_settle(self, self->word, value))
    tnc_emu_suspend(CPE_AT_REPLY);
  return 0;
}

int CRTS_dma_wait_value(volatile void *reply, int value) {
  CPE_CALL;
  return wait_value(self, reply, value);
}

int CRTS_rma_wait_value(volatile void *reply, int value) {
  CPE_CALL;
  return wait_value(self, reply, value);
}

#define DEFINE_FENCE(name, engines)                                            \
  void name(void) {                                                            \
    CPE_CALL;                                                                  \
    self->fences |= (engines);                                                 \
  }
DEFINE_FENCE(CRTS_dma_barrier, 1 << ENGINE_DMA)
DEFINE_FENCE(CRTS_rma_barrier, 1 << ENGINE_RMA)
DEFINE_FENCE(CRTS_dma_all_barrier, 1 << ENGINE_DMA | 1 << ENGINE_RMA)
DEFINE_FENCE(CRTS_rma_all_barrier, 1 << ENGINE_DMA | 1 << ENGINE_RMA)
