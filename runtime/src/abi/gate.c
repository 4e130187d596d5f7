/* Tells which strided steps apply a gate to a state. */

#include "abi/gate.h"

#include "abi/scalar.h"

/* The kernel takes several whole vectors of each row at a time. */
enum { LEAST_ELEMENTS = 32 << TNC_MAX_GATE_TARGETS };

static bool is_power_of_two(int64_t value) {
  return value > 0 && (value & (value - 1)) == 0;
}

/* The bits of an element's number that an axis covers, or 0 if it covers no
   whole ones. */
static int64_t bits_of(int64_t extent, int64_t stride) {
  return is_power_of_two(extent) && is_power_of_two(stride) && stride > 1
             ? (extent - 1) * (stride / 2)
             : 0;
}

static tnc_gate_target describe_target(const tnc_strided_step *step, int bit) {
  tnc_gate_target target = {bit};
  int64_t mask = (int64_t)1 << bit;
  for (int64_t level = 0; level < step->rank; ++level) {
    tnc_axis axis = step->axes[level];
    if (bits_of(axis.extent, axis.lhs) & mask)
      target.column = axis.rhs * (2 * mask / axis.lhs);
    if (bits_of(axis.extent, axis.result) & mask)
      target.row = axis.rhs * (2 * mask / axis.result);
  }
  return target;
}

bool tnc_find_gate(const tnc_strided_step *step, tnc_gate *gate) {
  if (!step->is_binary || tnc_components(step->scalar) != 2)
    return false;
  int64_t kept = 0, old = 0, fresh = 0;
  for (int64_t level = 0; level < step->rank; ++level) {
    tnc_axis axis = step->axes[level];
    if (axis.extent == 1)
      continue;
    int64_t *kind = axis.rhs == 0 ? &kept : axis.result == 0 ? &old : &fresh;
    int64_t bits = bits_of(axis.extent, axis.lhs ? axis.lhs : axis.result);
    if (bits == 0 || (*kind & bits) ||
        (kind == &kept && axis.lhs != axis.result) ||
        (kind == &fresh && axis.lhs != 0))
      return false;
    *kind |= bits;
  }
  *gate = (tnc_gate){(kept | old) + 1};
  if (old == 0 || old != fresh || (kept & old) ||
      __builtin_popcountll((uint64_t)old) > TNC_MAX_GATE_TARGETS ||
      !is_power_of_two(gate->elements) || gate->elements < LEAST_ELEMENTS)
    return false;
  for (; old; old &= old - 1)
    gate->targets[gate->target_count++] =
        describe_target(step, __builtin_ctzll((uint64_t)old));
  return true;
}

bool tnc_is_gate(const tnc_strided_step *step) {
  tnc_gate gate;
  return tnc_find_gate(step, &gate);
}

double tnc_gate_cycles(double vectors, int targets) {
  const double terms = 1 << targets, moves = 3, cycles_per_entry = 16;
  return vectors * (terms + moves) + terms * terms * cycles_per_entry;
}

double tnc_gate_step_cycles(const tnc_strided_step *step, const tnc_gate *gate,
                            int vector_bytes) {
  double bytes =
      (double)gate->elements * (double)tnc_scalar_bytes(step->scalar);
  return tnc_gate_cycles(bytes / vector_bytes, gate->target_count);
}
