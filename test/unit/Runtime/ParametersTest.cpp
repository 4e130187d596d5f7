//===- ParametersTest.cpp - Tables of angles ------------------------------===//

#include "Folder.h"

#include "tnc/parameters.h"

#include <sstream>

namespace {

class Parameters : public tnc::FolderTest {
protected:
  /// Returns each value and a blank, or the error without its path.
  std::string read(std::string_view text) {
    std::string path = write("sets", text);
    tnc_parameters table = {names.size(), names.data()};
    const char *none = nullptr;
    std::ostringstream joined;
    if (tnc_error error;
        !tnc_parameters_read(&table, &none, path.c_str(), &error))
      joined << error.message + path.size();
    else
      for (size_t i = 0; i < table.sets * table.count; ++i)
        joined << table.values[i] << ' ';
    tnc_parameters_free(&table);
    return joined.str();
  }

  std::vector<const char *> names = {"gamma", "beta"};
};

TEST_F(Parameters, AsTypedOrAsSpreadsheetsSaveThem) {
  for (const char *text : {
           "0.5 -2\n\n1.25\t\t4 # last, so far\n",
           "0.5, -2,\n1.25,\t4\n",
           "# beta then gamma\n0.5;-2\n1.25;4",
           "# step beta gamma\n1 -2 0.5\n2 4 1.25\n",
           "gamma,beta\n0.5 -2\n1.25 4\n",
           "BETA,Gamma\r\n-2,0.5\r\n4,1.25\r\n",
           ",run name,beta,note,gamma\n0,a b,-2,,0.5\n1,\"c, d\",4,#2,1.25\n",
           ("Sweep of gamma and "
            "beta,,\n2026-01-05,,\n,,\ngamma,beta,\n0.5,-2,\n"
            "1.25,4,\n,,\n"),
           "sep=;\ngamma;beta\n0,5;-2\n1,25;4,0\n",
           "sep=|\ngamma|beta\n0,5|-2\n1,25|4\n",
           "0,5;-2\n1,25;4\n",
           "gamma\tbeta\n0,5\t-2\n1,25\t4\n",
           "\"gamma\",\"beta\"\n\"0,5\",\"-2\"\n\"1,25\",\"4\"\n",
       })
    EXPECT_EQ(read(text), "0.5 -2 1.25 4 ") << text;
}

TEST_F(Parameters, NothingIsGuessed) {
  EXPECT_EQ(read("gamma;beta\n0,5;\n"), ":2:5: '' is not a finite number");
  EXPECT_EQ(read("gamma,beta\n0,5,1\n"), ":2:1: expected 2 values, found more");
  EXPECT_EQ(read("gamma;beta\n1.000,5;1\n"),
            ":2:1: '1.000,5' is not a finite number");
  EXPECT_EQ(read("title\ngamma,bta\n1,2\n"),
            ":2:7: 'bta' is not a run-time input of the circuit");
  EXPECT_EQ(read("gamma,beta,Beta\n1,2,3\n"),
            ":1:12: 'Beta' is given two values");
  EXPECT_EQ(read("1,2\ngamma,beta\n3,4\n"),
            ":2:1: 'gamma' is not a finite number");
}

TEST_F(Parameters, OneColumnNeedsAHeaderForDecimalCommas) {
  names = {"a"};
  EXPECT_EQ(read("A\n0,5\n1.5\n"), "0.5 1.5 ");
  EXPECT_EQ(read("0,5\n"), ":1:1: expected 1 values, found more");
}

TEST_F(Parameters, NamesThatDifferOnlyInCase) {
  names = {"a", "A"};
  EXPECT_EQ(read("A,a\n1,2\n"), "2 1 ");
}

} // namespace
