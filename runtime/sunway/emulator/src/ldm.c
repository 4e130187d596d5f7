/* The local data memory of each CPE: static variables, heap and stack. */

#include "emulator.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
  HEAP_ALIGNMENT = 64,
  STACK_RESERVE = 1 << 20,
  /* Stack beyond LDM, for the host's C library, signals and the emulator. */
  STACK_SLACK = 32 << 10,
  /* What get_allocatable_size leaves for the calls that follow it. */
  CALL_MARGIN = 2 << 10
};

DECLARE_SECTION(tnc_emu_ldm);
DECLARE_SECTION(tnc_emu_private);

static span banked_section(int bank) {
  return bank ? SECTION(tnc_emu_private) : SECTION(tnc_emu_ldm);
}

/* The CPE whose variables are in the banked sections, rather than its banks. */
static cpe *resident;
/* Those of all CPEs, one after another. */
static span heaps, stacks;

static span reserve(size_t bytes_each, int protection) {
  size_t bytes = bytes_each * MAX_GROUPS * GROUP_CPES;
  void *begin = mmap(NULL, bytes, protection,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (begin == MAP_FAILED)
    tnc_emu_fail("cannot reserve memory for the CPEs: %m");
  return (span){begin, bytes};
}

void tnc_emu_create_ldm(cpe *self) {
  if (!heaps.begin) {
    heaps = reserve(LDM_BYTES, PROT_READ | PROT_WRITE);
    stacks = reserve(STACK_RESERVE, PROT_NONE);
  }
  self->heap = heaps.begin + (size_t)self->id * LDM_BYTES;
  self->blocks = tnc_emu_allocate(LDM_BYTES / HEAP_ALIGNMENT * sizeof(span));
  self->stack_top = stacks.begin + (size_t)(self->id + 1) * STACK_RESERVE;
  tnc_emu_check_capacity(self);
  tnc_emu_fit_stack(self);
  for (int bank = 0; bank < 2; ++bank) {
    span section = banked_section(bank);
    self->banks[bank] = tnc_emu_allocate(section.bytes + 1);
    if (section.bytes)
      memcpy(self->banks[bank], section.begin, section.bytes);
  }
}

void tnc_emu_make_resident(cpe *self) {
  tnc_emu_make_shared_resident(self);
  for (int bank = 0; bank < 2 && self != resident; ++bank) {
    span section = banked_section(bank);
    if (!section.bytes)
      continue;
    if (resident)
      memcpy(resident->banks[bank], section.begin, section.bytes);
    memcpy(section.begin, self->banks[bank], section.bytes);
  }
  resident = self;
}

char *tnc_emu_locate(place where) {
  for (int bank = 0; bank < 2 && where.owner != resident; ++bank) {
    span section = banked_section(bank);
    if (span_holds(section, where.address))
      return where.owner->banks[bank] + (where.address - section.begin);
  }
  return where.address;
}

static size_t heap_bytes(const cpe *self) {
  if (!self->block_count)
    return 0;
  span last = self->blocks[self->block_count - 1];
  return (size_t)(last.begin - self->heap) + last.bytes;
}

static size_t round_up(size_t value, size_t unit) {
  return (value + unit - 1) / unit * unit;
}

void tnc_emu_check_capacity(const cpe *self) {
  size_t fixed = SECTION(tnc_emu_ldm).bytes, heap = heap_bytes(self);
  size_t total = fixed + heap + self->stack_depth;
  if (total > tnc_emu.ldm_bytes)
    tnc_emu_fail(
        "LDM overflow (%s): %zu bytes static, %zu heap and %zu stack, of %zu",
        fixed > tnc_emu.ldm_bytes ? "static" : "stack", fixed, heap,
        self->stack_depth, tnc_emu.ldm_bytes);
  if (total > tnc_emu.peak_ldm_bytes)
    tnc_emu.peak_ldm_bytes = total;
}

span tnc_emu_open_stack(const cpe *self) {
  return (span){self->stack_top - self->stack_open, self->stack_open};
}

span tnc_emu_whole_stack(const cpe *self) {
  return (span){self->stack_top - STACK_RESERVE, STACK_RESERVE};
}

static size_t stack_allowance(const cpe *self) {
  size_t room =
      tnc_emu.ldm_bytes - SECTION(tnc_emu_ldm).bytes - heap_bytes(self);
  return round_up(room + STACK_SLACK, (size_t)getpagesize());
}

bool tnc_emu_fit_stack(cpe *self) {
  size_t before = self->stack_open, after = stack_allowance(self);
  if (after == before)
    return false;
  if (after > before
          ? mprotect(self->stack_top - after, after, PROT_READ | PROT_WRITE)
          : mprotect(self->stack_top - before, before - after, PROT_NONE))
    tnc_emu_fail("cannot resize a stack: %m");
  self->stack_open = after;
  return true;
}

bool tnc_emu_is_ldm(const volatile void *address) {
  return span_holds(SECTION(tnc_emu_ldm), address) ||
         span_holds(heaps, address) || span_holds(stacks, address);
}

place tnc_emu_ldm_range(cpe *owner, const volatile void *address, size_t bytes,
                        const char *role) {
  if (tnc_emu_is_shared(address))
    tnc_emu_fail("the %s is in shared LDM, which needs CRTS_memcpy_sldm", role);
  if (!tnc_emu_is_ldm(address))
    tnc_emu_fail("the %s %p is not in LDM", role, (void *)address);
  tnc_emu_check_aligned(address, role);
  char *own = (char *)address;
  symbol object = {SECTION(tnc_emu_ldm), "static LDM"};
  if (span_holds(heaps, address)) {
    own = owner->heap + (own - heaps.begin) % LDM_BYTES;
    object = (symbol){{NULL, 0}, "its ldm_malloc block"};
    for (size_t i = 0; i < owner->block_count; ++i)
      if (span_holds(owner->blocks[i], own))
        object.extent = owner->blocks[i];
  } else if (span_holds(stacks, address)) {
    own =
        tnc_emu_whole_stack(owner).begin + (own - stacks.begin) % STACK_RESERVE;
    object =
        (symbol){{owner->stack_top - owner->stack_depth, owner->stack_depth},
                 "the stack"};
  } else if (tnc_emu_symbol_at(address)) {
    object = *tnc_emu_symbol_at(address);
  }
  if (!span_holds(object.extent, own))
    tnc_emu_fail("out of range: the %s is not allocated on CPE %d", role,
                 owner->id);
  tnc_emu_check_within(object.extent, object.name, own, bytes, role);
  return (place){owner, own};
}

static size_t free_bytes(const cpe *self, size_t margin) {
  size_t used = SECTION(tnc_emu_ldm).bytes +
                round_up(heap_bytes(self), HEAP_ALIGNMENT) + self->stack_depth +
                margin;
  return used < tnc_emu.ldm_bytes ? tnc_emu.ldm_bytes - used : 0;
}

static void *allocate(cpe *self, size_t bytes) {
  if (!bytes)
    return NULL;
  size_t slot = 0;
  char *begin = self->heap;
  for (; slot < self->block_count &&
         (size_t)(self->blocks[slot].begin - begin) < bytes;
       ++slot)
    begin = self->blocks[slot].begin +
            round_up(self->blocks[slot].bytes, HEAP_ALIGNMENT);
  if (slot == self->block_count && bytes > free_bytes(self, 0))
    tnc_emu_fail("LDM overflow (heap): %zu bytes wanted, %zu free", bytes,
                 free_bytes(self, 0));
  memmove(&self->blocks[slot + 1], &self->blocks[slot],
          (self->block_count++ - slot) * sizeof(span));
  self->blocks[slot] = (span){begin, bytes};
  tnc_emu_check_capacity(self);
  if (self->stack_open > stack_allowance(self))
    tnc_emu_fit_stack(self);
  return memset(begin, POISON, bytes);
}

void *ldm_malloc(size_t bytes) {
  CPE_CALL;
  return allocate(self, bytes);
}

size_t get_allocatable_size(void) {
  CPE_CALL;
  return free_bytes(self, CALL_MARGIN);
}

void *ldm_malloc_max(size_t *bytes) {
  CPE_CALL;
  *bytes = free_bytes(self, CALL_MARGIN);
  return allocate(self, *bytes);
}

void ldm_free(void *block, size_t bytes) {
  CPE_CALL;
  size_t slot = 0;
  while (slot < self->block_count && self->blocks[slot].begin != block)
    ++slot;
  if (slot == self->block_count)
    tnc_emu_fail("%p is not a block from ldm_malloc", block);
  if (self->blocks[slot].bytes != bytes)
    tnc_emu_fail("the block has %zu bytes, not %zu", self->blocks[slot].bytes,
                 bytes);
  memset(block, POISON, bytes);
  memmove(&self->blocks[slot], &self->blocks[slot + 1],
          (--self->block_count - slot) * sizeof(span));
}

void ldm_free_all(void) {
  CPE_CALL;
  self->block_count = 0;
}
