/* The threads that contract. */

#ifndef TNC_THREADS_H
#define TNC_THREADS_H

#include "support/memory.h"

typedef struct tnc_node {
  /* The ranks on this machine. */
  int ranks;
  /* This rank's share of the processors that it may run on. Infinite if it is
     alone. */
  double processors;
} tnc_node;

/* Collective. */
tnc_node tnc_survey_node(void);

/* OMP_NUM_THREADS if it is set, or else this rank's share of the processors. */
int tnc_default_threads(tnc_node node);

/* The most that a team can have: 1 without OpenMP. */
int tnc_thread_limit(void);

/* Whether OpenMP ties the threads of a team to processors. */
bool tnc_binds_threads(void);

/* Sets whether OpenMP may make a team smaller. Returns the setting before. */
bool tnc_set_dynamic_teams(bool dynamic);

/* Sets the size of the team, which the functions below work on. Returns the
 size before. */
int tnc_set_threads(int threads);

/* Sets whether every thread treats denormal numbers as zero. */
void tnc_flush_denormals(bool flush);

/* Within a team. */
int tnc_thread_number(void);

/* Makes the pages resident near this thread, unless they are resident. */
void tnc_touch(char *start, size_t bytes);

/* Makes the pages resident, each near the thread that is likely to use it. */
void tnc_prefault(const tnc_mapping *mapping);

#endif /* TNC_THREADS_H */
