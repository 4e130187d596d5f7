//===- Purifier.h - Measurement and noise as unitary gates ------*- C++ -*-===//

#ifndef TNC_LIB_IMPORT_CIRCUIT_PURIFIER_H
#define TNC_LIB_IMPORT_CIRCUIT_PURIFIER_H

#include "tnc/Import/Circuit/Circuit.h"

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"

namespace tnc {

/// A truth value that may depend on measurements: whether all `controls` hold,
/// or with `isNegated` whether one does not.
struct Condition {
  /// On the records of a `Purifier`. A constant has none.
  llvm::SmallVector<Control, 1> controls;
  bool isNegated = false;

  static Condition constant(bool value) { return {{}, !value}; }
  bool isConstant() const { return controls.empty(); }
  bool isAlways(bool value) const { return isConstant() && isNegated != value; }
  Condition operator!() const { return {controls, !isNegated}; }
};

/// Builds a unitary circuit on more qubits from one that is not unitary.
///
/// A measurement copies its qubit to a fresh wire, the record, and a condition
/// is a control on records. A reset moves its qubit to a fresh wire. A channel
/// writes the number of its Kraus operator on fresh wires. The copy is made
/// only once a gate uses the qubit or the record, so that final measurements
/// leave a circuit as it is.
///
/// Each operation takes place only where its `guard` holds.
class Purifier {
public:
  /// Where in the text an operation stands.
  using Location = const char *;

  void growTo(size_t numQubits);
  size_t getNumQubits() const { return qubits.size(); }
  size_t getNumWires() const { return wires.size(); }
  /// A control on a record counts as a gate.
  size_t getNumGates() const { return gates.size() + numAddedControls; }

  void apply(Gate gate, const Condition &guard = {});
  /// The result, which means nothing where `guard` is false.
  Condition measure(Qubit qubit, Location location,
                    const Condition &guard = {});
  void reset(Qubit qubit, Location location, const Condition &guard);
  /// `dilation` acts on `targets`, followed by fresh wires.
  void applyChannel(GateMatrix dilation, llvm::ArrayRef<Qubit> targets,
                    Location location, const Condition &guard);

  Condition getAll(llvm::ArrayRef<Condition> conditions);
  /// Whether an odd number of them hold.
  Condition getParity(llvm::ArrayRef<Condition> conditions);
  Condition choose(const Condition &condition, const Condition &ifTrue,
                   const Condition &ifFalse);
  /// An equal condition that is constant or is not negated.
  Condition asControls(const Condition &condition);

  /// The circuit, with `bits` as its classical bits.
  Circuit finish(llvm::ArrayRef<Condition> bits,
                 llvm::function_ref<std::string(Location)> locate) &&;

private:
  using Wire = Qubit;

  struct WireState {
    /// For a record that has no gate: the wire that holds its value.
    std::optional<Wire> source;
    /// The record of a measurement that no gate has followed.
    std::optional<Wire> record;
    Location measurement = nullptr;
    /// Whether a reset has taken its qubit away.
    bool isRetired = false;
    bool hasGate = false;
  };

  Wire addWire();
  void blame(llvm::StringRef operation, Location location);
  void copyIfMeasured(Wire wire);
  void push(Gate gate, const Condition &guard);
  void flip(Wire wire, const Condition &guard);
  std::optional<Wire> getWire(const Condition &bit);

  /// The wire that each qubit is on.
  std::vector<Wire> qubits;
  std::vector<WireState> wires;
  std::vector<Gate> gates;
  size_t numAddedControls = 0;
  /// The first operation that needed a wire of its own.
  llvm::StringRef cause;
  Location causeLocation = nullptr;
};

} // namespace tnc

#endif // TNC_LIB_IMPORT_CIRCUIT_PURIFIER_H
