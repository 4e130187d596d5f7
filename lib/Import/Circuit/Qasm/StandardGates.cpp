//===- StandardGates.cpp - The gates that need no definition --------------===//

#include "StandardGates.h"

#include "tnc/Import/Circuit/GateAlgebra.h"
#include "tnc/Import/Circuit/Matrices.h"

#include "llvm/ADT/SmallVectorExtras.h"

#include <numbers>

using namespace tnc;
using namespace tnc::matrices;
using namespace tnc::qasm;
using std::numbers::pi;

static constexpr Complex i(0, 1);

//===----------------------------------------------------------------------===//
// Matrices
//===----------------------------------------------------------------------===//

static GateMatrix idle(Angles) { return identityOf(2); }
static GateMatrix x(Angles) { return pauliX(); }
static GateMatrix y(Angles) { return pauliY(); }
static GateMatrix z(Angles) { return pauliZ(); }
static GateMatrix h(Angles) { return hadamard(); }
static GateMatrix sx(Angles) { return rootXY(0); }
static GateMatrix sxdg(Angles) { return adjoint(rootXY(0)); }
static GateMatrix s(Angles) { return phase(pi / 2); }
static GateMatrix sdg(Angles) { return phase(-pi / 2); }
static GateMatrix tdg(Angles) { return phase(-pi / 4); }
static GateMatrix exchange(Angles) { return swapGate(); }
static GateMatrix p(Angles a) { return phase(a[0]); }
static GateMatrix rx(Angles a) { return rotationXY(0, a[0]); }
static GateMatrix ry(Angles a) { return rotationXY(pi / 2, a[0]); }
static GateMatrix rz(Angles a) { return rotationZ(a[0]); }
static GateMatrix phasedX(Angles a) { return rotationXY(a[1], a[0]); }
static GateMatrix u(Angles a) { return euler(a[0], a[1], a[2]); }

static GateMatrix rxx(Angles a) {
  Complex half = cis(a[0] / 2);
  double c = half.real();
  Complex s = -i * half.imag();
  return {c, 0, 0, s, //
          0, c, s, 0, //
          0, s, c, 0, //
          s, 0, 0, c};
}

static GateMatrix rzz(Angles a) {
  Complex even = cis(-a[0] / 2);
  Complex odd = cis(a[0] / 2);
  return {even, 0,   0,   0, //
          0,    odd, 0,   0, //
          0,    0,   odd, 0, //
          0,    0,   0,   even};
}

/// Z or Y on the second qubit, as the first chooses.
static GateMatrix zOrY(Angles) {
  return {1, 0,  0, 0,  //
          0, -1, 0, 0,  //
          0, 0,  0, -i, //
          0, 0,  i, 0};
}

static GateMatrix echoedCrossResonance(Angles) {
  return scale({0, 0, 1, i,  //
                0, 0, i, 1,  //
                1, -i, 0, 0, //
                -i, 1, 0, 0},
               std::numbers::sqrt2 / 2);
}

//===----------------------------------------------------------------------===//
// Factors
//===----------------------------------------------------------------------===//

using Values = llvm::ArrayRef<Value>;

static void skip(Factors &, Values) {}
static void turnAll(Factors &f, Values a) { f.turn(a[0], {1}); }
static void turnOne(Factors &f, Values a) { f.turn(a[0], {0, 1}); }

template <size_t State>
static void turnState(Factors &f, Values a) {
  double weights[4] = {};
  weights[State] = 1;
  f.turn(a[0], weights);
}

template <char Axis, size_t Count = 1>
static void rotate(Factors &f, Values a) {
  f.rotate(a[0], Axis, Count);
}

/// A fourth angle is a phase.
static void factorU(Factors &f, Values a) {
  f.turn(a[2], {0, 1});
  f.rotate(a[0], 'Y');
  f.turn(a[1], {0, 1});
  if (a.size() == 4)
    f.turn(a[3], {1, 1});
}

static void factorU2(Factors &f, Values a) {
  factorU(f, {{pi / 2}, a[0], a[1]});
}

static void factorPhasedX(Factors &f, Values a) {
  f.turn(a[1], {0, -1});
  f.rotate(a[0], 'X');
  f.turn(a[1], {0, 1});
}

static void factorGpi(Factors &f, Values a) {
  f.turn(a[0], {1, -1});
  f.apply(pauliX());
}

static void factorGpi2(Factors &f, Values a) {
  factorPhasedX(f, {{pi / 2}, a[0]});
}

static void factorMolmerSorensen(Factors &f, Values a) {
  f.turn(a[0], {0, 0, -1, -1});
  f.turn(a[1], {0, -1, 0, -1});
  f.rotate(a[2], 'X', 2);
  f.turn(a[0], {0, 0, 1, 1});
  f.turn(a[1], {0, 1, 0, 1});
}

static void factorXY(Factors &f, Values a) {
  f.rotate(a[0], 'X', 2, -0.5);
  f.rotate(a[0], 'Y', 2, -0.5);
}

static void factorPhasedSwap(Factors &f, Values a) {
  f.apply(swapGate());
  f.turn(a[0], {0, 1, 1, 0});
}

static void factorXXYYZZ(Factors &f, Values a) {
  for (size_t axis = 0; axis < 3; ++axis)
    f.rotate(a[axis], "XYZ"[axis], 2);
}

//===----------------------------------------------------------------------===//
// The table
//===----------------------------------------------------------------------===//

