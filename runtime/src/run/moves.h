/* The moves that samples go through. */

#ifndef TNC_MOVES_H
#define TNC_MOVES_H

#include "answer/samples.h"
#include "run/run.h"

typedef struct tnc_sampler {
  tnc_run *run;
  tnc_bitstrings samples;
  /* For each sample, or for each row of a frugal round. */
  int64_t *outcomes;
  tnc_dice dice;
} tnc_sampler;

static inline const int64_t *tnc_qubits_of(const tnc_move *move) {
  return (const int64_t *)(move + 1);
}

static inline const int64_t *tnc_reads_of(const tnc_move *move) {
  return tnc_qubits_of(move) + move->qubit_count;
}

static inline const tnc_move *tnc_next_move(const tnc_move *move) {
  return (const tnc_move *)(tnc_reads_of(move) + move->read_count);
}

/* Spells `outcome` on the move's qubits, the last of which is its lowest bit.
 */
static inline void tnc_spell_outcome(char *sample, const tnc_move *move,
                                     int64_t outcome) {
  for (int64_t i = move->qubit_count; i-- > 0; outcome /= 2)
    sample[tnc_qubits_of(move)[i]] = (char)('0' + outcome % 2);
}

/* Collective. Makes `count` moves that start or descend trees. Each rank draws
   a share of the samples. Reports what fails. */
bool tnc_descend(tnc_sampler *sampler, const tnc_move *first, uint64_t count);

#endif /* TNC_MOVES_H */
