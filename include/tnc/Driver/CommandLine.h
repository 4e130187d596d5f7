//===- CommandLine.h - What the user asks of tnc ----------------*- C++ -*-===//

#ifndef TNC_DRIVER_COMMANDLINE_H
#define TNC_DRIVER_COMMANDLINE_H

#include "tnc/Compiler/Compilation.h"
#include "tnc/Query/Question.h"

#include "llvm/ADT/ArrayRef.h"

namespace tnc::driver {

enum class Command : uint8_t { Compile, Run, Plan, Gen, Help, Version };
enum class TargetKind : uint8_t { Cpu, Sunway, SunwayEmulator };

/// Where the circuit or network comes from, and how to read it.
struct InputRequest {
  /// The input, the arrays of `einsum`, or the layout for `Command::Gen`.
  std::vector<std::string> operands;
  std::optional<std::string> einsum, tensors;
  /// In place of the arrays of `einsum`.
  std::optional<std::vector<std::vector<int64_t>>> shapes;
  std::vector<std::string> parameters;
  /// Whether U has the phase that OpenQASM 3 specifies, or else Qiskit's.
  std::optional<bool> specifiedUPhase;
  std::optional<Precision> precision;
  bool complex = false;
};

/// The machine that the program is for.
struct TargetRequest {
  TargetKind kind = TargetKind::Cpu;
  std::string march = "native";
  std::optional<unsigned> cores, coreGroups, nodes;
  bool mpi = false;
  std::optional<std::string> scratch;
  std::optional<uint64_t> diskBytes, diskBandwidth;
};

/// What tnc itself writes.
struct OutputRequest {
  std::optional<std::string> path, reportFile;
  /// The last stage to run. For C sources or a library this is `Stage::EmitC`.
  std::optional<Stage> emit;
  bool emitSources = false;
  bool emitLibrary = false;
  bool json = false;
};

struct RunRequest {
  /// What `tnc run` hands to the executable as it is.
  std::vector<std::string> arguments;
  /// The parts of those that tnc looks at before it starts a search.
  std::optional<std::string> resultFile, statsFile, checkpointFile;
  /// Half-open.
  std::optional<std::pair<uint64_t, uint64_t>> slices;
  /// The N of `--part K/N`.
  std::optional<uint64_t> parts;
  bool cache = true;
};

struct GenRequest {
  unsigned cycles = 10;
  std::optional<unsigned> qubits, rows, columns;
};

/// A command line whose options fit together. No file has been read yet.
struct Invocation {
  Command command = Command::Compile;
  InputRequest input;
  Question question;
  /// Complete but for what follows from `target`, `seed` and `threads`, and the
  /// default memory bound.
  CompileOptions compile;
  TargetRequest target;
  OutputRequest output;
  RunRequest run;
  GenRequest gen;
  /// Of the search, the samples and a generated circuit.
  std::optional<uint64_t> seed;
  std::optional<unsigned> threads;
  bool quiet = false;
  /// Whether tnc is a guest in another program. It then starts no process and
  /// leaves signals alone, and `compile.search` has the hooks of the caller.
  bool isGuest = false;
};

/// `arguments` follow the program's name. Every error is one of usage.
llvm::Expected<Invocation>
parseCommandLine(llvm::ArrayRef<llvm::StringRef> arguments);

/// The files that the command line names for reading.
std::vector<std::string> getInputFiles(const Invocation &invocation);

std::string getHelp();

/// The word that `--emit` takes for `stage`.
llvm::StringRef getStageName(Stage stage);

} // namespace tnc::driver

#endif // TNC_DRIVER_COMMANDLINE_H
