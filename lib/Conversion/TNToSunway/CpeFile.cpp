//===- CpeFile.cpp - The C file of the CPEs -------------------------------===//

#include "CpeFile.h"
#include "Comments.h"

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
                 "= {{{2}, {3}, {4}},\n   .rows = {5}, .columns = {6}}",
                 depth, perBatch, spell(map.leading), spell(map.middle),
                 spell(map.trailing), spell(rows), spell(columns));
}

static std::string spell(const Permutation &permutation) {
  const auto &[outer, middle, inner, shuffles] = permutation.description;
  std::string text = formatv("{{.outer = {0}, .middle = {1},\n   .inner = {2}",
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
  void addData(BufferId buffer, StringRef type, ArrayRef<std::string> lines,
               int64_t count);
  void addDescriptions();
  std::string getRoutine(const CpeAction &action);
  std::string getGetName(const Get &get) const {
    return formatv("{0}_get_{1}", name, plan.buffers[get.buffer].name);
  }
  void addGetFunction(const Get &get);
  void addPutFunction();

  Value pointer(OpBuilder &builder, const Twine &text) const {
    return c.literal(builder, text, "tnc_real *");
  }
  void write(OpBuilder &builder, const Twine &text) const {
    emitc::VerbatimOp::create(builder, c.getLoc(), text.str());
  }
  Value locate(OpBuilder &builder, BufferId id, Value turn) const;
  Value advance(OpBuilder &builder, Value start, ArrayRef<Axis> axes,
                Value point) const;
  Value locateTensor(OpBuilder &builder, Value tensor);
  void when(OpBuilder &builder, Value condition,
            function_ref<void(OpBuilder &)> buildBody) const;
  Value ask(OpBuilder &builder, StringRef question, ValueRange arguments) const;

  void buildRequests(OpBuilder &builder, const Transfer &transfer, Value ldm,
                     Value memory, const Get *get);
  void startGet(OpBuilder &builder, const Get &get, Value turn);
  void declareBuffers(OpBuilder &builder);
  void buildSetup(OpBuilder &builder);
  void buildTrade(OpBuilder &builder, const CpeAction &action, Value turn);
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

void KernelBuilder::addData(BufferId buffer, StringRef type,
                            ArrayRef<std::string> lines, int64_t count) {
  if (count == 0)
    return;
  c.addLine("TNC_SW_SHARED");
  OpBuilder builder = c.atFileScope();
  emitc::GlobalOp::create(
      builder, c.getLoc(), (name + "_" + plan.buffers[buffer].name).str(),
      emitc::ArrayType::get({count}, c.getType(type)),
      emitc::OpaqueAttr::get(builder.getContext(),
                             "{\n  " + llvm::join(lines, ",\n  ") + "}"),
      /*extern_specifier=*/false, /*static_specifier=*/true,
      /*const_specifier=*/true);
}

void KernelBuilder::addDescriptions() {
  constexpr size_t entriesPerLine = 10;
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
    definition = formatv(
        "TNC_SW_DEFINE_GEMM({0},\n  .rows = {1}, .columns = {2}, "
        ".lanes = {3}, .rhs_has_lanes = {4})",
        routine, step.rows, step.columns, step.lanes, int(step.rhsHasLanes));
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
  Value even = pointer(builder, buffer.name);
  if (!buffer.oddOffset)
    return even;
  Value odd = pointer(builder, buffer.name + "_odd");
  return c.call(builder, "tnc_sw_alternate", {turn, even, odd}, "tnc_real *");
}

/// Moves `start` to point number `point`, in a statement for each axis.
Value KernelBuilder::advance(OpBuilder &builder, Value start,
                             ArrayRef<Axis> axes, Value point) const {
  int64_t unit = 1;
  for (auto [extent, stride] : coalesce(axes)) {
    if (stride != 0)
      start = c.call(builder, "tnc_sw_advance",
                     {start, point, c.literal(builder, unit),
                      c.literal(builder, extent), c.literal(builder, stride)},
                     "tnc_real *");
    unit *= extent;
  }
  return start;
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
    Value local = advance(body, ldm, packed, number);
    request(body, local, advance(body, memory, transfer.requests, number));
  });
}

