//===- RunCommand.cpp - Compiling once and running often ------------------===//

#include "Commands.h"
#include "Escalation.h"
#include "Preparation.h"
#include "tnc/npy.h"
#include "tnc/stats.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

/// Does what an executable would for a result without elements.
static Error finishEmptyRun(const RunRequest &run, const Input &input) {
  ScalarType type = std::get<Job>(input.program).networks.front().scalarType;
  ArrayRef<int64_t> shape = *input.emptyResultShape;
  tnc_stats stats = {};
  tnc_error error;
  if ((run.resultFile &&
       !tnc_npy_save(
           run.resultFile->c_str(), isComplex(type) ? 'c' : 'f',
           getElementBytes(getScalarType(isComplex(type), isDouble(type))),
           shape.size(), shape.data(), nullptr, &error)) ||
      (run.statsFile &&
       !tnc_write_stats(&stats, run.statsFile->c_str(), &error)))
    return createStringError(Twine(error.message));
  return Error::success();
}

Error driver::runProgram(const Invocation &invocation) {
  // A guest's runs are too short for an early check to be worth a signal
  // handler.
  if (!invocation.isGuest)
    if (Error error = checkOutputFiles(
            invocation, {invocation.run.resultFile, invocation.run.statsFile,
                         invocation.run.checkpointFile}))
      return error;
  Expected<Input> input = loadInput(invocation);
  if (!input)
    return input.takeError();
  if (input->emptyResultShape)
    return finishEmptyRun(invocation.run, *input);

  Expected<CompiledProgram> program = prepareProgram(invocation, *input);
  if (!program)
    return program.takeError();

  announceLongRun(invocation, *program);
  return runInEnoughRange(invocation, std::move(*input), std::move(*program));
}
