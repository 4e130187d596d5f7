//===- Compilation.h - One program on its way to C --------------*- C++ -*-===//

#ifndef TNC_COMPILER_COMPILATION_H
#define TNC_COMPILER_COMPILATION_H

#include "tnc/Compiler/CompileOptions.h"
#include "tnc/Model/Job.h"
#include "tnc/Report/PlanDetails.h"
#include "tnc/Target/PlanReport.h"
#include "tnc/program.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBuffer.h"

#include <memory>

namespace tnc {

struct SourceFile {
  std::string name;
  std::string contents;
  /// How many of its functions can be compiled apart.
  unsigned kernels = 0;
};

/// The function that runs a `tnc_script`, for each type of element.
using InterpreterTable = void (*(*)(ScalarType))(const tnc_frame *);

/// Programs that need no C compiler.
struct InterpretedQuery {
  /// Does not refer to its compilation.
  std::shared_ptr<const tnc_query> query;
  /// By the machine model: one run, and the making of an executable instead.
  double seconds = 0;
  double compileSeconds = 0;
};

/// Takes the programs of one executable through the pipeline. This header keeps
/// MLIR out of the driver. Errors are complete messages, located where the
/// input is.
class Compilation {
public:
  /// `inputName` is the file that diagnostics name.
  static llvm::Expected<Compilation> fromJob(const Job &job,
                                             llvm::StringRef inputName,
                                             const CompileOptions &options);
  /// Resumes from the IR of any stage. A finished plan is searched further only
  /// if `options` have a search time, a width or a number of slices.
  static llvm::Expected<Compilation>
  fromIR(std::unique_ptr<llvm::MemoryBuffer> text,
         const CompileOptions &options);

  Compilation(Compilation &&) noexcept;
  Compilation &operator=(Compilation &&) noexcept;
  ~Compilation();

  /// Runs the stages that are still due, up to and including `last`. Fails if
  /// the program is already past it.
  llvm::Error runThrough(Stage last);
  Stage getStage() const;
  std::string getIR() const;
  /// How many slices the input had, unless they were loops already.
  std::optional<double> getInputSlices() const;

  /// The simplified network's structure with its tree and slices. Available
  /// once this compilation has been at `Stage::Plan`, if that says all.
  llvm::Expected<Network> getPlannedNetwork() const;
  /// Of all programs together. Available from `Stage::Plan` on, unless the
  /// input was already lowered.
  llvm::Expected<PlanReport> getReport() const;
  /// Of the costliest program. Available at `Stage::Plan`.
  llvm::Expected<PlanDetails> getDetails() const;

  /// Whether the trees so far leave any hope that `interpret` will succeed.
  bool mayBeInterpreted() const;
  /// The finished plan, if the interpreter can run it and would be done before
  /// the C compiler. Leaves this compilation as it is.
  std::optional<InterpretedQuery>
  interpret(InterpreterTable interpreters) const;

  /// Runs the remaining stages and returns `program.c` and the data files that
  /// it embeds by relative name, so the C compiler must run in their folder.
  llvm::Expected<std::vector<SourceFile>> getSources();

private:
  struct State;
  explicit Compilation(std::unique_ptr<State> state);
  std::unique_ptr<State> state;
};

} // namespace tnc

#endif // TNC_COMPILER_COMPILATION_H
