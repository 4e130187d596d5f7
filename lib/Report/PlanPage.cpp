//===- PlanPage.cpp - A plan as one page of HTML --------------------------===//

#include "tnc/Report/PlanPage.h"

#include "Chart.h"
#include "tnc/Model/Quantities.h"
#include "tnc/Search/Lifetime.h"
#include "tnc/Search/Search.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/ScopedPrinter.h"

#include <cmath>

using namespace llvm;
using namespace tnc;
using namespace tnc::report;

/// Beyond this many marks a chart shows no more, and is slow to draw.
static constexpr size_t maxMarks = 4000;

static std::string spellNumber(double value) {
  return to_string(format("%.4g", value));
}
static std::string spellPowerOfTwo(double bits) {
  return spellNumber(std::exp2(bits));
}

static std::string makeFigure(StringRef heading, StringRef content,
                              StringRef caption) {
  return formatv(
      "<figure><h2>{0}</h2>\n{1}\n<figcaption>{2}</figcaption></figure>\n",
      heading, content, caption);
}

//===----------------------------------------------------------------------===//
// The tree
//===----------------------------------------------------------------------===//

namespace {

class TreePictures {
public:
  explicit TreePictures(const PlanDetails &details)
      : details(details), lifetimes(search::computeLifetimes(
                              details.problem, details.plan.steps)),
        whole(search::getTensorBits(details.problem, {details.plan.steps})),
        sliced(search::getTensorBits(details.problem, details.plan)) {}

  std::string drawTree() const;
  std::string drawStem() const;
  std::string drawLifetimes() const;
  std::string drawLoops() const;

private:
  ChartAxis getStemAxis() const {
    return {"tensors along the stem", 0,
            static_cast<double>(lifetimes.stem.size() - 1), spellNumber};
  }
  std::vector<Point> placeTensors() const;

  const PlanDetails &details;
  search::Lifetimes lifetimes;
  /// log2 of each tensor's elements, without and with the slices.
  std::vector<double> whole, sliced;
};

} // namespace

/// Each step stands between its operands. A chain of larger subtrees keeps to
/// one side, so that the stem does not cross itself.
std::vector<Point> TreePictures::placeTensors() const {
  const std::vector<Step> &steps = details.plan.steps;
  size_t leaves = steps.size() + 1;
  std::vector<double> spans(leaves, 1);
  for (auto [lhs, rhs] : steps)
    spans.push_back(spans[lhs] + spans[rhs] + 1);
  std::vector<double> starts(spans.size());
  std::vector<Point> places(spans.size());
  std::vector<bool> growsRight(spans.size());
  for (size_t tensor = spans.size(); tensor-- > 0;) {
    places[tensor] = {starts[tensor], sliced[tensor]};
    if (tensor < leaves)
      continue;
    auto [lhs, rhs] = steps[tensor - leaves];
    if ((spans[lhs] < spans[rhs]) != growsRight[tensor])
      std::swap(lhs, rhs);
    growsRight[rhs] = true;
    starts[lhs] = starts[tensor];
    places[tensor].x += spans[lhs];
    starts[rhs] = places[tensor].x + 1;
  }
  return places;
}

std::string TreePictures::drawTree() const {
  const std::vector<Step> &steps = details.plan.steps;
  std::vector<Point> places = placeTensors();
  Chart chart(
      {"tensors, in the order of the tree", -1,
       static_cast<double>(places.size())},
      {"log2 of the elements", 0, *max_element(sliced) + 1, spellNumber});
  for (auto [number, step] : enumerate(ArrayRef(steps).take_back(maxMarks))) {
    size_t tensor = places.size() - std::min(steps.size(), maxMarks) + number;
    chart.line({places[step[0]], places[tensor], places[step[1]]}, "branch");
  }
  std::vector<Point> stem;
  stem.reserve(lifetimes.stem.size());
  for (uint32_t tensor : lifetimes.stem)
    stem.push_back(places[tensor]);
  chart.line(stem, "stem");
  return makeFigure("The tree and its stem", chart.str(),
                    "Lines join each tensor of a slice to its two operands. "
                    "The stem, in orange, is the costliest path.");
}

