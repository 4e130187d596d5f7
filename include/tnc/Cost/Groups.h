//===- Groups.h - Where to cut a stem ---------------------------*- C++ -*-===//

#ifndef TNC_COST_GROUPS_H
#define TNC_COST_GROUPS_H

#include <algorithm>
#include <optional>
#include <vector>

namespace tnc::cost {

/// The steps of a stem from `begin` up to `end`, which become one group.
template <typename Group>
struct Cut {
  size_t begin = 0, end = 0;
  Group group;
};

/// The groups, in order, that take the least time together.
///
/// `makeGroup(begin, end, previous)` gives a `Group` with its `seconds`, or
/// nothing if several steps do not fit into one. For each `begin` it is asked
/// for ever longer groups. `previous` is the group before, or else `input`.
template <typename Group, typename MakeGroup>
std::vector<Cut<Group>> cutIntoGroups(size_t steps, size_t maxSteps,
                                      Group input, MakeGroup makeGroup) {
  // For each prefix of the stem, its least time and its last group.
  std::vector<double> seconds(steps + 1);
  std::vector<Cut<Group>> last(steps + 1);
  last[0].group = std::move(input);
  for (size_t begin = 0; begin < steps; ++begin) {
    for (size_t end = begin + 1; end <= std::min(steps, begin + maxSteps);
         ++end) {
      std::optional<Group> group = makeGroup(begin, end, last[begin].group);
      if (!group)
        break;
      double total = seconds[begin] + group->seconds;
      if (last[end].end == 0 || total < seconds[end]) {
        seconds[end] = total;
        last[end] = {begin, end, std::move(*group)};
      }
    }
  }

  std::vector<Cut<Group>> cuts;
  for (size_t end = steps; end > 0; end = cuts.back().begin)
    cuts.push_back(std::move(last[end]));
  std::ranges::reverse(cuts);
  return cuts;
}

} // namespace tnc::cost

#endif // TNC_COST_GROUPS_H
