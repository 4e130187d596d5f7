"""Circuits of Qiskit and Cirq against those libraries' own states, phase included."""

import cirq
import numpy as np
import pytest
import qiskit.circuit as qc
import scipy.linalg
import tnc as package
from harness import BINARY
from qiskit.circuit import library
from qiskit.quantum_info import (
    SparseObservable,
    SparsePauliOp,
    Statevector,
    random_clifford,
    random_statevector,
    random_unitary,
)
from qiskit.synthesis import SuzukiTrotter
from tnc._export.from_cirq import export_cirq
from tnc._export.from_qiskit import export_qiskit

# Qiskit's own exponential complains of its sparse format.
pytestmark = pytest.mark.filterwarnings("ignore::scipy.sparse.SparseEfficiencyWarning")

WEAK = scipy.linalg.expm(-1e-20j * SparsePauliOp("XX").to_matrix())


@pytest.fixture(autouse=True)
def environment(tnc, monkeypatch):
    for name, value in (tnc.environment | {"TNC_BINARY": str(BINARY)}).items():
        monkeypatch.setenv(name, value)


def get_state(circuit, **options):
    if isinstance(circuit, cirq.Circuit):
        bits = "x" * len(circuit.all_qubits())
        return package.amplitudes(circuit, bits, precision="double", **options).ravel()
    bits = "x" * circuit.num_qubits
    return package.amplitudes(circuit, bits, precision="double", **options).T.ravel()


def assert_same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)


def scatter(gates, seed, width=5):
    """The gates in a random order on random qubits, after a random state."""
    rng = np.random.default_rng(seed)
    circuit = qc.QuantumCircuit(width, global_phase=0.3)
    circuit.initialize(random_statevector(2**width, seed=seed))
    for index in rng.permutation(len(gates)):
        gate = gates[index]
        circuit.append(gate, rng.permutation(width)[: gate.num_qubits].tolist())
    return circuit


def make_standard_gates(angles):
    return [
        gate.base_class(*(next(angles) for _ in gate.params))
        for gate in library.get_standard_gate_name_mapping().values()
        if isinstance(gate, qc.Gate)
    ]


def make_impostor(name):
    inner = qc.QuantumCircuit(2, name=name, global_phase=0.7)
    inner.sxdg(0)
    inner.cry(0.4, 0, 1)
    return inner.to_gate()


@pytest.mark.parametrize("seed", range(2))
def test_qiskit_gates(seed):
    gates = make_standard_gates(iter(np.random.default_rng(seed).uniform(-7, 7, 99)))
    unitary = library.UnitaryGate(random_unitary(4, seed=seed))
    modifiers = [qc.ControlModifier(2, 1), qc.InverseModifier(), qc.ControlModifier(1)]
    gates += [
        *map(make_impostor, ["iswap", "cx", "r", "measure"]),
        make_impostor("g").control(2, ctrl_state=2, annotated=False),
        library.CUGate(1, 2, 3, 4, ctrl_state=0).control(1, annotated=False),
        library.UnitaryGate(random_unitary(16, seed=seed)),
        unitary.control(2, ctrl_state=1, annotated=False),
        qc.AnnotatedOperation(unitary, modifiers),
        qc.AnnotatedOperation(make_impostor("x"), qc.PowerModifier(0.3)),
        library.PermutationGate([2, 0, 3, 1]),
        library.QFTGate(4),
        library.MCMTGate(library.RYGate(0.3), 2, 2),
        library.StatePreparation(random_statevector(4, seed=seed)),
        random_clifford(2, seed=seed),
    ]
    circuit = scatter(gates, seed)
    assert_same(get_state(circuit), Statevector(circuit).data)


def test_qiskit_parameters_stay_run_time_angles():
    a, b = qc.Parameter("a b"), qc.Parameter("input_0")
    forms = [a, -b / 3, (a + 1) / (2 * b), a - (b - 1e-7), b ** (a / 2), (a * b).sin()]
    forms += [b**2 * b / (-a * a), 2 - 3 / (a + b), 2 ** (a - b)]
    evolution = library.PauliEvolutionGate(SparsePauliOp(["XI", "ZY", "IY"]), a + b)
    circuit = scatter([*make_standard_gates(iter(forms * 9)), evolution], 0)
    circuit.global_phase = a / 2
    assert export_qiskit(circuit)[1].keys() == {"a b", "input_0"}
    values = {a: 0.7, b: 1.9}
    expected = Statevector(circuit.assign_parameters(values)).data
    assert_same(get_state(circuit, parameters=values), expected)


def test_qiskit_loops_keep_phases_and_fractions():
    circuit, plain = qc.QuantumCircuit(2), qc.QuantumCircuit(2)
    with circuit.for_loop([1, 4]) as i:
        circuit.ry(i / 3, 1)
        with circuit.for_loop(range(3)):
            circuit.append(make_impostor("g"), [1, 0])
    for i in [1, 4]:
        plain.ry(i / 3, 1)
        for _ in range(3):
            plain.append(make_impostor("g"), [1, 0])
    assert_same(get_state(circuit), Statevector(plain).data)


def test_qiskit_wide_states_and_diagonals():
    state = random_statevector(2**7, seed=0).data
    diagonal = np.exp(1j * np.arange(2**7) ** 2)
    circuit = qc.QuantumCircuit(7)
    circuit.reset(0)
    circuit.initialize(state)
    circuit.append(library.DiagonalGate(diagonal.tolist()), range(7))
    assert_same(get_state(circuit), diagonal * state)