std::string TreePictures::drawStem() const {
  Chart chart(getStemAxis(), {"log2 of the elements", 0,
                              *max_element(whole) + 1, spellNumber});
  for (auto [sizes, style] :
       {std::pair(&whole, "reference"), {&sliced, "stem"}}) {
    std::vector<Point> points;
    for (auto [position, tensor] : enumerate(lifetimes.stem))
      points.push_back({static_cast<double>(position), (*sizes)[tensor]});
    chart.line(points, style);
  }
  return makeFigure("Sizes along the stem", chart.str(),
                    "In one slice, in orange, and without slicing, dashed.");
}

std::string TreePictures::drawLifetimes() const {
  constexpr StringLiteral heading = "Lifetimes of the sliced indices";
  constexpr size_t maxNameLength = 10;
  const std::vector<IndexId> &slices = details.plan.slices;
  if (slices.empty())
    return makeFigure(heading, "", "The plan slices no index.");
  auto count = static_cast<double>(slices.size());
  Chart chart(getStemAxis(), {"", 0, count + 1},
              std::max(300.0, 60 + 13 * count));
  for (auto [loop, index] : enumerate(slices)) {
    double y = count - static_cast<double>(loop);
    StringRef name = details.indexNames[index];
    chart.label(y, name.size() <= maxNameLength
                       ? name.str()
                       : "loop " + std::to_string(loop));
    auto carries = [&](uint32_t tensor) {
      return binary_search(lifetimes.tensorIndices[tensor], index);
    };
    auto begin = lifetimes.stem.begin(), end = lifetimes.stem.end();
    for (auto first = std::find_if(begin, end, carries); first != end;) {
      auto last = std::find_if_not(first, end, carries);
      chart.line({{static_cast<double>(first - begin), y},
                  {static_cast<double>(last - 1 - begin), y}},
                 "lifetime", name);
      first = std::find_if(last, end, carries);
    }
  }
  return makeFigure(heading, chart.str(),
                    "Where the stem carries each index, outermost loop first. "
                    "Steps outside a bar are repeated, "
                    "unless they come before its loop.");
}

std::string TreePictures::drawLoops() const {
  const std::vector<uint32_t> &stem = lifetimes.stem;
  size_t leaves = details.problem.inputs.size();
  auto getLoopsOf = [&](size_t tensor) {
    return tensor < leaves ? ArrayRef<IndexId>()
                           : ArrayRef(details.plan.loops[tensor - leaves]);
  };
  auto getLoops = [&](size_t position) { return getLoopsOf(stem[position]); };
  // The last result within `loops` that `tensor` goes into. The stem may turn
  // before it.
  auto findClosing = [&](size_t tensor, ArrayRef<IndexId> loops) {
    for (auto [number, step] : enumerate(details.plan.steps))
      if (is_contained(step, tensor) &&
          getLoopsOf(leaves + number).take_front(loops.size()) == loops)
        tensor = leaves + number;
    return tensor;
  };
  size_t deepest = 0;
  for (size_t position : seq(stem.size()))
    deepest = std::max(deepest, getLoops(position).size());
  auto count = static_cast<double>(deepest);
  Chart chart(getStemAxis(),
              {"loops, from the outermost up", 0, count + 1, spellNumber},
              std::max(300.0, 60 + 13 * count));
  for (size_t depth : seq_inclusive<size_t>(1, deepest)) {
    for (size_t first = 0, last = 0; first < stem.size(); first = ++last) {
      ArrayRef<IndexId> loops = getLoops(first).take_front(depth);
      if (loops.size() < depth)
        continue;
      while (last + 1 < stem.size() &&
             getLoops(last + 1).take_front(depth) == loops)
        ++last;
      size_t closing = findClosing(stem[last], loops);
      bool isOuter = closing + 1 == leaves + details.plan.steps.size();
      bool isStacked =
          binary_search(lifetimes.tensorIndices[closing], loops.back());
      auto y = static_cast<double>(depth);
      chart.line(
          {{static_cast<double>(first), y}, {static_cast<double>(last), y}},
          isOuter     ? "lifetime"
          : isStacked ? "lifetime stacked"
                      : "lifetime summed",
          details.indexNames[loops.back()]);
    }
  }
  return makeFigure("Loops along the stem", chart.str(),
                    "Each bar is a loop. The blue ones reach the root, and "
                    "make the slices. The others close earlier: orange by "
                    "summing, green by stacking.");
}

