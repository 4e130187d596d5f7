/* Strided steps that apply a gate to a state. The compiler plans by the same
   rules. */

#ifndef TNC_ABI_GATE_H
#define TNC_ABI_GATE_H

#include "tnc/strided.h"

/* A bit of the number of an element, which the gate mixes. */
typedef struct tnc_gate_target {
  int bit;
  /* The strides of its old and its new value in the right operand. */
  int64_t column, row;
} tnc_gate_target;

typedef struct tnc_gate {
  int64_t elements;
  int target_count;
  /* From the lowest bit up. */
  tnc_gate_target targets[TNC_MAX_GATE_TARGETS];
} tnc_gate;

/* As tnc_is_gate. */
bool tnc_find_gate(const tnc_strided_step *step, tnc_gate *gate);

double tnc_gate_step_cycles(const tnc_strided_step *step, const tnc_gate *gate,
                            int vector_bytes);

#endif /* TNC_ABI_GATE_H */
