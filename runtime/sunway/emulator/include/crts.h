/* The emulator's crts.h: the interface of whichever core is compiled for. */

#ifndef TNC_EMU_CRTS_H
#define TNC_EMU_CRTS_H

/* Programs count on the vendor's headers for these. */
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if !defined(__sw_host__) && !defined(__sw_slave__)
#error "compile with the emulator's swgcc, and -mhost or -mslave"
#endif

/* The CPEs' data caches are not emulated, so all memory is uncached. */
#define __uncached
#define __cross __attribute__((section("tnc_emu_cross")))

typedef volatile int crts_rply_t;
typedef volatile long athread_rply_t;

#include "athread.h"
#include "slave.h"

#endif /* TNC_EMU_CRTS_H */
