//===- Compilation.h - One program on its way to C --------------*- C++ -*-===//

#ifndef TNC_COMPILER_COMPILATION_H
#define TNC_COMPILER_COMPILATION_H

#include "tnc/Conversion/TNToSunway/Model.h"
#include "tnc/Model/Job.h"
#include "tnc/Report/PlanDetails.h"
#include "tnc/Search/Search.h"

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBuffer.h"

#include <memory>

namespace tnc {

/// The stages of the pipeline, in order. Each is named for what it leaves.
enum class Stage : uint8_t {
  Import,
  Simplify,
  Tree,
  Slices,
  Plan,
  Loops,
  Fuse,
  Layout,
  Memory,
  EmitC,
};

inline Stage getNextStage(Stage stage) {
  return static_cast<Stage>(static_cast<int>(stage) + 1);
}

/// Scratch space for tensors that exceed the memory bound.
struct Disk {
  std::string folder;
  uint64_t bytes = 0;
  /// Bytes a second.
  uint64_t bandwidth = 0;
};

struct CompileOptions {
  /// `search.machine` is the target of every pass.
  search::Options search;
  std::optional<unsigned> width;
  /// The bound on the executable's peak memory.
  std::optional<uint64_t> memoryBytes;
  /// Whether the user gave no bound. A saved plan then keeps its own.
  bool memoryIsDefault = false;
  std::optional<Disk> disk;
  uint64_t minSlices = 1;
  bool keepTree = false;
  bool simplify = true;
  bool fuse = true;
  /// The core groups of a Sunway rank, whose table then replaces
  /// `search.machine`. 0 for the CPU target.
  unsigned sunwayGroups = 0;
};

/// What is done about tensors that exceed one level of storage. The overheads
/// are factors on the time; that of slicing is infinite where it cannot be
/// done.
struct StorageChoice {
  llvm::StringRef level;
  bool stacks = true;
  double slicingOverhead = 1;
  double stackingOverhead = 1;
};

/// What a planned program will take.
struct PlanReport {
  search::PlanCost cost;
  /// The executable's peak resident memory.
  double peakBytes = 0;
  /// By the machine model.
  double predictedSeconds = 0;
  double diskBytes = 0;
  /// Empty for a plan that was not made in this compilation.
  std::vector<StorageChoice> storage;
  std::optional<sunway::Report> sunway;
};

struct SourceFile {
  std::string name;
  std::string contents;
  /// How many of its functions can be compiled apart.
  unsigned kernels = 0;
};

/// Takes the programs of one executable through the pipeline. This header keeps
/// MLIR out of the driver. Errors are complete messages, located where the
/// input is.
class Compilation {
public:
  /// `inputName` is the file that diagnostics name.
  static llvm::Expected<Compilation>
  fromJob(const Job &job, llvm::StringRef inputName, CompileOptions options);
  /// Resumes from the IR of any stage. A finished plan is searched further only
  /// if `options` have a search time, a width or a number of slices.
  static llvm::Expected<Compilation>
  fromIR(std::unique_ptr<llvm::MemoryBuffer> text, CompileOptions options);

  Compilation(Compilation &&) noexcept;
  Compilation &operator=(Compilation &&) noexcept;
  ~Compilation();

  /// Runs the stages that are still due, up to and including `last`. Fails if
  /// the program is already past it.
  llvm::Error runThrough(Stage last);
  Stage getStage() const;
  std::string getIR() const;

  /// The simplified network's structure with its tree and slices. Available
  /// once this compilation has been at `Stage::Plan`, if that says all.
  llvm::Expected<Network> getPlannedNetwork() const;
  /// Of all programs together. Available from `Stage::Plan` on, unless the
  /// input was already lowered.
  llvm::Expected<PlanReport> getReport() const;
  /// Of the costliest program. Available at `Stage::Plan`.
  llvm::Expected<PlanDetails> getDetails() const;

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
