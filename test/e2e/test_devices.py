"""Circuits that are not unitary, from files and from Qiskit and Cirq."""

import subprocess
import sys

import cirq
import numpy as np
import pytest
import qiskit.circuit as qc
import sympy
import tnc as package
from harness import BINARY, ROOT, assert_close
from qiskit.circuit.classical import expr, types
from qiskit.quantum_info import DensityMatrix, Kraus, random_quantum_channel
from test_samples import assert_distributed, draw
from tnc._export.channels import reduce_operators

# Sends cos(0.5)|0> + sin(0.5)|1> to qubit 2, which then decays.
TELEPORT = """OPENQASM 3; qubit[3] q; bit[2] c;
ry(1) q[0]; h q[1]; cx q[1], q[2]; cx q[0], q[1]; h q[0];
c = measure q[0:1];
reset q[0];
if (c[1]) x q[2];
if (c[0]) z q[2];
#pragma braket noise amplitude_damping(0.36) q[2]
"""
ONE = 0.64 * np.sin(0.5) ** 2
FINAL = np.einsum("a,b,c->abc", [1, 0], [0.5, 0.5], [1 - ONE, ONE])


@pytest.fixture(autouse=True)
def environment(tnc, monkeypatch):
    for name, value in (tnc.environment | {"TNC_BINARY": str(BINARY)}).items():
        monkeypatch.setenv(name, value)


def test_marginals_and_expectations(tnc):
    name = tnc.write("c.qasm", TELEPORT)
    rows = [line.split() for line in tnc("run", name, "--marginal", "2,0").splitlines()]
    assert [bits for bits, _ in rows] == ["00", "01", "10", "11"]
    assert [float(p) for _, p in rows] == pytest.approx([1 - ONE, 0, ONE, 0], abs=1e-6)
    flipped = tnc.compute(name, "--marginal", "2,0", "--bit0", "right")
    assert flipped.dtype == np.float32
    assert_close(flipped, np.array([[1 - ONE, ONE], [0, 0]]), double=False)
    assert float(tnc("run", name, "--expect", "X2 + X1")) == pytest.approx(
        0.8 * np.sin(1)
    )


def test_samples_and_cross_entropy(tnc):
    name = tnc.write("c.qasm", TELEPORT)
    assert_distributed(draw(tnc, name, 2000), FINAL)
    assert_distributed(draw(tnc, name, 2000, "--measured"), np.full(4, 0.25))
    tnc(name, "--xeb", tnc.write("shots", "011\n"), "-o", "program")
    program = tnc.folder / "program"
    assert float(tnc(program=program).split()[0]) == pytest.approx(
        4 * ONE - 1, abs=1e-5
    )
    assert "compiled for the circuit's qubits" in tnc.fails(
        "--measured", program=program
    )


def test_only_an_idle_reset_leaves_amplitudes(tnc):
    idle = "OPENQASM 3; qubit[3] q; h q[0]; ccx q[0], q[1], q[2]; reset q[2];"
    assert tnc("run", tnc.write("idle.qasm", idle)) == "000 0.70710677 0\n"
    name = tnc.write("c.qasm", TELEPORT)
    assert "no amplitudes, since the reset at c.qasm:4:7" in tnc.fails("run", name)
    assert "qubits are 0 to 2" in tnc.fails("run", name, "--expect", "Z3")
    assert "qubits are 0 to 2" in tnc.fails("run", name, "--marginal", "3")
    assert "names qubit 1 twice" in tnc.fails("run", name, "--marginal", "0-2,1")


