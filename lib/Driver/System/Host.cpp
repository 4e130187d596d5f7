//===- Host.cpp - The machine that tnc runs on ----------------------------===//

#include "tnc/Driver/Host.h"

#include "tnc/Cost/Table.h"
#include "tnc/host.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Threading.h"
#include "llvm/TargetParser/AArch64TargetParser.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"
#include "llvm/TargetParser/X86TargetParser.h"

#include <cmath>
#include <sys/resource.h>
#include <unistd.h>

using namespace llvm;
using namespace tnc;

/// Empty if the file cannot be read.
static std::string readSystemFile(const Twine &path) {
  auto buffer = MemoryBuffer::getFileAsStream(path);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

/// The positive number that `text` starts with.
static std::optional<double> parseLeadingNumber(StringRef text) {
  double number = 0;
  text = text.ltrim().take_while([](char c) { return isDigit(c) || c == '.'; });
  if (!to_float(text, number) || number <= 0)
    return std::nullopt;
  return number;
}

//===----------------------------------------------------------------------===//
// Limits
//===----------------------------------------------------------------------===//

/// Reading them takes longer than a small job does.
static const tnc_host_limits &getLimits() {
  static const tnc_host_limits limits = tnc_read_host_limits("");
  return limits;
}

unsigned driver::getAvailableCores() {
  return static_cast<unsigned>(
      std::min<double>(hardware_concurrency().compute_thread_count(),
                       std::ceil(getLimits().processors)));
}

uint64_t driver::getDefaultMemoryBound() {
  double bytes = std::min(getLimits().group_bytes,
                          static_cast<double>(sysconf(_SC_PHYS_PAGES)) *
                              sysconf(_SC_PAGESIZE));
  if (rlimit limit; getrlimit(RLIMIT_AS, &limit) == 0)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return static_cast<uint64_t>(bytes * 2 / 3);
}

//===----------------------------------------------------------------------===//
// Processors
//===----------------------------------------------------------------------===//

static constexpr double typicalClock = 2.5e9;

static bool isArm(StringRef march) {
  return march.starts_with("armv") ||
         AArch64::parseCpu(march.split('+').first) ||
         Triple(sys::getProcessTriple()).isAArch64();
}

std::string driver::getProcessorFlag(StringRef march) {
  // On ARM, -march takes only versions of the architecture.
  bool isArmCore = isArm(march) && !march.starts_with("armv");
  return (isArmCore ? "-mcpu=" : "-march=") + march.str();
}

static cost::VectorUnit getVectorUnit(StringRef march) {
  using enum cost::VectorUnit;
  StringMap<bool> features;
  if (march == "native") {
    features = sys::getHostCPUFeatures();
  } else if (X86::parseArchX86(march) != X86::CK_None) {
    SmallVector<StringRef> names;
    X86::getFeaturesForCPU(march, names);
    for (StringRef name : names) {
      features[name] = true;
      X86::updateImpliedFeatures(name, /*Enabled=*/true, features);
    }
  }
  if (features.lookup("avx512f"))
    return Avx512;
  if (features.lookup("avx2"))
    return Avx2;
  return isArm(march) ? Neon : Sse;
}

/// The nominal clock. The current one would differ from run to run.
static double getHostClock() {
  for (const char *file : {"base_frequency", "cpuinfo_max_freq"})
    if (auto kilohertz = parseLeadingNumber(readSystemFile(
            Twine("/sys/devices/system/cpu/cpu0/cpufreq/") + file)))
      return *kilohertz * 1e3;
  // Intel's model names end as in "@ 2.00GHz".
  std::string info = readSystemFile("/proc/cpuinfo");
  if (auto gigahertz = parseLeadingNumber(StringRef(info).split(" @ ").second))
    return *gigahertz * 1e9;
  return typicalClock;
}

static Machine addHostCaches(Machine machine) {
  for (unsigned index = 0; index < 4; ++index) {
    auto read = [&](StringRef file) {
      return readSystemFile("/sys/devices/system/cpu/cpu0/cache/index" +
                            Twine(index) + "/" + file);
    };
    std::optional<double> kibibytes = parseLeadingNumber(read("size"));
    if (!kibibytes || read("type") == "Instruction\n")
      continue;
    auto bytes = static_cast<uint64_t>(*kibibytes) << 10;
    if (std::string level = read("level"); level == "1\n")
      machine.innerCacheBytes = bytes;
    else if (level == "2\n")
      machine.outerCacheBytes = bytes;
  }
  return machine;
}

Machine driver::describeMachine(StringRef march, unsigned cores) {
  if (march != "native")
    return cost::getCpu(getVectorUnit(march), cores, typicalClock);
  // Hardware threads share their core's units and caches.
  unsigned threadsPerCore = std::max(
      1U, hardware_concurrency().compute_thread_count() /
              heavyweight_hardware_concurrency().compute_thread_count());
  static const cost::VectorUnit unit = getVectorUnit("native");
  static const double clock = getHostClock();
  Machine machine = cost::getCpu(unit, cores, clock / threadsPerCore);
  static const Machine withCaches = addHostCaches(machine);
  machine.innerCacheBytes = withCaches.innerCacheBytes;
  machine.outerCacheBytes = withCaches.outerCacheBytes / threadsPerCore;
  return machine;
}
