//===- Comments.cpp - What the CPEs' file tells its reader ----------------===//

#include "Comments.h"

#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;
using llvm::formatv;

/// The name is the user's, so nothing in it may end the comment or the line.
static std::string spell(IndexAttr index) {
  constexpr size_t maxLength = 40;
  std::string literal = quote(index.getName().getValue());
  std::string name =
      StringRef(literal).drop_front().drop_back().take_front(maxLength).str();
  return index.getExtent() == 2
             ? name
             : name + ":" + std::to_string(index.getExtent());
}

/// New lines for a comment, unless there are no `indices`.
static std::string list(StringRef label, ArrayRef<IndexAttr> indices) {
  constexpr size_t maxLength = 70;
  if (indices.empty())
    return "";
  std::string text, line = formatv("     {0,-7}", label);
  size_t margin = line.size();
  for (IndexAttr index : indices) {
    std::string word = " " + spell(index);
    if (line.size() + word.size() > maxLength)
      text += "\n" + std::exchange(line, std::string(margin, ' '));
    line += word;
  }
  return text + "\n" + line;
}

std::string tn::sunway::describeKernel(const GroupPlan &plan, StringRef name) {
  const Access &access = plan.access;
  return formatv("/* {0}: steps {1}, tasks {2}, terms {3}, team {4}.{5}{6} */",
                 name, plan.maps.steps.size(), getCount(access.got), plan.terms,
                 access.teamSize, list("tasks", access.tasks.front()),
                 list("terms", FuseOp(plan.group).getSummedIndices()));
}

std::string tn::sunway::describeStep(ContractOp step, unsigned number) {
  NamedTensorType lhs = step.getLhs().getType();
  Indices rhs = subtract(indicesOf(step.getRhs()), lhs.getLanes());
  Indices depth = subtract(lhs.getIndices(), indicesOf(step));
  Indices batch = subtract(intersect(lhs.getIndices(), rhs), depth);
  Indices rows = subtract(lhs.getIndices(), rhs);
  Indices columns = subtract(rhs, lhs.getIndices());
  return formatv(
      "/* Step {0}: M x K x N = {1} x {2} x {3}.{4}{5}{6}{7}{8} */", number,
      getCount(rows), getCount(depth), getCount(columns), list("batch", batch),
      list("M", subtract(rows, lhs.getLanes())), list("lanes", lhs.getLanes()),
      list("K", depth), list("N", columns));
}

std::string tn::sunway::describeTrade(const Trade &trade) {
  return formatv("/* Trade among {0} CPEs.{1}{2} */", getCount(trade.gained),
                 list("gains", trade.gained), list("loses", trade.lost));
}
