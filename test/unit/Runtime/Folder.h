//===- Folder.h - A temporary folder for a test's files ---------*- C++ -*-===//

#ifndef TNC_TEST_RUNTIME_FOLDER_H
#define TNC_TEST_RUNTIME_FOLDER_H

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace tnc {

class FolderTest : public testing::Test {
protected:
  void SetUp() override { ASSERT_NE(mkdtemp(folder.data()), nullptr); }
  void TearDown() override { std::filesystem::remove_all(folder); }

  /// Returns the file's path.
  std::string write(const std::string &name, std::string_view contents) const {
    std::filesystem::path path = folder + "/" + name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << contents;
    return path;
  }

  std::string folder = testing::TempDir() + "tnc-XXXXXX";
};

} // namespace tnc

#endif // TNC_TEST_RUNTIME_FOLDER_H
