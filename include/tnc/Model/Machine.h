//===- Machine.h - The numbers that describe a target -----------*- C++ -*-===//

#ifndef TNC_MODEL_MACHINE_H
#define TNC_MODEL_MACHINE_H

#include <cstdint>

namespace tnc {

/// All that the passes above lowering know of a target. The defaults describe a
/// two-core AVX-512 server, so that `tn-opt` behaves the same on every host.
struct Machine {
  unsigned cores = 2;
  unsigned vectorBytes = 64;
  unsigned vectorRegisters = 32;

  /// Storage private to a core: the L1 and L2 data caches.
  uint64_t innerCacheBytes = 32 << 10;
  uint64_t outerCacheBytes = 1 << 20;

  /// Single-precision FMA peak of one core.
  double flopsPerCore = 140e9;
  /// Bytes a second that one core moves to and from its outer cache.
  double cacheBandwidthPerCore = 50e9;
  /// Bytes a second that all cores together move to and from memory.
  double memoryBandwidth = 20e9;
};

} // namespace tnc

#endif // TNC_MODEL_MACHINE_H
