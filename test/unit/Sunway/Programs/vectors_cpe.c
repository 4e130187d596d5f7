/* A CPE's vectors, with the conversions that GCC lacks. */

#include <simd.h>
#include <slave.h>

double seen[5];

/* Aligned by -faddress_align alone. */
__thread_local char before = 1;
__thread_local float singles[16] = {1, 2, 3, 4, 5, 6, 7, 8};
__thread_local char after = 1;
static __thread_local doublev8 threes = 3;

void convert(double *results) {
  struct {
    doublev8 pair[2];
  } held, *place = &held;
  floatv8 narrow, tenths;
  simd_load(narrow, singles);
  place->pair[0] = (doublev8)narrow + 0.125;
  place->pair[1] = (before + after) * 2 - (1.0 + 0.5);
  narrow = -(floatv8)place->pair[0] + (floatv8)(doublev8)narrow * 0;
  doublev8 wide = 0.1, back = (doublev8) * (floatv8 *)singles;
  tenths = wide;
  results[0] = -simd_reduc_pluss(narrow);
  results[1] = -back[3];
  results[2] = held.pair[1][7];
  results[3] = threes[5];
  results[4] = tenths[2];
}
