/* Chooses among the instances of the interpreter. */

#include "tnc/interpreter.h"

tnc_interpreter tnc_interpret_real_single, tnc_interpret_real_double,
    tnc_interpret_real_wide, tnc_interpret_complex_single,
    tnc_interpret_complex_double, tnc_interpret_complex_wide;

tnc_interpreter *tnc_find_interpreter(tnc_scalar scalar) {
  static tnc_interpreter *const instances[] = {
      [TNC_F32] = tnc_interpret_real_single,
      [TNC_F64] = tnc_interpret_real_double,
      [TNC_WIDE] = tnc_interpret_real_wide,
      [TNC_COMPLEX_F32] = tnc_interpret_complex_single,
      [TNC_COMPLEX_F64] = tnc_interpret_complex_double,
      [TNC_COMPLEX_WIDE] = tnc_interpret_complex_wide};
  return instances[scalar];
}
