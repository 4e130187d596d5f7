"""The Python package on small jobs, which start no process and write no file."""

import copy
import io
import os
import pickle
import signal
import subprocess
import sys
import tempfile

import cirq
import numpy as np
import pytest
import qiskit
import sympy
import tnc as package
from harness import BINARY
from qiskit.quantum_info import SparsePauliOp, Statevector
from tnc import _einsum, _library

RNG = np.random.default_rng(16)
A, B = RNG.standard_normal((2, 3)), RNG.standard_normal((3, 4))
TURN = "OPENQASM 3; input float b; input angle a; qubit[2] q; ry(a) q[0]; rx(b) q[1];"

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


@pytest.fixture
def command(tnc, monkeypatch):
    for name, value in (tnc.environment | {"TNC_BINARY": str(BINARY)}).items():
        monkeypatch.setenv(name, value)


@pytest.fixture
def alone(command, monkeypatch):
    monkeypatch.delattr(subprocess, "Popen")
    monkeypatch.delattr(tempfile, "TemporaryDirectory")


@pytest.mark.parametrize(
    ("operands", "keywords"),
    [
        (("ij,jk", A, B), {}),
        ((b"ij,jk->ki", A.astype("f4"), B * 1j), {"order": "F"}),
        ((A, [9, 1], B, [1, 2]), {}),
        ((A, [..., 1], B.T, [0, 1], [0, ...]), {}),
        (("ij,ij", A, A), {}),
        (("ij,ij->j", A, A), {"optimize": "greedy"}),
        (("i...->i", A), {"optimize": True}),
        (("ii->i", np.eye(3, dtype="f2")), {}),
        (("ij,jk", A, B), {"dtype": "f4", "casting": "same_kind"}),
        (("ij,j", [[1, -2], [3, 4]], [5, 6]), {}),
        (("i,i", np.int8([100, 100]), np.int8([3, 2])), {}),
        (("ij,j", A > 0, [True, False, True]), {}),
        (("ij,jk", A[:, :0], B[:0]), {}),
        (("ij,jk", A[:0], B), {}),
        ((",i", 2.0, A[0, ::2]), {}),
    ],
)
def test_einsum_is_numpys(alone, operands, keywords):
    expected = np.einsum(*operands, **keywords)
    for _ in ["first", "remembered"]:
        result = package.einsum(*operands, **keywords)
        assert (type(result), result.dtype) == (type(expected), expected.dtype)
        np.testing.assert_allclose(result, expected, rtol=1e-5, strict=True)


@pytest.mark.parametrize("function", [package.einsum, package.contract])
def test_out_may_be_an_operand(alone, function):
    square = B[:, :3].copy()
    expected = square @ square
    assert function("ij,jk", square, square, out=square) is square
    np.testing.assert_allclose(square, expected)
    with pytest.raises(ValueError, match=r"out has shape \(3, 3\), not \(2, 4\)"):
        function("ij,jk", A, B, out=square)


def test_nan_and_infinity_are_passed_on(alone):
    values = [1, -2, 0, np.inf, -np.inf, np.nan]
    rng = np.random.default_rng(0)
    for _ in range(30):
        arrays = rng.choice(values, (3, 3, 3), p=[0.45, 0.3, 0.1, 0.07, 0.05, 0.03])
        expected = np.einsum("ab,bc->ac", *arrays[:2])
        np.testing.assert_array_equal(package.einsum("ab,bc", *arrays[:2]), expected)
        # The order of the steps decides between NaN and infinity.
        finite = np.isfinite(np.einsum("ab,bc,ac->ac", *arrays))
        assert (np.isfinite(package.einsum("ab,bc,ac->ac", *arrays)) == finite).all()
    assert np.isnan(
        package.contract("ij,j", [[np.nan, 1j], [1, 1]], [1, 1])
    ).tolist() == [True, False]


def test_integers_that_are_rounded_say_so(alone):
    with pytest.warns(RuntimeWarning, match="2\\^53"):
        package.einsum("i,i", [2**40 + 1, -(2**40)], [2**40 + 1, 2**40 + 2])


