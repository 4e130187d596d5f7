/* Runs a compiled query inside another program. `tnc --emit library` exports
   these functions under the library's own name, and its header describes them.
 */

#ifndef TNC_LIBRARY_H
#define TNC_LIBRARY_H

#include "tnc/program.h"

typedef struct tnc_instance tnc_instance;

/* Returns NULL if there is no memory, and a run of that says so. */
tnc_instance *tnc_instance_create(const tnc_query *query, int threads);
void tnc_instance_destroy(tnc_instance *instance);

/* Returns NULL, or why it failed. */
const char *tnc_instance_run(tnc_instance *instance, const void *const *tensors,
                             const char *bitstring, const double *parameters,
                             void *result);
void tnc_instance_cancel(tnc_instance *instance);

/* Why the last result may be wrong, or NULL. */
const char *tnc_instance_warning(const tnc_instance *instance);
/* Keeps those warnings from standard error. */
void tnc_instance_silence(tnc_instance *instance);

/* NumPy's name for the type of the result, and its shape. */
const char *tnc_result_type(const tnc_query *query);
int tnc_result_shape(const tnc_query *query, const int64_t **shape);

#endif /* TNC_LIBRARY_H */
