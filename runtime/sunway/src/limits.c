/* Takes the place of support/host.c. What /proc says on a Sunway need not cover
   the segments that bsub sets aside, so a lack of memory is left for the
   allocation to report. */

#include "tnc/host.h"

#include <math.h>
#include <sys/resource.h>

tnc_host_limits tnc_read_host_limits(const char *root) {
  (void)root;
  return (tnc_host_limits){INFINITY, INFINITY, INFINITY};
}

double tnc_measured_peak_bytes(void) {
  struct rusage usage;
  return getrusage(RUSAGE_SELF, &usage) ? 0 : 1024 * (double)usage.ru_maxrss;
}
