//===- SunwayReport.cpp - What tnc plan adds for a Sunway -----------------===//

#include "SunwayReport.h"

#include "JsonNumber.h"

#include "tnc/Model/Quantities.h"
#include "tnc/sunway/plan.h"

#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;
using namespace tnc::sunway;

static double divide(double part, double whole) {
  return whole > 0 ? part / whole : 0;
}

namespace {
/// The figures that the paper gives too.
struct Summary {
  explicit Summary(const Report &report);

  Counts total;
  double intensity, goodBlockShare;
  /// The mean over the runs executed, and that weighted by their flops.
  double stepsPerRun = 0, stepsPerRunByFlops = 0;
  double mapBytes = 0, fullMapBytes = 0;
};
} // namespace

Summary::Summary(const Report &report)
    : total(report.getTotal()),
      intensity(divide(total.flops, total.getDmaBytes())),
      goodBlockShare(
          divide(total.getDmaBytes(goodBlockBytes), total.getDmaBytes())) {
  for (const Work &run : report.runs) {
    double steps = run.executions * run.steps;
    stepsPerRun += divide(steps, total.spawns);
    stepsPerRunByFlops += steps * divide(run.counts.flops, total.flops);
    mapBytes += run.mapBytes;
    fullMapBytes += run.fullMapBytes;
  }
}

static constexpr StringLiteral assumptions =
    "not measured on hardware. DMA runs at the rates that others have measured "
    "for each size of block; products reach at most 70% of the peak, and less "
    "if they are short or narrow; at the fast end DMA overlaps all other work, "
    "and at the slow end none; slices are shared evenly. The manual's page on "
    "Sunway lists each constant and its source";

static std::string formatRange(Range seconds) {
  return formatSeconds(seconds.least) + " to " + formatSeconds(seconds.most);
}

/// The flops a second that a busy node sustains, start-up apart.
static Range getNodeRate(const Report &report) {
  Range seconds = report.getSliceSeconds(/*ranks=*/1);
  double flops =
      report.getTotal().flops * TNC_SW_CHIP_GROUPS / report.coreGroups;
  return {divide(flops, seconds.most), divide(flops, seconds.least)};
}

std::string driver::formatSunwayReport(const Report &report, unsigned nodes) {
  Summary summary(report);
  std::string text;
  auto addRow = [&](StringRef label, const std::string &value) {
    text += formatv("{0,-15}{1}\n", label, value);
  };
  addRow("fused runs",
         formatv("{0}, of {1:F1} steps on average and {2:F1} weighted by flops",
                 report.runs.size(), summary.stepsPerRun,
                 summary.stepsPerRunByFlops));
  addRow("DMA", formatv("{0}, {1:P1} of it in blocks of {2} B or more",
                        formatBytes(summary.total.getDmaBytes()),
                        summary.goodBlockShare, goodBlockBytes));
  addRow("RMA", formatBytes(summary.total.rma.getBytes()));
  addRow("intensity",
         formatv("{0:F2} flops for each byte of DMA", summary.intensity));
  addRow("maps", formatv("{0} in place of {1}", formatBytes(summary.mapBytes),
                         formatBytes(summary.fullMapBytes)));
  addRow("projection", formatv("{0} on {1} {2}, by a model",
                               formatRange(report.projectRange(nodes)), nodes,
                               nodes == 1 ? "node" : "nodes"));
  addRow("start-up", formatRange(report.getStartSeconds()) + " of that");
  Range rate = getNodeRate(report);
  addRow("a node", formatv("{0:F2} to {1:F2} Tflop/s once started",
                           rate.least / 1e12, rate.most / 1e12));
  addRow("the model", assumptions.str());
  return text;
}

static json::Object toJson(const Traffic &traffic) {
  json::Object blocks;
  for (auto [block, bytes] : traffic.bytesByBlock)
    blocks[std::to_string(block)] = toJsonNumber(bytes);
  return json::Object{{"requests", toJsonNumber(traffic.requests)},
                      {"bytes", toJsonNumber(traffic.getBytes())},
                      {"bytes_by_block", std::move(blocks)}};
}

static json::Array toJson(Range range) {
  return json::Array{toJsonNumber(range.least), toJsonNumber(range.most)};
}

json::Object driver::getSunwayReportJson(const Report &report, unsigned nodes) {
  Summary summary(report);
  const Counts &total = summary.total;
  return json::Object{
      {"core_groups", report.coreGroups},
      {"spawns", toJsonNumber(total.spawns)},
      {"flops", toJsonNumber(total.flops)},
      {"dma_get", toJson(total.gets)},
      {"dma_put", toJson(total.puts)},
      {"rma", toJson(total.rma)},
      {"runs", report.runs.size()},
      {"steps_per_run", toJsonNumber(summary.stepsPerRun)},
      {"steps_per_run_by_flops", toJsonNumber(summary.stepsPerRunByFlops)},
      {"intensity", toJsonNumber(summary.intensity)},
      {"dma_share_of_512_bytes", toJsonNumber(summary.goodBlockShare)},
      {"map_bytes", summary.mapBytes},
      {"full_map_bytes", summary.fullMapBytes},
      {"nodes", nodes},
      {"projected_seconds", toJsonNumber(report.projectSeconds(nodes))},
      {"projected_seconds_range", toJson(report.projectRange(nodes))},
      {"start_seconds_range", toJson(report.getStartSeconds())},
      {"node_flops_range", toJson(getNodeRate(report))},
      {"assumptions", assumptions}};
}
