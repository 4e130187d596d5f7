"""The Python package, on the compiler of the build."""

import os
import signal
import threading

import cirq
import cotengra
import numpy as np
import opt_einsum
import pytest
import qiskit
import sympy
import tnc as package
from generators import random_array, random_circuit
from harness import BINARY, assert_close
from qiskit.circuit.random import random_circuit as random_qiskit_circuit
from qiskit.quantum_info import SparsePauliOp, Statevector
from reference import simulate

FLIP = "OPENQASM 3; qubit[3] q; x q[0];"


@pytest.fixture(autouse=True)
def environment(tnc, monkeypatch):
    for name, value in (tnc.environment | {"TNC_BINARY": str(BINARY)}).items():
        monkeypatch.setenv(name, value)


def flip_in_qiskit():
    circuit = qiskit.QuantumCircuit(
        qiskit.QuantumRegister(1), qiskit.QuantumRegister(2)
    )
    circuit.x(0)
    circuit.measure_all()
    return circuit


def flip_in_cirq():
    first, *others = cirq.GridQubit.rect(1, 3)
    return cirq.Circuit(
        cirq.I.on_each(reversed(others)), cirq.X(first), cirq.measure(first)
    )


@pytest.mark.parametrize("make", [lambda: FLIP, flip_in_qiskit, flip_in_cirq])
def test_qubit_0_comes_first(make):
    assert_close(package.amplitudes(make(), ["100", "001"]), np.array([1, 0]), False)
    assert package.sample(make(), 2).tolist() == [[1, 0, 0]] * 2
    assert package.expectation(make(), "Z0 + 0.25 Z2") == pytest.approx(-0.75)


def test_a_path_is_a_circuit(tmp_path):
    text = random_circuit(np.random.default_rng(0), 4, 20)
    (path := tmp_path / "my circuit.qsim").write_text(text)
    assert_close(package.amplitudes(path, "x1xx"), simulate(text)[:, 1], False)
    assert_close(package.amplitudes(str(path)), simulate(text)[0, 0, 0, 0], False, 1)


@pytest.mark.parametrize("seed", range(3))
def test_qiskit_circuits_keep_their_phase(seed):
    circuit = random_qiskit_circuit(4, 6, seed=seed)
    circuit.unitary(qiskit.quantum_info.random_unitary(4, seed=seed), [3, 1])
    circuit.global_phase = 0.4
    state = package.amplitudes(circuit, "xxxx", precision="double")
    np.testing.assert_allclose(state.T.ravel(), Statevector(circuit).data, atol=1e-10)


def test_qiskit_parameters_sweep_in_one_compilation(tnc, monkeypatch):
    monkeypatch.setenv("TNC_ALWAYS_COMPILE", "1")
    theta = qiskit.circuit.ParameterVector("θ", 2)
    circuit = qiskit.QuantumCircuit(2)
    circuit.ry(theta[0], 0)
    circuit.rxx(2 * theta[1] + theta[0], 0, 1)
    operator = SparsePauliOp(["IZ", "YX"], [1, 0.5])
    for first in [[0.1, 0.7, 2.0], [1.0, 1.5, -3.0]]:
        energies = package.expectation(
            circuit, "Z0 + 0.5 X0 Y1", parameters={theta[0]: first, "θ[1]": 0.3}
        )
        states = [Statevector(circuit.assign_parameters([a, 0.3])) for a in first]
        expected = [state.expectation_value(operator).real for state in states]
        np.testing.assert_allclose(energies, expected, atol=1e-5)
    assert (
        sum(file.stat().st_size > 0 for file in tnc.cache.rglob("*") if file.is_file())
        == 1
    )


@pytest.mark.parametrize("seed", range(2))
def test_cirq_circuits_keep_their_phase(seed):
    a, b, c, d = qubits = cirq.LineQubit.range(4)
    circuit = cirq.testing.random_circuit(qubits, 8, 0.9, random_state=seed)
    circuit += [
        cirq.H.on_each(qubits),
        cirq.FSimGate(0.3, 1.1)(c, a),
        cirq.ZZ(b, d) ** sympy.Symbol("t"),
        cirq.CSWAP(d, a, b),
        cirq.rx(0.2)(a).controlled_by(b, c, control_values=[0, 1]),
        cirq.MatrixGate(cirq.testing.random_unitary(8, random_state=seed))(b, d, a),
        cirq.CircuitOperation(
            cirq.FrozenCircuit(cirq.T(a), cirq.CCX(a, c, b)), repetitions=3
        ),
        cirq.global_phase_operation(1j),
    ]
    state = package.amplitudes(
        circuit, "xxxx", parameters={"t": 0.3}, precision="double"
    )
    expected = cirq.resolve_parameters(circuit, {"t": 0.3}).unitary()[:, 0]
    np.testing.assert_allclose(state.ravel(), expected, atol=1e-7)


def test_errors_carry_the_message():
    with pytest.raises(package.Error, match=r"circuit:1:25: .*'nope'"):
        package.amplitudes("OPENQASM 3; qubit[1] q; nope q;")
    with pytest.raises(package.Error, match=r"did you mean --width\?"):
        package.amplitudes(FLIP, widht=3)
    with pytest.raises(package.Error, match="only 0, 1 and x"):
        package.amplitudes(FLIP, ["abc", "000"])
    with pytest.raises(package.Error, match="no gate or channel with known"):
        package.amplitudes(cirq.Circuit(cirq.testing.SingleQubitGate()(cirq.q(0))))


