//===- Legality.cpp - Whether a program is ready to be lowered ------------===//

#include "tnc/Analysis/Gradient.h"
#include "tnc/Analysis/Memory.h"
#include "tnc/Analysis/StepShape.h"
#include "tnc/Conversion/Common/Addressing.h"
#include "tnc/Conversion/Common/ProgramLowering.h"
#include "tnc/Dialect/Teams.h"
#include "tnc/disk.h"

using namespace mlir;
using namespace mlir::tn;

static LogicalResult verifyLayout(FuseOp group, const tnc::Machine &machine) {
  NamedTensorType type = group.getType();
  if (getVolume(group.getLanes()) * type.getRealBytes() > machine.vectorBytes)
    return group.emitOpError("has more lanes than the machine's vectors");

  bool isLaidOut = group.getSummedIndices().empty() ||
                   getYieldedValue(group.getBody()).getDefiningOp<PackOp>();
  for (ContractOp step : group.getOps<ContractOp>()) {
    StepShape shape(step, machine);
    if (auto block =
            step->getAttrOfType<RegisterBlockAttr>(RegisterBlockAttr::attrName))
      if (block.getRows() != getCount(shape.blockRows) ||
          block.getColumns() != getCount(shape.blockColumns))
        return step.emitOpError("has a block that its layouts do not allow");
    isLaidOut &=
        getStorageType(group, step.getLhs()).getLanes() == group.getLanes() &&
        getStorageType(group, step.getRhs())
            .hasContiguous(shape.getRhsType()) &&
        getStorageType(group, step).getLanes() == group.getLanes();
  }
  if (!isLaidOut)
    return group.emitOpError("is not laid out for the kernels; run -tn-layout");
  return success();
}

static bool needsStorage(Operation *op) {
  if (auto loop = dyn_cast<InnerLoopOp>(op))
    return !loop.closesWithParent();
  if (auto select = dyn_cast<SelectOp>(op))
    return !select.isView();
  if (isSection(op))
    return false;
  return !isa<FuseOp>(op->getParentOp()) ||
         getYieldedValue(op->getBlock()) != op->getResult(0);
}

static LogicalResult verifyOp(Operation *op, ProgramOp program) {
  if (isa<NetworkOp>(op))
    return op->emitOpError("has no order yet; run -tn-find-tree");
  if (isa<TreeOp>(op))
    return op->emitOpError("has no loops yet; run -tn-apply-slices");
  if (isa<SliceLoopOp>(op) &&
      (op->getNextNode() != op->getBlock()->getTerminator() ||
       getYieldedValue(op->getBlock()) != op->getResult(0)))
    return op->emitOpError("must come last, and give its region's value");
  if (SliceLoopOp rows = program.getRowLoop();
      isa<BasisOp, PickOp>(op) && rows && op->getParentOp() != rows)
    return op->emitOpError("reads the bitstring outside the loop over rows");
  if (auto loop = dyn_cast<SliceLoopOp>(op);
      loop && loop.getQubit() &&
      (!program.getRowLoop() || program.getWholeOutput()))
    return op->emitOpError("can have a 'qubit' only around a loop over rows, "
                           "and not with 'whole_output'");
  if (auto group = dyn_cast<FuseOp>(op))
    if (failed(verifyLayout(group, program.getTarget())))
      return failure();

  auto stored = dyn_cast<StoredOp>(op);
  bool isInGroup = isa<FuseOp>(op->getParentOp());
  if (!stored || !needsStorage(op))
    return success();
  if (!stored.getOffset())
    return op->emitOpError("has no storage yet; run -tn-plan-memory");
  if (*stored.getOffset() % TNC_HEADER_BYTES != 0 ||
      (!isInGroup && *stored.getOffset() == 0))
    return op->emitOpError()
           << "needs an aligned offset with room for a header of "
           << TNC_HEADER_BYTES << " bytes";
  return success();
}

static LogicalResult verifyGradient(ProgramOp program) {
  if (!program.getGradient())
    return success();
  if (!program.getGradientAttr().getDerived())
    return program.emitOpError("has no backward pass; run -tn-differentiate");
  std::map<uint32_t, InputOp> variables = getVariableInputs(program);
  for (InputOp input : program.getOps<InputOp>())
    if (auto first = variables.find(input.getPosition());
        first != variables.end() &&
        getArrayShape(first->second) != getArrayShape(input))
      return input.emitOpError("gives its array a second shape");
  WalkResult walked = program.walk([](DerivativeOp op) -> WalkResult {
    if (op->getBlock()->getOps<SliceLoopOp>().empty())
      return success();
    return op.emitOpError("must stand in the innermost loop");
  });
  return failure(walked.wasInterrupted());
}

LogicalResult tn::verifyLowerable(ProgramOp program) {
  if (failed(verifyAddressable(program)) || failed(verifyGradient(program)))
    return failure();
  if (program.getDiskOffset().value_or(0) % TNC_DISK_ALIGNMENT != 0)
    return program.emitOpError()
           << "needs a 'disk_offset' that is a multiple of "
           << TNC_DISK_ALIGNMENT;
  WalkResult walked = program.getBody()->walk<WalkOrder::PreOrder>(
      [&](Operation *op) -> WalkResult { return verifyOp(op, program); });
  return failure(walked.wasInterrupted());
}

FailureOr<SmallVector<ProgramOp>> tn::getProgramsToLower(ModuleOp module) {
  FailureOr<SmallVector<ProgramOp>> programs = getPrograms(module);
  if (failed(programs) || !llvm::all_of(*programs, [](ProgramOp program) {
        return succeeded(verifyLowerable(program));
      }))
    return failure();
  return programs;
}
