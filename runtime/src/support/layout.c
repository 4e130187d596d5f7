/* Moves elements between strided arrays and plain runs of doubles. */

#include "support/layout.h"

#include "tnc/disk.h"

#include <math.h>

tnc_layout tnc_layout_flat(uint64_t elements) {
  tnc_layout layout = {.elements = 1};
  tnc_layout_append(&layout, (int64_t)elements, 1);
  return layout;
}

tnc_layout tnc_layout_of(uint32_t rank, const int64_t *shape,
                         const int64_t *strides, bool reversed) {
  tnc_layout layout = tnc_layout_flat(1);
  for (uint32_t i = 0; i < rank; ++i) {
    uint32_t axis = reversed ? rank - 1 - i : i;
    tnc_layout_append(&layout, shape[axis], strides[axis]);
  }
  return layout;
}

void tnc_layout_append(tnc_layout *layout, int64_t extent, int64_t stride) {
  layout->elements *= (uint64_t)extent;
  if (extent == 1 || layout->elements == 0)
    return;
  if (layout->rank && layout->strides[layout->rank - 1] == extent * stride)
    extent *= layout->shape[--layout->rank];
  layout->shape[layout->rank] = extent;
  layout->strides[layout->rank++] = stride;
}

static bool is_contiguous(const tnc_layout *layout) {
  return layout->rank == 0 || (layout->rank == 1 && layout->strides[0] == 1);
}

void tnc_list_offsets(const tnc_layout *layout, uint64_t first, size_t count,
                      int64_t *offsets) {
  int64_t digits[64], offset = 0;
  for (uint32_t axis = layout->rank; axis-- > 0;) {
    digits[axis] = (int64_t)(first % (uint64_t)layout->shape[axis]);
    first /= (uint64_t)layout->shape[axis];
    offset += digits[axis] * layout->strides[axis];
  }
  for (size_t i = 0; i < count; ++i) {
    offsets[i] = offset;
    for (uint32_t axis = layout->rank; axis-- > 0;) {
      offset += layout->strides[axis];
      if (++digits[axis] < layout->shape[axis])
        break;
      offset -= digits[axis] * layout->strides[axis];
      digits[axis] = 0;
    }
  }
}

static inline void load(bool single, const void *array, int64_t start,
                        size_t count, double *values) {
  if (single)
    for (size_t i = 0; i < count; ++i)
      values[i] = ((const float *)array + start)[i];
  else
    memcpy(values, (const double *)array + start, count * sizeof *values);
}

void tnc_gather(const tnc_layout *layout, tnc_scalar scalar, const void *array,
                uint64_t first, size_t count, double *values) {
  bool single = tnc_is_single(scalar);
  size_t components = tnc_components(scalar);
  /* Every pass over a result or a sum comes through here. */
  tnc_disk_trim();
  if (is_contiguous(layout)) {
    enum { READ_AHEAD_BYTES = 1 << 20 };
    size_t at = first * tnc_scalar_bytes(scalar);
    if (at % READ_AHEAD_BYTES == 0)
      tnc_disk_read_ahead((const char *)array + at, 2 * READ_AHEAD_BYTES);
    load(single, array, (int64_t)(first * components), count * components,
         values);
    return;
  }
  int64_t offsets[TNC_CHUNK];
  tnc_list_offsets(layout, first, count, offsets);
  for (size_t i = 0; i < count; ++i)
    if (components == 2)
      load(single, array, 2 * offsets[i], 2, values + 2 * i);
    else
      load(single, array, offsets[i], 1, values + i);
}

void tnc_scatter(const tnc_layout *layout, tnc_scalar scalar, void *array,
                 uint64_t first, size_t count, const double *values,
                 size_t step) {
  int64_t components = (int64_t)tnc_components(scalar);
  int64_t offsets[TNC_CHUNK];
  tnc_list_offsets(layout, first, count, offsets);
  for (size_t i = 0; i < count; ++i, values += step)
    for (int64_t c = 0; c < components; ++c)
      if (tnc_is_single(scalar))
        ((float *)array)[offsets[i] * components + c] = (float)values[c];
      else
        ((double *)array)[offsets[i] * components + c] = values[c];
}

static inline double square(bool single, const void *reals, size_t at) {
  double value =
      single ? ((const float *)reals)[at] : ((const double *)reals)[at];
  return value * value;
}

static inline double weigh(bool single, const void *reals, size_t count) {
  /* Separate sums do not wait for each other. */
  double sums[4] = {0};
  size_t at = 0;
  for (; at + 4 <= count; at += 4) {
#pragma GCC unroll 4
    for (size_t i = 0; i < 4; ++i)
      sums[i] += square(single, reals, at + i);
  }
  double weight = (sums[0] + sums[2]) + (sums[1] + sums[3]);
  for (; at < count; ++at)
    weight += square(single, reals, at);
  return weight;
}

double tnc_weigh(bool single, const void *reals, size_t count) {
  return single ? weigh(true, reals, count) : weigh(false, reals, count);
}

double tnc_largest(const tnc_layout *layout, tnc_scalar scalar,
                   const void *array) {
  double largest = 0, values[2 * TNC_CHUNK];
  for (uint64_t first = 0; first < layout->elements; first += TNC_CHUNK) {
    size_t count = tnc_min(TNC_CHUNK, layout->elements - first);
    tnc_gather(layout, scalar, array, first, count, values);
    for (size_t i = 0; i < count * tnc_components(scalar); ++i)
      if (fabs(values[i]) > largest || isnan(values[i]))
        largest = fabs(values[i]);
  }
  return largest;
}

double tnc_smallest(const tnc_layout *layout, tnc_scalar scalar,
                    const void *array) {
  size_t components = tnc_components(scalar);
  double smallest = INFINITY, values[2 * TNC_CHUNK];
  for (uint64_t first = 0; first < layout->elements; first += TNC_CHUNK) {
    size_t count = tnc_min(TNC_CHUNK, layout->elements - first);
    tnc_gather(layout, scalar, array, first, count, values);
    for (size_t i = 0; i < count * components; i += components)
      smallest = fmin(smallest,
                      fmax(fabs(values[i]), fabs(values[i + components - 1])));
  }
  return smallest;
}
