//===- GroupPlan.h - What a CPE does for one group --------------*- C++ -*-===//

#ifndef TNC_LIB_CONVERSION_TNTOSUNWAY_GROUPPLAN_H
#define TNC_LIB_CONVERSION_TNTOSUNWAY_GROUPPLAN_H

#include "Access.h"
#include "Maps.h"
#include "tnc/Conversion/TNToSunway/Model.h"

namespace mlir::tn::sunway {

/// A position in `GroupPlan::buffers`.
using BufferId = unsigned;

/// How long a buffer keeps its contents. The first two kinds share their space.
enum class Life : uint8_t { Setup, Turn, Run };

/// A piece of LDM.
struct LdmBuffer {
  /// That of its variable in the kernel.
  std::string name;
  int64_t bytes = 0;
  Life life = Life::Run;
  int64_t offset = 0;
  /// Where it lies in odd turns, if it is doubled.
  std::optional<int64_t> oddOffset;
};

struct Get {
  Value tensor;
  /// The indices that number the tiles: the tasks', then the terms'.
  Indices loops;
  Transfer transfer;
  tnc_sw_scope readers;
  /// 0 if all tiles are the same, so that it is read once.
  unsigned stream;
  BufferId buffer;
};

/// How often an action runs: once, for each term, or for each finished task.
enum class Phase : uint8_t { Setup, Term, Task };

struct CpeAction {
  enum Kind : uint8_t { Multiply, Permute, Trade } kind;
  Phase phase;
  /// Its place among the steps, the permutations or the trades.
  unsigned number;
  SmallVector<BufferId, 2> inputs;
  BufferId output;
  /// What it writes there.
  int64_t bytes;
};

struct GroupPlan {
  /// Fails, with a diagnostic, if the group does not fit LDM.
  static FailureOr<GroupPlan> create(FuseOp group, const tnc::Machine &machine);

  FuseOp group;
  Access access;
  Transfer put;
  int64_t terms = 1;

  SmallVector<Get> gets;
  /// In order. The last one's output is what is put.
  SmallVector<CpeAction> actions;
  Maps maps;
  SmallVector<Trade, 0> trades;

  SmallVector<LdmBuffer> buffers;
  /// Where the members of `maps` are loaded.
  BufferId stepBuffer = 0, permutationBuffer = 0, tableBuffer = 0;
  int64_t ldmBytes = 0;

  BufferId addBuffer(const Twine &name, int64_t bytes, Life life) {
    buffers.push_back({name.str(), bytes, life});
    return buffers.size() - 1;
  }
  /// The first action of a turn that overwrites what the last turn is putting.
  const CpeAction *getFirstToNeedPut() const;
  /// For one execution on a rank of `coreGroups`.
  tnc::sunway::Work count(unsigned coreGroups) const;
};

} // namespace mlir::tn::sunway

#endif // TNC_LIB_CONVERSION_TNTOSUNWAY_GROUPPLAN_H
