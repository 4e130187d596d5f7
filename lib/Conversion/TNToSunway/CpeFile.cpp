//===- CpeFile.cpp - The C file of the CPEs -------------------------------===//

#include "CpeFile.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace mlir;
using namespace mlir::tn;
using namespace mlir::tn::sunway;
using llvm::formatv;

static StringRef getScopeName(tnc_sw_scope scope) {
  return std::array{"TNC_SW_ALONE", "TNC_SW_ROW", "TNC_SW_COLUMN",
                    "TNC_SW_ARRAY"}[scope];
}

static std::string spell(tnc_sw_progression progression) {
  return formatv("{{{0}, {1}}", progression.count, progression.stride);
}

static std::string spell(tnc_sw_list list) {
  return formatv("{{{0}, {1}}", list.count, list.first);
}

static std::string spell(const tnc_sw_moves &moves) {
  return formatv("{{{0}, {1}}", spell(moves.from), spell(moves.to));
}

static std::string spell(const CpeStep &step) {
  const auto &[depth, perBatch, map, rows, columns] = step.description;
  return formatv("{{.depth = {0}, .row_blocks_per_batch = {1},\n   .row_blocks "
                 "= {{{2}, {3}, {4}}, .rows = {5}, .columns = {6}}",
                 depth, perBatch, spell(map.leading), spell(map.middle),
                 spell(map.trailing), spell(rows), spell(columns));
}

static std::string spell(const Permutation &permutation) {
  const auto &[outer, middle, inner, shuffles] = permutation.description;
  std::string text = formatv("{{.outer = {0}, .middle = {1}, .inner = {2}",
                             spell(outer), spell(middle), spell(inner));
  for (auto [number, bits] :
       llvm::enumerate(ArrayRef(shuffles, permutation.shuffleCount)))
    text += formatv(",\n   .shuffles[{0}] = {{{1:x8}, {2:x8}, {3:x4}}", number,
                    bits[0], bits[1], bits[2]);
  return text + "}";
}

static std::string describe(const Transfer &transfer) {
  return formatv("{0} B in blocks of {1} B",
                 transfer.bytes * transfer.requestCount, transfer.blockBytes);
}

namespace {

class KernelBuilder {
public:
  KernelBuilder(const GroupPlan &plan, StringRef name, CBuilder &c,
                llvm::StringSet<> &routines)
      : plan(plan), group(plan.group), name(name), c(c), routines(routines) {}

  void build();

private:
  void addSummary();
  void addData(BufferId buffer, StringRef type, ArrayRef<std::string> lines,
               int64_t count);
  void addDescriptions();
  std::string getRoutine(const CpeAction &action);
  std::string getGetName(const Get &get) const {
    return formatv("{0}_get_{1}", name, get.stream);
  }
  void addGetFunction(const Get &get);
  void addPutFunction();

  Value pointer(OpBuilder &builder, StringRef space, int64_t offset) const {
    return c.literal(builder, space + "(" + Twine(offset) + ")", "tnc_real *");
  }
  Value locate(OpBuilder &builder, BufferId id, Value turn) const;
  Value locateOperand(OpBuilder &builder, Value tensor);
  void when(OpBuilder &builder, Value condition,
            function_ref<void(OpBuilder &)> buildBody) const;
  Value ask(OpBuilder &builder, StringRef question, ValueRange arguments) const;

  void buildRequests(OpBuilder &builder, const Transfer &transfer, Value ldm,
                     Value memory, const Get *get);
  void buildSetup(OpBuilder &builder);
  void buildAction(OpBuilder &builder, const CpeAction &action, Value turn);
  void buildPhase(OpBuilder &builder, Phase phase, Value turn);
  void buildTurn(OpBuilder &builder, Value turn);
  void buildBody(OpBuilder &builder);

  const GroupPlan &plan;
  FuseOp group;
  StringRef name;
  CBuilder &c;
  llvm::StringSet<> &routines;
};

} // namespace

//===----------------------------------------------------------------------===//
// What comes before the kernel
//===----------------------------------------------------------------------===//

void KernelBuilder::addSummary() {
  std::string text =
      formatv("\n/* {0}: steps {1}, tasks {2}, terms {3}, team {4}.\n\n   LDM "
              "offset   bytes",
              name, plan.maps.steps.size(), getCount(plan.access.tasks),
              plan.terms, plan.getTeamSize());
  for (const LdmBuffer &buffer : plan.buffers) {
    if (buffer.bytes != 0)
      text += formatv("\n{0,13} {1,7}  {2}", buffer.offset, buffer.bytes,
                      buffer.role);
    if (buffer.oddOffset)
      text += formatv("\n{0,13} {1,7}  {2}, in odd turns", *buffer.oddOffset,
                      buffer.bytes, buffer.role);
  }
  c.addLine(text + " */");
}

