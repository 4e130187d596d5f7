/* Lists of bitstrings. */

#include "tnc/bitstrings.h"

#include "support/support.h"

bool tnc_bitstring_parse(const char *given, const char *pattern,
                         tnc_bitstrings *list, tnc_error *error) {
  size_t qubits = strlen(pattern), valid = strspn(given, "01xX");
  if (given[valid])
    return TNC_FAIL(error, "character %zu of the bitstring is not 0, 1 or x",
                    valid + 1);
  if (valid != qubits)
    return TNC_FAIL(error,
                    "the bitstring has %zu bits, but the circuit has %zu "
                    "qubits",
                    valid, qubits);
  *list = tnc_bitstrings_repeat(given, 1);
  for (size_t qubit = 0; qubit < qubits; ++qubit) {
    list->text[qubit] = (char)(given[qubit] == 'X' ? 'x' : given[qubit]);
    if ((list->text[qubit] == 'x') != (pattern[qubit] == 'x'))
      return TNC_FAIL(error,
                      "qubit %zu was compiled as %s; the bitstring needs x in "
                      "the same places as %s",
                      qubit, pattern[qubit] == 'x' ? "open" : "not open",
                      pattern);
  }
  return true;
}

tnc_bitstrings tnc_bitstrings_repeat(const char *bits, size_t count) {
  size_t qubits = strlen(bits);
  tnc_bitstrings list = {count, qubits, tnc_allocate(count, qubits + 1)};
  for (size_t i = 0; i < count; ++i)
    memcpy(tnc_bitstring_at(&list, i), bits, qubits + 1);
  return list;
}

void tnc_bitstrings_free(tnc_bitstrings *list) {
  free(list->text);
  *list = (tnc_bitstrings){0};
}
