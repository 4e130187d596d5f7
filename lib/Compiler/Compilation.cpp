//===- Compilation.cpp - One program on its way to C ----------------------===//

#include "tnc/Compiler/Compilation.h"
#include "NetworkToIR.h"
#include "SettledPlan.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Conversion/TNToSunway/TNToSunway.h"

#include "mlir/Dialect/EmitC/IR/EmitC.h"
#include "mlir/Parser/Parser.h"
#include "mlir/Target/Cpp/CppEmitter.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SourceMgr.h"

using namespace mlir;
using namespace tnc;

static_assert(static_cast<int>(Stage::Memory) ==
                  static_cast<int>(tn::Stage::Memory),
              "the driver's stages are the dialect's, and then EmitC");

/// `file:line:column: cause`, or `file: cause` where the line is unknown.
static std::string describe(Diagnostic &diagnostic) {
  auto where = diagnostic.getLocation()->findInstanceOf<FileLineColLoc>();
  if (!where)
    return diagnostic.str();
  std::string place = where.getFilename().str();
  if (where.getLine())
    place += llvm::formatv(":{0}:{1}", where.getLine(), where.getColumn());
  return place + ": " + diagnostic.str();
}

struct Compilation::State {
  explicit State(CompileOptions options);

  llvm::Error getError() const { return llvm::createStringError(firstError); }
  LogicalResult adoptModule();
  void adoptBounds(tn::ProgramOp program);
  LogicalResult settle(bool isFresh);
  LogicalResult advance();

  CompileOptions options;
  MLIRContext context{MLIRContext::Threading::DISABLED};
  std::string firstError;
  OwningOpRef<ModuleOp> module;
  Stage stage = Stage::Import;

  /// `module` taken on to `Stage::Memory`, as soon as there is a plan.
  OwningOpRef<ModuleOp> finished;
  std::optional<PlanReport> report;
  std::optional<Network> plannedNetwork;
};

Compilation::State::State(CompileOptions options)
    : options(std::move(options)) {
  context.loadDialect<tn::TNDialect, emitc::EmitCDialect>();
  context.printOpOnDiagnostic(false);
  context.getDiagEngine().registerHandler([this](Diagnostic &diagnostic) {
    if (firstError.empty() &&
        diagnostic.getSeverity() == DiagnosticSeverity::Error)
      firstError = describe(diagnostic);
  });
}

/// A saved plan keeps its own bounds, unless the user gives others.
void Compilation::State::adoptBounds(tn::ProgramOp program) {
  if (stage >= Stage::Plan && (options.memoryIsDefault || !options.memoryBytes))
    options.memoryBytes = program.getMemoryBound();
  program.setMemoryBound(options.memoryBytes);
  if (options.disk)
    program.setDiskAttr(tn::DiskAttr::get(
        &context, StringAttr::get(&context, options.disk->folder),
        options.disk->bytes, options.disk->bandwidth));
  else if (tn::DiskAttr disk = program.getDiskAttr())
    options.disk = {disk.getFolder().str(), disk.getBytes(),
                    disk.getBandwidth()};
}

/// Finds the stage of `module`, and hands it the target and the memory bound.
LogicalResult Compilation::State::adoptModule() {
  if (auto version =
          (*module)->getAttrOfType<IntegerAttr>(tn::versionAttrName)) {
    stage = Stage::EmitC;
    if (version.getValue() == tn::ProgramOp::formatVersion &&
        (*module)->hasAttrOfType<DenseIntElementsAttr>(tn::dataAttrName))
      return success();
    return module->emitError("this is not lowered IR of format version ")
           << tn::ProgramOp::formatVersion;
  }
  tn::ProgramOp program = getProgram(*module);
  if (!program || !llvm::hasSingleElement(*module->getBody()))
    return module->emitError("the IR must hold exactly one 'tn.program'");
  if (options.keepTree && !program.getOps<tn::NetworkOp>().empty())
    return program.emitError("--keep-tree needs an input that has a tree");

  // Slices that came with a kept tree stay, unless the user asks for others. A
  // search time of 0 adds slices where they are needed, and changes none.
  tn::TreeOp tree = getOnlyTree(*module);
  if (options.keepTree && tree && !tree.getSlicing().empty() &&
      program.getStage() < tn::Stage::Plan && options.memoryIsDefault &&
      !options.search.seconds)
    options.search.seconds = 0;

  if (program.getStage() == tn::Stage::Plan &&
      (options.search.seconds || options.width || options.minSlices > 1))
    program.setStage(tn::Stage::Tree);
  stage = static_cast<Stage>(program.getStage());
  adoptBounds(program);
  if (options.sunwayGroups && options.disk)
    return program.emitError("the Sunway targets keep no tensors on disk");
  if (options.sunwayGroups)
    options.search.machine = sunway::getMachine(
        options.sunwayGroups,
        program.getResultOp().getValue().getType().getScalarType());
  // Tiles and lanes are made for one machine.
  if (stage < Stage::Fuse)
    program.setMachineAttr(
        tn::MachineAttr::get(&context, options.search.machine));
  return stage >= Stage::Plan ? settle(/*isFresh=*/false) : success();
}

