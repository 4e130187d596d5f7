/* The runtime's large allocations, in memory that DMA is known to reach. This
   takes the place of support/memory.c. */

#include "support/memory.h"

#include <athread.h>
#include <stdlib.h>
#include <string.h>

#if TNC_SW_GROUPS > 1
#define ALLOCATE _sw_xmalloc
#define RELEASE _sw_xfree
#define LIMIT "-cross_size"
#else
#define ALLOCATE malloc
#define RELEASE free
#define LIMIT "-share_size"
#endif

bool tnc_map(tnc_mapping *mapping, uint64_t bytes, tnc_error *error) {
  char *block = ALLOCATE(tnc_min(bytes, SIZE_MAX / 2) + TNC_PAGE_BYTES);
  if (!block)
    return TNC_FAIL(error, "cannot allocate %s of memory; raise bsub's " LIMIT,
                    tnc_spell_bytes((double)bytes).text);
  char *data = block + TNC_PAGE_BYTES - (uintptr_t)block % TNC_PAGE_BYTES;
  ((char **)data)[-1] = block;
  *mapping = (tnc_mapping){memset(data, 0, bytes), bytes};
  return true;
}

void tnc_unmap(tnc_mapping *mapping) {
  if (mapping->data)
    RELEASE(((char **)mapping->data)[-1]);
  *mapping = (tnc_mapping){0};
}