Value KernelBuilder::locateTensor(OpBuilder &builder, Value tensor) {
  Value offset = c.literal(builder, offsetOf(tensor));
  if (getViewedTensor(tensor) == tensor)
    return c.call(builder, "TNC_SW_ARENA", offset, "tnc_real *");
  OperandRange operands = group.getTensors();
  Value number =
      c.literal(builder, llvm::find(operands, tensor) - operands.begin());
  return c.call(builder, "TNC_SW_VIEW", {offset, number}, "tnc_real *");
}

void KernelBuilder::addGetFunction(const Get &get) {
  c.addLine(formatv("\n/* Starts to get {0}: {1}. */",
                    plan.buffers[get.buffer].name, describe(get.transfer)));
  auto buildGet = [&](OpBuilder &body, Value turn, Value ldm) {
    Value tile = c.call(body, "tnc_sw_tile", turn, "int64_t");
    Value memory = advance(body, locateTensor(body, get.tensor),
                           getAxes(get.loops, typeOf(get.tensor)), tile);
    buildRequests(body, get.transfer, ldm, memory, &get);
  };
  c.addFunction(getGetName(get), {"static"}, {"int64_t", "tnc_real *"},
                [&](OpBuilder &builder, ValueRange arguments) {
                  when(builder, ask(builder, "tnc_sw_has_turn", arguments[0]),
                       [&](OpBuilder &body) {
                         buildGet(body, arguments[0], arguments[1]);
                       });
                });
}

void KernelBuilder::startGet(OpBuilder &builder, const Get &get, Value turn) {
  c.call(builder, getGetName(get), {turn, locate(builder, get.buffer, turn)});
}

void KernelBuilder::addPutFunction() {
  c.addLine(formatv("\n/* Scales a tile and starts to put it: {0}. */",
                    describe(plan.put)));
  auto buildPut = [&](OpBuilder &builder, ValueRange arguments) {
    Value turn = arguments[0], ldm = arguments[1];
    int64_t reals = plan.actions.back().bytes / group.getType().getRealBytes();
    c.call(builder, "tnc_sw_scale", {ldm, c.literal(builder, reals)});
    Value memory = locateTensor(builder, group);
    if (getCount(plan.access.put) > 1)
      memory =
          advance(builder, memory, getAxes(plan.access.put, group.getType()),
                  c.call(builder, "tnc_sw_task", turn, "int64_t"));
    buildRequests(builder, plan.put, ldm, memory, /*get=*/nullptr);
  };
  c.addFunction((name + "_put").str(), {"static"}, {"int64_t", "tnc_real *"},
                buildPut);
}

//===----------------------------------------------------------------------===//
// The kernel
//===----------------------------------------------------------------------===//

void KernelBuilder::buildTrade(OpBuilder &builder, const CpeAction &action,
                               Value turn) {
  const Trade &trade = plan.trades[action.number];
  int64_t mates = getCount(trade.gained);
  write(builder, describeTrade(trade));
  SmallVector<Value> arguments = {locate(builder, action.output, turn),
                                  locate(builder, action.inputs.front(), turn),
                                  c.literal(builder, action.bytes / mates)};
  bool takesAll = mates == plan.access.teamSize;
  if (!takesAll)
    arguments.push_back(c.literal(builder, formatv("{0:x2}", trade.bits)));
  c.call(builder, takesAll ? "tnc_sw_exchange" : "tnc_sw_trade", arguments);
}

