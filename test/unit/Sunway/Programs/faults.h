/* Athread programs that each break one rule. */

#ifndef FAULTS_H
#define FAULTS_H

enum { WORDS = 64, BYTES = 4 * WORDS };

typedef struct job {
  const char *fault;
  /* WORDS integers from malloc: 0, 1, 2, ... */
  int *data;
} job;

#endif /* FAULTS_H */
