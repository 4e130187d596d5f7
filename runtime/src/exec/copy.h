/* Moves a caller's arrays into and out of the arena, at the speed of memory. */

#ifndef TNC_COPY_H
#define TNC_COPY_H

#include "support/layout.h"

/* Copies a row-major array times 2^exponent into `layout`, or out of it if it
   `gathers`. Fails if the factor or a product is beyond the type's range. */
bool tnc_copy_shifted(const tnc_layout *layout, tnc_scalar scalar, bool gathers,
                      const void *from, void *to, int64_t exponent,
                      int threads);

#endif /* TNC_COPY_H */
