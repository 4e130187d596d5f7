//===- Build.h - Driving a compilation for a user ---------------*- C++ -*-===//

#ifndef TNC_LIB_DRIVER_COMMANDS_BUILD_H
#define TNC_LIB_DRIVER_COMMANDS_BUILD_H

#include "Input.h"
#include "Options/CompileOptions.h"
#include "Report.h"
#include "Toolchain/Toolchain.h"
#include "tnc/Driver/Cache.h"

namespace tnc::driver {

/// A compilation as its user sees it. The search shows its progress, and Ctrl-C
/// ends it with the best plan so far.
class Build {
public:
  static llvm::Expected<Build> start(const Invocation &invocation,
                                     const Input &input);

  /// Goes through `last`, or through `Stage::Plan` if that comes first.
  llvm::Error search(Stage last);
  /// What the user is to know about the plan.
  std::vector<std::string> getNotes() const;
  /// Goes through `last`, unless it is past that already, and prints the notes.
  llvm::Error finish(Stage last);
  /// Goes all the way to an executable.
  llvm::Expected<CompiledProgram> compile(const Toolchain &toolchain);

  Compilation compilation;

private:
  Build(Compilation compilation, const Invocation &invocation,
        std::shared_ptr<ProgressLine> progress)
      : compilation(std::move(compilation)), invocation(&invocation),
        progress(std::move(progress)) {}
  llvm::Error advance(Stage last);

  const Invocation *invocation;
  std::shared_ptr<ProgressLine> progress;
};

/// Starts a build and finishes it.
llvm::Expected<Compilation> compileThrough(const Invocation &invocation,
                                           const Input &input, Stage last);

llvm::Expected<std::vector<SourceFile>>
compileToSources(const Invocation &invocation, const Input &input);

/// Takes `input` all the way to an executable.
llvm::Expected<CompiledProgram> buildProgram(const Invocation &invocation,
                                             const Input &input,
                                             const Toolchain &toolchain);

/// Says what `program` will cost, unless it is over in a moment.
void announceLongRun(const Invocation &invocation,
                     const CompiledProgram &program);

} // namespace tnc::driver

#endif // TNC_LIB_DRIVER_COMMANDS_BUILD_H