def test_many_operands(alone):
    step = np.array([[0.75, 0.25], [0.5, 0.5]])
    operands = [each for at in range(500) for each in (step, [at, at + 1])]
    assert package.einsum(*operands, []) == pytest.approx(2)


def test_a_long_equation_reaches_the_command(command, monkeypatch):
    monkeypatch.setenv("TNC_ALWAYS_COMPILE", "1")
    np.testing.assert_allclose(
        package.contract("ij," + " " * 200000 + "jk", A, B), A @ B
    )


def test_errors_name_the_arguments(alone):
    for action, message in [
        (lambda: package.einsum("i,i", A[0], A), r"operand 1 has shape \(2, 3\)"),
        (lambda: package.contract("i,i", A, A), r"subscripts:1:1: .* operand 0 has"),
        (lambda: package.expectation(TURN, "Z7", parameters=[0, 0]), "observable:1:1"),
        (lambda: package.sample(TURN, 1, parameters=[0]), "2 along the last axis"),
        (lambda: package.sample(TURN, 1), r"parameters=\{'b'"),
        (lambda: package.amplitudes(TURN, no_fuss=True), "no_fuse="),
    ]:
        with pytest.raises(package.Error, match=message):
            action()


def test_a_program_is_compiled_once_that_would_have_paid(command):
    arrays = RNG.standard_normal((2, 16, 16))
    # Memory in another order takes no quicker way than the program's own.
    arrays = arrays.transpose(0, 2, 1)
    package.einsum("pq,qr", *arrays)
    *_, (program, _) = _einsum._shortcuts.values()
    assert isinstance(program._library, _library.Interpreted)
    program._runs_to_compile = 0
    for _ in range(3):
        np.testing.assert_allclose(package.einsum("pq,qr", *arrays), np.dot(*arrays))
    assert isinstance(program._library, _library.Library)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_an_interpreted_callable_is_copied_and_forked(alone):
    function = package.compile("ij,jk", [2, 3], [3, 4])
    for each in [copy.deepcopy(function), pickle.loads(pickle.dumps(function))]:
        np.testing.assert_allclose(each(A, B), A @ B)
    if (child := os.fork()) == 0:
        try:
            energy = package.expectation(TURN, "Z0", parameters=[0, np.pi])
            os._exit(not np.allclose(function(A, B) * energy, -A @ B))
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_the_process_is_left_as_it_was(alone, capfd):
    def observe():
        with open("/proc/self/status") as lines:
            caught = [line for line in lines if line.startswith(("SigIgn", "SigCgt"))]
        return caught, os.listdir("/proc/self/fd"), 5e-324 * float(len(caught))

    package.sample(TURN, 3, parameters=[1, 2])
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    before = observe()
    rising = np.exp(np.array([-45, 0, 45], np.float32))
    assert package.contract("i,i", rising, rising[::-1]) == pytest.approx(3)
    with pytest.raises(package.Error, match="outside the range of double"):
        package.contract("i,i", [1e300], [1e300])
    assert observe() == before
    signal.signal(signal.SIGXFSZ, handler)
    assert capfd.readouterr() == ("", "")


def test_qiskit_operators_and_parameters(alone):
    theta = qiskit.circuit.ParameterVector("θ", 11)
    circuit = qiskit.QuantumCircuit(3)
    for at, angle in enumerate(theta):
        (circuit.rx, circuit.ry)[at % 2](angle, at % 3)
        circuit.cx(at % 3, (at + 1) % 3)
    operator = SparsePauliOp(["IIZ", "XYI", "III", "IIZ"], [1 + 1j, -0.5, 2, -1j])
    sets = np.random.default_rng(0).uniform(0, 3, (2, 11))
    states = [Statevector(circuit.assign_parameters(each)) for each in sets]
    expected = [state.expectation_value(operator).real for state in states]
    for parameters in [sets, {theta: sets}]:
        energies = package.expectation(circuit, operator, parameters=parameters)
        np.testing.assert_allclose(energies, expected, atol=1e-5)
    with pytest.raises(package.Error, match="not Hermitian"):
        package.expectation(circuit, 1j * operator, parameters=sets)
    with pytest.raises(package.Error, match="has 2 qubits"):
        package.expectation(circuit, SparsePauliOp("ZZ"), parameters=sets)


