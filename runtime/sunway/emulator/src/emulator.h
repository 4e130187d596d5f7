/* The emulator's parts, as they see each other. CPEs are fibers on the thread
   that spawned them, and run one at a time until they have to wait. */

#ifndef TNC_EMU_EMULATOR_H
#define TNC_EMU_EMULATOR_H

#define _GNU_SOURCE
#define __sw_host__
#define __sw_slave__

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <ucontext.h>

#include "crts.h"

enum { GROUP_CPES = 64, MAX_GROUPS = 6, LDM_BYTES = 256 << 10 };

/* A float, double or int made of this byte is NaN or -1. */
enum { POISON = 0xff };

typedef enum cpe_state {
  CPE_FINISHED,
  CPE_READY,
  /* Spinning on memory in the program's own code. */
  CPE_POLLING,
  CPE_AT_REPLY,
  CPE_AT_BARRIER,
  CPE_AT_NODE_BARRIER,
  CPE_AT_HOST_BARRIER,
  CPE_AT_LOCK
} cpe_state;

typedef struct span {
  char *begin;
  size_t bytes;
} span;

static inline bool span_holds(span range, const volatile void *address) {
  return (uintptr_t)address - (uintptr_t)range.begin < range.bytes;
}

/* The linker brackets a section with these symbols, if the program has it. */
#define DECLARE_SECTION(name)                                                  \
  __attribute__((weak)) extern char __start_##name[], __stop_##name[]