static constexpr StandardGate standardGates[] = {
    // With Qiskit's matrices, global phase included.
    {{"gphase", 0, 1, [](Angles a) { return GateMatrix{cis(a[0])}; }}, turnAll},
    {{"id", 1, 0, idle}},
    {{"u0", 1, 1, idle}, skip},
    {{"delay", 1, 1, idle}, skip},
    {{"x", 1, 0, x}},
    {{"y", 1, 0, y}},
    {{"z", 1, 0, z}},
    {{"h", 1, 0, h}},
    {{"s", 1, 0, s}},
    {{"sdg", 1, 0, sdg}},
    {{"t", 1, 0, [](Angles) { return phase(pi / 4); }}},
    {{"tdg", 1, 0, tdg}},
    {{"sx", 1, 0, sx}},
    {{"sxdg", 1, 0, sxdg}},
    {{"p", 1, 1, p}, turnOne},
    {{"phase", 1, 1, p}, turnOne},
    {{"u1", 1, 1, p}, turnOne},
    {{"rx", 1, 1, rx}, rotate<'X'>},
    {{"ry", 1, 1, ry}, rotate<'Y'>},
    {{"rz", 1, 1, rz}, rotate<'Z'>},
    {{"u2", 1, 2, [](Angles a) { return euler(pi / 2, a[0], a[1]); }},
     factorU2},
    {{"u", 1, 3, u}, factorU},
    {{"u3", 1, 3, u}, factorU},
    {{"cx", 2, 0, x}},
    {{"cy", 2, 0, y}},
    {{"cz", 2, 0, z}},
    {{"ch", 2, 0, h}},
    {{"csx", 2, 0, sx}},
    {{"swap", 2, 0, exchange}},
    {{"cp", 2, 1, p}, turnOne},
    {{"cphase", 2, 1, p}, turnOne},
    {{"cu1", 2, 1, p}, turnOne},
    {{"crx", 2, 1, rx}, rotate<'X'>},
    {{"cry", 2, 1, ry}, rotate<'Y'>},
    {{"crz", 2, 1, rz}, rotate<'Z'>},
    {{"rxx", 2, 1, rxx}, rotate<'X', 2>},
    {{"rzz", 2, 1, rzz}, rotate<'Z', 2>},
    {{"cu3", 2, 3, u}, factorU},
    {{"cu", 2, 4, [](Angles a) { return scale(u(a), cis(a[3])); }}, factorU},
    {{"ccx", 3, 0, x}},
    {{"cswap", 3, 0, exchange}},
    {{"rccx", 3, 0, zOrY}},
    {{"c3x", 4, 0, x}},
    {{"c3sqrtx", 4, 0, sx}},
    {{"rc3x", 4, 0, [](Angles a) { return scale(zOrY(a), i); }}},
    {{"c4x", 5, 0, x}},

    // Quantinuum's, as pytket defines them.
    {{"U1q", 1, 2, phasedX}, factorPhasedX},
    {{"ZZ", 2, 0, [](Angles) { return rzz({pi / 2}); }}},
    {{"Rxxyyzz", 2, 3}, factorXXYYZZ},
    {{"cs", 2, 0, s}},
    {{"csdg", 2, 0, sdg}},

    // Braket's.
    {{"i", 1, 0, idle}},
    {{"si", 1, 0, sdg}},
    {{"ti", 1, 0, tdg}},
    {{"v", 1, 0, sx}},
    {{"vi", 1, 0, sxdg}},
    {{"phaseshift", 1, 1, p}, turnOne},
    {{"gpi", 1, 1}, factorGpi},
    {{"gpi2", 1, 1}, factorGpi2},
    {{"prx", 1, 2, phasedX}, factorPhasedX},
    {{"cnot", 2, 0, x}},
    {{"cv", 2, 0, sx}},
    {{"ecr", 2, 0, echoedCrossResonance}},
    {{"iswap", 2, 0, [](Angles) { return fsim(-pi / 2, 0); }}},
    {{"pswap", 2, 1}, factorPhasedSwap},
    {{"xy", 2, 1, [](Angles a) { return fsim(-a[0] / 2, 0); }}, factorXY},
    {{"cphaseshift", 2, 1, p}, turnOne},
    {{"cphaseshift00", 2, 1}, turnState<0>},
    {{"cphaseshift01", 2, 1}, turnState<1>},
    {{"cphaseshift10", 2, 1}, turnState<2>},
    {{"xx", 2, 1, rxx}, rotate<'X', 2>},
    {{"yy", 2, 1}, rotate<'Y', 2>},
    {{"zz", 2, 1, rzz}, rotate<'Z', 2>},
    {{"ms", 2, 3}, factorMolmerSorensen},
    {{"ccnot", 3, 0, x}},
};

const StandardGate *qasm::findStandardGate(llvm::StringRef name,
                                           size_t numAngles) {
  const StandardGate *found = nullptr;
  for (const StandardGate &gate : standardGates) {
    if (!gate.kind.name.equals_insensitive(name))
      continue;
    found = &gate;
    if (gate.kind.numAngles == numAngles)
      break;
  }
  return found;
}

std::vector<Gate> qasm::applyStandardGate(const StandardGate &gate,
                                          Values angles,
                                          llvm::ArrayRef<Qubit> qubits) {
  bool isKnown =
      llvm::none_of(angles, [](const Value &angle) { return angle.symbolic; });
  std::vector<Gate> gates;
  if (isKnown && gate.kind.makeMatrix) {
    gates.push_back(
        makeGate(gate.kind.makeMatrix(llvm::map_to_vector(
                     angles, [](const Value &angle) { return angle.number; })),
                 qubits));
    return gates;
  }

  Factors factors(qubits);
  gate.addFactors(factors, angles);
  gates = std::move(factors).take();
  if (!isKnown)
    return gates;
  Gate product = makeIdentityGate(qubits);
  for (const Gate &factor : gates)
    appendToProduct(product, factor);
  return {product};
}
