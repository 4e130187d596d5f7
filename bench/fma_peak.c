/* Prints the single-precision FMA peak of all OpenMP threads, in Gflop/s. It is
   the best of several readings, since whatever else runs can only lower one. */

#include <stdio.h>
#include <time.h>

#if defined(__AVX512F__)
#define VECTOR_BYTES 64
#elif defined(__AVX__)
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

typedef float vector __attribute__((vector_size(VECTOR_BYTES)));

/* Enough independent chains to fill two units with a latency of five. */
enum { CHAINS = 12, ROUNDS = 25000000, READINGS = 8 };

static double now(void) {
  struct timespec time;
  timespec_get(&time, TIME_UTC);
  return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* `unknown` keeps the compiler from working the loop out. */
static double read_peak(float unknown) {
  float total = 0;
  int threads = 0;
  double start = now();
#pragma omp parallel reduction(+ : total, threads)
  {
    threads = 1;
    vector factor = (vector){0} + 0.5F / unknown;
    vector chains[CHAINS];
#pragma GCC unroll 12
    for (int chain = 0; chain < CHAINS; ++chain)
      chains[chain] = factor + (float)chain;
    for (int round = 0; round < ROUNDS; ++round) {
#pragma GCC unroll 12
      for (int chain = 0; chain < CHAINS; ++chain)
        chains[chain] = chains[chain] * factor + factor;
    }
    vector sum = {0};
#pragma GCC unroll 12
    for (int chain = 0; chain < CHAINS; ++chain)
      sum += chains[chain];
    for (unsigned lane = 0; lane < VECTOR_BYTES / sizeof(float); ++lane)
      total += sum[lane];
  }
  double flops = 2.0 * VECTOR_BYTES / sizeof(float) * CHAINS * ROUNDS * threads;
  return total > 0 ? flops / (now() - start) : 0;
}

int main(int argc, char **argv) {
  (void)argv;
  double best = 0;
  for (int reading = 0; reading < READINGS; ++reading) {
    double peak = read_peak((float)argc);
    best = peak > best ? peak : best;
  }
  printf("%.1f\n", best / 1e9);
  return 0;
}