def test_vendors_gates_take_run_time_angles(tnc):
    """Their matrices at compile time are checked in the unit tests."""
    text = """OPENQASM 3; input angle a; qubit[2] q; ry(1) q;
        U1q(a, 2 * a) q[0]; gpi(a) q[1]; gpi2(a) q[0]; phaseshift(a) q[1];
        Rxxyyzz(a, 1, -a) q[0], q[1]; xy(a) q[0], q[1]; pswap(a) q[1], q[0];
        xx(a) q[0], q[1]; yy(a) q[0], q[1]; zz(a) q[0], q[1]; ms(a, 1, a) q[0], q[1];
        cphaseshift(a) q[0], q[1]; cphaseshift01(a) q[0], q[1]; prx(a, a) q[1];"""
    query = [tnc.write("c.qasm", text), "--bitstring", "xx"]
    wrapped = tnc.compute(*query, "--params", tnc.write("sets", str(0.7 - 2 * np.pi)))
    assert_close(wrapped[0], tnc.compute(*query, "--param", "a=0.7"), double=False)


def test_qiskits_channels_and_resets():
    circuit = qc.QuantumCircuit(3)
    circuit.ry(1, range(3))
    circuit.append(Kraus(random_quantum_channel(4, rank=3, seed=1)), [2, 0])
    circuit.cx(0, 1)
    circuit.initialize([0.6, 0.8j], 0)
    found = package.density_matrix(circuit, [2, 1, 0], precision="double")
    assert_close(found, DensityMatrix(circuit).data, double=True)


def test_many_kraus_operators_become_few():
    operators = [np.diag(np.exp([0, 1j * angle])) / 3 for angle in range(9)]
    few = reduce_operators(operators)
    assert [np.count_nonzero(each - np.diag(each.diagonal())) for each in few] == [0, 0]
    assert_close(
        sum(np.kron(each, each.conj()) for each in few),
        sum(np.kron(each, each.conj()) for each in operators),
        double=True,
    )


def test_qiskits_control_flow():
    circuit = qc.QuantumCircuit(5, 2)
    bits = circuit.cregs[0]
    circuit.h([0, 1])
    circuit.measure([0, 1], bits)
    with circuit.if_test((bits, 1)) as otherwise:
        circuit.x(2)
    with otherwise, circuit.if_test((bits[0], 1)):
        circuit.x(3)
    total = circuit.add_var("total", expr.lift(3, types.Uint(2)))
    circuit.store(total, expr.add(total, bits))
    with circuit.switch(total) as case:
        with case(0, 3):
            pass
        with case(case.DEFAULT):
            circuit.x(4)
    expected = np.zeros([2] * 5)
    for outcome in ["00000", "10100", "01001", "11011"]:
        expected[tuple(map(int, outcome))] = 0.25
    assert_close(package.marginal(circuit, range(5)), expected, double=False)
    with circuit.while_loop((bits[0], 1)):
        circuit.measure(0, 0)
    with pytest.raises(package.Error, match="a loop on a measured bit"):
        package.sample(circuit, 1)


def test_cirqs_conditions_channels_and_json(tnc):
    a, b, c = cirq.GridQubit.rect(1, 3)
    circuit = cirq.Circuit(
        cirq.ry(1)(a),
        cirq.X(b),
        cirq.measure(a, b, key="m", invert_mask=(False, True)),
        cirq.X(c).with_classical_controls(sympy.Eq(sympy.Symbol("m"), 2)),
        cirq.amplitude_damp(0.36)(c),
        cirq.reset(a),
        cirq.Z(b),
    )
    assert_distributed(
        ["".join(map(str, row)) for row in package.sample(circuit, 1000)],
        [0, 0, 1 - ONE, ONE, 0, 0, 0, 0],
    )
    cirq.to_json(circuit, tnc.folder / "c.json")
    assert "python -m tnc.convert" in tnc.fails("run", "c.json")
    command = [sys.executable, "-m", "tnc.convert", tnc.folder / "c.json"]
    text = subprocess.check_output(command, cwd=ROOT / "python", text=True)
    found = tnc("run", tnc.write("c.qasm", text), "--expect", 2 * cirq.Z(c) + cirq.Z(b))
    assert float(found) == pytest.approx(1 - 4 * ONE, abs=1e-5)
