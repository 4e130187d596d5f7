/* Large allocations, and the bound on all of them together. */

#ifndef TNC_MEMORY_H
#define TNC_MEMORY_H

#include "support.h"

enum {
  TNC_PAGE_BYTES = 4096,
  /* The pages of scratch files are given back once this many bytes are
     resident. */
  TNC_DISK_WINDOW_BYTES = 16 << 20,
};

typedef struct tnc_mapping {
  char *data;
  size_t bytes;
} tnc_mapping;

/* Zeros, on huge pages where they fit. They become resident when written. */
bool tnc_map(tnc_mapping *mapping, uint64_t bytes, tnc_error *error);
void tnc_unmap(tnc_mapping *mapping);

/* Puts a new file in `folder` behind an untouched part of a mapping. */
bool tnc_move_to_disk(tnc_mapping part, const char *folder, tnc_error *error);
/* Closes those files, before they are unmapped. */
void tnc_close_disk(void);

/* A run's demands beyond those of its program. */
typedef struct tnc_workload {
  /* Of the whole job. */
  double rows, text_bytes;
  /* The most tasks that a rank has. */
  double tasks;
  int threads;
} tnc_workload;

typedef struct tnc_memory_plan {
  int workers;
  /* Of a worker's frame, which starts with the arena. */
  double scratch_offset, frame_bytes;
  /* The one mapping that holds all frames. */
  double frames_bytes;
  /* If true, the only slice's result is the answer and there is no sum. */
  bool answers_in_place;
  /* The size of the sum if it is on disk, and otherwise 0. */
  double disk_sum_bytes;
  /* What the run adds to a process that has just started. */
  double added_bytes;
  double peak_bytes;
} tnc_memory_plan;

tnc_memory_plan tnc_plan_memory(const tnc_memory_needs *needs,
                                const tnc_workload *load);

#endif /* TNC_MEMORY_H */
