//===- NetworkImportTest.cpp - Network JSON and einsum --------------------===//

#include "tnc/Import/Network/PlanJson.h"
#include "tnc/Import/Network/Reader.h"

#include "gmock/gmock.h"

using namespace tnc;
using testing::ElementsAre;
using testing::HasSubstr;

namespace {

using Shapes = std::vector<std::vector<int64_t>>;

std::vector<Array> makeArrays(const Shapes &shapes) {
  std::vector<Array> arrays;
  for (const auto &shape : shapes)
    arrays.push_back({"arr_" + std::to_string(arrays.size()), shape});
  return arrays;
}

llvm::Expected<ImportedNetwork> readJson(llvm::StringRef text,
                                         const Shapes &shapes = {}) {
  return readNetworkJson(llvm::cantFail(SourceText::decode(text, "n")),
                         makeArrays(shapes));
}

/// The network as in `a2 b3, b3 -> a2`, with each index's extent, or the error.
std::string describe(llvm::Expected<ImportedNetwork> imported) {
  if (!imported)
    return toString(imported.takeError());
  const Network &network = imported->network;
  std::string text;
  auto addIndices = [&](const std::vector<IndexId> &indices) {
    for (IndexId id : indices)
      text += " " + network.indices[id].name + ":" +
              std::to_string(network.indices[id].extent);
  };
  for (const Tensor &tensor : network.tensors) {
    addIndices(tensor.indices);
    text += &tensor == &network.tensors.back() ? " ->" : ",";
  }
  addIndices(network.output);
  return llvm::StringRef(text).ltrim().str();
}

std::string describeEinsum(llvm::StringRef equation, const Shapes &shapes) {
  return describe(readEinsum(equation, makeArrays(shapes)));
}

std::string chainWith(const std::string &members) {
  return R"({"inputs": ["a", "ab", "bc", "c"], "output": [],
             "size_dict": {"a": 2, "b": 3, "c": 4},)"
         "\n" +
         members + "}";
}

TEST(NetworkJson, ReadsEachLayout) {
  for (
      const char *text : {
          R"({"inputs": [["1", "2"], ["2"]], "output": ["1"],
               "size_dict": {"1": 5, "2": 3.0, "unused": 7}})",
          R"({"inputs": ["12", "2"], "output": "1", "size_dict": {"1": 5, "2": 3}})",
          R"({"ixs": [[1, 2], [2]], "iy": [1], "sizes": {"1": 5, "2": 3}})",
          R"({"einsum": {"ixs": [[1, 2], [2]], "iy": [1]}, "size": {"1": 5, "2": 3}})",
          R"(// Edited by hand.
              {"ixs": [[1, 2], [2],], /* "iy": [], */ "iy": [1], "path": null,
               "note": "// [\"", "size": {"1": 5, "2": 3,}, # The end.
              })"}) {
    EXPECT_TRUE(looksLikeJson(text));
    EXPECT_EQ(describe(readJson(text)), "1:5 2:3, 2:3 -> 1:5") << text;
  }
}

TEST(NetworkJson, TakesMissingExtentsFromTheArrays) {
  EXPECT_EQ(describe(readJson(R"({"ixs": ["αβ"], "iy": "β"})", {{2, 3}})),
            "α:2 β:3 -> β:3");
}

TEST(NetworkJson, ReadsEachKindOfTree) {
  auto leaves = [](int a, int b) {
    return R"({"args": [{"tensorindex": )" + std::to_string(a) +
           R"(}, {"tensorindex": )" + std::to_string(b) + "}]}";
  };
  for (const std::string &order : std::vector<std::string>{
           R"("ssa_path": [[2, 3], [0, 1], [4, 5]])",
           R"("ssa_path": [[2], [4, 3], [0, 1], [5, 6]])",
           R"("path": ["einsum_path", [2, 3], [0, 1], [0, 1]])",
           R"("tree": {"args": [)" + leaves(2, 3) + "," + leaves(0, 1) + "]}",
           R"("tree": {"args": [)" + leaves(3, 4) + "," + leaves(1, 2) + "]}"})
    EXPECT_THAT(*llvm::cantFail(readJson(chainWith(order))).network.tree,
                ElementsAre(Step{2, 3}, Step{0, 1}, Step{4, 5}))
        << order;
  EXPECT_THAT(*llvm::cantFail(readJson(chainWith(R"("path": [[3, 2, 1, 0]])")))
                   .network.tree,
              ElementsAre(Step{3, 2}, Step{4, 1}, Step{5, 0}));
}

