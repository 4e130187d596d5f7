/* Fits LDM only while none of it is a data cache. */

#include "faults.h"

#include <slave.h>

static __thread_local int table[240 << 8];

void misbehave(job *work) { CRTS_dma_get(table, work->data, BYTES); }
