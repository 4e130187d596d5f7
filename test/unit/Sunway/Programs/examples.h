/* Small athread programs of the usual kinds, each checked by its host. */

#ifndef EXAMPLES_H
#define EXAMPLES_H

/* Square matrices that the 8 x 8 CPEs cut into square blocks. */
enum { BLOCK = 8, SIDE = 8 * BLOCK, SWEEPS = 5 };

typedef struct job {
  double a[SIDE][SIDE], b[SIDE][SIDE], c[SIDE][SIDE];
  long lock, total;
  int seen[384];
} job;

/* Defined on both sides, and differently. */
int side_number(void);

#endif /* EXAMPLES_H */