def test_cirq_and_openfermion_operators_name_their_qubits(alone):
    a, idle, b = cirq.LineQubit.range(3, 6)
    circuit = cirq.Circuit(cirq.ry(sympy.Symbol("t"))(b), cirq.H(a))
    operator = cirq.X(a) * cirq.Z(b) * cirq.Z(idle) - 2 * cirq.X(idle) + 0.25
    # OpenFermion is not needed to run the tests, so this stands in for its class.
    terms = {((3, "X"), (5, "Z"), (4, "Z")): 1, ((4, "X"),): -2, (): 0.25}
    fermion = type("QubitOperator", (), {"__module__": "openfermion", "terms": terms})
    for observable, parameters, angle in [
        (operator, cirq.ParamResolver({"t": 0.7}), 0.7),
        (fermion(), [[0.1], [2.0]], np.array([0.1, 2.0])),
    ]:
        energy = package.expectation(circuit, observable, parameters=parameters)
        np.testing.assert_allclose(energy, np.cos(angle) + 0.25, atol=1e-6)


def test_samples_serve_as_bitstrings(alone):
    rows = package.sample(TURN, 6, parameters=[1, 2])
    state = np.outer([np.cos(1), np.sin(1)], [np.cos(0.5), -1j * np.sin(0.5)])
    for given, expected in [(rows, state[*rows.T]), ([1, 0], state[1, 0])]:
        found = package.amplitudes(TURN, given, parameters=[1, 2])
        np.testing.assert_allclose(found, expected, atol=1e-6)


def test_a_long_call_shows_progress_and_can_be_interrupted(command, tnc, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "searching" in text:
                raise KeyboardInterrupt
            return super().write(text)

    monkeypatch.setattr(sys, "stderr", Terminal())
    with pytest.raises(KeyboardInterrupt):
        package.amplitudes(tnc("gen", "sycamore", "--cycles", 20), search_time=100)


FAILING_CALLOC = """#include <stddef.h>
void *__libc_calloc(size_t, size_t);
long countdown;
void *calloc(size_t count, size_t size) {
  return countdown > 0 && --countdown == 0 ? NULL : __libc_calloc(count, size);
}"""
STARVED = """import ctypes, numpy, tnc
countdown = ctypes.c_long.in_dll(ctypes.CDLL(None), "countdown")
ones = numpy.ones((5, 6))
product, failures = tnc.compile("ab,cb", ones, ones), 0
for number in range(1, 20):
    product.release()
    countdown.value = number
    try:
        product(ones, ones)
    except tnc.Error as error:
        failures += str(error) == "out of memory"
    countdown.value = 0
    assert (product(ones, ones) == 6).all()
print(failures)"""


def test_a_lack_of_memory_ends_only_the_call(tnc):
    source = tnc.write("calloc.c", FAILING_CALLOC)
    tnc("-shared", "-fPIC", source, "-o", "calloc.so", program="cc")
    tnc.environment |= {"LD_PRELOAD": "./calloc.so", "TNC_BINARY": str(BINARY)}
    tnc.environment["PYTHONPATH"] = os.path.dirname(package.__path__[0])
    assert int(tnc("-c", STARVED, program=sys.executable)) > 3


@pytest.mark.parametrize("members", [{}, {"terms": {((0, 1), (1, 0)): 1}}], ids=str)
def test_fermions_are_no_observable(alone, members):
    operator = type("Operator", (), {"__module__": "openfermion.ops", **members})()
    with pytest.raises(package.Error, match="jordan_wigner makes one"):
        package.expectation("1\n0 h 0", operator)
