//===- KernelLibrary.h - The vector kernels of one program ------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOEMITC_KERNELLIBRARY_H
#define TNC_LIB_CONVERSION_TNTOEMITC_KERNELLIBRARY_H

#include "tnc/Conversion/Common/CBuilder.h"
#include "tnc/Dialect/TNOps.h"

#include "llvm/ADT/StringSet.h"

namespace mlir::tn {

/// Marks a function that any part of the C file may hold.
constexpr StringLiteral kernelSpecifier = "TNC_KERNEL";

/// Where a kernel's result goes: `tnc_sink` in C.
enum class Sink : uint8_t { Scratch, AddToScratch, Result, StreamToResult };

/// Instantiates the kernels of `runtime/include/tnc/kernels`. Ops of one shape
/// share a function, and differ only in a descriptor, so the C compiler's work
/// grows with the number of shapes rather than of steps.
class KernelLibrary {
public:
  KernelLibrary(CBuilder &c, const tnc::Machine &machine)
      : c(c), machine(machine) {}

  /// Calls the kernel for `op`, a step or a pack in a group. `pointers` are to
  /// its operands, then to its result.
  void buildCall(OpBuilder &builder, Operation *op, Sink sink, Value worker,
                 ValueRange pointers);

private:
  struct Kernel {
    std::string function;
    std::string descriptor;
  };

  Kernel getStepKernel(ContractOp step, Sink sink);
  Kernel getPackKernel(PackOp pack, Sink sink);
  /// Defines `name` as a call of `generic` with `constants` appended.
  void instantiate(StringRef name, StringRef generic, StringRef descriptorType,
                   unsigned operandCount, ArrayRef<std::string> constants);

  CBuilder &c;
  tnc::Machine machine;
  llvm::StringSet<> defined;
};

} // namespace mlir::tn

#endif // TNC_LIB_CONVERSION_TNTOEMITC_KERNELLIBRARY_H
