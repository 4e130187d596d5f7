//===- ModelTest.cpp - The Sunway's model against published figures -------===//

#include "tnc/Cost/Sunway.h"
#include "tnc/Cost/Table.h"

#include <gtest/gtest.h>

using namespace tnc::sunway;

namespace {

constexpr double plentyOfBytes = 0x1p40;

/// Of one core group that does nothing else, fastest first.
std::pair<double, double> getRates(Traffic Counts::*kind, int64_t block) {
  Work work;
  (work.counts.*kind)
      .add(plentyOfBytes / static_cast<double>(block), block, block);
  Range seconds = work.getSeconds(1);
  return {plentyOfBytes / seconds.least, plentyOfBytes / seconds.most};
}

// sw_test's second study, which is not the one that the curves are taken from.
TEST(SunwayModel, LongBlocksMoveAtTheMeasuredRates) {
  auto [bestGet, worstGet] = getRates(&Counts::gets, 128 << 10);
  EXPECT_NEAR(bestGet / 46.9e9, 1, 0.05);
  EXPECT_NEAR(worstGet / 36.8e9, 1, 0.05);
  auto [bestPut, worstPut] = getRates(&Counts::puts, 128 << 10);
  EXPECT_NEAR(bestPut / 34.7e9, 1, 0.05);
  EXPECT_NEAR(worstPut / 30.0e9, 1, 0.05);
}

TEST(SunwayModel, BlocksOf512BytesReachHalfThePeakAsThePaperSays) {
  for (auto kind : {&Counts::gets, &Counts::puts}) {
    EXPECT_GT(getRates(kind, 512).first, dmaBandwidth / 2);
    EXPECT_LT(getRates(kind, 64).first, dmaBandwidth / 4);
  }
}

TEST(SunwayModel, ShortRmaRequestsAreBoundByTheirNumber) {
  EXPECT_NEAR(getRates(&Counts::rma, 4096).first / rmaBandwidth, 1, 1e-9);
  EXPECT_NEAR(getRates(&Counts::rma, 64).first /
                  getRates(&Counts::rma, 32).first,
              2, 1e-9);
}

TEST(SunwayModel, TheSearchPricesDmaWithinTheRange) {
  Work work;
  work.counts.gets.add(plentyOfBytes / 32768, 32768, 32768);
  work.counts.puts = work.counts.gets;
  double seconds = 2 * plentyOfBytes / dmaBandwidth /
                   tnc::cost::getSunwayTable().memoryShare;
  EXPECT_NEAR(seconds / work.getSeconds(1).getMiddle(), 1, 0.05);
}

double getBestShareOfPeak(RegisterBlock block) {
  Work work;
  work.counts.addProducts(64 * cpeHertz * cpeFlopsPerCycle, block);
  return 1 / work.getSeconds(1).least;
}

TEST(SunwayModel, ShortAndNarrowProductsAreSlower) {
  EXPECT_NEAR(getBestShareOfPeak({4, 4, 512}), 0.7, 0.01);
  // 128 multiply-adds take 183 cycles, their 16 sums 48, and the block 20.
  EXPECT_NEAR(getBestShareOfPeak({4, 4, 8}), 128.0 / 251, 0.01);
  EXPECT_LT(getBestShareOfPeak({1, 1, 512}), 0.5);
}

TEST(SunwayModel, OneTurnLeavesNothingToOverlap) {
  Work kernels, dma;
  kernels.counts.moves = 1e12;
  dma.counts.gets.add(1e7, 32768, 32768);
  Work both = kernels;
  both.counts.add(dma.counts, 1);
  double a = kernels.getSeconds(1).least, b = dma.getSeconds(1).least;
  EXPECT_NEAR(both.getSeconds(1).least, a + b, 1e-9);
  both.turns = 1e9;
  EXPECT_NEAR(both.getSeconds(1).least, std::max(a, b), 1e-6);
}

/// The job of the paper's sections 5 and 6: 3.7e18 complex multiply-adds in
/// runs of `steps` steps with K = N = 4, on tiles of rank 13 of a tensor of
/// rank 31. A permutation comes before each step. DMA moves blocks of 512 B,
/// which the CPEs trade by RMA after the get and before the put.
Report getPapersPlan(unsigned steps) {
  constexpr double elements = 0x1p31, bytes = 8 * elements, depth = 4;
  constexpr double vectors = 2 * elements / 8, movesPerVector = 3;
  Work run = {
      .counts = {.spawns = 1, .moves = (steps + 2) * vectors * movesPerVector},
      .steps = steps,
      .turns = elements / 0x1p13 / 384};
  run.counts.addProducts(steps * elements * depth * 8, {4, 4, 8});
  run.counts.gets.add(bytes / 512, 512, 512);
  run.counts.puts = run.counts.gets;
  run.counts.rma.add(2 * bytes / 1024, 1024, 1024);
  run.executions = 8 * 3.7e18 / run.counts.flops;
  return {.coreGroups = 6, .peakBytes = 2 * bytes, .runs = {run}};
}

TEST(SunwayModel, PricesThePapersPlanNearItsMeasuredTime) {
  // 2.9 Tflop/s a node.
  constexpr double measuredSeconds = 10098.5;
  Range seconds = getPapersPlan(10).projectRange(1024);
  EXPECT_LT(seconds.least, measuredSeconds);
  EXPECT_GT(seconds.most, measuredSeconds);
  EXPECT_LT(seconds.most / seconds.least, 2.5);
  EXPECT_NEAR(seconds.getMiddle() / measuredSeconds, 1, 0.15);
  EXPECT_GT(getPapersPlan(1).projectRange(1024).least, 4 * measuredSeconds);
  RecordProperty("least", static_cast<int>(seconds.least));
  RecordProperty("most", static_cast<int>(seconds.most));
}

TEST(SunwayModel, MoreNodesDoNotShortenTheStart) {
  Report plan = getPapersPlan(10);
  Range start = plan.getStartSeconds();
  EXPECT_NEAR(plan.projectRange(1e12).least / start.least, 1, 0.1);
  plan.peakBytes *= 2;
  EXPECT_GT(plan.getStartSeconds().least, start.least);
}

} // namespace
