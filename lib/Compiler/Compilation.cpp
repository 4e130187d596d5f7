//===- Compilation.cpp - One program on its way to C ----------------------===//

#include "tnc/Compiler/Compilation.h"
#include "Details.h"
#include "Interpretation.h"
#include "NetworkToIR.h"
#include "Queries.h"
#include "tnc/Compiler/Pipeline.h"
#include "tnc/Conversion/Passes.h"
#include "tnc/Conversion/TNToSunway/TNToSunway.h"

#include "mlir/Dialect/EmitC/IR/EmitC.h"
#include "mlir/Parser/Parser.h"
#include "mlir/Target/Cpp/CppEmitter.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/SourceMgr.h"

using namespace mlir;
using namespace tnc;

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

namespace {
/// Takes the forecast of each program out of the pass manager.
struct TakeForecast : PassWrapper<TakeForecast, OperationPass<tn::ProgramOp>> {
  MLIR_DEFINE_EXPLICIT_INTERNAL_INLINE_TYPE_ID(TakeForecast)
  explicit TakeForecast(std::vector<tn::Forecast> &taken) : taken(taken) {}

  void runOnOperation() override {
    taken.push_back(std::move(*getAnalysis<tn::CachedForecast>().forecast));
    markAllAnalysesPreserved();
  }

  std::vector<tn::Forecast> &taken;
};
} // namespace

struct Compilation::State {
  State();

  llvm::Error getError() const { return llvm::createStringError(firstError); }
  Stage getStage() {
    return programs.empty() ? Stage::EmitC : programs.front().getStage();
  }
  LogicalResult start(const CompileOptions &given);
  LogicalResult run(PassManager &passes, Stage reached);
  /// Runs `passes`, which end in a forecast, and keeps what they find.
  LogicalResult settle(PassManager &passes);
  LogicalResult advance(Stage last);

  MLIRContext context{MLIRContext::Threading::DISABLED};
  std::string firstError;
  OwningOpRef<ModuleOp> module;
  /// Those of the module, so none once it is lowered.
  SmallVector<tn::ProgramOp> programs;
  tn::PlanningOptions options;
  std::optional<double> inputSlices;
  /// That takes a fifth of the time of a job that needs no search.
  bool verifiesEachPass = true;

  std::vector<tn::Forecast> forecasts;
  std::optional<PlanReport> report;
  std::optional<Network> plannedNetwork;
};

Compilation::State::State() {
  context.loadDialect<tn::TNDialect, emitc::EmitCDialect>();
  context.printOpOnDiagnostic(false);
  context.getDiagEngine().registerHandler([this](Diagnostic &diagnostic) {
    if (firstError.empty() &&
        diagnostic.getSeverity() == DiagnosticSeverity::Error)
      firstError = describe(diagnostic);
  });
}

static double countSlices(tn::ProgramOp program) {
  double slices = 1;
  for (tn::TreeOp tree : program.getOps<tn::TreeOp>())
    slices = std::max(slices, tn::getVolume(tree.getSlicing()));
  return slices;
}

LogicalResult Compilation::State::start(const CompileOptions &given) {
  FailureOr<SmallVector<tn::ProgramOp>> found = tn::getPrograms(*module);
  if (failed(found))
    return failure();
  FailureOr<tn::PlanningOptions> planning = tn::configure(*found, given);
  if (failed(planning) ||
      failed(tn::verifyQuery(*module, tn::QueryAttr::lookUp(*module))))
    return failure();
  programs = *found;
  options = *planning;
  if (getStage() < Stage::Loops)
    inputSlices = llvm::sum_of(llvm::map_range(programs, countSlices));
  if (getStage() < Stage::Plan)
    return success();
  auto passes = PassManager::on<tn::ProgramOp>(&context);
  passes.addPass(tn::createFitMemoryPass(options));
  return settle(passes);
}

LogicalResult Compilation::State::run(PassManager &passes, Stage reached) {
  passes.enableVerifier(verifiesEachPass);
  // One by one, so that the first failure ends the search.
  for (tn::ProgramOp program : programs) {
    if (failed(passes.run(program)))
      return failure();
    program.reachStage(reached);
  }
  return success();
}

LogicalResult Compilation::State::settle(PassManager &passes) {
  passes.addPass(std::make_unique<TakeForecast>(forecasts));
  if (failed(run(passes, Stage::Plan)))
    return failure();
  report = addReports(programs, forecasts);
  tn::TreeOp tree = programs.front().getOnlyTree();
  if (programs.size() == 1 && tree)
    plannedNetwork = tn::exportTree(tree);
  return success();
}