void KernelBuilder::addData(BufferId buffer, StringRef type,
                            ArrayRef<std::string> lines, int64_t count) {
  if (count == 0)
    return;
  c.addLine("TNC_SW_SHARED");
  OpBuilder builder = c.atFileScope();
  emitc::GlobalOp::create(
      builder, c.getLoc(), (name + "_" + plan.buffers[buffer].role).str(),
      emitc::ArrayType::get({count}, c.getType(type)),
      emitc::OpaqueAttr::get(builder.getContext(),
                             "{\n  " + llvm::join(lines, ",\n  ") + "}"),
      /*extern_specifier=*/false, /*static_specifier=*/true,
      /*const_specifier=*/true);
}

void KernelBuilder::addDescriptions() {
  constexpr size_t entriesPerLine = 12;
  const Maps &maps = plan.maps;
  auto spellAll = [](const auto &items) {
    return llvm::map_to_vector(items,
                               [](const auto &item) { return spell(item); });
  };
  addData(plan.stepBuffer, "tnc_sw_step", spellAll(maps.steps),
          std::ssize(maps.steps));
  addData(plan.permutationBuffer, "tnc_sw_permutation",
          spellAll(maps.permutations), std::ssize(maps.permutations));
  SmallVector<std::string> lines;
  for (size_t first = 0; first < maps.table.size(); first += entriesPerLine)
    lines.push_back(
        formatv("{0}", llvm::iterator_range(ArrayRef(maps.table)
                                                .drop_front(first)
                                                .take_front(entriesPerLine))));
  addData(plan.tableBuffer, "tnc_sw_offset", lines,
          maps.getTableBytes() / sizeof(tnc_sw_offset));
}

/// Names the routine that is specialised to `action`, and defines it if need
/// be.
std::string KernelBuilder::getRoutine(const CpeAction &action) {
  std::string routine, definition;
  if (action.kind == CpeAction::Multiply) {
    const CpeStep &step = plan.maps.steps[action.number];
    routine = formatv("gemm_{0}x{1}_lanes{2}{3}", step.rows, step.columns,
                      step.lanes, step.rhsHasLanes ? "_both" : "");
    definition = formatv("TNC_SW_DEFINE_GEMM({0}, .rows = {1}, .columns = {2}, "
                         ".lanes = {3}, .rhs_has_lanes = {4})",
                         routine, step.rows, step.columns, step.lanes,
                         int(step.rhsHasLanes));
  } else {
    const Permutation &permutation = plan.maps.permutations[action.number];
    if (!permutation.movesVectors)
      return "tnc_sw_permute_reals";
    routine = formatv("permute_shuffles{0}", permutation.shuffleCount);
    definition = formatv("TNC_SW_DEFINE_PERMUTE({0}, {1})", routine,
                         permutation.shuffleCount);
  }
  if (routines.insert(routine).second)
    c.addLine(definition);
  return routine;
}

//===----------------------------------------------------------------------===//
// Transfers
//===----------------------------------------------------------------------===//

Value KernelBuilder::locate(OpBuilder &builder, BufferId id, Value turn) const {
  const LdmBuffer &buffer = plan.buffers[id];
  Value even = pointer(builder, "TNC_SW_LDM", buffer.offset);
  if (!buffer.oddOffset)
    return even;
  Value odd = pointer(builder, "TNC_SW_LDM", *buffer.oddOffset);
  return c.call(builder, "tnc_sw_alternate", {turn, even, odd}, "tnc_real *");
}

Value KernelBuilder::ask(OpBuilder &builder, StringRef question,
                         ValueRange arguments) const {
  return emitc::CallOpaqueOp::create(builder, c.getLoc(), builder.getI1Type(),
                                     question, arguments)
      .getResult(0);
}

void KernelBuilder::when(OpBuilder &builder, Value condition,
                         function_ref<void(OpBuilder &)> buildBody) const {
  emitc::IfOp::create(builder, c.getLoc(), condition,
                      [&](OpBuilder &body, Location loc) {
                        buildBody(body);
                        emitc::YieldOp::create(body, loc);
                      });
}

