//===- Input.cpp - Reading whatever INPUT is ------------------------------===//

#include "Input.h"

#include "tnc/Driver/Files.h"
#include "tnc/Import/Circuit/Amplitudes.h"
#include "tnc/Import/Circuit/Reader.h"
#include "tnc/Import/Network/Reader.h"
#include "tnc/bitstrings.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

namespace {
struct OptionUse {
  StringRef name;
  bool isGiven;
};
} // namespace

/// Fails with `<option> <reason>` if any of `options` is given.
static Error refuse(ArrayRef<OptionUse> options, const Twine &reason) {
  for (const OptionUse &option : options)
    if (option.isGiven)
      return createStringError(option.name + " " + reason);
  return Error::success();
}

//===----------------------------------------------------------------------===//
// Circuits
//===----------------------------------------------------------------------===//

/// Checks the whole file now rather than after the search.
static Expected<std::string> readFirstBitstring(const std::string &path,
                                                const char *pattern) {
  tnc_error error;
  tnc_bitstrings list;
  if (!tnc_bitstrings_read(path.c_str(), pattern, &list, &error))
    return createStringError(Twine(error.message));
  std::string first = tnc_bitstring_at(&list, 0);
  tnc_bitstrings_free(&list);
  return first;
}

static Expected<std::string> getBitstring(const Invocation &invocation,
                                          unsigned qubits) {
  std::string bits = invocation.bitstring
                         ? StringRef(*invocation.bitstring).trim().lower()
                         : std::string(qubits, '0');
  // The circuit's importer words the error.
  if (bits.size() != qubits)
    return bits;
  for (auto [first, last] : invocation.open) {
    if (last >= qubits)
      return createStringError(formatv(
          "--open names qubit {0}, but the circuit's qubits are 0 to {1}", last,
          qubits - 1));
    std::fill(bits.begin() + first, bits.begin() + last + 1, 'x');
  }
  if (!invocation.bitstrings || isStream(*invocation.bitstrings))
    return bits;

  // Without --open, the file says which places are open.
  if (invocation.open.empty()) {
    Expected<std::string> first =
        readFirstBitstring(*invocation.bitstrings, nullptr);
    if (!first || first->size() == qubits)
      return first;
  }
  return readFirstBitstring(*invocation.bitstrings, bits.c_str());
}

static Expected<Input> loadCircuit(const Invocation &invocation,
                                   const SourceText &source) {
  if (Error error =
          refuse({{"--tensors", invocation.tensors.has_value()},
                  {"--keep-tree", invocation.compile.keepTree}},
                 "is for networks, but " + source.getName() + " is a circuit"))
    return error;
  Expected<CircuitParameters> parameters =
      parseCircuitParameters(invocation.parameters);
  if (!parameters)
    return parameters.takeError();
  Expected<Circuit> circuit = readCircuit(source, *parameters);
  if (!circuit)
    return circuit.takeError();
  Expected<std::string> bits = getBitstring(invocation, circuit->numQubits);
  if (!bits)
    return bits.takeError();
  Expected<Network> network = buildAmplitudeNetwork(*circuit, *bits);
  if (!network)
    return network.takeError();

  network->scalarType =
      getScalarType(true, invocation.doublePrecision.value_or(false));
  Input input{source.getName().str()};
  if (invocation.command == Command::Run) {
    replace(*network->bitstring, '1', '0');
    if (invocation.bitstring)
      input.executableArguments = {"--bitstring", *bits};
  }
  input.program = std::move(*network);
  return input;
}

//===----------------------------------------------------------------------===//
// Networks
//===----------------------------------------------------------------------===//

