/* Reads the values of a circuit's run-time inputs. */

#ifndef TNC_PARAMETERS_H
#define TNC_PARAMETERS_H

#include "tnc/error.h"

#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The caller sets the names, and leaves the rest zero. */
typedef struct tnc_parameters {
  size_t count;
  const char *const *names;
  /* Each set has `count` values. */
  size_t sets;
  double *values;
} tnc_parameters;

/* Takes the `NAME=VALUE` words of `given`, which is ended by NULL, and the
   other inputs from each line of the file at `path`, unless that is NULL. A
   value is a number, or a product or quotient of numbers and pi.

   The file may have a line of names, even in a comment, and then further
   columns and a title. Otherwise its columns are in the order of the names. */
bool tnc_parameters_read(tnc_parameters *parameters, const char *const *given,
                         const char *path, tnc_error *error);
void tnc_parameters_free(tnc_parameters *parameters);

#ifdef __cplusplus
}
#endif

#endif /* TNC_PARAMETERS_H */