/// Gets a tile, or puts one if there is no `get`.
void KernelBuilder::buildRequests(OpBuilder &builder, const Transfer &transfer,
                                  Value ldm, Value memory, const Get *get) {
  auto request = [&](OpBuilder &body, Value local, Value remote) {
    SmallVector<Value> arguments = {remote, local};
    if (get)
      arguments = {c.literal(body, get->stream),
                   c.literal(body, getScopeName(get->readers)), local, remote};
    for (int64_t size :
         {transfer.bytes, transfer.blockBytes, transfer.gapBytes})
      arguments.push_back(c.literal(body, size));
    c.call(body, get ? "tnc_sw_get" : "tnc_sw_put", arguments);
  };
  if (transfer.requestCount == 1)
    return request(builder, ldm, memory);
  Axis packed = {transfer.requestCount,
                 transfer.bytes / group.getType().getRealBytes()};
  c.loop(builder, transfer.requestCount, [&](OpBuilder &body, Value number) {
    Value local = c.add(body, ldm, buildOffset(c, body, packed, number));
    request(
        body, local,
        c.add(body, memory, buildOffset(c, body, transfer.requests, number)));
  });
}

Value KernelBuilder::locateOperand(OpBuilder &builder, Value tensor) {
  if (getViewedTensor(tensor) == tensor)
    return pointer(builder, "TNC_SW_ARENA", offsetOf(tensor));
  OperandRange operands = group.getTensors();
  return c.literal(builder,
                   formatv("TNC_SW_VIEW({0}, {1})", offsetOf(tensor),
                           llvm::find(operands, tensor) - operands.begin()),
                   "tnc_real *");
}

void KernelBuilder::addGetFunction(const Get &get) {
  c.addLine(formatv("\n/* Starts to get {0}: {1}. */",
                    plan.buffers[get.buffer].role, describe(get.transfer)));
  auto buildGet = [&](OpBuilder &body, Value turn) {
    Value tile = c.call(body, "tnc_sw_tile", turn, "int64_t");
    Indices loops = unite(plan.access.tasks, group.getSummedIndices());
    Value start = locateOperand(body, get.tensor);
    Value reals =
        buildOffset(c, body, getAxes(loops, typeOf(get.tensor)), tile);
    Value memory = c.add(body, start, reals);
    buildRequests(body, get.transfer, locate(body, get.buffer, turn), memory,
                  &get);
  };
  c.addFunction(getGetName(get), {"static"}, {"int64_t"},
                [&](OpBuilder &builder, ValueRange turn) {
                  when(builder, ask(builder, "tnc_sw_has_turn", turn),
                       [&](OpBuilder &body) { buildGet(body, turn.front()); });
                });
}

void KernelBuilder::addPutFunction() {
  c.addLine(
      formatv("\n/* Scales a tile of the result and starts to put it: {0}. */",
              describe(plan.put)));
  c.addFunction(
      (name + "_put").str(), {"static"}, {"int64_t"},
      [&](OpBuilder &builder, ValueRange turn) {
        BufferId outgoing = plan.actions.back().output;
        Value ldm = locate(builder, outgoing, turn.front());
        int64_t reals =
            plan.buffers[outgoing].bytes / group.getType().getRealBytes();
        c.call(builder, "tnc_sw_scale", {ldm, c.literal(builder, reals)});
        Value memory = pointer(builder, "TNC_SW_ARENA", offsetOf(group));
        if (getCount(plan.access.tasks) > 1) {
          Value task = c.call(builder, "tnc_sw_task", turn, "int64_t");
          auto axes = getAxes(plan.access.getPutIndices(), group.getType());
          memory = c.add(builder, memory, buildOffset(c, builder, axes, task));
        }
        buildRequests(builder, plan.put, ldm, memory, /*get=*/nullptr);
      });
}

//===----------------------------------------------------------------------===//
// The kernel
//===----------------------------------------------------------------------===//

void KernelBuilder::buildAction(OpBuilder &builder, const CpeAction &action,
                                Value turn) {
  SmallVector<Value> tiles = {locate(builder, action.output, turn)};
  for (BufferId input : action.inputs)
    tiles.push_back(locate(builder, input, turn));
  if (action.kind == CpeAction::Trade) {
    tiles.push_back(c.literal(builder, plan.buffers[action.output].bytes /
                                           plan.getTeamSize()));
    c.call(builder, "tnc_sw_exchange", tiles);
    return;
  }

  bool isStep = action.kind == CpeAction::Multiply;
  const LdmBuffer &descriptions =
      plan.buffers[isStep ? plan.stepBuffer : plan.permutationBuffer];
  SmallVector<Value> arguments = {
      c.literal(builder,
                formatv("TNC_SW_{0}({1}, {2})", isStep ? "STEP" : "PERMUTATION",
                        descriptions.offset, action.number),
                "const void *"),
      c.literal(
          builder,
          formatv("TNC_SW_TABLE({0})", plan.buffers[plan.tableBuffer].offset),
          "const void *")};
  arguments.append(tiles);
  if (isStep) {
    bool accumulates =
        plan.terms > 1 && action.number + 1 == plan.maps.steps.size();
    arguments.push_back(accumulates ? ask(builder, "tnc_sw_continues_sum", turn)
                                    : c.literal(builder, 0));
  }
  c.call(builder, getRoutine(action), arguments);
}

