/* Counts what the CPEs move and compute. */

#include "emulator.h"
#include "simd.h"

#include <stdio.h>
#include <stdlib.h>

/* Class c holds the blocks of 2^c bytes or more, but less than twice that. */
enum { SIZE_CLASSES = 24 };

unsigned long long tnc_emu_flops;

static struct {
  unsigned long long requests, bytes, bytes_by_block[SIZE_CLASSES];
} counts[TRAFFIC_KINDS];

void tnc_emu_count_transfer(traffic kind, size_t bytes, size_t block) {
  ++counts[kind].requests;
  counts[kind].bytes += bytes;
  counts[kind].bytes_by_block[63 - __builtin_clzll(block)] += bytes;
}

static void write_traffic(FILE *file, const char *name, traffic kind) {
  fprintf(
      file,
      ", \"%s\": {\"requests\": %llu, \"bytes\": %llu, \"bytes_by_block\": {",
      name, counts[kind].requests, counts[kind].bytes);
  const char *separator = "";
  for (int size = 0; size < SIZE_CLASSES; ++size) {
    if (!counts[kind].bytes_by_block[size])
      continue;
    fprintf(file, "%s\"%d\": %llu", separator, 1 << size,
            counts[kind].bytes_by_block[size]);
    separator = ", ";
  }
  fputs("}}", file);
}

void tnc_emu_write_counters(void) {
  const char *path = getenv("TNC_EMU_COUNTERS");
  if (!path)
    return;
  /* The line fits the stream's buffer, so those of MPI ranks do not mix. */
  FILE *file = fopen(path, "a");
  if (!file)
    tnc_emu_fail("cannot open %s: %m", path);
  fprintf(file,
          "{\"version\": 1, \"spawns\": %llu, \"flops\": %llu, "
          "\"peak_ldm_bytes\": %zu",
          tnc_emu.spawns, tnc_emu_flops, tnc_emu.peak_ldm_bytes);
  write_traffic(file, "dma_get", DMA_GET);
  write_traffic(file, "dma_put", DMA_PUT);
  write_traffic(file, "rma", RMA);
  fputs("}\n", file);
  if (fclose(file))
    tnc_emu_fail("cannot write %s: %m", path);
}
