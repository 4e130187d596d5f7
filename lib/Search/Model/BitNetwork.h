//===- BitNetwork.h - Index sets as bit sets --------------------*- C++ -*-===//

#ifndef TNC_LIB_SEARCH_MODEL_BITNETWORK_H
#define TNC_LIB_SEARCH_MODEL_BITNETWORK_H

#include "tnc/Search/Plan.h"

#include <algorithm>
#include <bit>

namespace tnc::search {

using Word = uint64_t;
/// The position of an index in a bit set.
using Bit = uint32_t;
constexpr uint32_t wordBits = 64;

inline bool hasBit(const Word *set, Bit bit) {
  return (set[bit / wordBits] >> (bit % wordBits)) & 1;
}

inline void flipBit(Word *set, Bit bit) {
  set[bit / wordBits] ^= Word{1} << (bit % wordBits);
}

/// Visits the bits of `word`, which is at `position` in its set.
template <typename Visitor>
void forEachBit(Word word, uint32_t position, Visitor visit) {
  for (; word != 0; word &= word - 1)
    visit((position * wordBits) + std::countr_zero(word));
}

/// The picked indices of a set, and those of them that are not sliced.
struct PickCounts {
  uint16_t all = 0, whole = 0;
};

/// Gives a bit to each index that can cost anything. The indices of one word
/// share an extent, so the size of a set takes one population count a word.
class BitNetwork {
public:
  /// Sizes stop growing here, so that products of a few stay finite.
  static constexpr double maxSize = 1e90;

  explicit BitNetwork(const Problem &problem);

  /// Whether a bit set per tensor is small enough to be fast.
  bool isCompact() const;

  const Problem &problem() const { return *network; }
  uint32_t leafCount() const { return network->inputs.size(); }
  uint32_t wordCount() const { return indices.size() / wordBits; }
  IndexId indexOf(Bit bit) const { return indices[bit]; }
  /// `none` for an index of extent 1 or of a single use.
  Bit bitOf(IndexId index) const { return bits[index]; }
  double extentOf(Bit bit) const {
    return static_cast<double>(network->extents[indices[bit]]);
  }

  const std::vector<uint32_t> &leavesWith(Bit bit) const {
    return holders[indices[bit]];
  }

  /// The first words hold the picked indices, which `measure` leaves out.
  uint32_t pickedWordCount() const { return pickedWords; }
  PickCounts countPicks(const Word *lhs, const Word *rhs,
                        const Word *unsliced) const {
    PickCounts counts;
    for (uint32_t word = 0; word < pickedWords; ++word) {
      counts.all += std::popcount(lhs[word] | rhs[word]);
      counts.whole += std::popcount((lhs[word] | rhs[word]) & unsliced[word]);
    }
    return counts;
  }
  bool isPicked(Bit bit) const { return bit < pickedWords * wordBits; }

  /// Adds `list` to the empty `set`.
  void fill(Word *set, const std::vector<IndexId> &list) const;

  /// The sizes of `N` sets at once, whose w-th words are `wordsAt(w)`.
  template <size_t N, typename Words>
  std::array<double, N> measure(Words wordsAt) const {
    std::array<double, N> sizes;
    sizes.fill(1);
    uint32_t word = pickedWords;
    for (const ExtentGroup &group : groups) {
      std::array<uint64_t, N> counts{};
      // Without a vector population count, the vectorised loop is slower.
#ifdef __clang__
#pragma clang loop vectorize(disable) unroll(disable)
#endif
      for (; word < group.endWord; ++word) {
        const std::array<Word, N> words = wordsAt(word);
        for (size_t i = 0; i < N; ++i)
          counts[i] += std::popcount(words[i]);
      }
      for (size_t i = 0; i < N; ++i)
        sizes[i] = std::min(sizes[i] * group.powers[counts[i]], maxSize);
    }
    return sizes;
  }

private:
  /// The words of one extent.
  struct ExtentGroup {
    uint32_t endWord;
    std::vector<double> powers;
  };

  const Problem *network;
  uint32_t pickedWords = 0;
  std::vector<ExtentGroup> groups;
  std::vector<IndexId> indices;
  std::vector<Bit> bits;
  std::vector<std::vector<uint32_t>> holders;
};

} // namespace tnc::search

#endif // TNC_LIB_SEARCH_MODEL_BITNETWORK_H
