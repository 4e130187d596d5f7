/* The threads that contract. */

#include "support/threads.h"

#include "support/comm.h"
#include "tnc/host.h"

#include <math.h>
#include <sched.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#ifdef _OPENMP
/* As in omp.h, which Clang's tools have only where libomp is installed. */
int omp_get_dynamic(void);
int omp_get_max_threads(void);
int omp_get_num_places(void);
int omp_get_place_num_procs(int place);
void omp_get_place_proc_ids(int place, int *processors);
int omp_get_thread_limit(void);
int omp_get_thread_num(void);
int omp_in_parallel(void);
void omp_set_dynamic(int dynamic);
void omp_set_num_threads(int threads);
#else
static int omp_get_dynamic(void) { return 0; }
static int omp_get_max_threads(void) { return 1; }
static int omp_get_num_places(void) { return 0; }
static int omp_get_thread_limit(void) { return 1; }
static int omp_get_thread_num(void) { return 0; }
static int omp_in_parallel(void) { return 0; }
static void omp_set_dynamic(int dynamic) { (void)dynamic; }
static void omp_set_num_threads(int threads) { (void)threads; }
#endif

enum { MOST_PROCESSORS = 4096 };

/* The processors that this process may run on. */
typedef struct affinity {
  cpu_set_t set[MOST_PROCESSORS / CPU_SETSIZE];
} affinity;

static affinity read_affinity(void) {
  affinity own = {0};
  if (sched_getaffinity(0, sizeof own.set, own.set) != 0)
    memset(own.set, 0xff, sizeof own.set);
#ifdef _OPENMP
  /* If OpenMP has places, it has tied this thread to the first. */
  for (int place = 0; place < omp_get_num_places(); ++place) {
    int count = omp_get_place_num_procs(place);
    int *processors = tnc_allocate((size_t)count, sizeof *processors);
    omp_get_place_proc_ids(place, processors);
    for (int i = 0; i < count; ++i)
      CPU_SET_S((size_t)processors[i], sizeof own.set, own.set);
    free(processors);
  }
#endif
  return own;
}

tnc_node tnc_survey_node(void) {
  double ranks = 1;
  tnc_comm_node_sum(&ranks, 1);
  if (ranks == 1)
    return (tnc_node){1, INFINITY};
  affinity own = read_affinity();
  double *users = tnc_allocate(MOST_PROCESSORS, sizeof *users);
  for (size_t i = 0; i < MOST_PROCESSORS; ++i)
    users[i] = CPU_ISSET_S(i, sizeof own.set, own.set) != 0;
  tnc_comm_node_sum(users, MOST_PROCESSORS);
  /* So that three thirds make one. */
  double share = 1e-6;
  for (size_t i = 0; i < MOST_PROCESSORS; ++i)
    share += CPU_ISSET_S(i, sizeof own.set, own.set) ? 1 / users[i] : 0;
  free(users);
  return (tnc_node){(int)ranks, share};
}

int tnc_default_threads(tnc_node node) {
  /* The team of a library's caller has the processors already. */
  if (omp_in_parallel())
    return 1;
  /* OpenMP's own default follows the affinity mask. */
  int threads = omp_get_max_threads();
  const char *setting = getenv("OMP_NUM_THREADS");
  if (setting && *setting)
    return threads;
  double quota = ceil(tnc_read_host_limits("").processors) / node.ranks;
  return (int)fmax(1, fmin(threads, floor(fmin(quota, node.processors))));
}

int tnc_thread_limit(void) { return omp_get_thread_limit(); }

bool tnc_binds_threads(void) { return omp_get_num_places() > 0; }

bool tnc_set_dynamic_teams(bool dynamic) {
  bool before = omp_get_dynamic();
  omp_set_dynamic(dynamic);
  return before;
}

static void flush_on_this_thread(bool flush) {
#if defined(__SSE__)
  const unsigned results_and_operands = 0x8040;
  _mm_setcsr(flush ? _mm_getcsr() | results_and_operands
                   : _mm_getcsr() & ~results_and_operands);
#elif defined(__aarch64__)
  const uint64_t flush_to_zero = 1 << 24;
  uint64_t control;
  __asm__ volatile("mrs %0, fpcr" : "=r"(control));
  control = flush ? control | flush_to_zero : control & ~flush_to_zero;
  __asm__ volatile("msr fpcr, %0" : : "r"(control));
#else
  (void)flush;
#endif
}

int tnc_set_threads(int threads) {
  int before = omp_get_max_threads();
  omp_set_dynamic(0);
  omp_set_num_threads(threads);
  return before;
}

void tnc_flush_denormals(bool flush) {
#pragma omp parallel
  flush_on_this_thread(flush);
}

int tnc_thread_number(void) { return omp_get_thread_num(); }

/* NOLINTNEXTLINE(readability-non-const-parameter): it adds zero. */
void tnc_touch(char *start, size_t bytes) {
  /* Inputs are there already. A read and then a write would fault twice. */
  for (size_t at = 0; at < bytes; at += TNC_PAGE_BYTES)
    __atomic_fetch_add((volatile char *)start + at, 0, __ATOMIC_RELAXED);
}

void tnc_prefault(const tnc_mapping *mapping) {
#pragma omp parallel for schedule(static)
  for (size_t at = 0; at < mapping->bytes; at += TNC_PAGE_BYTES)
    tnc_touch(mapping->data + at, 1);
}
