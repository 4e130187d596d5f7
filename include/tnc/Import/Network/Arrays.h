//===- Arrays.h - The values of a network's tensors -------------*- C++ -*-===//

#ifndef TNC_IMPORT_NETWORK_ARRAYS_H
#define TNC_IMPORT_NETWORK_ARRAYS_H

#include "tnc/Model/Network.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace tnc {

/// An array of an .npy or .npz file.
struct Array {
  /// What errors call it.
  std::string name;
  std::vector<int64_t> shape;
  /// The narrowest type that NumPy would promote it to.
  ScalarType type = ScalarType::F64;
  /// Whether the file holds integers or booleans.
  bool isIntegral = false;
  /// Row-major, of `type`. Empty if only the header was read.
  std::vector<char> values;
};

enum class ArrayContents : uint8_t { Headers, Values };

/// The arrays of all `paths`, in order. An .npz file contributes `arr_0`,
/// `arr_1` and so on, and at least one. `-` is standard input.
llvm::Expected<std::vector<Array>> readArrays(llvm::ArrayRef<std::string> paths,
                                              ArrayContents contents);

/// NumPy's result type for `arrays`, with double precision in place of
/// integers.
ScalarType getCommonType(llvm::ArrayRef<Array> arrays);

/// As Python prints a tuple: `()`, `(2,)`, `(2, 3)`.
std::string formatShape(llvm::ArrayRef<int64_t> shape);

} // namespace tnc

#endif // TNC_IMPORT_NETWORK_ARRAYS_H
