//===- Expansion.h - The growing list of gates, and its limits --*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_QASM_EXPANSION_H
#define TNC_LIB_IMPORT_CIRCUIT_QASM_EXPANSION_H

#include "../Purifier.h"
#include "Sources.h"
#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/ArrayRef.h"

namespace tnc::qasm {

/// The most work that expanding a program may take. A token that is run, a
/// register member that is copied and a gate that is modified are a step each.
constexpr size_t maxSteps = 300'000'000;
/// The most matrix entries in all gates: as many as the most two-qubit gates
/// have.
constexpr size_t maxEntries = 16 * maxCircuitGates;
/// The widest composite gate that can be raised to a fractional power.
constexpr size_t maxFractionalPowerQubits = 4;

/// The gates that a program has produced. Those of the current call are kept
/// apart. A modifier rewrites them from some `first` position to the end, once
/// its gate has been expanded there.
class Expansion {
public:
  explicit Expansion(Sources &sources) : sources(sources) {}

  /// Sets the statement that is blamed for passing a limit.
  void blame(Location location) { blamed = location; }
  LogicalResult spendSteps(size_t count);
  /// Fails if `count` more gates would pass the limit.
  LogicalResult checkRoomFor(double count);

  LogicalResult append(Gate gate);
  LogicalResult invert(size_t first);
  LogicalResult raise(size_t first, double exponent, Location location);
  LogicalResult control(size_t first, llvm::ArrayRef<Control> controls);

  llvm::ArrayRef<Gate> getGates() const { return gates; }
  /// Adds the call's gates to the circuit, to act where `guard` holds.
  LogicalResult commit(const Condition &guard);
  /// Counts the entries of a matrix that goes to the purifier directly.
  LogicalResult spendEntries(size_t count);
  Purifier &getPurifier() { return purifier; }

private:
  LogicalResult push(Gate gate);
  LogicalResult raiseByRepeating(size_t first, double exponent);
  LogicalResult multiplyOut(size_t first, llvm::ArrayRef<Qubit> qubits);

  Sources &sources;
  Location blamed = nullptr;
  Purifier purifier;
  std::vector<Gate> gates;
  /// Each control that a modifier adds may become a tensor, so it counts as a
  /// gate does.
  size_t numAddedControls = 0;
  size_t numEntries = 0;
  size_t steps = 0;
};

} // namespace tnc::qasm

#endif // TNC_LIB_IMPORT_CIRCUIT_QASM_EXPANSION_H