//===----------------------------------------------------------------------===//
// Time and memory
//===----------------------------------------------------------------------===//

static std::string drawOverhead(const PlanDetails &details) {
  constexpr int bitsEachWay = 6;
  // Only the executed cost shows what closing a loop saves.
  bool isNested = details.plan.isNested();
  // log2 of the peak bytes and of the overhead.
  auto placeOverhead = [&](const search::PlanCost &cost) {
    double work = isNested ? cost.executedCost : cost.cost;
    return Point{std::log2(std::max(cost.peakBytes, 1.0)),
                 cost.unslicedCost > 0 ? std::log2(work / cost.unslicedCost)
                                       : 0};
  };
  const search::Problem &problem = details.problem;
  const std::vector<Step> &steps =
      details.plan.flat ? details.plan.flat->steps : details.plan.steps;
  search::PlanCost own = search::evaluate(problem, details.plan);
  std::vector<Point> points;
  for (int change : seq(-bitsEachWay, bitsEachWay + 1)) {
    search::Bounds bounds = {.width = own.width + change};
    std::optional<search::Plan> plan =
        expectedToOptional(search::findSlices(problem, {steps}, bounds));
    if (plan)
      points.push_back(placeOverhead(search::evaluate(
          problem,
          search::refineSlices(problem, *plan, bounds,
                               {.machine = details.machine, .seconds = 0.1}))));
  }

  Point plan = placeOverhead(own);
  ChartAxis x = {"bytes of the tensors alive at once", plan.x - 1, plan.x + 1,
                 [](double bits) { return formatBytes(std::exp2(bits)); }};
  ChartAxis y = {"overhead", std::min(0.0, plan.y), plan.y + 1,
                 spellPowerOfTwo};
  for (Point point : points) {
    x.low = std::min(x.low, point.x);
    x.high = std::max(x.high, point.x);
    y.high = std::max(y.high, point.y);
  }
  Chart chart(x, y);
  sort(points, [](Point a, Point b) { return a.x < b.x; });
  chart.line(points, "curve");
  for (Point point : points)
    chart.dot(point, 3, "mark", x.spell(point.x) + ": " + y.spell(point.y));
  chart.dot(plan, 5, "chosen", "this plan: " + y.spell(plan.y));
  return makeFigure(
      "Overhead against memory", chart.str(),
      isNested
          ? "By executed cost. The line is the flat plan's tree, sliced for "
            "other bounds with no loop closing early. The plan is in orange."
          : "This tree, sliced anew for other bounds; the plan is in "
            "orange. A tree that is searched "
            "for a bound may do better than these.");
}

static std::string drawRoofline(const PlanDetails &details) {
  constexpr StringLiteral heading = "Fused groups on the roofline";
  double total = 0;
  for (const GroupDetails &group : details.groups)
    total += group.seconds * group.executions;
  if (total == 0)
    return makeFigure(heading, "", "The plan has no fused group.");

  const Machine &machine = details.machine;
  double peak = std::log2(machine.cores * machine.flopsPerCore /
                          (isDouble(details.problem.scalarType) ? 2e9 : 1e9));
  double bandwidth = std::log2(machine.memoryBandwidth / 1e9);
  ChartAxis x = {"flops a byte", -1, 10, spellPowerOfTwo};
  ChartAxis y = {"Gflop/s", std::min(peak - 7, bandwidth + x.low), peak + 0.5,
                 spellPowerOfTwo};
  Chart chart(x, y);
  chart.line(
      {{x.low, bandwidth + x.low}, {peak - bandwidth, peak}, {x.high, peak}},
      "reference");
  for (const GroupDetails &group :
       ArrayRef(details.groups).take_back(maxMarks)) {
    double share = group.seconds * group.executions / total;
    chart.dot({std::clamp(std::log2(group.flops / group.bytes), x.low, x.high),
               std::clamp(std::log2(group.flops / group.seconds / 1e9), y.low,
                          y.high)},
              1.5 + 24 * std::sqrt(share), "mark",
              formatv("{0}: {1:P1} of the time", group.name, share).str());
  }
  return makeFigure(heading, chart.str(),
                    "By the machine model, not measured. An area is a share of "
                    "the time. The dashed line is the "
                    "limit of memory and of arithmetic.");
}

