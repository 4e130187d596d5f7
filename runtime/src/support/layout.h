/* Moves elements between strided arrays and plain runs of doubles. */

#ifndef TNC_LAYOUT_H
#define TNC_LAYOUT_H

#include "support/support.h"

/* An order in which to walk an array: the last axis moves fastest. Axes of
   extent 1 are left out, so 64 are enough. */
typedef struct tnc_layout {
  uint64_t elements;
  uint32_t rank;
  int64_t shape[64];
  int64_t strides[64];
} tnc_layout;

/* `elements` in a row. With 1, it is a start to append axes to. */
tnc_layout tnc_layout_flat(uint64_t elements);

/* Walks the axes in order, or with the first moving fastest if `reversed`. */
tnc_layout tnc_layout_of(uint32_t rank, const int64_t *shape,
                         const int64_t *strides, bool reversed);

/* Adds an axis that moves faster than the others. */
void tnc_layout_append(tnc_layout *layout, int64_t extent, int64_t stride);

/* The offsets of `count` elements, starting with number `first` of the walk.
   Listing them first lets the cache misses of a piece overlap. */
void tnc_list_offsets(const tnc_layout *layout, uint64_t first, size_t count,
                      int64_t *offsets);

/* The functions below are not for wide elements. */

/* Copies the components of `count` elements, at most TNC_CHUNK, starting with
   number `first` of the walk. */
void tnc_gather(const tnc_layout *layout, tnc_scalar scalar, const void *array,
                uint64_t first, size_t count, double *values);

/* The reverse. Element i starts at values[i * step]. */
void tnc_scatter(const tnc_layout *layout, tnc_scalar scalar, void *array,
                 uint64_t first, size_t count, const double *values,
                 size_t step);

/* The sum of the squares of a run of reals. */
double tnc_weigh(bool single, const void *reals, size_t count);

/* The largest absolute value of a component, or NaN if there is one. */
double tnc_largest(const tnc_layout *layout, tnc_scalar scalar,
                   const void *array);

/* The smallest element, by its larger component. */
double tnc_smallest(const tnc_layout *layout, tnc_scalar scalar,
                    const void *array);

#endif /* TNC_LAYOUT_H */
