/* Runs stages that are nothing but records, with no generated code. Only the
   compiler links this. */

#ifndef TNC_INTERPRETER_H
#define TNC_INTERPRETER_H

#include "tnc/program.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The script of such a stage: the arguments of tnc_run_records. */
typedef struct tnc_script {
  uint32_t group;
  const char *data;
  int64_t first, count;
} tnc_script;

typedef void tnc_interpreter(const tnc_frame *frame);

/* The stage's function, in a program of that type. */
tnc_interpreter *tnc_find_interpreter(tnc_scalar scalar);

#ifdef __cplusplus
}
#endif

#endif /* TNC_INTERPRETER_H */
