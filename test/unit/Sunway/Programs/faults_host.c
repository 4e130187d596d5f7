/* Runs the faulty kernel named on the command line, and prints data[1]. */

#include "faults.h"

#include <athread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern void SLAVE_FUN(misbehave)(job *);

static __cross job work;

int main(int argc, char **argv) {
  work = (job){argv[argc - 1], malloc(BYTES)};
  for (int i = 0; i < WORDS; ++i)
    work.data[i] = i;
  if (!strncmp(work.fault, "private_", 8)) {
    job on_stack = work;
    athread_init_cgs();
    athread_spawn_cgs(
        misbehave, strcmp(work.fault, "private_argument") ? &work : &on_stack);
  } else {
    if (strcmp(work.fault, "no_init"))
      athread_init();
    athread_spawn(misbehave, &work);
  }
  if (!strcmp(work.fault, "no_join"))
    athread_spawn(misbehave, &work);
  athread_join();
  printf("%d\n", work.data[1]);
  return 0;
}
