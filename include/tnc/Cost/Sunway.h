//===- Sunway.h - SW26010pro in numbers -------------------------*- C++ -*-===//
//
// None of these was measured by this project. docs/sunway.md has the sources.
//
//===----------------------------------------------------------------------===//

#ifndef TNC_COST_SUNWAY_H
#define TNC_COST_SUNWAY_H

#include "tnc/Model/Machine.h"
#include "tnc/Model/Network.h"

#include <cmath>
#include <map>

namespace tnc::sunway {

constexpr uint64_t ldmBytes = 256 << 10;
/// What the stack and the vendor's runtime leave to a run.
constexpr int64_t usableLdmBytes = 240 << 10;
/// What a job may take of a core group's 16 GB.
constexpr uint64_t usableGroupMemoryBytes = uint64_t(14500) << 20;

constexpr double cpeHertz = 2.25e9;
/// One multiply-add on 8 lanes, in either precision.
constexpr double cpeFlopsPerCycle = 16;
/// The peaks of one core group, in bytes a second.
constexpr double dmaBandwidth = 51.2e9;
constexpr double rmaBandwidth = 800e9;

/// DMA reaches over half its peak with blocks of this size.
constexpr int64_t goodBlockBytes = 512;
/// Of the innermost loop of a matrix product.
constexpr double gemmShareOfPeak = 0.7;
/// Of a load, a store or a shuffle in a permutation.
constexpr double cyclesPerMove = 1;
constexpr double launchSeconds = 20e-6;

/// The table for a rank of `coreGroups`. A vector has 8 lanes of any type.
Machine getMachine(unsigned coreGroups, ScalarType type);

/// What the model gives under its favourable and its unfavourable assumptions.
struct Range {
  double least = 0, most = 0;

  void add(Range other, double times = 1) {
    least += other.least * times;
    most += other.most * times;
  }
  double getMiddle() const { return std::sqrt(least * most); }
};

/// Transfers of one kind.
struct Traffic {
  double requests = 0;
  /// By the size of the blocks, rounded down to a power of two.
  std::map<int64_t, double> bytesByBlock;

  void add(double count, int64_t bytesEach, int64_t blockBytes);
  void add(const Traffic &other, double times);
  double getBytes(int64_t leastBlock = 0) const;
};

/// The sums that a matrix product keeps in registers, in vectors.
struct RegisterBlock {
  int64_t rows, columns;
  /// The multiply-add instructions that go into each sum.
  int64_t depth;
};

/// What the CPEs do. The emulator counts the members from `spawns` to `rma`.
struct Counts {
  double spawns = 0;
  /// Whole vectors, whether or not all lanes are in use.
  double flops = 0;
  Traffic gets, puts, rma;
  /// The loads, stores and shuffles outside matrix products.
  double moves = 0;
  /// What the products do beside arithmetic: load operands, clear and store
  /// sums, and start blocks.
  double loads = 0, sums = 0, blocks = 0;

  void addProducts(double productFlops, RegisterBlock block);
  void add(const Counts &other, double times);
  double getDmaBytes(int64_t leastBlock = 0) const {
    return gets.getBytes(leastBlock) + puts.getBytes(leastBlock);
  }
};

/// Work that the slice loops repeat.
struct Work {
  /// Over all slices.
  double executions = 1;
  /// The rest is for one execution, and is zero for the host's work.
  Counts counts;
  unsigned steps = 0;
  /// The share of the CPEs' time in which they have a tile to work on.
  double occupancy = 1;
  /// The tiles of the busiest CPE. With one, DMA cannot overlap its work.
  double turns = 1;
  /// The bytes of permutation maps in LDM, and of full ones in their place.
  double mapBytes = 0, fullMapBytes = 0;
  double hostSeconds = 0;

  /// For one execution.
  Range getSeconds(unsigned coreGroups) const;
};

/// The static counts of a program.
struct Report {
  unsigned coreGroups = 1;
  /// Of a rank, whose one host core is all its threads.
  double peakBytes = 0;
  std::vector<Work> runs, hostWork;

  /// For all slices on one rank.
  Counts getTotal() const;
  /// From the launch of a job to its first slice.
  Range getStartSeconds() const;
  /// All slices, shared among a number of ranks.
  Range getSliceSeconds(double ranks) const;
  /// A whole job on `nodes` chips.
  Range projectRange(double nodes) const;
  /// The middles of the last two.
  double getSeconds(double ranks) const {
    return getSliceSeconds(ranks).getMiddle();
  }
  double projectSeconds(double nodes) const {
    return projectRange(nodes).getMiddle();
  }
};

} // namespace tnc::sunway

#endif // TNC_COST_SUNWAY_H
