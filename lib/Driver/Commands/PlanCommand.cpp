//===- PlanCommand.cpp - Searching, and reporting on the plan -------------===//

#include "Build.h"
#include "Commands.h"
#include "Report.h"

#include "tnc/Driver/Files.h"
#include "tnc/Import/Network/PlanJson.h"
#include "tnc/Report/PlanPage.h"

#include "llvm/Support/Path.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

static Error savePlan(const Compilation &compilation, StringRef path) {
  if (path.ends_with_insensitive(".mlir"))
    return writeFile(path, compilation.getIR());
  Expected<Network> network = compilation.getPlannedNetwork();
  if (!network)
    return network.takeError();
  std::string text;
  raw_string_ostream os(text);
  writePlanJson(*network, os);
  return writeFile(path, text);
}

/// Fails before the search if its plan could not be saved.
static Error checkPlanFormat(const Invocation &invocation, const Input &input) {
  const auto *job = std::get_if<Job>(&input.program);
  if (job && invocation.output.path &&
      !StringRef(*invocation.output.path).ends_with_insensitive(".mlir") &&
      job->networks.size() > 1)
    return createStringError("JSON cannot describe the plan of this query; "
                             "save it with -o plan.mlir");
  return Error::success();
}

Error driver::planProgram(const Invocation &invocation) {
  if (Error error = checkOutputFiles(
          invocation, {invocation.output.reportFile, invocation.output.path}))
    return error;
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  if (Error error = checkPlanFormat(invocation, *input))
    return error;
  Expected<Compilation> compilation =
      compileThrough(invocation, *input, Stage::Plan);
  if (!compilation)
    return compilation.takeError();
  if (invocation.output.path)
    if (Error error = savePlan(*compilation, *invocation.output.path))
      return error;

  Expected<PlanReport> report = compilation->getReport();
  if (!report)
    return report.takeError();
  unsigned nodes = invocation.target.nodes.value_or(1);
  std::string text = formatReport(
      *report, getCompileOptions(invocation).search.machine, nodes);
  if (invocation.output.reportFile) {
    Expected<PlanDetails> details = compilation->getDetails();
    if (!details)
      return details.takeError();
    if (Error error = writeFile(
            *invocation.output.reportFile,
            renderPlanPage(*details, sys::path::filename(input->name), text)))
      return error;
  }
  if (invocation.output.path == "-")
    return Error::success();
  return writeFile(
      "-", invocation.output.json ? formatReportJson(*report, nodes) : text);
}
