/* Shared LDM: variables of which each set of neighbouring CPEs has one copy. */

#include "emulator.h"

#include <string.h>

DECLARE_SECTION(tnc_emu_shared);

enum { LEAST_KIB = 4, MOST_KIB = 128 };

static int rows = 8, columns = 8;
/* By the first of the sharers. The resident copy is in the section instead. */
static char *copies[MAX_GROUPS * GROUP_CPES];
static char *initial;
static int resident;

static uint64_t sharers_of(const cpe *self) {
  return rectangle_members(self->id % GROUP_CPES, rows, columns);
}

static cpe *first_sharer(const cpe *self) {
  return peer_of(self, __builtin_ctzll(sharers_of(self)));
}

size_t tnc_emu_share_ldm(int mode, int kib) {
  if (mode <= 2)
    rows = 2, columns = 2 << mode;
  span section = SECTION(tnc_emu_shared);
  size_t bytes_per_kib = (size_t)rows * columns << 10;
  if (kib < 0) {
    kib = section.bytes ? LEAST_KIB : 0;
    while (kib < MOST_KIB && kib * bytes_per_kib < section.bytes)
      kib *= 2;
  }
  if (kib * bytes_per_kib < section.bytes)
    tnc_emu_fail("LDM overflow (shared): %zu bytes, of %zu", section.bytes,
                 kib * bytes_per_kib);
  if (section.bytes)
    initial =
        memcpy(tnc_emu_allocate(section.bytes), section.begin, section.bytes);
  return (size_t)kib << 10;
}

void tnc_emu_make_shared_resident(const cpe *self) {
  span section = SECTION(tnc_emu_shared);
  if (!section.bytes)
    return;
  int first = first_sharer(self)->id;
  if (first == resident)
    return;
  if (!copies[resident])
    copies[resident] = tnc_emu_allocate(section.bytes);
  memcpy(copies[resident], section.begin, section.bytes);
  memcpy(section.begin, copies[first] ? copies[first] : initial, section.bytes);
  resident = first;
}

bool tnc_emu_is_shared(const volatile void *address) {
  return span_holds(SECTION(tnc_emu_shared), address);
}

void CRTS_ssync_sldm(void) {
  CPE_CALL;
  tnc_emu_barrier(self, sharers_of(self));
}

static void check_shared_range(const void *address, size_t bytes) {
  const char *role = "shared buffer";
  if (!tnc_emu_is_shared(address))
    tnc_emu_fail("the %s %p is not in shared LDM", role, address);
  tnc_emu_check_aligned(address, role);
  const symbol *variable = tnc_emu_symbol_at(address);
  symbol object =
      variable ? *variable : (symbol){SECTION(tnc_emu_shared), "shared LDM"};
  tnc_emu_check_within(object.extent, object.name, address, bytes, role);
}

int CRTS_memcpy_sldm(void *dst, const void *src, int len, int direction) {
  CPE_CALL;
  bool gets = direction == MEM_TO_LDM;
  if (!gets && direction != LDM_TO_MEM)
    tnc_emu_fail("the direction is neither MEM_TO_LDM nor LDM_TO_MEM");
  tnc_emu_memory_end(self, gets ? src : dst, len, 0, 0);
  check_shared_range(gets ? dst : src, len);
  tnc_emu_barrier(self, sharers_of(self));
  if (self == first_sharer(self)) {
    memcpy(dst, src, len);
    tnc_emu_count_transfer(gets ? DMA_GET : DMA_PUT, len, len);
  }
  tnc_emu_barrier(self, sharers_of(self));
  return 0;
}
