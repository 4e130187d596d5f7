//===- CompileOptions.h - What a user asks of the pipeline ------*- C++ -*-===//

#ifndef TNC_COMPILER_COMPILEOPTIONS_H
#define TNC_COMPILER_COMPILEOPTIONS_H

#include "tnc/Model/Enums.h"
#include "tnc/Search/Search.h"

namespace tnc {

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
  /// A target other than the CPU has a table in place of `search.machine`.
  ProcessorKind target = ProcessorKind::Cpu;
  /// Of a Sunway rank.
  unsigned coreGroups = 1;
  /// Whether every slice loop must reach the root of the tree.
  bool flatLoops = false;
  /// Whether to give the derivatives of the result, by all run-time angles and
  /// by the inputs at `gradientBy`, or by all if that is empty.
  bool gradient = false;
  std::vector<int32_t> gradientBy;
};

} // namespace tnc

#endif // TNC_COMPILER_COMPILEOPTIONS_H
