/* Communication between ranks. The library holds comm_single.c; linking
   comm_mpi.c in front of it takes that member's place.

   All ranks must make the same calls in the same order, from one thread at a
   time. A failure ends the job. */

#ifndef TNC_COMM_H
#define TNC_COMM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Set for systems whose MPI and accelerators may not bear a second thread. */
#ifndef TNC_ONE_THREAD
#define TNC_ONE_THREAD 0
#endif

typedef struct tnc_world {
  int rank, size;
  bool has_mpi;
  /* Whether only the thread that started communication may go on with it. */
  bool needs_main_thread;
} tnc_world;

tnc_world tnc_comm_start(int *argc, char ***argv);
void tnc_comm_finish(void);

/* All-reductions in place, of any length. */
void tnc_comm_sum(double *values, size_t count);
void tnc_comm_max(int64_t *values, size_t count);

/* Gives all ranks the bytes of rank 0. */
void tnc_comm_broadcast(void *data, int bytes);

/* Two sums that leave the processor free while they wait: of a few values over
   all ranks, and of one over the ranks before this one. */
void tnc_comm_sum_patiently(double *values, int count);
uint64_t tnc_comm_sum_before(uint64_t value);

/* The first of those in two halves, between which no other call may come. The
   second returns whether the sum is complete, and is repeated until it is. */
void tnc_comm_begin_sum(double *values, int count);
bool tnc_comm_end_sum(bool waits);

/* A sum over the ranks that share this machine's memory. */
void tnc_comm_node_sum(double *values, int count);

#endif /* TNC_COMM_H */
