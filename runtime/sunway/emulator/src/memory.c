/* Main memory. The linker sends the program's calls of malloc and its kin here,
   so that a transfer can be held to the block that it starts in. */

#include "emulator.h"
#include "simd.h"

#include <pthread.h>
#include <search.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

DECLARE_SECTION(tnc_emu_cross);

void *__real_malloc(size_t bytes);
void *__real_calloc(size_t count, size_t bytes);
void *__real_realloc(void *block, size_t bytes);
int __real_posix_memalign(void **block, size_t alignment, size_t bytes);
void __real_free(void *block);

typedef struct allocation {
  span extent;
  bool cross;
} allocation;

static void *allocations;
static pthread_mutex_t allocations_lock = PTHREAD_MUTEX_INITIALIZER;

void *tnc_emu_allocate(size_t bytes) {
  void *block = __real_calloc(1, bytes);
  if (!block)
    tnc_emu_fail("out of memory");
  return block;
}

void tnc_emu_release(void *block) { __real_free(block); }

/* Ranges that overlap are equal. */
static int compare(const void *left, const void *right) {
  const span *a = left, *b = right;
  return ((uintptr_t)a->begin >= (uintptr_t)b->begin + b->bytes) -
         ((uintptr_t)b->begin >= (uintptr_t)a->begin + a->bytes);
}

static void forget(span range) {
  pthread_mutex_lock(&allocations_lock);
  for (void **node; (node = tfind(&range, &allocations, compare));) {
    allocation *stale = *node;
    tdelete(stale, &allocations, compare);
    tnc_emu_release(stale);
  }
  pthread_mutex_unlock(&allocations_lock);
}

static void *track(void *block, size_t bytes, bool cross) {
  if (!block || !bytes)
    return block;
  allocation *entry = tnc_emu_allocate(sizeof *entry);
  *entry = (allocation){{block, bytes}, cross};
  /* A library may have freed what was here without our seeing it. */
  forget(entry->extent);
  pthread_mutex_lock(&allocations_lock);
  tsearch(entry, &allocations, compare);
  pthread_mutex_unlock(&allocations_lock);
  return block;
}

static allocation allocation_at(const void *address) {
  pthread_mutex_lock(&allocations_lock);
  void **node = tfind(&(span){(char *)address, 1}, &allocations, compare);
  allocation found = node ? *(allocation *)*node : (allocation){0};
  pthread_mutex_unlock(&allocations_lock);
  return found;
}

static void *allocate_aligned(size_t alignment, size_t bytes, bool cross) {
  void *block;
  if (__real_posix_memalign(&block, alignment, bytes))
    return NULL;
  return track(block, bytes, cross);
}

/* NOLINTBEGIN(misc-use-internal-linkage): the linker refers to these. */
void *__wrap_malloc(size_t bytes) {
  return track(__real_malloc(bytes), bytes, false);
}

void *__wrap_calloc(size_t count, size_t bytes) {
  return track(__real_calloc(count, bytes), count * bytes, false);
}

void *__wrap_realloc(void *block, size_t bytes) {
  forget((span){block, 1});
  return track(__real_realloc(block, bytes), bytes, false);
}

int __wrap_posix_memalign(void **block, size_t alignment, size_t bytes) {
  int error = __real_posix_memalign(block, alignment, bytes);
  if (!error)
    track(*block, bytes, false);
  return error;
}

void __wrap_free(void *block) {
  forget((span){block, 1});
  __real_free(block);
}
/* NOLINTEND(misc-use-internal-linkage) */

void *libc_aligned_malloc(size_t bytes) {
  return allocate_aligned(64, bytes, false);
}

void libc_aligned_free(void *block) { __wrap_free(block); }

void *_sw_xmalloc(size_t bytes) { return allocate_aligned(16, bytes, true); }

void _sw_xfree(void *block) { __wrap_free(block); }

bool tnc_emu_is_cross(const void *address) {
  return span_holds(SECTION(tnc_emu_cross), address) ||
         allocation_at(address).cross;
}

void tnc_emu_check_aligned(const volatile void *address, const char *role) {
  if ((uintptr_t)address % 4)
    tnc_emu_fail("misaligned: the %s %p is not a multiple of 4", role,
                 (void *)address);
}

void tnc_emu_misaligned(const char *call, const void *address,
                        size_t alignment) {
  tnc_emu_fail("misaligned: %s needs a multiple of %zu, not %p", call,
               alignment, address);
}

void tnc_emu_check_within(span object, const char *name,
                          const volatile void *address, size_t bytes,
                          const char *role) {
  size_t offset = (uintptr_t)address - (uintptr_t)object.begin;
  if (bytes > object.bytes - offset)
    tnc_emu_fail(
        "out of range: the %s covers bytes %zu to %zu of %s, which has %zu",
        role, offset, offset + bytes, name, object.bytes);
}

static bool is_mapped(const void *address, size_t bytes) {
  size_t before = (uintptr_t)address % (size_t)getpagesize();
  return msync((char *)address - before, before + bytes, MS_ASYNC) == 0;
}

place tnc_emu_memory_range(cpe *self, const void *address, size_t bytes) {
  const char *role = "memory address";
  if (tnc_emu_is_ldm(address) || tnc_emu_is_shared(address))
    tnc_emu_fail("the %s %p is in LDM", role, address);
  tnc_emu_check_aligned(address, role);
  span block = allocation_at(address).extent;
  const symbol *variable = block.bytes ? NULL : tnc_emu_symbol_at(address);
  if (block.bytes)
    tnc_emu_check_within(block, "its heap block", address, bytes, role);
  else if (variable)
    tnc_emu_check_within(variable->extent, variable->name, address, bytes,
                         role);
  else if (!is_mapped(address, bytes))
    tnc_emu_fail("out of range: the %zu bytes at %p are not mapped", bytes,
                 address);
  if (self->id >= GROUP_CPES && !tnc_emu_is_cross(address) &&
      !tnc_emu_is_constant(address))
    tnc_emu_fail("%p is not in cross memory, which alone is sure to be reached "
                 "from another core group",
                 address);
  return (place){self, (char *)address};
}
