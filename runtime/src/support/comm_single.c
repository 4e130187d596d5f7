/* Communication for a process that is alone. */

#include "support/comm.h"

#define UNUSED __attribute__((unused))

tnc_world tnc_comm_start(UNUSED int *argc, UNUSED char ***argv) {
  return (tnc_world){0, 1};
}

void tnc_comm_finish(void) {}
void tnc_comm_sum(UNUSED double *values, UNUSED size_t count) {}
void tnc_comm_max(UNUSED int64_t *values, UNUSED size_t count) {}
void tnc_comm_broadcast(UNUSED void *data, UNUSED int bytes) {}
void tnc_comm_sum_patiently(UNUSED double *values, UNUSED int count) {}
void tnc_comm_begin_sum(UNUSED double *values, UNUSED int count) {}
bool tnc_comm_end_sum(UNUSED bool waits) { return true; }
uint64_t tnc_comm_sum_before(UNUSED uint64_t value) { return 0; }
void tnc_comm_node_sum(UNUSED double *values, UNUSED int count) {}
