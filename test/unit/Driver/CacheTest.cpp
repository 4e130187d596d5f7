//===- CacheTest.cpp - The cache of executables ---------------------------===//

#include "tnc/Driver/Cache.h"

#include "llvm/ADT/SmallString.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"

#include "gtest/gtest.h"

#include <filesystem>

using namespace tnc;
using namespace tnc::driver;

namespace {

TEST(Cache, KeyFollowsWhatDecidesTheExecutable) {
  Network network{.indices = {{"a", 2}},
                  .tensors = {{{0}, ConstantSource{{1.0, 2.0}}}}};
  CompileOptions options;
  llvm::StringSet<> keys;
  auto isNew = [&](llvm::StringRef toolchain = "cc") {
    return keys.insert(getCacheKey(Job{{network}}, options, toolchain)).second;
  };
  EXPECT_TRUE(isNew());
  EXPECT_TRUE(isNew("clang"));
  options.search.threads = 7;
  EXPECT_FALSE(isNew());
  options.search.machine.vectorBytes = 16;
  EXPECT_TRUE(isNew());
  options.width = 0;
  EXPECT_TRUE(isNew());
  network.tensors[0].source = ConstantSource{{1.0, {2.0, 1e-300}}};
  EXPECT_TRUE(isNew());
  network.output = {0};
  EXPECT_TRUE(isNew());
}

TEST(Cache, EvictsWhatWasUsedLongestAgo) {
  llvm::SmallString<128> root;
  ASSERT_FALSE(llvm::sys::fs::createUniqueDirectory("tnc-cache-test", root));
  ProgramCache cache = llvm::cantFail(ProgramCache::open(root, 2500));
  CompiledProgram program{std::string(1000, '\n'), 8, 1e9, 0.5};
  llvm::cantFail(cache.store("used", program));
  llvm::cantFail(cache.store("unused", program));
  for (const auto &file :
       std::filesystem::recursive_directory_iterator(root.c_str()))
    last_write_time(file, last_write_time(file) - std::chrono::hours(1));
  EXPECT_TRUE(cache.load("used"));

  llvm::cantFail(cache.store("new", program));
  llvm::cantFail(cache.store("too large", {std::string(3000, ' ')}));
  EXPECT_FALSE(cache.load("unused"));
  EXPECT_FALSE(cache.load("too large"));
  EXPECT_TRUE(cache.load("new"));
  CompiledProgram kept = cache.load("used").value_or(CompiledProgram());
  EXPECT_EQ(kept.image, program.image);
  EXPECT_EQ(kept.predictedSeconds, 0.5);
  std::filesystem::remove_all(root.c_str());
}

} // namespace