void KernelBuilder::buildAction(OpBuilder &builder, const CpeAction &action,
                                Value turn) {
  if (action.kind == CpeAction::Trade)
    return buildTrade(builder, action, turn);
  bool isStep = action.kind == CpeAction::Multiply;
  if (isStep)
    write(builder,
          describeStep(plan.maps.steps[action.number].op, action.number));
  const LdmBuffer &descriptions =
      plan.buffers[isStep ? plan.stepBuffer : plan.permutationBuffer];
  SmallVector<Value> arguments = {
      c.literal(builder, formatv("&{0}[{1}]", descriptions.name, action.number),
                "const void *"),
      c.literal(builder, plan.buffers[plan.tableBuffer].name, "const void *"),
      locate(builder, action.output, turn)};
  for (BufferId input : action.inputs)
    arguments.push_back(locate(builder, input, turn));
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
          startGet(builder, get, c.add(builder, turn, c.literal(builder, 1)));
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

void KernelBuilder::declareBuffers(OpBuilder &builder) {
  auto getType = [&](BufferId id) -> StringRef {
    if (id == plan.stepBuffer)
      return "tnc_sw_step";
    if (id == plan.permutationBuffer)
      return "tnc_sw_permutation";
    return id == plan.tableBuffer ? "tnc_sw_offset" : "tnc_real";
  };
  for (auto [life, heading] :
       {std::pair(Life::Run, "LDM for the whole run"),
        {Life::Turn, "The work area"},
        {Life::Setup, "The work area before the first turn"}}) {
    std::string lines;
    for (auto [id, buffer] : llvm::enumerate(plan.buffers)) {
      if (buffer.life != life || buffer.bytes == 0)
        continue;
      auto declare = [&](StringRef suffix, int64_t offset) {
        lines +=
            formatv("\nTNC_SW_BUFFER({0}, {1}{2}, {3}); /* {4} B */",
                    getType(id), buffer.name, suffix, offset, buffer.bytes);
      };
      declare("", buffer.offset);
      if (buffer.oddOffset)
        declare("_odd", *buffer.oddOffset);
    }
    if (!lines.empty())
      write(builder, formatv("/* {0}. */{1}", heading, lines));
  }
}

void KernelBuilder::buildSetup(OpBuilder &builder) {
  write(builder, "/* What all tiles need is broadcast once. */");
  for (BufferId id :
       {plan.stepBuffer, plan.permutationBuffer, plan.tableBuffer})
    if (const LdmBuffer &buffer = plan.buffers[id]; buffer.bytes != 0)
      c.call(builder, "tnc_sw_get_description",
             {locate(builder, id, /*turn=*/nullptr),
              c.literal(builder, name + "_" + buffer.name, "const void *"),
              c.literal(builder, buffer.bytes)});
  for (const Get &get : plan.gets) {
    if (get.stream != 0)
      continue;
    Value memory = locateTensor(builder, get.tensor);
    buildRequests(builder, get.transfer,
                  locate(builder, get.buffer, /*turn=*/nullptr), memory, &get);
  }
  for (const Get &get : plan.gets)
    if (get.stream != 0)
      startGet(builder, get, c.literal(builder, 0));
  c.call(builder, "tnc_sw_await_get", c.literal(builder, 0));
  buildPhase(builder, Phase::Setup, /*turn=*/nullptr);
}

void KernelBuilder::buildTurn(OpBuilder &builder, Value turn) {
  buildPhase(builder, Phase::Term, turn);
  auto finishTask = [&](OpBuilder &body) {
    buildPhase(body, Phase::Task, turn);
    c.call(body, (name + "_put").str(),
           {turn, locate(body, plan.actions.back().output, turn)});
  };
  if (plan.terms == 1)
    finishTask(builder);
  else
    when(builder, ask(builder, "tnc_sw_ends_sum", turn), finishTask);
}

static int64_t countTradesInTask(const GroupPlan &plan) {
  int64_t trades = 0;
  for (const CpeAction &action : plan.actions)
    if (action.kind == CpeAction::Trade)
      trades += action.phase == Phase::Term ? plan.terms : 1;
  return trades;
}

void KernelBuilder::buildBody(OpBuilder &builder) {
  declareBuffers(builder);
  Value turns = c.call(builder, "tnc_sw_share_out",
                       {c.literal(builder, getCount(plan.access.put)),
                        c.literal(builder, plan.terms),
                        c.literal(builder, plan.access.teamSize)},
                       "int64_t");
  if (int64_t trades = countTradesInTask(plan); trades > 1)
    c.call(builder, "tnc_sw_expect_trades", c.literal(builder, trades));
  buildSetup(builder);
  Value zero = c.literal(builder, 0);
  Value one = c.literal(builder, 1);
  auto loop = emitc::ForOp::create(builder, c.getLoc(), zero, turns, one);
  OpBuilder body(loop.getBody()->getTerminator());
  buildTurn(body, loop.getInductionVar());
  c.call(builder, "tnc_sw_end", {});
}

void KernelBuilder::build() {
  c.addLine("\n" + describeKernel(plan, name));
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
