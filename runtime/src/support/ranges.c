/* Sets of numbers, held as half-open ranges. */

#include "support/ranges.h"

tnc_range tnc_range_part(tnc_range whole, uint64_t part, uint64_t parts) {
  uint64_t size = tnc_range_size(whole) / parts;
  uint64_t left_over = tnc_range_size(whole) % parts;
  uint64_t begin = whole.begin + part * size + tnc_min(part, left_over);
  return (tnc_range){begin, begin + size + (part < left_over)};
}

/* `range` holds none of the set's members. */
static void add(tnc_ranges *set, tnc_range range) {
  if (range.begin == range.end)
    return;
  /* The ranges from `first` up to `last` touch the new one, and join it. */
  size_t last = set->count;
  while (last > 0 && set->items[last - 1].begin > range.end)
    --last;
  size_t first = last;
  for (; first > 0 && set->items[first - 1].end >= range.begin; --first) {
    range.begin = tnc_min(range.begin, set->items[first - 1].begin);
    range.end = tnc_max(range.end, set->items[first - 1].end);
  }
  set->items = tnc_reallocate(set->items, set->count + 1, sizeof range);
  memmove(set->items + first + 1, set->items + last,
          (set->count - last) * sizeof range);
  set->items[first] = range;
  set->count = set->count - (last - first) + 1;
}

void tnc_ranges_add_selected(tnc_ranges *set, const tnc_ranges *from,
                             tnc_range positions) {
  uint64_t passed = 0;
  for (size_t i = 0; i < from->count && passed < positions.end; ++i) {
    tnc_range range = from->items[i];
    uint64_t begin = tnc_max(positions.begin, passed) - passed;
    uint64_t end = tnc_min(positions.end - passed, tnc_range_size(range));
    if (begin < end)
      add(set, (tnc_range){range.begin + begin, range.begin + end});
    passed += tnc_range_size(range);
  }
}

tnc_ranges tnc_ranges_complement(const tnc_ranges *set, uint64_t end) {
  tnc_ranges gaps = {0};
  uint64_t begin = 0;
  for (size_t i = 0; i < set->count; ++i) {
    add(&gaps, (tnc_range){begin, set->items[i].begin});
    begin = set->items[i].end;
  }
  add(&gaps, (tnc_range){begin, end});
  return gaps;
}

uint64_t tnc_ranges_size(const tnc_ranges *set) {
  uint64_t size = 0;
  for (size_t i = 0; i < set->count; ++i)
    size += tnc_range_size(set->items[i]);
  return size;
}

void tnc_ranges_free(tnc_ranges *set) {
  free(set->items);
  *set = (tnc_ranges){0};
}
