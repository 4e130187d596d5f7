//===- SunwayTarget.cpp - What --target sunway changes --------------------===//

#include "SunwayTarget.h"

#include "Build.h"
#include "Report.h"
#include "SunwayJob.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

StringRef driver::findTargetConflict(const Invocation &in) {
  if (in.target == Target::Cpu)
    return in.coreGroups || in.nodes
               ? "--core-groups and --nodes are for the Sunway targets"
               : "";
  if (!is_contained({1U, 2U, 3U, 6U}, in.coreGroups.value_or(1)))
    return "a rank has 1, 2, 3 or 6 core groups";
  if (in.cores || in.march != "native")
    return "--cores and --march are for --target cpu; see --core-groups";
  if (in.target == Target::Sunway && in.command == Command::Run)
    return "a Sunway job is submitted from its folder; to run it here, use "
           "--target sunway-emulator";
  return "";
}

void driver::aimAtSunway(const Invocation &invocation,
                         CompileOptions &options) {
  options.sunwayGroups = invocation.coreGroups.value_or(1);
  options.search.machine =
      sunway::getMachine(options.sunwayGroups, ScalarType::ComplexF32);
  if (!options.memoryIsDefault)
    return;
  uint64_t bound = options.sunwayGroups * sunway::usableGroupMemoryBytes;
  // The emulator has no more memory than this machine.
  options.memoryBytes =
      invocation.target == Target::Sunway
          ? bound
          : std::min(bound, options.memoryBytes.value_or(bound));
}

Error driver::buildSunwayFolder(const Invocation &invocation) {
  const std::string &folder = *invocation.output;
  if (Error error = SunwayJob::checkFolder(folder))
    return error;
  Expected<SunwayJob> job = SunwayJob::create(invocation);
  if (!job)
    return job.takeError();
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  Expected<std::vector<SourceFile>> sources =
      compileToSources(invocation, *input);
  if (!sources)
    return sources.takeError();
  if (Error error = job->write(folder, *sources))
    return error;
  if (SunwayJob::hasCompiler())
    return SunwayJob::make(folder);
  note(invocation, "there is no swgcc here; copy " + folder +
                       " to a Sunway and run make in it");
  return Error::success();
}
