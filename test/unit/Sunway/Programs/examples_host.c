/* Runs the example named on the command line, and prints its wrong values. */

#include "examples.h"

#include <athread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern void SLAVE_FUN(multiply)(job *), SLAVE_FUN(stencil)(job *),
    SLAVE_FUN(transpose)(job *), SLAVE_FUN(add_rows)(job *),
    SLAVE_FUN(poll_replies)(job *), SLAVE_FUN(fenced_copy)(job *),
    SLAVE_FUN(shuffle)(job *), SLAVE_FUN(count_launches)(job *),
    SLAVE_FUN(resend)(job *), SLAVE_FUN(broadcast_blocks)(job *),
    SLAVE_FUN(transpose_shared)(job *), SLAVE_FUN(count_sharers)(job *),
    SLAVE_FUN(add_under_lock)(job *);

static __cross job work;

int side_number(void) { return 1; }

static double product(int i, int j) {
  double sum = 0;
  for (int k = 0; k < SIDE; ++k)
    sum += work.a[i][k] * work.b[k][j];
  return sum;
}

static double swept(int i, int j, int sweeps) {
  if (!sweeps--)
    return work.a[i % SIDE][j];
  return swept(i, j, sweeps) + swept(i + SIDE - 1, j, sweeps) +
         2 * swept(i + 1, j, sweeps);
}

static double smoothed(int i, int j) { return swept(i, j, SWEEPS); }
static double copied(int i, int j) { return work.a[i][j]; }
static double transposed(int i, int j) { return work.a[j][i]; }

static double row_sum(int i, int j) {
  double sum = work.b[0][j] + work.b[i / 8][j];
  for (int k = 0; k < SIDE; ++k)
    sum += work.a[k][j];
  return sum;
}

static double shuffled(int i, int j) {
  return work.a[i][j ^ 7] < 0 ? 0 : work.a[i][j ^ 7];
}

static int run_on_matrices(void (*kernel)(job *),
                           double (*expected)(int, int)) {
  /* Small integers, so that every order of summation is exact. */
  for (int i = 0; i < SIDE * SIDE; ++i) {
    work.a[i / SIDE][i % SIDE] = rand() % 19 - 9;
    work.b[i / SIDE][i % SIDE] = rand() % 19 - 9;
  }
  athread_init();
  __real_athread_spawn(kernel, &work, 1);
  athread_join();
  int wrong = 0;
  for (int i = 0; i < SIDE * SIDE; ++i)
    wrong += work.c[i / SIDE][i % SIDE] != expected(i / SIDE, i % SIDE);
  return wrong;
}

static int run_on_whole_chip(void) {
  athread_init_cgs();
  for (int launch = 0; launch < 2; ++launch) {
    athread_spawn_cgs(count_launches, &work);
    athread_join_cgs();
  }
  int wrong = side_number() != 1;
  for (int id = 0; id < 384; ++id)
    wrong += work.seen[id] != 104000 + id;
  return wrong;
}

static int run_with_lock(void) {
  CRTS_init();
  athread_spawn(add_under_lock, &work);
  work.total = 1000;
  CRTS_sync_master_array();
  athread_join();
  athread_halt();
  return work.total != 1000 + 63 * 64 / 2;
}

/* Prints what the first, the second and the last cluster saw. */
static int run_with_sharers(void) {
  athread_init();
  athread_spawn(count_sharers, &work);
  athread_join();
  int wrong = 0;
  for (int id = 0; id < 64; ++id)
    wrong += work.seen[id] != work.seen[id / 4 * 4];
  printf("%d %d %d, ", work.seen[0], work.seen[4], work.seen[63]);
  return wrong;
}

static int run(const char *name) {
  static const struct {
    const char *name;
    void (*kernel)(job *);
    double (*expected)(int, int);
  } examples[] = {{"multiply", SLAVE_FUN(multiply), product},
                  {"stencil", SLAVE_FUN(stencil), smoothed},
                  {"transpose", SLAVE_FUN(transpose), transposed},
                  {"add_rows", SLAVE_FUN(add_rows), row_sum},
                  {"poll_replies", SLAVE_FUN(poll_replies), copied},
                  {"fenced_copy", SLAVE_FUN(fenced_copy), copied},
                  {"resend", SLAVE_FUN(resend), copied},
                  {"broadcast_blocks", SLAVE_FUN(broadcast_blocks), copied},
                  {"transpose_shared", SLAVE_FUN(transpose_shared), transposed},
                  {"shuffle", SLAVE_FUN(shuffle), shuffled}};
  for (size_t i = 0; i < sizeof examples / sizeof *examples; ++i)
    if (!strcmp(name, examples[i].name))
      return run_on_matrices(examples[i].kernel, examples[i].expected);
  if (!strcmp(name, "sharers"))
    return run_with_sharers();
  if (!strcmp(name, "whole_chip"))
    return run_on_whole_chip();
  return strcmp(name, "lock") ? -1 : run_with_lock();
}

int main(int argc, char **argv) {
  printf("%d wrong\n", argc == 2 ? run(argv[1]) : -1);
  return 0;
}