def test_evolution_is_exact():
    operators = [
        SparsePauliOp(["XIZ", "ZYI", "III", "IXX"], [1, 0.5, 0.3, -2]),
        [SparsePauliOp("XYZ"), SparsePauliOp("YXZ", 0.4)],
        SparseObservable.from_list([("+1X", 0.6), ("l0Z", 0.2), ("r1I", 0.9)]),
        SparseObservable.from_list([("-0Y", 0.6), ("lII", 0), ("I1I", 0.9)]),
    ]
    gates = [library.PauliEvolutionGate(operator, 0.8) for operator in operators]
    circuit = scatter([*gates, gates[0].control(1, ctrl_state=0)], 0)
    assert_same(get_state(circuit), Statevector(circuit).data)


def test_wide_evolution_needs_terms_that_commute():
    def evolve(terms, **options):
        circuit = qc.QuantumCircuit(40)
        operator = SparsePauliOp.from_sparse_list(terms, 40)
        circuit.append(library.PauliEvolutionGate(operator, 0.2, **options), range(40))
        return circuit

    chain = [("XX", [i, i + 1], 1) for i in range(39)]
    assert package.expectation(evolve(chain), "Z7") == pytest.approx(
        np.cos(0.4) ** 2, abs=1e-5
    )
    chain += [("Z", [i], 1) for i in range(40)]
    with pytest.raises(package.Error, match="cannot be applied exactly"):
        export_qiskit(evolve(chain))
    with pytest.warns(RuntimeWarning, match="approximates"):
        export_qiskit(evolve(chain, synthesis=SuzukiTrotter()))


def test_weak_unitaries_arrive():
    circuit = qc.QuantumCircuit(2)
    circuit.unitary(WEAK, [0, 1])
    in_cirq = cirq.Circuit(cirq.MatrixGate(WEAK).on(*cirq.LineQubit.range(2)))
    for each in (circuit, in_cirq):
        np.testing.assert_allclose(get_state(each)[3], -1e-20j, rtol=1e-12)


def test_qiskit_measurements_are_kept():
    circuit = qc.QuantumCircuit(3, 2)
    circuit.measure([2, 0], [0, 1])
    assert "c[0] = measure q[2];\nc[1] = measure q[0];" in export_qiskit(circuit)[0]


@pytest.mark.parametrize("seed", range(2))
def test_cirq_gates(seed):
    rng = np.random.default_rng(seed)
    qubits = cirq.LineQubit.range(5)
    either = cirq.SumOfProducts([[0, 1], [1, 0]])
    gates = [
        cirq.H.controlled(2, control_values=[(0, 1), 0]),
        cirq.ISWAP.controlled(control_values=either),
        cirq.GlobalPhaseGate(1j).controlled(1, control_values=[0]),
        cirq.XPowGate(global_shift=0.3),
        cirq.CXPowGate(exponent=3, global_shift=0.1),
        cirq.PhasedXZGate(x_exponent=1, z_exponent=0.2, axis_phase_exponent=0.1),
        cirq.PhasedFSimGate(*rng.random(5)),
        cirq.MatrixGate(cirq.testing.random_unitary(16, random_state=seed)),
        cirq.DiagonalGate(rng.random(16).tolist()),
        cirq.DensePauliString("XYZX", coefficient=1j),
        cirq.QuantumFourierTransformGate(4),
        cirq.QubitPermutationGate([2, 0, 3, 1]),
        cirq.PhaseGradientGate(num_qubits=4, exponent=0.3),
    ]
    circuit = cirq.testing.random_circuit(qubits, 6, 1, random_state=seed)
    for gate in gates:
        chosen = rng.permutation(5)[: cirq.num_qubits(gate)]
        circuit.append(gate.on(*(qubits[i] for i in chosen)).with_tags("tag"))
    inner = cirq.FrozenCircuit(cirq.T(qubits[0]), cirq.H(qubits[0]))
    circuit += cirq.CircuitOperation(inner, repetitions=-2).controlled_by(qubits[3])
    assert_same(get_state(circuit), cirq.unitary(circuit)[:, 0])


def test_cirq_boolean_controls_resets_and_single_precision():
    a, b, c, d = qubits = cirq.LineQubit.range(4)
    single = cirq.testing.random_unitary(4, random_state=1).astype(np.complex64)
    circuit = cirq.Circuit(
        cirq.reset(a),
        cirq.StatePreparationChannel(np.array([0.6j, 0.8]))(d),
        cirq.UniformSuperpositionGate(5, 3)(a, b, c),
        cirq.UniformSuperpositionGate(11, 4)(*qubits),
        cirq.H(c).controlled_by(a, b, control_values=[True, False]),
        cirq.MatrixGate(single, unitary_check_atol=1e-6)(d, a),
    )
    expected = cirq.Simulator().simulate(circuit).final_state_vector
    np.testing.assert_allclose(get_state(circuit), expected, atol=1e-6)


def test_cirq_masks_flip_samples_but_not_the_state():
    a, b = cirq.LineQubit.range(2)
    circuit = cirq.Circuit(cirq.X(a), cirq.measure(a, b, key="m", invert_mask=(True,)))
    reported = cirq.Simulator().run(circuit).measurements["m"]
    assert package.sample(circuit, 1).tolist() == reported.tolist() == [[0, 0]]
    assert_same(get_state(circuit), [0, 0, 1, 0])
    noisy = cirq.measure(a, confusion_map={(0,): np.full((2, 2), 0.5)})
    with pytest.raises(package.Error, match="confusion map"):
        export_cirq(cirq.Circuit(noisy), {})


def test_classical_bits_of_a_qiskit_circuit():
    circuit = qc.QuantumCircuit(3, 2)
    circuit.x(2)
    circuit.h(1)
    circuit.measure([2, 0], [0, 1])
    assert package.sample(circuit, 1, measured=True).tolist() == [[1, 0]]
    assert package.sample(circuit, 1, measured=True, bit0="right").tolist() == [[0, 1]]