TEST(NetworkJson, LocatesErrors) {
  for (const auto &[text, message] :
       std::vector<std::pair<std::string, std::string>>{
           {"[1]", "n:1:1: expected a network"},
           {"{\n\"a\" 1}", "n:2:5: invalid JSON: expected :"},
           {"{\"inputs\": [[\n",
            "n:1:14: invalid JSON: the file ends too early"},
           {"{\"ixs\": [[\"\xE9\"]]}",
            "n:1:11: this name is in a legacy code page"},
           {"{} {}", "n:1:4: invalid JSON: text after"},
           {"{'inputs': []}", "n:1:2: JSON strings take double quotes"},
           {std::string(20'000, '['), "n:1:10001: nested more than"},
           {R"({"inputs": []})", "n:1:12: the network has no tensors"},
           {R"({"inputs": [["é", 1.5]]})", "n:1:19: expected an index's name"},
           {R"({"inputs": [[{}]], "inputs": [3]})",
            "n:1:31: expected a list of indices"},
           {R"({"inputs": ["a"]})", "n:1:1: the network has no 'output'"},
           {R"({"ixs": [[1]], "iy": [1, 1]})",
            "n:1:26: index '1' is listed twice"},
           {R"({"ixs": [[1]], "iy": []})", "n:1:10: index '1' has no extent"},
           {R"({"ixs": [[1]], "iy": [], "size": {"1": -2}})",
            "n:1:40: expected an extent"},
           {R"({"ixs": [[1, 1]], "iy": [], "size": {"1": 4e9}})",
            "2^63 elements"},
           {chainWith(R"("ssa_path": [[0, 4]])"),
            "n:3:18: there is no tensor 4"},
           {chainWith(R"("ssa_path": [[0, 1], [1, 2]])"),
            "n:3:23: tensor 1 is contracted twice"},
           {chainWith(R"("path": [[0, 1]])"),
            "n:3:9: 'path' ends with 3 tensors"},
           {chainWith(R"("path": [[]])"), "n:3:10: this step has no operands"},
           {chainWith(R"("sliced_inds": ["z"])"),
            "n:3:17: index 'z' is on no tensor"},
           {chainWith(R"("sliced_inds": ["a"])"),
            "n:3:16: sliced indices need their tree"},
           {chainWith(R"("format": "tnc-plan", "format_version": 3)"),
            "n:3:41: this plan has format version 3"}})
    EXPECT_THAT(describe(readJson(text)), HasSubstr(message));
}

TEST(NetworkJson, SurvivesTheDeepestNesting) {
  EXPECT_THAT(
      describe(readJson(std::string(10'000, '[') + std::string(10'000, ']'))),
      HasSubstr("expected a network"));
}

TEST(NetworkJson, ChecksTheArrays) {
  std::string text = chainWith("");
  EXPECT_THAT(describe(readJson(text, {{2}})),
              HasSubstr("4 tensors, but is given 1 array"));
  EXPECT_THAT(
      describe(readJson(text, {{2}, {2}, {3, 4}, {4}})),
      HasSubstr("n:1:18: this tensor has 2 indices, but arr_1 has shape (2,)"));
}

TEST(PlanJson, RoundTrips) {
  std::string text = chainWith(
      R"("path": [[0, 1], [0, 1], [0, 1]], "sliced_inds": ["c", "a"])");
  Network network = llvm::cantFail(readJson(text)).network;
  network.scalarType = ScalarType::ComplexF32;

  std::string saved;
  llvm::raw_string_ostream os(saved);
  writePlanJson(network, os);

  EXPECT_EQ(describe(readJson(saved)), describe(readJson(text)));
  ImportedNetwork again = llvm::cantFail(readJson(saved));
  EXPECT_EQ(again.network.tree, network.tree);
  EXPECT_THAT(again.network.slices, ElementsAre(2, 0));
  EXPECT_EQ(again.network.scalarType, ScalarType::ComplexF32);
  EXPECT_TRUE(again.isSavedPlan);
}

TEST(Einsum, BroadcastsThroughAnIndexOfItsOwn) {
  EXPECT_EQ(describeEinsum("a...,...a", {{1, 4}, {5, 1, 3}}),
            "a_0:1 ...1:4, ...0:5 ...1_1:1 a:3 -> ...0:5 ...1:4");
}

TEST(Einsum, ResolvesEmptyAxes) {
  EXPECT_EQ(describeEinsum("ab,bc", {{2, 0}, {0, 3}}), ", a:2, c:3 -> a:2 c:3");
  EXPECT_THAT(
      *llvm::cantFail(readEinsum("ba", makeArrays({{2, 0}}))).emptyResultShape,
      ElementsAre(0, 2));
}

TEST(Einsum, LocatesErrors) {
  for (auto [equation, message] :
       {std::pair{"ab,b1", ":1:5: expected a letter"},
        {"a..b,b", ":1:2: expected a letter"},
        {"ab,b->a,b", ":1:8: expected a letter or '...'"},
        {"...a...,b", ":1:5: a second '...'"},
        {"ab", "1 operand, but is given 2 arrays"},
        {"ab,bc",
         ":1:4: this operand has 2 subscripts, but arr_1 has shape (3,)"},
        {"ab,a", ":1:4: 'a' has extent 3 in arr_1 of shape (3,), but extent 2"},
        {"...b,...", "an axis of '...' has extent 3"},
        {"ab,b->z", ":1:7: the output's 'z' is on no operand"},
        {"ab,b->aa", ":1:8: the output repeats 'a'"},
        {"...b,b->", ":1:9: the output lacks '...'"}})
    EXPECT_THAT(describeEinsum(equation, {{2, 3}, {3}}), HasSubstr(message));
  EXPECT_THAT(describeEinsum("aa", {{1, 3}}), HasSubstr("but extent 1"));
}

} // namespace
