//===- ShotsTest.cpp - Files of measured bitstrings and their counts ------===//

#include "Folder.h"

#include "tnc/shots.h"

namespace {

class Shots : public tnc::FolderTest {
protected:
  /// Returns `bits*count ` for each row and then any warning, or the error.
  /// Messages lack the path.
  std::string read(std::string_view text) {
    std::string path = write("shots", text), joined;
    tnc_shots shots;
    if (tnc_error error; !tnc_shots_read(path.c_str(), &format, &shots, &error))
      return error.message + path.size();
    for (size_t i = 0; i < shots.list.count; ++i)
      joined.append(tnc_bitstring_at(&shots.list, i))
          .append(shots.counts ? "*" + std::to_string(shots.counts[i]) : "")
          .append(" ");
    if (*shots.warning.message)
      joined.append(shots.warning.message + path.size());
    tnc_shots_free(&shots);
    return joined;
  }

  void expectRefusal(std::string_view text, std::string_view start) {
    EXPECT_EQ(read(text).substr(0, start.size()), start) << text;
  }

  tnc_shot_format format = {
      .patterns = {"000"}, .wants_counts = true, .knows_bit0 = true};
};

TEST_F(Shots, CountsInAnyColumn) {
  for (const char *text : {
           "100 913\n110 87",
           "    913 100\n     87 110\n",
           "bitstring,count\r\n100,913\r\n110,87\r\n",
           "Counts;Bit string\n913;100\n87;110\n;\n",
           "\"state\",\"shots\"\n\"100\",\"913\"\n\"110\",\"87\"\n",
           ",bits,count\n0,100,913\n1,110,87\n",
           "1\t100\t913\n2\t110\t87\n",
           "100;0,913;913\n110;0,087;87\n",
           "bits,shots,count\n100,1000,913\n110,1000,87\n",
           "100: 913.0\n110: 8.7e1\n",
           "'100,913\n'110,87\n",
           ",0\n100,913\n110,87\n",
           "1 00,913\n1 10,87\n",
           "sep=|\nbits|count\n100|913\n110|87\n",
           "2026-01-05 run 7;;\n\nNote;COUNT;Bitstring\na;913;100\nb;87;110\n",
           "# run count bits\n7 913 100\n7 87 110\n",
       })
    EXPECT_EQ(read(text), "100*913 110*87 ") << text;
}

TEST_F(Shots, CountsThatLookLikeBits) {
  EXPECT_EQ(read("count bits\n101 100\n111 110\n"), "100*101 110*111 ");
  EXPECT_EQ(read("101 100\n111 010\n"), "100*101 010*111 ");
  EXPECT_EQ(read("101 100\n11 110\n"), "100*101 110*11 ");
  EXPECT_EQ(read("100 1\n110 1\n"), "100*1 110*1 ");
  expectRefusal("101 100\n111 110\n", ":1:5: columns 1 and 2 could each be");
}

TEST_F(Shots, OtherColumnsAreNoCounts) {
  for (const char *text : {"100 1 0\n110 0 0\n", "100 0.6 0\n110 -8e-1 0\n",
                           "bits,re,im\n100,1,0\n110,0,0\n",
                           "shot,bits\n1,100\n2,110\n", ",0\n0,100\n1,110\n"})
    EXPECT_EQ(read(text), "100 110 ") << text;
  EXPECT_EQ(
      read("100 0.9\n110 0.1\n"),
      "100 110 : column 2 holds no counts, so each line counts as one shot");
}

TEST_F(Shots, DoubtfulColumnsAreRefused) {
  expectRefusal("100 5 7\n110 6 9\n", ":1:5: column 2 may or may not");
  expectRefusal("bits,energy\n100,5\n", ":2:5: column 2 may or may not");
  expectRefusal("1 100\n2 010\n", ":1:1: column 1 may or may not");
  expectRefusal("100,913\n110,8y\n", ":2:5: expected a count");
  expectRefusal("100,913\n110\n", ":2:4: expected a count");
  expectRefusal("100,913\n110,-4\n", ":2:5: expected a count");
  expectRefusal("bits;count\n100;2.000\n", ":2:5: expected a count");
  expectRefusal("100 2.000\n110 87\n", ":1:5: expected a count");
  expectRefusal("#N/A,100\n87,110\n", ":1:1: expected a count");
  expectRefusal("100,5\n110,\" \n", ":2:6: expected a count");
  expectRefusal("bits,count\n100,\n", ":2:5: expected a count");
  expectRefusal("100,5\n110,6\n010,1,200\n", ":3:10: this row has 3 columns");
  expectRefusal("100 0\n110 0\n", ": all counts are 0");
  expectRefusal("913,100\n87,11\n5,010\n", ":2:4: expected 3 bits, found 2");
}

TEST_F(Shots, Json) {
  for (
      const char *text : {
          R"({"100": 913, "110": 87})",
          "\n{\n \"100\": 913,\n \"110\": 87.0\n}\n",
          R"({"results": [{"data": {"counts": {"0x4": 913, "0x06": 87}}}]})",
          R"({"1 00": 913, "1 10": 87})",
          R"j({"(1, 0, 0)": 913, "(1, 1, 0)": 87})j",
          "Counter({(1, 0, 0): 913, (1, 1, 0): 87})",
          R"({"name": "a \"}", "data": [{'counts': {'100': 913, '110': 87}}]})",
          R"({"measurementProbabilities": {"100": 0.913, "110": 0.087},
               "taskMetadata": {"shots": 1000}, "measurements": null})",
      })
    EXPECT_EQ(read(text), "100*913 110*87 ") << text;
  for (
      const char *text :
      {R"(["100", "110"])", "[[1,0,0],[1,\n1,0]]",
       R"({"measurements": [[1, 0, 0], [1, 1, 0]], "measuredQubits": [0, 1, 4]})"})
    EXPECT_EQ(read(text), "100 110 ") << text;
}

TEST_F(Shots, HexadecimalKeysAreClassicalBits) {
  std::string zeros(40, '0');
  format.patterns[1] = zeros.c_str();
  EXPECT_EQ(read(R"({"0x0":1,"0xA":2})"),
            zeros + "*1 " + zeros.substr(4) + "1010*2 ");
}

TEST_F(Shots, JsonFaults) {
  expectRefusal(R"({"0x9": 9})", ":1:3: this number has more than 3 bits");
  expectRefusal(R"({"100": 0.5})", ":1:9: expected a count");
  expectRefusal("{\"100\": 1,\n\"10\": 1}", ":2:2: expected 3 bits, found 2");
  expectRefusal(R"({"100": 1)", ":2:1: expected ',' or '}'");
  expectRefusal("{\"100\": 1}\n{\"110\": 1}", ":2:1: more follows");
  expectRefusal(R"([{"counts": {}}, {"counts": {}}])",
                ":1:13: the file holds several");
  expectRefusal(R"({"measurements": [[1,0,0]], "measuredQubits": [0,2,1]})",
                ":1:52: the measured qubits are not in rising order");
  expectRefusal("{}", ": there is no bitstring in it");
  expectRefusal(std::string(99, '['),
                ":1:66: the values are nested too deeply");
}

TEST_F(Shots, OnlyTuplesSayWhereBitZeroIs) {
  format.knows_bit0 = false;
  expectRefusal(R"({"100": 913})",
                ":1:3: JSON does not say where bit 0 stands");
  expectRefusal(R"({"measurements": [[1, 0, 0]]})", ":1:19: JSON does not say");
  EXPECT_EQ(read(R"j({"(1, 0, 0)": 913})j"), "100*913 ");
}

} // namespace