/// Reads `--einsum` if there is no `json`.
static Expected<Input> loadNetwork(const Invocation &invocation,
                                   const SourceText *json) {
  Input input{json ? json->getName().str() : "<einsum>"};
  if (Error error =
          refuse({{"--bitstring", invocation.bitstring.has_value()},
                  {"--bitstrings", invocation.bitstrings.has_value()},
                  {"--open", !invocation.open.empty()},
                  {"--param", !invocation.parameters.empty()}},
                 "is for circuits, but " + input.name + " is a network"))
    return error;

  std::vector<std::string> files =
      json ? std::vector<std::string>() : invocation.operands;
  if (invocation.tensors)
    files.push_back(*invocation.tensors);
  bool running = invocation.command == Command::Run;
  bool handOver = running && files.size() == 1 && !isStream(files.front());
  bool onlyReporting =
      invocation.command == Command::Plan && !invocation.output;
  Expected<std::vector<Array>> arrays =
      readArrays(files, handOver || onlyReporting ? ArrayContents::Headers
                                                  : ArrayContents::Values);
  if (!arrays)
    return arrays.takeError();
  Expected<ImportedNetwork> imported =
      json ? readNetworkJson(*json, std::move(*arrays))
           : readEinsum(*invocation.einsum, std::move(*arrays));
  if (!imported)
    return imported.takeError();

  Network &network = imported->network;
  bool takesValues =
      std::holds_alternative<InputSource>(network.tensors.front().source);
  if (running && takesValues && files.empty())
    return json->error(
        imported->isSavedPlan
            ? "a plan in JSON holds structure only, no gates or values; give "
              "values with --tensors, or save the plan with -o plan.mlir"
            : "the network has no values; give them with --tensors FILE.npz");
  if (invocation.compile.keepTree && takesValues && !network.tree)
    return createStringError(input.name + ": there is no tree for --keep-tree "
                                          "to keep, as 'ssa_path' or 'path'");

  network.scalarType = getScalarType(
      invocation.complex || isComplex(network.scalarType),
      invocation.doublePrecision.value_or(isDouble(network.scalarType)));
  if (handOver && takesValues)
    input.executableArguments = {"--tensors", files.front()};
  input.program = std::move(network);
  input.emptyResultShape = std::move(imported->emptyResultShape);
  return input;
}

//===----------------------------------------------------------------------===//
// IR
//===----------------------------------------------------------------------===//

static bool looksLikeIR(StringRef text) {
  while ((text = text.ltrim()).starts_with("//"))
    text = text.substr(text.find('\n'));
  // Definitions of aliases, as in `#loc1 = loc(unknown)`, may come first.
  if (text.consume_front("#") || text.consume_front("!"))
    return text.drop_while([](char c) { return isAlnum(c) || c == '_'; })
        .starts_with(" = ");
  text.consume_front("\"");
  return any_of(
      ArrayRef<StringRef>{"module", "builtin.", "tn.", "func.", "emitc."},
      [&](StringRef start) { return text.starts_with(start); });
}

static Expected<Input> loadIR(const Invocation &invocation,
                              const SourceText &source) {
  if (Error error =
          refuse({{"--open", !invocation.open.empty()},
                  {"--param", !invocation.parameters.empty()},
                  {"--precision", invocation.doublePrecision.has_value()},
                  {"--complex", invocation.complex}},
                 "cannot change " + source.getName() +
                     ", which is IR; give it with the original input"))
    return error;
  if (invocation.command != Command::Run)
    if (Error error = refuse({{"--bitstring", invocation.bitstring.has_value()},
                              {"--tensors", invocation.tensors.has_value()}},
                             "cannot change " + source.getName() +
                                 ", which is IR; give it to the executable"))
      return error;

  Input input{source.getName().str(), source.getText().str()};
  if (invocation.bitstring)
    append_values(input.executableArguments, "--bitstring",
                  *invocation.bitstring);
  if (invocation.tensors)
    append_values(input.executableArguments, "--tensors", *invocation.tensors);
  return input;
}

//===----------------------------------------------------------------------===//
// Any input
//===----------------------------------------------------------------------===//

Expected<Input> driver::loadInput(const Invocation &invocation) {
  if (invocation.einsum)
    return loadNetwork(invocation, nullptr);

  const std::string &path = invocation.operands.front();
  Expected<SourceText> source = SourceText::load(path);
  if (!source) {
    if (StringRef(path).ends_with(".npy") || StringRef(path).ends_with(".npz"))
      return createStringError(toString(source.takeError()) +
                               "; arrays go with --einsum or --tensors");
    return source.takeError();
  }

  StringRef text = source->getText();
  if (recognizeCircuit(text))
    return loadCircuit(invocation, *source);
  if (looksLikeJson(text))
    return loadNetwork(invocation, &*source);
  if (looksLikeIR(text))
    return loadIR(invocation, *source);
  text = text.ltrim();
  if (text.empty())
    return source->error("the file is empty");
  return source->errorAt(
      text.begin(), "expected a circuit (qsim, qFlex, OpenQASM), a network "
                    "(JSON) or IR, found " +
                        quoteText(text.split('\n').first));
}

std::vector<std::string> driver::getInputFiles(const Invocation &invocation) {
  std::vector<std::string> files = invocation.operands;
  for (const auto *file : {&invocation.tensors, &invocation.bitstrings})
    if (*file)
      files.push_back(**file);
  return files;
}