static std::string drawMemory(const PlanDetails &details) {
  constexpr StringLiteral heading = "Memory over time";
  if (details.memory.empty())
    return makeFigure(heading, "", "The plan is too large to compile.");
  double most =
      std::ranges::max(details.memory, {}, &MemorySample::bytes).bytes;
  double unit =
      std::exp2(10 * std::floor(std::log2(std::max(most / 3, 1.0)) / 10));
  Chart chart({"time", 0, details.memory.back().seconds, formatSeconds,
               /*isWhole=*/false},
              {"bytes alive", 0, 1.05 * most / unit,
               [&](double count) { return formatBytes(count * unit); },
               /*isWhole=*/false});
  std::vector<Point> points = {{0, 0}};
  for (auto [seconds, bytes] : details.memory)
    if (std::abs(bytes / unit - points.back().y) > most / unit / 500)
      append_values(points, Point{seconds, points.back().y},
                    Point{seconds, bytes / unit});
  append_values(points, Point{details.memory.back().seconds, points.back().y},
                Point{details.memory.back().seconds, 0});
  chart.line(points, "area");
  return makeFigure(heading, chart.str(),
                    "The tensors of the first slice, with the work that later "
                    "slices share. Times are by the machine model.");
}

std::string tnc::renderPlanPage(const PlanDetails &details, StringRef title,
                                StringRef summary) {
  constexpr StringLiteral style = R"(
body { font: 15px/1.4 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1320px; margin: 1.5em auto; padding: 0 1em }
h1 { font-size: 1.4em; overflow-wrap: anywhere }
h2 { font-size: 1.05em; margin: 0 0 .3em }
pre { background: #f4f4f2; padding: .8em 1em; overflow-x: auto }
main { display: grid; gap: 1.5em 2em;
       grid-template-columns: repeat(auto-fit, minmax(min(480px, 100%), 1fr)) }
figure { margin: 0 }
figcaption { color: #555; font-size: .9em }
svg text { font-size: 12px; fill: #444 }
polyline { fill: none; stroke-linejoin: round }
.grid { stroke: #e6e6e6 }
.axis { stroke: #777 }
.branch { stroke: #8fa6bf; stroke-width: .6 }
.stem { stroke: #d95f02; stroke-width: 2 }
.reference { stroke: #555; stroke-dasharray: 5 4 }
.curve { stroke: #2a6fb0; stroke-width: 1.5 }
.lifetime { stroke: #2a6fb0; stroke-width: 7; stroke-linecap: round }
.summed { stroke: #d95f02 }
.stacked { stroke: #1b9e77 }
polyline.area { stroke: #2a6fb0; fill: #2a6fb033 }
.mark { fill: #2a6fb0; fill-opacity: .5 }
.chosen { fill: #d95f02 }
)";
  TreePictures tree(details);
  return formatv(
      R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>tnc plan: {0}</title>
<style>{1}</style></head>
<body><h1>The plan for {0}</h1>
<pre>{2}</pre>
<main>
{3}</main></body></html>
)",
      escapeHtml(title), style, escapeHtml(summary),
      tree.drawTree() + drawOverhead(details) + tree.drawStem() +
          drawRoofline(details) +
          (details.plan.isNested() ? tree.drawLoops() : tree.drawLifetimes()) +
          drawMemory(details));
}
