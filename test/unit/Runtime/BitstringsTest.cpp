//===- BitstringsTest.cpp - Files that list bitstrings --------------------===//

#include "Folder.h"

#include "tnc/bitstrings.h"

#include <algorithm>

namespace {

class Bitstrings : public tnc::FolderTest {
protected:
  /// Returns the bitstrings with a space after each, or the error past its
  /// path.
  std::string read(std::string_view text, const char *pattern = nullptr) {
    std::string path = write("list", text), joined;
    tnc_bitstrings list;
    tnc_error error;
    if (!tnc_bitstrings_read(path.c_str(), pattern, &list, &error))
      return error.message + path.size();
    for (size_t i = 0; i < list.count; ++i)
      joined.append(tnc_bitstring_at(&list, i)).append(" ");
    tnc_bitstrings_free(&list);
    return joined;
  }
};

std::string encode(std::u32string_view text, int bytes, bool bigEndian) {
  std::string encoded;
  for (char32_t code : text)
    for (int i = 0; i < bytes; ++i)
      encoded += static_cast<char>(code >> 8 * (bigEndian ? bytes - 1 - i : i));
  return encoded;
}

TEST_F(Bitstrings, AsPeopleSaveThem) {
  for (const char *text : {
           "01x\n10x\n",
           "01X\r\n10x",
           "01x\r10x\r",
           "\ufeff01x\n\n \t10x \u00a0\n",
           "bitstring,count\n01x,7\n,,\n10x,9\n",
           "# a comment\n\"bits\";\"p\"\n\"01x\";0,5\n'10x' # another\n",
           "Z\xe4hlung \xe9\n01x: 3\n10x\t0.5 -0.5\n",
       })
    EXPECT_EQ(read(text), "01x 10x ") << text;
}

TEST_F(Bitstrings, WideEncodings) {
  for (int bytes : {2, 4})
    for (bool bigEndian : {false, true})
      for (const char32_t *text : {U"\ufeffr\u00e9sultat\r\n0\r\n1", U"0\n1\n"})
        EXPECT_EQ(read(encode(text, bytes, bigEndian)), "0 1 ");
}

TEST_F(Bitstrings, LongList) {
  std::string text;
  for (int i = 0; i < 5000; ++i)
    text += i % 3 ? "0110 " : "1001 ";
  std::string lines = text;
  std::ranges::replace(lines, ' ', '\n');
  EXPECT_EQ(read(lines), text);
}

TEST_F(Bitstrings, FaultsAreLocated) {
  EXPECT_EQ(read("010\r\n\r\n  01\r\n"), ":3:3: expected 3 bits, found 2");
  EXPECT_EQ(read("010\n", "0000"), ":1:1: expected 4 bits, found 3");
  EXPECT_EQ(read("010\n", "00x"), ":1:3: this qubit is open, so it must be x");
  EXPECT_EQ(read("010\n0x0"),
            ":2:2: this qubit is not open, so it must be 0 or 1");
  EXPECT_EQ(read("010\n,011"), ":2:1: the first column is empty");
  EXPECT_EQ(read("bits\nmore\n"), ":2:1: a bitstring holds only 0, 1 and x");
  EXPECT_EQ(read("bits\n"), ": there is no bitstring in it");
  EXPECT_EQ(read(""), ": there is no bitstring in it");
  EXPECT_EQ(read(std::string(9, '\0')), ": not a text file");
}

TEST_F(Bitstrings, TypoIsNoHeader) {
  EXPECT_EQ(read("O101\n0101\n"), ":1:1: a bitstring holds only 0, 1 and x");
  EXPECT_EQ(read("0.5 01\n01\n"), ":1:2: a bitstring holds only 0, 1 and x");
}

} // namespace