def test_contract_is_einsum():
    a, b = np.arange(24).reshape(2, 3, 4), np.linspace(0, 1j, 20).reshape(5, 4).T
    assert_close(package.contract("...j,jk", a, b), np.einsum("...j,jk", a, b), True)
    assert package.contract("a,b->ab", [], [1.0]).shape == (0, 1)


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        (np.float64, {}),
        (np.complex64, {"min_slices": 16, "threads": 3}),
        (np.float32, {"width": 8}),
    ],
)
def test_a_compiled_callable_takes_new_values(dtype, options, monkeypatch):
    monkeypatch.setenv("TNC_ALWAYS_COMPILE", "1")
    shapes = [(20, 17, 3), (17, 30), (30, 3), ()]
    function = package.compile("abd,bc,cd,->da", *shapes, dtype=dtype, **options)
    monkeypatch.setenv("TNC_BINARY", "/nonexistent")
    rng = np.random.default_rng(0)
    for scale in [1e20, 1, 0, 1e-20]:
        arrays = [
            np.asarray(random_array(rng, shape, dtype), order="F") for shape in shapes
        ]
        arrays[0] *= scale
        result = function(*arrays)
        assert result.dtype == dtype
        assert_close(result, np.einsum("abd,bc,cd,->da", *arrays), dtype == np.float64)


def test_a_compiled_callable_refuses_what_it_cannot_take():
    function = package.compile("ab,b", np.eye(2), np.ones(2))
    with pytest.raises(package.Error, match="were compiled"):
        function(np.eye(3), np.ones(3))
    with pytest.raises(TypeError, match="complex"):
        function(np.eye(2), [1j, 0])
    assert function(np.eye(2), [3, 4]).tolist() == [3, 4]


def interrupt(action):
    """Each action would take days."""
    # A shell's background jobs start with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    try:
        with pytest.raises(KeyboardInterrupt):
            action()
    finally:
        signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_a_search(tnc):
    circuit = tnc("gen", "sycamore", "--cycles", 20)
    interrupt(lambda: package.amplitudes(circuit))
    assert not list(tnc.temporary.rglob("*"))


def test_ctrl_c_ends_a_call():
    pairs = [a + b for a in "abcdefgh" for b in "abcdefgh" if a < b]
    options = {"width": 15, "search_time": 0.1}
    function = package.compile(",".join(pairs), *[(128, 128)] * len(pairs), **options)
    interrupt(lambda: function(*[np.eye(128)] * len(pairs)))


@pytest.fixture
def network():
    rng = np.random.default_rng(0)
    inputs, output, shapes, sizes = cotengra.utils.rand_equation(
        12, 3, n_out=2, d_min=2, d_max=3, seed=0
    )
    equation = cotengra.utils.inputs_output_to_eq(inputs, output)
    arrays = [rng.standard_normal(shape) for shape in shapes]
    return (inputs, output, sizes), equation, arrays


def test_opt_einsum_gets_an_optimal_path(network):
    _, equation, arrays = network
    costs = [
        opt_einsum.contract_path(equation, *arrays, optimize=optimizer)[1].opt_cost
        for optimizer in [package.Optimizer(), "dp"]
    ]
    assert float(costs[0] / costs[1]) <= 1.05
    assert opt_einsum.contract("aa", np.eye(3), optimize=package.Optimizer()) == 3


def test_cotengra_gets_a_sliced_tree(network):
    structure, equation, arrays = network
    optimizer = package.Optimizer(width=4)
    assert cotengra.array_contract_tree(*structure, optimize=optimizer).max_size() <= 16
    result = cotengra.einsum(equation, *arrays, optimize=optimizer)
    assert_close(result, np.einsum(equation, *arrays, optimize=True), double=True)


@pytest.mark.filterwarnings("error")
def test_python_escalates_or_warns_as_the_command_does():
    rising = np.exp(np.array([-45, 0, 45], np.float32))
    huge = np.array([1e-160, 1, 1e160])
    for array in [rising, huge]:
        dot = package.compile("i,i", array, array)
        for result in [
            dot(array, array[::-1]),
            package.contract("i,i", array, 1 / array),
        ]:
            assert result.dtype == array.dtype
            assert result == pytest.approx(3)
    with pytest.warns(RuntimeWarning, match="beyond the range"):
        assert dot(huge, huge) == np.inf
    with pytest.warns(RuntimeWarning, match="reaches 2\\^53"):
        dot([2**30] * 3, [2**30] * 3)

    named = package.compile("i,i", rising, rising, precision="single")
    # Strided steps take the caller's numbers as they are, and these products fit.
    assert named(rising, rising[::-1]) == pytest.approx(3)
    first, second = np.array([[1e-25, 1e20, 0], [1e-25, 0, 1e20]], np.float32)
    with pytest.warns(RuntimeWarning, match="--precision wide"):
        named(first, second)
    with pytest.warns(RuntimeWarning, match="--precision wide"):
        package.contract("i,i", first, second, precision="single")
    with pytest.warns(RuntimeWarning, match="numbers of the operands"):
        named(np.full(3, 1e-60), np.ones(3))
