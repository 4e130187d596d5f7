/* Communication over MPI 3. This file is compiled with each --mpi executable,
   by the user's own mpicc. */

#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif

#include "comm.h"

#include <mpi.h>
#include <time.h>

/* Bounds the buffers that the library allocates for one reduction. */
enum { CHUNK_VALUES = 1 << 16 };

/* The ranks that share this machine's memory. */
static MPI_Comm node;

tnc_world tnc_comm_start(int *argc, char ***argv) {
  int provided = MPI_THREAD_SINGLE;
  if (TNC_ONE_THREAD)
    MPI_Init(argc, argv);
  else
    MPI_Init_thread(argc, argv, MPI_THREAD_SERIALIZED, &provided);
  tnc_world world = {.has_mpi = true,
                     .needs_main_thread = provided < MPI_THREAD_SERIALIZED};
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                      &node);
  return world;
}

void tnc_comm_finish(void) {
  MPI_Comm_free(&node);
  MPI_Finalize();
}

/* Values of either type take 8 bytes. */
static void reduce(void *values, size_t count, MPI_Datatype type,
                   MPI_Op operation) {
  for (size_t first = 0; first < count; first += CHUNK_VALUES) {
    size_t left = count - first;
    MPI_Allreduce(MPI_IN_PLACE, (char *)values + 8 * first,
                  left < CHUNK_VALUES ? (int)left : CHUNK_VALUES, type,
                  operation, MPI_COMM_WORLD);
  }
}

void tnc_comm_sum(double *values, size_t count) {
  reduce(values, count, MPI_DOUBLE, MPI_SUM);
}

void tnc_comm_max(int64_t *values, size_t count) {
  reduce(values, count, MPI_INT64_T, MPI_MAX);
}

void tnc_comm_broadcast(void *data, int bytes) {
  MPI_Bcast(data, bytes, MPI_BYTE, 0, MPI_COMM_WORLD);
}

/* MPI_Wait would spin, on a core that is contracting. */
static void wait_patiently(MPI_Request request) {
  enum { FIRST_NANOSECONDS = 20000, LONGEST_NANOSECONDS = 4000000 };
  struct timespec pause = {0, FIRST_NANOSECONDS};
  for (;;) {
    int done;
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done)
      return;
    nanosleep(&pause, NULL);
    if (pause.tv_nsec < LONGEST_NANOSECONDS)
      pause.tv_nsec *= 2;
  }
}

static MPI_Request begun_sum;

void tnc_comm_begin_sum(double *values, int count) {
  MPI_Iallreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM,
                 MPI_COMM_WORLD, &begun_sum);
}

bool tnc_comm_end_sum(bool waits) {
  int done = true;
  if (waits)
    wait_patiently(begun_sum);
  else
    MPI_Test(&begun_sum, &done, MPI_STATUS_IGNORE);
  return done;
}

void tnc_comm_sum_patiently(double *values, int count) {
  tnc_comm_begin_sum(values, count);
  tnc_comm_end_sum(true);
}

uint64_t tnc_comm_sum_before(uint64_t value) {
  uint64_t with_own;
  MPI_Request request;
  MPI_Iscan(&value, &with_own, 1, MPI_UINT64_T, MPI_SUM, MPI_COMM_WORLD,
            &request);
  wait_patiently(request);
  return with_own - value;
}

void tnc_comm_node_sum(double *values, int count) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, node);
}