/// Goes toward `last` as far as one pass manager can.
LogicalResult Compilation::State::advance(Stage last) {
  Stage from = getStage();
  const tn::Target &target = tn::Target::of(programs.front());
  if (from == Stage::Memory) {
    auto passes = PassManager::on<ModuleOp>(&context);
    tn::buildLowering(passes, target);
    programs.clear();
    return passes.run(*module);
  }
  // The forecasts have done that work already.
  if (from >= Stage::Plan && last >= Stage::Memory &&
      llvm::all_of(forecasts,
                   [](tn::Forecast &each) { return each.finished.get(); })) {
    for (auto [program, forecast] : llvm::zip_equal(programs, forecasts))
      tn::swapPrograms(program, *forecast.finished);
    forecasts.clear();
    return success();
  }
  last = std::min(last, from < Stage::Plan ? Stage::Plan : Stage::Memory);
  auto passes = PassManager::on<tn::ProgramOp>(&context);
  tn::buildPipeline(passes, from, last, options, target);
  return last == Stage::Plan ? settle(passes) : run(passes, last);
}

Compilation::Compilation(std::unique_ptr<State> state)
    : state(std::move(state)) {}
Compilation::Compilation(Compilation &&) noexcept = default;
Compilation &Compilation::operator=(Compilation &&) noexcept = default;
Compilation::~Compilation() = default;

llvm::Expected<Compilation>
Compilation::fromJob(const Job &job, StringRef inputName,
                     const CompileOptions &options) {
  auto state = std::make_unique<State>();
  ModuleOp module =
      ModuleOp::create(FileLineColLoc::get(&state->context, inputName, 0, 0));
  state->module = module;
  if (tn::QueryAttr query = tn::importQuery(job.query, &state->context);
      query != tn::QueryAttr::lookUp(module))
    module->setAttr(tn::QueryAttr::attrName, query);
  uint64_t reserved = getReservedBytes(job);
  for (const Network &network : job.networks)
    fitToQuery(tn::importNetwork(network, module), job.query, reserved,
               options);
  if (failed(state->start(options)))
    return state->getError();
  if (job.keepsTrees) {
    state->verifiesEachPass = false;
    state->options.keepTree = true;
    state->options.search.seconds = 0;
  }
  return Compilation(std::move(state));
}

static LogicalResult verifyLowered(ModuleOp module, IntegerAttr version) {
  if (tn::ProgramOp::canRead(version.getValue().getLimitedValue(INT64_MAX)) &&
      module->hasAttrOfType<DenseIntElementsAttr>(tn::dataAttrName))
    return success();
  return module.emitError(
             "this is not lowered IR of a format version from 1 to ")
         << tn::ProgramOp::formatVersion;
}

llvm::Expected<Compilation>
Compilation::fromIR(std::unique_ptr<llvm::MemoryBuffer> text,
                    const CompileOptions &options) {
  auto state = std::make_unique<State>();
  llvm::SourceMgr sources;
  sources.AddNewSourceBuffer(std::move(text), SMLoc());
  state->module = parseSourceFile<ModuleOp>(sources, &state->context);
  if (!state->module)
    return state->getError();
  auto version =
      (*state->module)->getAttrOfType<IntegerAttr>(tn::versionAttrName);
  if (failed(version ? verifyLowered(*state->module, version)
                     : state->start(options)))
    return state->getError();
  return Compilation(std::move(state));
}

llvm::Error Compilation::runThrough(Stage last) {
  if (getStage() > last)
    return llvm::createStringError("the input is already past that stage");
  while (getStage() < last)
    if (failed(state->advance(last)))
      return state->getError();
  return llvm::Error::success();
}

Stage Compilation::getStage() const { return state->getStage(); }

std::optional<double> Compilation::getInputSlices() const {
  return state->inputSlices;
}

std::string Compilation::getIR() const {
  std::string text;
  llvm::raw_string_ostream os(text);
  state->module->print(os);
  return text;
}

llvm::Expected<Network> Compilation::getPlannedNetwork() const {
  if (!state->plannedNetwork)
    return llvm::createStringError(
        "the program has no single tree that JSON can "
        "describe; save its plan with -o plan.mlir");
  return *state->plannedNetwork;
}

llvm::Expected<PlanReport> Compilation::getReport() const {
  if (!state->report)
    return llvm::createStringError("the program has no plan to report on");
  return *state->report;
}

llvm::Expected<PlanDetails> Compilation::getDetails() const {
  if (getStage() != Stage::Plan)
    return llvm::createStringError(
        "a report needs a plan with its tree, not IR of a later stage");
  auto costliest = std::ranges::max_element(
      state->forecasts, {},
      [](const tn::Forecast &each) { return each.report.cost.executedCost; });
  tn::TreeOp tree =
      state->programs[costliest - state->forecasts.begin()].getOnlyTree();
  if (!tree)
    return llvm::createStringError(
        "the program has no single tree to report on");
  return describePlan(tree, costliest->finished.get());
}

bool Compilation::mayBeInterpreted() const {
  return getStage() < Stage::EmitC && haveSmallTrees(state->programs);
}

std::optional<InterpretedQuery>
Compilation::interpret(InterpreterTable interpreters) const {
  return interpretPrograms(state->programs, state->forecasts, interpreters);
}

llvm::Expected<std::vector<SourceFile>> Compilation::getSources() {
  if (llvm::Error error = runThrough(Stage::EmitC))
    return error;
  SourceFile code = {"program.c"};
  code.kernels =
      llvm::range_size(state->module->getOps<emitc::DeclareFuncOp>());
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
