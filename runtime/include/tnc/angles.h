/* Angles that depend on a circuit's inputs, as postfix expressions. */

#ifndef TNC_ANGLES_H
#define TNC_ANGLES_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define TNC_MAX_ANGLE_TERMS 1000

typedef enum tnc_angle_kind {
  TNC_ANGLE_NUMBER,
  TNC_ANGLE_PARAMETER,
  TNC_ANGLE_OPERATION,
  TNC_ANGLE_END
} tnc_angle_kind;

typedef struct tnc_angle_term {
  int32_t kind;
  /* Which parameter, or which operation. */
  int32_t position;
  double number;
} tnc_angle_term;

/* The position of an operation such as "add" or "sin", or -1 if there is none.
 */
int tnc_find_angle_operation(const char *name);
int tnc_angle_operation_arity(int position);

/* Evaluates `count` expressions, each ended by TNC_ANGLE_END. */
void tnc_evaluate_angles(const tnc_angle_term *terms, uint32_t count,
                         const double *parameters, double *angles);

#ifdef __cplusplus
}
#endif

#endif /* TNC_ANGLES_H */
