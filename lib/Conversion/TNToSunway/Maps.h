//===- Maps.h - The permutation maps of a group -----------------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_MAPS_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_MAPS_H

#include "tnc/Conversion/Common/PackPlan.h"
#include "tnc/sunway/plan.h"

namespace mlir::tn::sunway {

struct CpeStep {
  ContractOp op;
  tnc_sw_step description;
  /// Of a register block.
  int64_t rows, columns, lanes;
  bool rhsHasLanes;
  /// For one tile, in whole vectors.
  double flops;
};

struct Permutation {
  tnc_sw_permutation description;
  bool movesVectors;
  int32_t shuffleCount;
  /// The loads, stores and shuffles for one tile.
  double moves;
};

/// Describes steps and permutations to the kernels, with one table of offsets.
class Maps {
public:
  /// Each returns the new item's number. `result` is the layout to store in.
  unsigned addStep(ContractOp step, NamedTensorType result,
                   const tnc::Machine &machine);
  unsigned addPermutation(NamedTensorType from, NamedTensorType to);

  /// DMA moves words, so the table is padded to them.
  int64_t getTableBytes() const {
    return llvm::alignTo(table.size() * sizeof(tnc_sw_offset), 4);
  }

  SmallVector<CpeStep, 0> steps;
  SmallVector<Permutation, 0> permutations;
  SmallVector<int64_t> table;
  /// The entries of maps that list every element.
  double fullEntries = 0;

private:
  tnc_sw_list addList(ArrayRef<Axis> axes);
  tnc_sw_map addMap(ArrayRef<Axis> axes);
};

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_MAPS_H
