/* Threads for one long step, even in a runtime without OpenMP. */

#include "support/crew.h"

#include "support/comm.h"
#include "tnc/host.h"

#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>
#include <stdlib.h>

static _Thread_local int allowed = 1;

void tnc_allow_crew(int threads) { allowed = threads; }

#if defined(_OPENMP) || TNC_ONE_THREAD

int tnc_run_crew(tnc_crew_work *work, void *argument, int threads,
                 double cycles) {
  const double cycles_to_wake = 1 << 14;
  int count =
      (int)fmax(1, fmin(fmin(threads, TNC_MAX_CREW), cycles / cycles_to_wake));
#pragma omp parallel for num_threads(count > 1 ? threads : 1)
  for (int number = 0; number < count; ++number)
    work(argument, number, count);
  return count;
}

#else

typedef struct crew_member {
  tnc_crew_work *work;
  void *argument;
  int number, count;
  pthread_t thread;
  bool is_started;
} crew_member;

static void *do_share(void *argument) {
  const crew_member *self = argument;
  self->work(self->argument, self->number, self->count);
  return NULL;
}

static int count_processors(void) {
  const char *setting = getenv("OMP_NUM_THREADS");
  long asked = setting ? strtol(setting, NULL, 10) : 0;
  if (asked > 0)
    return (int)fmin((double)asked, TNC_MAX_CREW);
  cpu_set_t own;
  return sched_getaffinity(0, sizeof own, &own) != 0
             ? 1
             : (int)fmin(CPU_COUNT(&own),
                         ceil(tnc_read_host_limits("").processors));
}

int tnc_run_crew(tnc_crew_work *work, void *argument, int threads,
                 double cycles) {
  (void)threads;
  /* Threads start one after another, so their best number grows slowly. */
  const double cycles_to_start = 1 << 17;
  double useful = fmin(sqrt(cycles / cycles_to_start), TNC_MAX_CREW);
  if (allowed == 0 && useful >= 2)
    allowed = count_processors();
  int count = (int)fmax(1, fmin(allowed, useful));
  crew_member crew[TNC_MAX_CREW];
  for (int number = 0; number < count; ++number) {
    crew_member *own = &crew[number];
    *own = (crew_member){work, argument, number, count};
    own->is_started =
        number > 0 && pthread_create(&own->thread, NULL, do_share, own) == 0;
  }
  for (crew_member *own = crew; own < crew + count; ++own)
    if (own->is_started)
      pthread_join(own->thread, NULL);
    else
      do_share(own);
  return count;
}

#endif
