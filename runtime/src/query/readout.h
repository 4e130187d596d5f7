/* Between the bitstrings of a program and those that the user reads and writes.
 */

#ifndef TNC_READOUT_H
#define TNC_READOUT_H

#include "support/support.h"
#include "tnc/bitstrings.h"
#include "tnc/options.h"

/* Zeros mean that the two are the same. */
typedef struct tnc_readout {
  tnc_readout_kind kind;
  bool is_reversed;
  /* Unless the kind is TNC_READOUT_QUBITS: the classical bits, and how many
     different qubits are measured into them. */
  uint64_t bits, measured_qubits;
  /* The program's qubit for each bit, or NULL if they are in its order. */
  int64_t *order;
} tnc_readout;

/* Whether the user's bitstrings are qubits. With a readout that sums over
   others, they are if none of its classical bits is measured. */
bool tnc_reads_qubits(const tnc_query *query);
/* Why the query's programs cannot follow the options, or NULL. */
const char *tnc_find_readout_conflict(const tnc_query *query,
                                      const tnc_options *options);
/* For options without a conflict. */
tnc_readout tnc_choose_readout(const tnc_query *query,
                               const tnc_options *options);
void tnc_readout_free(tnc_readout *readout);

bool tnc_is_same_readout(const tnc_readout *a, const tnc_readout *b);
/* Whether one that was read from a file suits a program with these qubits. */
bool tnc_is_valid_readout(const tnc_readout *readout, uint64_t qubits);

/* Whether the program's results are amplitudes or probabilities, which can be
   shown. */
static inline bool tnc_has_values(tnc_readout_kind kind) {
  return kind != TNC_READOUT_MARGINAL;
}

#define TNC_NO_SAMPLES                                                         \
  "the program computes probabilities, and samples are drawn from amplitudes"
#define TNC_NO_AMPLITUDES                                                      \
  "the program sums over unmeasured qubits, so it has no amplitudes to give"

/* The program's bitstring as the user writes it. The caller frees it. */
char *tnc_show_bitstring(const tnc_readout *readout, const char *bits);
/* Rewrites a list of the program's bitstrings as the user's. */
void tnc_show_bitstrings(const tnc_readout *readout, tnc_bitstrings *list);
/* The reverse. Qubits that the user does not see are as in `pattern`. */
void tnc_adopt_bitstrings(const tnc_readout *readout, const char *pattern,
                          tnc_bitstrings *list);

/* Whether a list of values of the qubits would mean something else as a list of
   the classical bits. */
bool tnc_is_ambiguous(const tnc_query *query, const tnc_bitstrings *list);

/* Amplitudes are given in the counting order of the user's bitstrings. */
typedef struct tnc_axis_order {
  bool is_changed;
  uint32_t rank;
  /* In the program's result, for each of the user's axes from the last. */
  uint64_t strides[64];
} tnc_axis_order;

tnc_axis_order tnc_order_axes(const tnc_readout *readout, const char *pattern);
/* The program's number for the user's element, counting through all rows. */
uint64_t tnc_find_element(const tnc_axis_order *order, uint64_t element);

#endif /* TNC_READOUT_H */
