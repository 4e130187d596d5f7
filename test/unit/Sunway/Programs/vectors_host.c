/* The host's vectors, with the conversions that GCC lacks. */

#include <athread.h>
#include <simd.h>

extern void SLAVE_FUN(convert)(double *);

/* Also defined by the CPEs' file, which GCC 7 allows. */
double seen[5];

int main(void) {
  intv8 counts = simd_set_intv8(-4, -2, -1, 0, 1, 2, 3, 14);
  simd_print_intv8(simd_vsraw(counts, 1));

  double *values = malloc(9 * sizeof *values);
  for (int i = 0; i < 9; ++i)
    values[i] = i;
  doublev4 sums = -1.5, line = 0;
  floatv4 start = sums;
  for (int i = 1; i < 9; i += 4) {
    simd_load(line, values + i);
    sums = simd_vaddd(sums, line);
  }

  athread_init();
  athread_spawn(convert, seen);
  athread_join();
  printf("host %g %g, CPE %g %g %g %g %.9g\n", simd_reduc_plusd(sums), start[3],
         seen[0], seen[1], seen[2], seen[3], seen[4]);
  return 0;
}
