//===- EmulatorTest.cpp - Athread programs, right and wrong ---------------===//

#include <gmock/gmock.h>

#include <cstdio>
#include <string>
#include <sys/wait.h>

using testing::ContainsRegex;
using testing::HasSubstr;

namespace {

struct Outcome {
  int status;
  /// Standard output and standard error together.
  std::string text;
};

Outcome run(const std::string &command, const std::string &environment = "") {
  std::string line = environment + " '" PROGRAM_FOLDER "'/" + command + " 2>&1";
  // NOLINTNEXTLINE(bugprone-command-processor): the commands are this file's.
  FILE *pipe = popen(line.c_str(), "r");
  std::string text;
  for (int c; (c = fgetc(pipe)) != EOF;)
    text += static_cast<char>(c);
  int status = pclose(pipe);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, text};
}

constexpr const char *eager = "TNC_EMU_COMPLETION=eager";

class Example : public testing::TestWithParam<std::string> {};

TEST_P(Example, IsRightWhenTransfersAreLate) {
  EXPECT_EQ(run("examples " + GetParam()).text, "0 wrong\n");
}

TEST_P(Example, IsRightWhenTransfersAreEager) {
  EXPECT_EQ(run("examples " + GetParam(), eager).text, "0 wrong\n");
}

INSTANTIATE_TEST_SUITE_P(Emulator, Example,
                         testing::Values("multiply", "stencil", "transpose",
                                         "add_rows", "poll_replies",
                                         "fenced_copy", "shuffle", "whole_chip",
                                         "lock", "resend", "broadcast_blocks",
                                         "transpose_shared"),
                         [](const auto &info) { return info.param; });

struct Fault {
  std::string name;
  const char *message;
};

void PrintTo(const Fault &fault, std::ostream *os) { *os << fault.name; }

class Check : public testing::TestWithParam<Fault> {};

TEST_P(Check, StopsTheProgram) {
  Outcome outcome = run("faults " + GetParam().name);
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.text, ContainsRegex(GetParam().message));
}

const Fault faults[] = {
    {"heap_overflow", R"(LDM overflow \(heap\): 61440 bytes wanted)"},
    {"stack_overflow", R"(LDM overflow \(stack\).* 0 heap)"},
    {"stack_meets_heap", R"(get_onto_stack.*LDM overflow \(stack\))"},
    {"recursion_meets_heap", R"(LDM overflow \(stack\).* 204800 heap)"},
    {"wrong_free_size", "the block has 128 bytes, not 64"},
    {"foreign_free", "is not a block from ldm_malloc"},
    {"odd_length", "CPE 0: CRTS_dma_get from .*misaligned: len is 6"},
    {"odd_ldm_address", "misaligned: the LDM buffer"},
    {"odd_memory_address", "misaligned: the memory address"},
    {"odd_stride", "misaligned: stride is 2"},
    {"ragged_blocks", "len 20 is not a multiple of bsize 8"},
    {"odd_vector", "misaligned: simd_load needs a multiple of 32"},
    {"empty", "out of range: len is 0"},
    {"past_static", "covers bytes 4 to 260 of buffer, which has 256"},
    {"past_ldm_block", "0 to 256 of its ldm_malloc block, which has 252"},
    {"past_malloc", "0 to 308 of its heap block, which has 256"},
    {"past_global", "4 to 260 of in_memory, which has 256"},
    {"unmapped", "the 256 bytes at 0x1000 are not mapped"},
    {"swapped_sides", "the LDM buffer .* is not in LDM"},
    {"reply_in_memory", "the reply word .* is not in LDM"},
    {"no_such_peer", "the peer is 64"},
    {"peer_lacks_block", "is not allocated on CPE 63"},
    {"private_data", "CPE 64: .* is not in cross memory"},
    {"private_argument", "argument of athread_spawn_cgs is not in cross"},
    {"wild_store", "CPE 0: invalid or misaligned access to 0x8"},
    {"missing_barrier", "0 to 4: waiting in CRTS_ssync_array.*5 to 5: "
                        "returned.*deadlock: .* 63 CPEs"},
    {"crossed_barriers", "CRTS_ssync_col.*CRTS_ssync_row.*deadlock: .* 8 CPEs"},
    {"too_few_replies", "9 to 9: .* for 1 replies, with 0.*deadlock"},
    {"endless_poll", "2 to 2: polling.*deadlock"},
    {"write_under_get", "was written while CRTS_dma_iget of CPE 0 was filling"},
    {"trust_timing", "buffer of CPE 1 was written while CRTS_rma_put of CPE 0"},
    {"never_wait", "CPE 0 returned without waiting for CRTS_dma_iget"},
    {"reset_reply", "reset a reply word while CRTS_dma_iget"},
    {"rival_puts", "buffer of CPE 2 was written while CRTS_rma_put"},
    {"row_after_row",
     "CRTS_dma_row_ibcast from .* earlier CRTS_dma_row_ibcast"},
    {"array_after_row", "CRTS_dma_ibcast from .* may end this call too early"},
    {"get_after_row", "CRTS_dma_get from .* may end this call too early"},
    {"collective_after_array", "bcast_coll from .* earlier CRTS_dma_ibcast"},
    {"get_into_shared", "is in shared LDM, which needs CRTS_memcpy_sldm"},
    {"past_shared", "covers bytes 4 to 260 of shared, which has 256"},
    {"no_init", "athread_spawn needs athread_init first"},
    {"no_join", "spawned before the previous one was joined"},
};

