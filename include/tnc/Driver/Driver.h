//===- Driver.h - The tnc command -------------------------------*- C++ -*-===//

#ifndef TNC_DRIVER_DRIVER_H
#define TNC_DRIVER_DRIVER_H

namespace tnc {

/// The whole of `tnc`. Returns the exit status: 0 when done, 1 after bad input
/// or a failure, 2 after bad usage. `tnc run` returns only if it fails.
int driverMain(int argc, char **argv);

} // namespace tnc

#endif // TNC_DRIVER_DRIVER_H
