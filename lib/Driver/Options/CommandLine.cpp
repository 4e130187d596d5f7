//===- CommandLine.cpp - What the user asks of tnc ------------------------===//

#include "tnc/Driver/CommandLine.h"

#include "Options.h"
#include "tnc/Import/Text.h"
#include "tnc/options.h"

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;
using namespace tnc;
using namespace tnc::driver;

/// In the order of `Command`.
static constexpr StringRef commandNames[] = {"compile", "run",  "plan",
                                             "gen",     "help", "version"};

static std::string getSpelling(Command command) {
  if (command == Command::Compile)
    return "'tnc INPUT'";
  return formatv("'tnc {0}'", commandNames[static_cast<size_t>(command)]);
}

static Error refuseCommand(const Option &option, ArrayRef<Command> commands,
                           Command command) {
  std::string hint;
  if (option.name == "-o")
    hint = "; --output saves the result";
  else if (option.name == "--output")
    hint = "; -o names the file to write";
  else if (option.forwarded && command == Command::Compile)
    hint = "; give it to the executable";
  return createStringError(
      formatv("{0} is for {1}, not for {2}{3}", option.name,
              join(map_range(commands, getSpelling), " and "),
              getSpelling(command), hint));
}

static Expected<const Option &> findOption(StringRef name, Command command) {
  StringRef nearest;
  unsigned nearestDistance = 3;
  for (const OptionGroup &group : getOptionGroups())
    for (const Option &option : group.options) {
      if (option.name == name) {
        ArrayRef<Command> commands =
            option.commands.empty() ? group.commands : option.commands;
        if (!is_contained(commands, command))
          return refuseCommand(option, commands, command);
        return option;
      }
      unsigned distance = option.name.edit_distance(name);
      if (distance < nearestDistance && 2 * distance < name.size())
        std::tie(nearest, nearestDistance) = std::tie(option.name, distance);
    }

  return createStringError(
      "unknown option " + quoteText(name) +
      (nearest.empty() ? "" : "; did you mean " + nearest.str() + "?"));
}

/// The options that the executable's parser reads, each as one word.
using BorrowedWords = MapVector<const Option *, std::string>;

/// Consumes one option with its value.
static Error parseOption(ArrayRef<StringRef> &arguments, Invocation &invocation,
                         BorrowedWords &borrowed) {
  StringRef word = arguments.consume_front();
  auto [name, value] = word.split('=');
  Expected<const Option &> option =
      findOption(name == "-h" ? "--help" : name, invocation.command);
  if (!option)
    return option.takeError();

  bool isFlag = option->valueName.empty();
  if (isFlag && word != name)
    return createStringError(name + " takes no value");
  if (!isFlag && word == name) {
    if (arguments.empty() || arguments.front().starts_with("--"))
      return createStringError(name + " needs a value: " + name + " " +
                               option->valueName);
    value = arguments.consume_front();
  }
  // These two can be longer than the system lets a word be.
  std::optional<SourceText> file;
  if ((name == "--einsum" || name == "--shapes") && value.consume_front("@")) {
    if (Error error = SourceText::load(value).moveInto(file))
      return error;
    value = file->getText().trim();
  }
  // The last use of an option counts, but the executable takes only one.
  if (!option->store)
    borrowed[&*option] = isFlag ? name.str() : (name + "=" + value).str();
  else if (Error error = option->store(invocation, value))
    return createStringError(formatv("{0} takes {1}, not {2}", name,
                                     toString(std::move(error)),
                                     quoteText(value)));
  return Error::success();
}

/// Sets `field` unless the option was not given, which zero stands for.
template <typename Field, typename Value>
static void take(std::optional<Field> &field, Value value) {
  if (value)
    field = value;
}

static Error readBorrowed(BorrowedWords words, Invocation &in) {
  std::vector<char *> arguments = {nullptr};
  for (auto &[option, word] : words) {
    arguments.push_back(word.data());
    if (option->forwarded)
      in.run.arguments.push_back(word);
  }
  tnc_options given;
  scope_exit release([&] { free(static_cast<void *>(given.assignments)); });
  if (tnc_error error; !tnc_parse_options(
          &given, static_cast<int>(arguments.size()), arguments.data(), &error))
    return createStringError(Twine(error.message));
  take(in.input.tensors, given.tensors);
  take(in.question.bitstring, given.bitstring);
  take(in.question.bitstrings, given.bitstrings);
  take(in.question.xeb, given.xeb);
  take(in.question.parameterFile, given.parameters);
  take(in.question.samples, given.samples);
  take(in.run.resultFile, given.output);
  take(in.run.statsFile, given.stats);
  take(in.run.checkpointFile, given.checkpoint);
  take(in.run.parts, given.part.count);
  take(in.threads, given.threads);
  if (given.slices.is_given)
    in.run.slices = {given.slices.begin,
                     given.slices.has_end ? given.slices.end : UINT64_MAX};
  if (given.has_seed)
    in.seed = given.seed;
  in.question.bit0 = static_cast<BitZero>(given.bit0);
  in.quiet = given.quiet;
  return Error::success();
}

Expected<Invocation> driver::parseCommandLine(ArrayRef<StringRef> arguments) {
  Invocation invocation;
  if (!arguments.empty() && is_contained(commandNames, arguments.front()))
    invocation.command = static_cast<Command>(
        find(commandNames, arguments.consume_front()) - commandNames);

  BorrowedWords borrowed;
  bool optionsEnded = false;
  while (invocation.command < Command::Help && !arguments.empty()) {
    StringRef word = arguments.front();
    if (optionsEnded || word == "-" || !word.starts_with("-")) {
      invocation.input.operands.push_back(arguments.consume_front().str());
    } else if (word == "--") {
      optionsEnded = true;
      arguments = arguments.drop_front();
    } else if (Error error = parseOption(arguments, invocation, borrowed)) {
      return error;
    }
  }
  if (invocation.command >= Command::Help)
    return invocation;

  if (Error error = readBorrowed(std::move(borrowed), invocation))
    return error;
  std::string conflict = findConflict(invocation);
  if (!conflict.empty())
    return createStringError(conflict);
  return invocation;
}

std::vector<std::string> driver::getInputFiles(const Invocation &invocation) {
  std::vector<std::string> files = invocation.input.operands;
  for (const auto *file :
       {&invocation.input.tensors, &invocation.question.bitstrings,
        &invocation.question.xeb, &invocation.question.expect,
        &invocation.question.parameterFile})
    if (*file)
      files.push_back(**file);
  return files;
}
