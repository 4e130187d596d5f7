//===- StridedTest.cpp - Strided steps against plain loops ----------------===//

#include "tnc/strided.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <map>
#include <random>
#include <string>
#include <vector>

namespace {

struct Einsum {
  /// A unary one has "-" as its right operand.
  std::string lhs, rhs, result;
  std::map<char, int64_t> extents;

  int64_t countElements(const std::string &term) const {
    int64_t count = 1;
    for (char letter : term)
      count *= letter == '-' ? 1 : extents.at(letter);
    return count;
  }

  int64_t getStride(const std::string &term, char letter) const {
    int64_t stride = 0;
    for (size_t at = 0; at < term.size(); ++at)
      if (term[at] == letter)
        stride += countElements(term.substr(at + 1));
    return stride;
  }

  std::vector<tnc_axis> getAxes(int64_t parts) const {
    std::vector<tnc_axis> axes;
    axes.reserve(extents.size());
    for (auto [letter, extent] : extents)
      axes.push_back({extent, getStride(lhs, letter) * parts,
                      getStride(rhs, letter) * parts,
                      getStride(result, letter) * parts});
    return axes;
  }
};

template <typename T>
void addProducts(const tnc_axis *axis, const tnc_axis *end, const T *lhs,
                 const T *rhs, T *result) {
  if (axis == end) {
    *result += *lhs * *rhs;
    return;
  }
  for (int64_t at = 0; at < axis->extent; ++at)
    addProducts(axis + 1, end, lhs + at * axis->lhs, rhs + at * axis->rhs,
                result + at * axis->result);
}

/// Fails the test if the step writes beyond its scratch.
int run(const tnc_strided_step &step, const tnc_strided_tensors &tensors,
        int threads, int vectorBytes) {
  const std::vector<char> fence(4096, 1);
  std::vector<char> scratch(
      threads * tnc_strided_scratch_bytes(&step) + fence.size(), 1);
  tnc_strided_team team = {threads, scratch.data(), nullptr, vectorBytes};
  int flags = tnc_run_strided(&step, &tensors, &team);
  EXPECT_TRUE(std::equal(fence.begin(), fence.end(),
                         scratch.end() - std::ssize(fence)));
  return flags;
}

/// Small whole numbers make every sum exact, in any order.
template <typename T>
void check(const Einsum &einsum, tnc_scalar scalar, std::mt19937 &random) {
  constexpr bool isComplex = !std::is_floating_point_v<T>;
  auto draw = [&](const std::string &term) {
    std::vector<T> values(einsum.countElements(term), T(1));
    for (T &value : values)
      if (term != "-") {
        value = T(static_cast<int>(random() % 7) - 3);
        if constexpr (isComplex)
          value.imag(static_cast<int>(random() % 7) - 3);
      }
    return values;
  };
  std::vector<T> lhs = draw(einsum.lhs), rhs = draw(einsum.rhs);
  constexpr size_t margin = 32;
  std::vector<T> expected(einsum.countElements(einsum.result));
  std::vector<tnc_axis> axes = einsum.getAxes(1);
  addProducts(axes.data(), axes.data() + axes.size(), lhs.data(), rhs.data(),
              expected.data());
  for (T &value : expected)
    value *= 2;
  expected.resize(expected.size() + margin, T(7));

  axes = einsum.getAxes(isComplex ? 2 : 1);
  tnc_strided_step step = {scalar, einsum.rhs != "-", std::ssize(axes),
                           axes.data()};
  for (int vectorBytes : {16, 32, 64}) {
    std::vector<T> actual(expected.size(), T(7));
    int threads = 1 + static_cast<int>(random() % 3);
    EXPECT_EQ(run(step, {lhs.data(), rhs.data(), actual.data(), 2}, threads,
                  vectorBytes),
              0);
    EXPECT_TRUE(actual == expected)
        << einsum.lhs << ',' << einsum.rhs << "->" << einsum.result << ' '
        << testing::PrintToString(einsum.extents) << ", scalar " << scalar
        << ", " << vectorBytes << " bytes, " << threads << " threads";
  }
}

void checkAs(unsigned type, const Einsum &einsum, std::mt19937 &random) {
  if (type == TNC_F32)
    check<float>(einsum, TNC_F32, random);
  else if (type == TNC_F64)
    check<double>(einsum, TNC_F64, random);
  else if (type == TNC_COMPLEX_F32)
    check<std::complex<float>>(einsum, TNC_COMPLEX_F32, random);
  else
    check<std::complex<double>>(einsum, TNC_COMPLEX_F64, random);
}

Einsum drawEinsum(std::mt19937 &random) {
  // The tensors that have an index, as bits: left, right and result.
  const std::vector<std::vector<unsigned>> mixes = {
      {5},       {5, 1},       {7, 5, 6}, {3, 5, 6},
      {3, 5, 6}, {3, 5, 6, 7}, {3, 5, 7}, {1, 2, 3, 5, 6, 7}};
  const std::vector<int64_t> extents = {1, 2,  2,  3,  4,  5,
                                        8, 13, 17, 32, 53, 300};
  size_t mix = random() % mixes.size();
  Einsum einsum;
  int64_t cost = 1, limit = int64_t{64} << random() % 12;
  for (char letter = 'a'; letter < 'm'; ++letter) {
    int64_t extent = extents[random() % extents.size()];
    if (cost * extent > limit)
      continue;
    cost *= einsum.extents[letter] = extent;
    unsigned holders = mixes[mix][random() % mixes[mix].size()];
    for (std::string *term : {&einsum.lhs, &einsum.rhs, &einsum.result}) {
      if (holders & 1)
        term->insert(random() % (term->size() + 1), 1, letter);
      holders >>= 1;
    }
  }
  if (mix < 2)
    einsum.rhs = "-";
  return einsum;
}

TEST(Strided, RandomEinsumsEqualPlainLoops) {
  std::seed_seq seed = {15};
  std::mt19937 random(seed);
  for (unsigned trial = 0; trial < 600; ++trial)
    checkAs(trial % 4, drawEinsum(random), random);
}

TEST(Strided, StepsOfManyBlocksEqualPlainLoops) {
  const std::vector<Einsum> einsums = {
      {"ik", "kj", "ij", {{'i', 9}, {'j', 271}, {'k', 541}}},
      {"ki", "kj", "ij", {{'i', 150}, {'j', 29}, {'k', 301}}},
      {"ik", "kj", "ij", {{'i', 2101}, {'j', 17}, {'k', 19}}},
      {"ik", "kj", "ij", {{'i', 17}, {'j', 2101}, {'k', 19}}},
      {"kab", "kc", "cba", {{'a', 71}, {'b', 9}, {'c', 24}, {'k', 20}}},
      {"ikl", "jlk", "ij", {{'i', 11}, {'j', 25}, {'k', 9}, {'l', 139}}},
      {"ki", "kj", "ij", {{'i', 7}, {'j', 9}, {'k', 20011}}},
      {"i", "i", "", {{'i', 300007}}},
      {"ij", "-", "j", {{'i', 3001}, {'j', 91}}},
      {"iji", "-", "j", {{'i', 301}, {'j', 3}}},
      {"ij", "ji", "", {{'i', 101}, {'j', 83}}},
      {"ij", "ji", "ij", {{'i', 301}, {'j', 203}}}};
  std::seed_seq seed = {16};
  std::mt19937 random(seed);
  for (const Einsum &einsum : einsums)
    for (unsigned type = 0; type < 4; ++type)
      checkAs(type, einsum, random);
}

TEST(Strided, GatesOnAnyBitsEqualPlainLoops) {
  std::seed_seq seed = {17};
  std::mt19937 random(seed);
  for (unsigned trial = 0; trial < 200; ++trial) {
    Einsum einsum = {"abcdefghi", "", "abcdefghi"};
    for (char letter : einsum.lhs)
      einsum.extents[letter] = letter == 'f' && trial % 5 == 0 ? 4 : 2;
    for (int64_t rows = 2 << trial % TNC_MAX_GATE_TARGETS; rows > 1;) {
      char &place = einsum.result[random() % einsum.result.size()];
      int64_t extent = einsum.extents[place];
      if (std::isupper(place) || extent > rows)
        continue;
      einsum.rhs.insert(random() % (einsum.rhs.size() + 1), 1, place);
      place = static_cast<char>(std::toupper(place));
      einsum.rhs.insert(random() % (einsum.rhs.size() + 1), 1, place);
      einsum.extents[place] = extent;
      rows /= extent;
    }
    std::vector<tnc_axis> axes = einsum.getAxes(2);
    tnc_strided_step step = {TNC_COMPLEX_F32, true, std::ssize(axes),
                             axes.data()};
    ASSERT_TRUE(tnc_is_gate(&step));
    checkAs(trial / 4 % 2 ? TNC_COMPLEX_F32 : TNC_COMPLEX_F64, einsum, random);
  }
}

/// A product of matrices of ones, but for the last element of each.
std::pair<int, std::vector<double>> multiplyWith(double left, double right,
                                                 int threads) {
  const Einsum einsum = {"ik", "kj", "ij", {{'i', 137}, {'j', 137}, {'k', 37}}};
  std::vector<double> lhs(einsum.countElements("ik"), 1), rhs = lhs;
  std::vector<double> result(einsum.countElements("ij"));
  lhs.back() = left;
  rhs.back() = right;
  std::vector<tnc_axis> axes = einsum.getAxes(1);
  int flags = run({TNC_F64, true, 3, axes.data()},
                  {lhs.data(), rhs.data(), result.data(), 1}, threads, 0);
  return {flags, result};
}

TEST(Strided, OverflowOnAnyThreadIsReported) {
  for (int threads : {1, 2})
    EXPECT_EQ(multiplyWith(1e200, 1e200, threads).first, TNC_HAS_OVERFLOWED);
}

TEST(Strided, InfinityReachesOnlyItsOwnSums) {
  auto [flags, result] = multiplyWith(INFINITY, 1, 1);
  EXPECT_EQ(flags, 0);
  EXPECT_EQ(std::ranges::count(result, INFINITY), 137);
  EXPECT_EQ(std::ranges::count(result, 37), 136 * 137);
}

TEST(Strided, SizesLeaveOutZerosAndInfinities) {
  std::vector<float> reals(100003, 1);
  reals[5] = -8;
  reals.back() = 0.25;
  tnc_sizes sizes = tnc_measure_sizes(TNC_F32, reals.data(), 100003, 2);
  EXPECT_FALSE(sizes.has_zero || sizes.has_non_finite);
  reals[70000] = 0;
  reals[70001] = -INFINITY;
  reals[70002] = NAN;
  sizes = tnc_measure_sizes(TNC_F32, reals.data(), 100003, 2);
  EXPECT_EQ(sizes.largest, 8);
  EXPECT_EQ(sizes.smallest, 0.25);
  EXPECT_TRUE(sizes.has_zero && sizes.has_non_finite);
}

} // namespace