INSTANTIATE_TEST_SUITE_P(Emulator, Check, testing::ValuesIn(faults),
                         [](const auto &info) { return info.param.name; });

TEST(Emulator, MissingWaitsShowOnlyWhenTransfersAreLate) {
  const Fault races[] = {{"use_before_wait", "-1\n"},
                         {"reuse_before_wait", "77\n"},
                         {"assume_order", "-1\n"},
                         {"trust_barrier", "-1\n"}};
  for (const auto &[name, late] : races) {
    EXPECT_EQ(run("faults " + name).text, late) << name;
    EXPECT_EQ(run("faults " + name, eager).text, "1\n") << name;
  }
}

TEST(Emulator, EagerCpesKeepInStep) {
  EXPECT_EQ(run("faults trust_timing", eager).text, "1\n");
}

TEST(Emulator, StaticDataMustFitBesideTheCache) {
  EXPECT_EQ(run("oversized").status, 0);
  Outcome outcome = run("oversized", "TNC_EMU_CACHE_SIZE=32");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.text,
              HasSubstr("LDM overflow (static): 245760 bytes static"));
}

TEST(Emulator, NeighboursShareLdmAsTheModeSays) {
  auto count = [](const std::string &mode) {
    return run("examples sharers", "TNC_EMU_LDM_SHARE_MODE=" + mode).text;
  };
  // 100, and the number of each sharer's cluster.
  EXPECT_EQ(count("0"), "100 104 160, 0 wrong\n");
  EXPECT_EQ(count("1"), "104 104 216, 0 wrong\n");
  EXPECT_EQ(count("2"), "124 124 316, 0 wrong\n");
  EXPECT_EQ(count("5"), "580 580 580, 0 wrong\n");
}

TEST(Emulator, SharedLdmComesOutOfEachCpes) {
  EXPECT_THAT(run("examples sharers",
                  "TNC_EMU_LDM_SHARE_MODE=0 TNC_EMU_LDM_SHARE_SIZE=4")
                  .text,
              ContainsRegex(R"(LDM overflow \(shared\): .* of 16384)"));
  EXPECT_THAT(run("oversized", "TNC_EMU_LDM_SHARE_SIZE=32").text,
              HasSubstr("LDM overflow (static)"));
}

TEST(Emulator, VectorsConvertAsWithTheVendorsCompiler) {
  EXPECT_EQ(run("vectors").text, "[ 7, 1, 1, 0, 0, -1, -1, -2 ]\n"
                                 "host 30 -1.5, CPE 37 -4 2.5 3 0.100000001\n");
}

TEST(Emulator, TheStackMayUseWhatTheHeapGaveBack) {
  EXPECT_EQ(run("faults stack_after_free").text, "11325\n");
}

TEST(Emulator, RejectsUnknownSettings) {
  EXPECT_THAT(run("faults", "TNC_EMU_COMPLETION=soon").text,
              HasSubstr("is 'soon', not one of late|eager"));
}

TEST(Emulator, CountsBytesBlocksAndFlops) {
  std::string text =
      run("examples multiply", "TNC_EMU_COUNTERS=/dev/stderr").text;
  // Three 64 x 64 matrices of doubles, in rows of 8; 128 blocks are broadcast.
  EXPECT_THAT(text, HasSubstr(R"("spawns": 1, "flops": 524288,)"));
  EXPECT_THAT(
      text,
      HasSubstr(
          R"("dma_get": {"requests": 128, "bytes": 65536, "bytes_by_block": {"64": 65536}})"));
  EXPECT_THAT(text,
              HasSubstr(R"("dma_put": {"requests": 64, "bytes": 32768,)"));
  EXPECT_THAT(
      text,
      HasSubstr(
          R"("rma": {"requests": 128, "bytes": 65536, "bytes_by_block": {"512": 65536}})"));
}

} // namespace