/// An operand's next tile is asked for as soon as it has a buffer to go to, and
/// a transfer is waited for as late as can be.
void KernelBuilder::buildPhase(OpBuilder &builder, Phase phase, Value turn) {
  for (const CpeAction &action : plan.actions) {
    if (action.phase != phase)
      continue;
    auto streams = llvm::make_filter_range(plan.gets, [&](const Get &get) {
      return get.stream != 0 && llvm::is_contained(action.inputs, get.buffer);
    });
    auto prefetch = [&](bool doubled) {
      for (const Get &get : streams)
        if (plan.buffers[get.buffer].oddOffset.has_value() == doubled)
          c.call(builder, getGetName(get),
                 c.add(builder, turn, c.literal(builder, 1)));
    };
    for (const Get &get : streams)
      c.call(builder, "tnc_sw_await_get", c.literal(builder, get.stream));
    prefetch(/*doubled=*/true);
    if (&action == plan.getFirstToNeedPut())
      c.call(builder, "tnc_sw_await_puts", {});
    buildAction(builder, action, turn);
    prefetch(/*doubled=*/false);
  }
}

void KernelBuilder::buildSetup(OpBuilder &builder) {
  emitc::VerbatimOp::create(builder, c.getLoc(),
                            "/* What all tiles need is broadcast once. */");
  for (BufferId id :
       {plan.stepBuffer, plan.permutationBuffer, plan.tableBuffer})
    if (const LdmBuffer &buffer = plan.buffers[id]; buffer.bytes != 0)
      c.call(builder, "tnc_sw_get_description",
             {locate(builder, id, /*turn=*/nullptr),
              c.literal(builder, name + "_" + buffer.role, "const void *"),
              c.literal(builder, buffer.bytes)});
  for (const Get &get : plan.gets) {
    if (get.stream != 0)
      continue;
    Value memory = locateOperand(builder, get.tensor);
    buildRequests(builder, get.transfer,
                  locate(builder, get.buffer, /*turn=*/nullptr), memory, &get);
  }
  for (const Get &get : plan.gets)
    if (get.stream != 0)
      c.call(builder, getGetName(get), c.literal(builder, 0));
  c.call(builder, "tnc_sw_await_get", c.literal(builder, 0));
  buildPhase(builder, Phase::Setup, /*turn=*/nullptr);
}

void KernelBuilder::buildTurn(OpBuilder &builder, Value turn) {
  buildPhase(builder, Phase::Term, turn);
  auto finishTask = [&](OpBuilder &body) {
    buildPhase(body, Phase::Task, turn);
    c.call(body, (name + "_put").str(), turn);
  };
  if (plan.terms == 1)
    finishTask(builder);
  else
    when(builder, ask(builder, "tnc_sw_ends_sum", turn), finishTask);
}

void KernelBuilder::buildBody(OpBuilder &builder) {
  Value turns = c.call(builder, "tnc_sw_share_out",
                       {c.literal(builder, getCount(plan.access.tasks)),
                        c.literal(builder, plan.terms),
                        c.literal(builder, plan.getTeamSize())},
                       "int64_t");
  buildSetup(builder);
  Value zero = c.literal(builder, 0);
  Value one = c.literal(builder, 1);
  auto loop = emitc::ForOp::create(builder, c.getLoc(), zero, turns, one);
  OpBuilder body(loop.getBody()->getTerminator());
  buildTurn(body, loop.getInductionVar());
  c.call(builder, "tnc_sw_end", {});
}

void KernelBuilder::build() {
  addSummary();
  addDescriptions();
  for (const Get &get : plan.gets)
    if (get.stream != 0)
      addGetFunction(get);
  addPutFunction();
  c.addLine("");
  c.addFunction(name, {}, {"tnc_sw_launch *"},
                [&](OpBuilder &builder, ValueRange launch) {
                  Value started =
                      ask(builder, "tnc_sw_begin",
                          {launch.front(), c.literal(builder, plan.ldmBytes)});
                  when(builder, started,
                       [&](OpBuilder &body) { buildBody(body); });
                });
}

void tn::sunway::addKernel(const GroupPlan &plan, StringRef name, CBuilder &c,
                           llvm::StringSet<> &routines) {
  KernelBuilder(plan, name, c, routines).build();
}
