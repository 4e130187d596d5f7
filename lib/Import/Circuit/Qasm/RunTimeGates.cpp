//===- RunTimeGates.cpp - Gates with angles from run time -----------------===//

#include "StandardGates.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include <numbers>

using namespace llvm;
using namespace tnc;
using namespace tnc::qasm;
using namespace tnc::matrices;
using std::numbers::pi;

namespace {

class Factors {
public:
  explicit Factors(ArrayRef<Qubit> qubits) : qubits(qubits) {}

  /// e^(i angle weights) on the last qubits, controlled by the others.
  void turn(const Value &angle, ArrayRef<double> weights) {
    GateMatrix matrix(weights.size() * weights.size());
    for (auto [row, weight] : enumerate(weights))
      matrix[row * (weights.size() + 1)] =
          angle.symbolic ? weight : cis(weight * angle.number);
    gates.push_back(makeGate(std::move(matrix), qubits));
    gates.back().angle = angle.symbolic;
  }

  /// A rotation about the axis that `basis` takes to Z on each of the last
  /// `count` qubits. The change of basis undoes itself, so it needs no
  /// controls.
  void rotate(const Value &angle, const GateMatrix &basis, size_t count = 1) {
    static constexpr double parities[] = {-0.5, 0.5, 0.5, -0.5};
    for (Qubit qubit : qubits.take_back(count))
      gates.push_back(makeGate(basis, qubit));
    turn(angle, ArrayRef(parities).take_front(2 * count));
    for (Qubit qubit : qubits.take_back(count))
      gates.push_back(makeGate(adjoint(basis), qubit));
  }

  void euler(const Value &theta, const Value &phi, const Value &lambda) {
    turn(lambda, {0, 1});
    rotate(theta, rotationXY(0, pi / 2));
    turn(phi, {0, 1});
  }

  std::vector<Gate> take() && { return std::move(gates); }

private:
  ArrayRef<Qubit> qubits;
  std::vector<Gate> gates;
};

} // namespace

std::vector<Gate> qasm::factorRunTimeGate(const GateKind &kind,
                                          ArrayRef<Value> angles,
                                          ArrayRef<Qubit> qubits) {
  Factors factors(qubits);
  StringRef name = kind.name;
  name.consume_front("c");
  if (name == "gphase")
    factors.turn(angles[0], {1});
  else if (name == "p" || name == "phase" || name == "u1")
    factors.turn(angles[0], {0, 1});
  else if (name == "rz" || name == "rzz")
    factors.rotate(angles[0], identityOf(2), name.size() - 1);
  else if (name == "rx" || name == "rxx")
    factors.rotate(angles[0], hadamard(), name.size() - 1);
  else if (name == "ry")
    factors.rotate(angles[0], rotationXY(0, pi / 2));
  else if (name == "u2")
    factors.euler({pi / 2}, angles[0], angles[1]);
  else if (name == "u" || name == "u3")
    factors.euler(angles[0], angles[1], angles[2]);
  else
    assert((name == "u0" || name == "delay") &&
           "a gate with angles is missing");
  if (angles.size() == 4)
    factors.turn(angles[3], {1, 1});
  return std::move(factors).take();
}