LogicalResult Compilation::State::settle(bool isFresh) {
  FailureOr<SettledPlan> plan = settlePlan(std::move(module), stage, options);
  if (failed(plan))
    return failure();
  if (isFresh)
    plan = chooseSlicingOrStacking(std::move(*plan), options);
  module = std::move(plan->module);
  finished = std::move(plan->finished);
  report = plan->report;
  if (tn::TreeOp tree = getOnlyTree(*module))
    plannedNetwork = tn::exportTree(tree);
  return success();
}

LogicalResult Compilation::State::advance() {
  if (failed(runStages(*module, stage, getNextStage(stage), options)))
    return failure();
  stage = getNextStage(stage);
  if (tn::ProgramOp program = getProgram(*module))
    program.reachStage(static_cast<tn::Stage>(stage));
  return stage == Stage::Plan ? settle(/*isFresh=*/true) : success();
}

Compilation::Compilation(std::unique_ptr<State> state)
    : state(std::move(state)) {}
Compilation::Compilation(Compilation &&) noexcept = default;
Compilation &Compilation::operator=(Compilation &&) noexcept = default;
Compilation::~Compilation() = default;

llvm::Expected<Compilation> Compilation::fromNetwork(const Network &network,
                                                     StringRef inputName,
                                                     CompileOptions options) {
  auto state = std::make_unique<State>(std::move(options));
  state->module = tn::importNetwork(
      network, FileLineColLoc::get(&state->context, inputName, 0, 0));
  if (failed(state->adoptModule()))
    return state->getError();
  return Compilation(std::move(state));
}

llvm::Expected<Compilation>
Compilation::fromIR(std::unique_ptr<llvm::MemoryBuffer> text,
                    CompileOptions options) {
  auto state = std::make_unique<State>(std::move(options));
  llvm::SourceMgr sources;
  sources.AddNewSourceBuffer(std::move(text), SMLoc());
  state->module = parseSourceFile<ModuleOp>(sources, &state->context);
  if (!state->module || failed(state->adoptModule()))
    return state->getError();
  return Compilation(std::move(state));
}

llvm::Error Compilation::runThrough(Stage last) {
  if (state->stage > last)
    return llvm::createStringError("the input is already past that stage");
  while (state->stage < last) {
    if (state->finished && last >= Stage::Memory) {
      state->module = std::move(state->finished);
      state->stage = Stage::Memory;
    } else if (failed(state->advance())) {
      return state->getError();
    }
  }
  return llvm::Error::success();
}

Stage Compilation::getStage() const { return state->stage; }

void Compilation::printIR(raw_ostream &os) const { state->module->print(os); }

llvm::Expected<Network> Compilation::getPlannedNetwork() const {
  if (!state->plannedNetwork)
    return llvm::createStringError("the program has no single tree to export");
  return *state->plannedNetwork;
}

llvm::Expected<PlanReport> Compilation::getReport() const {
  if (!state->report)
    return llvm::createStringError("the program has no plan to report on");
  return *state->report;
}

llvm::Expected<std::vector<SourceFile>> Compilation::getSources() {
  if (llvm::Error error = runThrough(Stage::EmitC))
    return error;
  SourceFile code = {"program.c"};
  llvm::raw_string_ostream os(code.contents);
  if (failed(emitc::translateToCpp(*state->module, os)))
    return state->getError();

  auto values =
      (*state->module)->getAttrOfType<DenseElementsAttr>(tn::dataAttrName);
  SourceFile data = {tn::dataFileName.str()};
  data.contents.assign(values.getRawData().begin(), values.getRawData().end());
  if (values.isSplat())
    data.contents.resize(values.getNumElements(), data.contents.front());
  std::vector sources = {std::move(code), std::move(data)};
  for (emitc::FileOp file : state->module->getOps<emitc::FileOp>()) {
    // IR may come from anywhere, so it does not get to choose a path.
    if (file.getId() != tn::cpeFileName)
      continue;
    sources.push_back({tn::cpeFileName.str()});
    llvm::raw_string_ostream text(sources.back().contents);
    if (failed(emitc::translateToCpp(
            file, text, /*declareVariablesAtTop=*/false, file.getId())))
      return state->getError();
  }
  return sources;
}