#define SECTION(name)                                                          \
  ((span){__start_##name, (uintptr_t)__stop_##name - (uintptr_t)__start_##name})

typedef struct cpe {
  int id;
  cpe_state state;
  ucontext_t context;

  /* The latest call of the interface, and whether it is still going on. */
  const char *call;
  const void *caller;
  volatile sig_atomic_t in_call;

  /* What it waits for: `target` in `word`, or `members` at a barrier. */
  volatile void *word;
  int target;
  uint64_t members;
  /* Its source in a collective. */
  char *offer;
  size_t offer_bytes;

  /* Its static LDM and its __thread variables, while another CPE runs. */
  char *banks[2];
  char *heap;
  /* The live blocks of the heap, by address. */
  span *blocks;
  size_t block_count;
  char *stack_top;
  size_t stack_depth, stack_open;

  /* The ends of transfers that will count up its reply words, newest first. */
  struct event *events;
  /* The engines whose earlier requests must precede the next. */
  unsigned fences;

  /* Its registers when the timer last saw it, and how often they were so. */
  uint64_t sample;
  int repeats;
} cpe;

typedef struct emulator {
  bool eager;
  size_t ldm_bytes;
  /* How many CPEs exist, and how many the current kernel runs on. */
  int cpe_count, active_count;
  cpe cpes[MAX_GROUPS * GROUP_CPES];
  cpe *volatile running;
  /* Changes whenever a CPE is seen to get further. */
  volatile unsigned long progress;
  unsigned long long spawns;
  size_t peak_ldm_bytes;
} emulator;

extern emulator tnc_emu;

static inline cpe *peer_of(const cpe *self, int tid) {
  return &tnc_emu.cpes[self->id / GROUP_CPES * GROUP_CPES + tid];
}

/* Sets of the CPEs in one group. */
#define WHOLE_ARRAY UINT64_MAX
static inline uint64_t row_members(int row) { return 0xffULL << 8 * row; }
static inline uint64_t column_members(int column) {
  return 0x0101010101010101ULL << column;
}

/* The rectangle around a CPE, where the array is cut into such. */
static inline uint64_t rectangle_members(int tid, int rows, int columns) {
  uint64_t members = 0, line = (1ULL << columns) - 1;
  for (int row = 0; row < rows; ++row)
    members |= line << 8 * row;
  return members << (tid / 8 / rows * rows * 8 + tid % 8 / columns * columns);
}

/* scheduler.c */

/* Names the running CPE and its call, if any, and ends the process. */
__attribute__((noreturn, format(printf, 1, 2))) void
tnc_emu_fail(const char *format, ...);
void tnc_emu_start(int count, void (*kernel)(void *), void *argument);
/* Runs the CPEs until none can go on. */
void tnc_emu_run(void);
/* The same, after which each must be in `state`, or else they are deadlocked.
 */
void tnc_emu_run_until(cpe_state state);
/* Suspends the running CPE until what `state` names has happened. */
void tnc_emu_suspend(cpe_state state);

cpe *tnc_emu_enter(const char *call, const void *caller, const void *frame);
void tnc_emu_leave(cpe **self);
/* Opens every function that a CPE may call, and declares `self`. */
/* NOLINTBEGIN(bugprone-macro-parentheses): it is a declaration. */
#define CPE_CALL                                                               \
  __attribute__((cleanup(tnc_emu_leave))) cpe *self = tnc_emu_enter(           \
      __func__, __builtin_return_address(0), __builtin_frame_address(0))
/* NOLINTEND(bugprone-macro-parentheses) */

/* signals.c */

void tnc_emu_install_handlers(void);
/* Turns on or off the timer that looks for CPEs which poll. */
void tnc_emu_watch(bool on);

/* ldm.c */

/* An address as one CPE sees it. */
typedef struct place {
  cpe *owner;
  char *address;
} place;

void tnc_emu_create_ldm(cpe *self);
/* Puts a CPE's variables at the addresses that the linker gave them. */
void tnc_emu_make_resident(cpe *self);
/* Where the bytes of a place are at this moment. */
char *tnc_emu_locate(place where);
/* The stack pages that a CPE may touch, and the reserve that they lie in. */
span tnc_emu_open_stack(const cpe *self);
span tnc_emu_whole_stack(const cpe *self);
/* Opens the stack as far as LDM has room. False if it was so already. */
bool tnc_emu_fit_stack(cpe *self);
/* Stops unless static data, heap and a stack of `stack_depth` fit together. */
void tnc_emu_check_capacity(const cpe *self);
bool tnc_emu_is_ldm(const volatile void *address);
/* The range of `owner`'s LDM that an address in any CPE's LDM stands for. Stops
   unless it is aligned and lies within one variable, block or the live stack.
 */
place tnc_emu_ldm_range(cpe *owner, const volatile void *address, size_t bytes,
                        const char *role);

/* shared.c */

/* Takes bsub's -ldm_share_mode and -ldm_share_size, the latter -1 for the least
   that will do. Returns the bytes that each CPE gives up. */
size_t tnc_emu_share_ldm(int mode, int kib);
/* Puts the variables that a CPE shares at the addresses that the linker gave.
 */
void tnc_emu_make_shared_resident(const cpe *self);
bool tnc_emu_is_shared(const volatile void *address);

/* memory.c */

/* The same for a range of main memory. */
place tnc_emu_memory_range(cpe *self, const void *address, size_t bytes);
bool tnc_emu_is_cross(const void *address);
void tnc_emu_check_aligned(const volatile void *address, const char *role);
/* Stops if the range starts in `object` and leaves it. */
void tnc_emu_check_within(span object, const char *name,
                          const volatile void *address, size_t bytes,
                          const char *role);
/* Zeroed memory for the emulator itself, which the checks do not track. */
void *tnc_emu_allocate(size_t bytes);
void tnc_emu_release(void *block);

/* symbols.c */

typedef struct symbol {
  span extent;
  const char *name;
} symbol;

/* The function or variable at an address; NULL in a stripped executable. */
const symbol *tnc_emu_symbol_at(const volatile void *address);
/* Whether it lies in a read-only part of the executable. */
bool tnc_emu_is_constant(const void *address);

/* transfer.c */

typedef enum engine { ENGINE_DMA, ENGINE_RMA } engine;

/* The vendor's calls have two reply words of their own: one for those that
   block, and one for collectives. */
enum { BLOCKING_WORD = 1, COLLECTIVE_WORD = 2 };

/* One end of a transfer. Its blocks are `gap` apart, unless that is 0. */
typedef struct endpoint {
  place data;
  int block, gap;
  /* In the LDM of the data's owner, or NULL. */
  char *reply;
  /* Or the vendor's word that counts this end, though nothing waits for it. */
  unsigned stray_word;
} endpoint;

/* Checked ends of a transfer. `reply` may be NULL. */
endpoint tnc_emu_ldm_end(cpe *owner, const void *data, int len,
                         volatile void *reply);
endpoint tnc_emu_memory_end(cpe *self, const void *data, int len, int block,
                            int gap);
/* Fills `ends` with one for each member, and returns their number. */
int tnc_emu_member_ends(cpe *self, uint64_t members, const void *data, int len,
                        volatile void *reply, endpoint *ends);
/* A reply word that the program must supply. */
volatile void *tnc_emu_required(volatile void *reply);
/* Starts a transfer. An end in `self` that has no reply word is finished before
   this returns. */
void tnc_emu_issue(cpe *self, engine unit, int len, endpoint source,
                   const endpoint *targets, int target_count);
/* Finishes as few transfers as bring the word to `value`; false if too few. */
bool tnc_emu_settle(cpe *self, volatile void *reply, int value);
void tnc_emu_finish_all(cpe *self);
/* Ends a collective whose root has issued a transfer without reply words. */
void tnc_emu_finish_together(cpe *self, uint64_t members);
/* Stops if data is still on its way when the kernel has ended. */
void tnc_emu_check_drained(cpe *self);

/* sync.c */

/* Stops unless 0 <= number < limit. */
void tnc_emu_check_number(const char *role, int number, int limit);
void tnc_emu_barrier(cpe *self, uint64_t members);

/* counters.c */

typedef enum traffic { DMA_GET, DMA_PUT, RMA, TRAFFIC_KINDS } traffic;

void tnc_emu_count_transfer(traffic kind, size_t bytes, size_t block);
/* Appends a line of JSON to the file that TNC_EMU_COUNTERS names, if any. */
void tnc_emu_write_counters(void);

#endif /* TNC_EMU_EMULATOR_H */
