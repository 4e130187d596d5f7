//===- Description.h - Programs as the runtime knows them -------*- C++ -*-===//

#ifndef TNC_CONVERSION_COMMON_DESCRIPTION_H
#define TNC_CONVERSION_COMMON_DESCRIPTION_H

#include "tnc/Analysis/Profile.h"
#include "tnc/Conversion/Common/ProgramData.h"
#include "tnc/program.h"

#include "llvm/Support/Allocator.h"

namespace mlir::tn {

/// The `tnc_query` of a module's programs, with all that it points to. A
/// lowering prints it as C, and the interpreter runs it as it is. It does not
/// refer to the IR.
class Description {
public:
  /// Gives the `run` and `script` of a stage, for the body of a program or of
  /// one of its outer loops. Adds to `data` and `profile` what they need.
  using StageBuilder = function_ref<tnc_stage(Description &, Block &level)>;

  Description(ArrayRef<ProgramOp> programs, StageBuilder buildStage);
  Description(const Description &) = delete;

  const tnc_query &getQuery() const { return query; }

  /// These copies last as long as the description. An empty array is null.
  template <typename T>
  T *save(ArrayRef<T> values) {
    return values.empty() ? nullptr
                          : const_cast<T *>(values.copy(storage).data());
  }
  const char *save(StringRef text);

  /// Points `member` at that offset of the data, once the data is complete.
  template <typename T>
  void pointIntoData(const T *&member, int64_t offset) {
    pointers.emplace_back(static_cast<void *>(&member), offset);
  }

  ProgramData data;
  SmallVector<ProfileEntry> profile;

private:
  void describeQuery(ProgramOp first);
  void describeGradient(ProgramOp program, tnc_gradient &gradient);
  const tnc_group *describeGroups();

  tnc_query query = {};
  llvm::BumpPtrAllocator storage;
  SmallVector<std::pair<void *, int64_t>> pointers;
};

} // namespace mlir::tn

#endif // TNC_CONVERSION_COMMON_DESCRIPTION_H
