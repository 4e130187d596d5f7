//===- NpyTest.cpp - .npy files; test/runtime has NumPy's own -------------===//

#include "Folder.h"

#include "tnc/npy.h"

#include <gmock/gmock.h>

using testing::ElementsAre;
using testing::EndsWith;

namespace {

class Npy : public tnc::FolderTest {
protected:
  /// Reads a file of doubles into `values`. Returns the error, if any.
  std::string read(const std::string &header, std::vector<double> stored) {
    std::string data("\x93NUMPY\1\0", 8);
    data += {static_cast<char>(header.size()), '\0'};
    data += header;
    data.append(reinterpret_cast<char *>(stored.data()), 8 * stored.size());
    tnc_error error = {};
    tnc_npy_file *file = tnc_npy_open(write("a.npy", data).c_str(), &error);
    tnc_npy_info info;
    if (file && tnc_npy_describe(file, 0, &info, &error)) {
      values.resize(info.elements);
      tnc_npy_read(file, 0, TNC_F32, values.data(), &error);
    }
    tnc_npy_close(file);
    return error.message;
  }

  std::vector<float> values;
};

std::string makeHeader(const std::string &type, const std::string &shape) {
  return "{'descr': '" + type + "', 'fortran_order': False, 'shape': " + shape +
         ", }\n";
}

TEST_F(Npy, FortranOrderWithKeysInAnyOrder) {
  EXPECT_EQ(read(R"({"shape":(2L,1,3L),"fortran_order":True,"descr":"=f8"})",
                 {1, 4, 2, 5, 3, 6}),
            "");
  EXPECT_THAT(values, ElementsAre(1, 2, 3, 4, 5, 6));
}

TEST_F(Npy, ScalarAndEmpty) {
  EXPECT_EQ(read(makeHeader("=c16", "()"), {7, 0}), "");
  EXPECT_THAT(values, ElementsAre(7));
  EXPECT_EQ(read(makeHeader("=f8", "(3, 0)"), {}), "");
  EXPECT_THAT(values, ElementsAre());
}

TEST_F(Npy, ConversionLosesNothingSilently) {
  EXPECT_THAT(read(makeHeader("=c16", "()"), {7, 1}),
              EndsWith("where real numbers are needed"));
  EXPECT_THAT(read(makeHeader("=f8", "(1,)"), {1e39}),
              EndsWith("too large for single precision"));
}

TEST_F(Npy, BadHeaders) {
  EXPECT_THAT(read(makeHeader("=f8", "(1000000000000,)"), {1}),
              EndsWith("a.npy: the array is cut short"));
  EXPECT_THAT(read(makeHeader("=f8", "(4294967296, 4294967296, 0)"), {}),
              EndsWith("shape is too large"));
  EXPECT_THAT(read(makeHeader("=f3", "()"), {1}), EndsWith("machine lacks"));
  EXPECT_THAT(read(makeHeader("=f8", "(-1,)"), {1}), EndsWith("damaged"));
  EXPECT_THAT(read("{'descr': '=f8', 'shape': ()}", {1}), EndsWith("damaged"));
  std::string whole = makeHeader("=f8", "(1, 1)");
  for (size_t length = 0; length + 1 < whole.size(); ++length)
    EXPECT_THAT(read(whole.substr(0, length), {1}), EndsWith("damaged"));
}

} // namespace
