//===- Compilation.cpp - One program on its way to C ----------------------===//

#include "tnc/Compiler/Compilation.h"
#include "NetworkToIR.h"
#include "tnc/Analysis/Resources.h"
#include "tnc/Analysis/TreeModel.h"
#include "tnc/Compiler/Pipeline.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Conversion/TNToSunway/TNToSunway.h"
#include "tnc/Search/TimeModel.h"

#include "mlir/Dialect/EmitC/IR/EmitC.h"
#include "mlir/Parser/Parser.h"
#include "mlir/Pass/PassManager.h"
#include "mlir/Target/Cpp/CppEmitter.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SourceMgr.h"

using namespace mlir;
using namespace tnc;

static_assert(static_cast<int>(Stage::Memory) ==
                  static_cast<int>(tn::Stage::Memory),
              "the driver's stages are the dialect's, and then EmitC");

static Stage getNext(Stage stage) {
  return static_cast<Stage>(static_cast<int>(stage) + 1);
}

static tn::ProgramOp getProgram(ModuleOp module) {
  auto programs = module.getOps<tn::ProgramOp>();
  return programs.empty() ? nullptr : *programs.begin();
}

static tn::TreeOp getOnlyTree(ModuleOp module) {
  auto trees = getProgram(module).getOps<tn::TreeOp>();
  return llvm::hasSingleElement(trees) ? *trees.begin() : nullptr;
}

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

  llvm::Error takeError() { return llvm::createStringError(firstError); }
  LogicalResult adoptModule();
  LogicalResult run(ModuleOp target, function_ref<void(PassManager &)> fill);
  LogicalResult runStages(ModuleOp target, Stage from, Stage last);
  LogicalResult planMemory();
  LogicalResult settle();
  LogicalResult advance();

  CompileOptions options;
  MLIRContext context{MLIRContext::Threading::DISABLED};
  std::string firstError;
  OwningOpRef<ModuleOp> module;
  Stage stage = Stage::Import;

  /// `module` taken on to `Stage::Memory`. Only that tells the true peak memory
  /// of a plan, so it is done as soon as there is one.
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

  if (program.getStage() == tn::Stage::Plan &&
      (options.search.seconds || options.width || options.minSlices > 1))
    program.setStage(tn::Stage::Tree);
  stage = static_cast<Stage>(program.getStage());
  if (stage >= Stage::Plan && (options.memoryIsDefault || !options.memoryBytes))
    options.memoryBytes = program.getMemoryBound();
  program.setMemoryBound(options.memoryBytes);
  if (options.sunwayGroups)
    options.search.machine = sunway::getMachine(
        options.sunwayGroups,
        program.getResultOp().getValue().getType().getScalarType());
  // Tiles and lanes are made for one machine.
  if (stage < Stage::Fuse)
    program.setMachineAttr(
        tn::MachineAttr::get(&context, options.search.machine));
  return stage >= Stage::Plan ? settle() : success();
}

LogicalResult Compilation::State::run(ModuleOp target,
                                      function_ref<void(PassManager &)> fill) {
  PassManager passes(&context, ModuleOp::getOperationName());
  fill(passes);
  return passes.run(target);
}

LogicalResult Compilation::State::runStages(ModuleOp target, Stage from,
                                            Stage last) {
  return run(target, [&](PassManager &passes) {
    for (Stage done = from; done < last; done = getNext(done))
      addStagePasses(passes, getNext(done), options);
  });
}

/// Sets `finished` and `report` for `module` as it is.
LogicalResult Compilation::State::planMemory() {
  if (tn::TreeOp tree = getOnlyTree(*module)) {
    plannedNetwork = tn::exportTree(tree);
    // A plan that no machine can hold can still be costed and saved.
    tn::TreeModel model(tree);
    search::PlanCost cost =
        search::evaluate(model.getProblem(), model.getPlan());
    if (std::exp2(cost.width) * tree.getType().getElementBytes() >
        tn::maxTensorBytes / 2) {
      finished = nullptr;
      report = {cost, cost.peakBytes,
                search::predictSeconds(model.getProblem(), model.getPlan(),
                                       options.search.machine)};
      return success();
    }
  }

  finished = module->clone();
  if (failed(runStages(*finished, std::max(stage, Stage::Plan), Stage::Memory)))
    return failure();
  tn::ProgramOp program = getProgram(*finished);
  report = {tn::getEstimate(program).value_or(search::PlanCost()),
            tn::getPeakBytes(program, tn::getMemoryNeeds(program)),
            tn::predictSeconds(program)};
  if (!options.sunwayGroups)
    return success();
  report->sunway = tn::getSunwayReport(program, options.sunwayGroups);
  if (!report->sunway)
    return failure();
  report->peakBytes = report->sunway->peakBytes;
  report->predictedSeconds = report->sunway->getSeconds(/*ranks=*/1);
  return success();
}

/// Makes the memory bound hold. The search knows nothing of padding, packs or
/// gaps in the arena, so a plan may need slicing to a somewhat lower bound.
LogicalResult Compilation::State::settle() {
  constexpr unsigned maxAttempts = 24;
  constexpr double mebibyte = 0x1p20;
  if (failed(planMemory()))
    return failure();
  if (!options.memoryBytes)
    return success();

  auto bound = static_cast<double>(*options.memoryBytes);
  double target = bound;
  for (unsigned attempt = 0; report->peakBytes > bound; ++attempt) {
    if (stage > Stage::Plan || attempt == maxAttempts)
      return module->emitError(
          llvm::formatv("the memory bound of {0:f1} MiB cannot be met: this "
                        "program takes {1:f1} MiB",
                        bound / mebibyte, report->peakBytes / mebibyte)
              .str());
    if (failed(run(*module,
                   [&](PassManager &passes) {
                     addTighteningPasses(passes, options,
                                         static_cast<uint64_t>(target));
                   })) ||
        failed(planMemory()))
      return failure();
    target -= std::max(report->peakBytes - bound, report->cost.peakBytes / 16);
    target = std::max(target, 1.0);
  }
  return success();
}

LogicalResult Compilation::State::advance() {
  Stage next = getNext(stage);
  if (failed(runStages(*module, stage, next)))
    return failure();
  stage = next;
  if (tn::ProgramOp program = getProgram(*module))
    program.reachStage(static_cast<tn::Stage>(stage));
  return stage == Stage::Plan ? settle() : success();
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
    return state->takeError();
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
    return state->takeError();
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
      return state->takeError();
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
    return state->takeError();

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
      return state->takeError();
  }
  return sources;
}
