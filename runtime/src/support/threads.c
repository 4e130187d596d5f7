/* The threads that contract. */

#include "support/threads.h"

#include "tnc/host.h"

#include <math.h>
#include <unistd.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#ifdef _OPENMP
/* As in omp.h, which Clang's tools have only where libomp is installed. */
int omp_get_dynamic(void);
int omp_get_max_threads(void);
int omp_get_num_places(void);
int omp_get_thread_limit(void);
int omp_in_parallel(void);
void omp_set_dynamic(int dynamic);
void omp_set_num_threads(int threads);
#else
static int omp_get_dynamic(void) { return 0; }
static int omp_get_max_threads(void) { return 1; }
static int omp_get_num_places(void) { return 0; }
static int omp_get_thread_limit(void) { return 1; }
static int omp_in_parallel(void) { return 0; }
static void omp_set_dynamic(int dynamic) { (void)dynamic; }
static void omp_set_num_threads(int threads) { (void)threads; }
#endif

int tnc_default_threads(int ranks_on_node) {
  /* The team of a library's caller has the processors already. */
  if (omp_in_parallel())
    return 1;
  /* OpenMP's own default follows the affinity mask. */
  int threads = omp_get_max_threads();
  const char *setting = getenv("OMP_NUM_THREADS");
  if (setting && *setting)
    return threads;
  double processors = fmin((double)sysconf(_SC_NPROCESSORS_ONLN),
                           ceil(tnc_read_host_limits("").processors));
  return (int)fmax(1, fmin(threads, floor(processors / ranks_on_node)));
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

void tnc_prefault(const tnc_mapping *mapping) {
  /* Inputs are there already. A read and then a write would fault twice. */
#pragma omp parallel for schedule(static)
  for (size_t at = 0; at < mapping->bytes; at += TNC_PAGE_BYTES)
    __atomic_fetch_add((volatile char *)mapping->data + at, 0,
                       __ATOMIC_RELAXED);
}
