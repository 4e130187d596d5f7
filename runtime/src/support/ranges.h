/* Sets of numbers, held as half-open ranges. */

#ifndef TNC_RANGES_H
#define TNC_RANGES_H

#include "support/support.h"

typedef struct tnc_range {
  uint64_t begin, end;
} tnc_range;

/* In order, none empty and none touching another. Zeros are the empty set. */
typedef struct tnc_ranges {
  tnc_range *items;
  size_t count;
} tnc_ranges;

static inline uint64_t tnc_range_size(tnc_range range) {
  return range.end - range.begin;
}

/* One of `parts` consecutive pieces. The first ones take what is left over. */
tnc_range tnc_range_part(tnc_range whole, uint64_t part, uint64_t parts);

/* Adds the members of `from` at `positions`, counting from its smallest. */
void tnc_ranges_add_selected(tnc_ranges *set, const tnc_ranges *from,
                             tnc_range positions);

/* The numbers below `end` that are not in the set. */
tnc_ranges tnc_ranges_complement(const tnc_ranges *set, uint64_t end);

uint64_t tnc_ranges_size(const tnc_ranges *set);
void tnc_ranges_free(tnc_ranges *set);

#endif /* TNC_RANGES_H */
