"""Expectation values, and angles that are left to run time."""

import numpy as np
import pytest
from generators import random_circuit
from harness import BELL, SANITIZERS, assert_close, parse_amplitudes
from reference import simulate

PAULIS = {"X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
QASM = 'OPENQASM 3; include "stdgates.inc";\n'


def expect(state, terms):
    total = 0
    for coefficient, factors in terms:
        image = state
        for qubit, letter in factors.items():
            image = np.tensordot(PAULIS[letter], image, (1, qubit))
            image = np.moveaxis(image, 0, qubit)
        total += coefficient * np.vdot(state, image).real
    return total


def make_terms(rng, qubits, count):
    def make_factors():
        chosen = rng.permutation(qubits)[: rng.integers(0, 4)]
        return {int(qubit): str(rng.choice(list("XYZZ"))) for qubit in chosen}

    return [(float(rng.normal()), make_factors()) for _ in range(count)]


def spell(terms):
    return " ".join(
        f"{coefficient:+} " + " ".join(f"{p}{qubit}" for qubit, p in factors.items())
        for coefficient, factors in terms
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_sums_match_the_state_vector(tnc, seed):
    rng = np.random.default_rng(seed)
    qubits = int(rng.integers(1, 9))
    text = random_circuit(rng, qubits, int(rng.choice([0, 15, 40, 300])))
    terms = make_terms(rng, qubits, int(rng.integers(1, 30)))
    options = [[], ["--min-slices", 4], ["--threads", 3]][seed % 3]
    name = tnc.write("c.qsim", text)
    printed = tnc(
        "run", name, f"--expect={spell(terms)}", "--precision=double", *options
    )
    assert float(printed) == pytest.approx(expect(simulate(text), terms), abs=1e-11)


@pytest.mark.parametrize(
    "text",
    [
        "Z0 Z1 - 0.5 X0 X1",
        "z0*z1 + -5e-1 * x_0 X(1)",
        "# H\r\n1.0 [Z0 Z1] +\r\n(-0.5+0j) [X0 X1] +\r\n0 []",
        "2 ZZ\n-0.5 XX\n-1 II",
    ],
)
def test_sums_as_people_write_them(tnc, text):
    tnc.write("bell.qsim", BELL)
    printed = tnc("run", "bell.qsim", "--expect", tnc.write("sum.txt", text))
    assert float(printed) == pytest.approx(0.5, abs=1e-6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Z0 Z2", "1:4: the circuit's qubits are 0 to 1"),
        ("Z0 X0", "1:4: qubit 0 is in this term twice"),
        ("Z0 +", "1:5: expected a term"),
        ("Z0 0.5", "1:4: expected an operator"),
        ("(1+2j) Z0", "must be real"),
        ("ZZZ", "each of the 2 qubits"),
        ("1e999 Z0", "1:1: expected a finite number"),
        ("missing.txt", "missing.txt"),
    ],
)
def test_bad_sums_are_located(tnc, text, message):
    assert message in tnc.fails("run", tnc.write("c.qsim", BELL), "--expect", text)


def make_ring(qubits):
    """One layer of QAOA, with its two-qubit gates as Qiskit exports them."""
    edges = "".join(f"zz(2 * γ) q[{a}], q[{(a + 1) % qubits}];" for a in range(qubits))
    return f"""{QASM} input float γ; input float beta;
        gate zz(t) a, b {{ cx a, b; rz(t) b; cx a, b; }}
        qubit[{qubits}] q; h q; {edges} rx(2 * beta) q;"""


def get_ring_energy(qubits, gamma, beta):
    return qubits * np.sin(4 * beta) * np.sin(4 * gamma) / 2


def spell_ring(qubits):
    return " + ".join(f"Z{a} Z{(a + 1) % qubits}" for a in range(qubits))


def test_light_cones_keep_a_wide_circuit_cheap(tnc):
    query = [tnc.write("c.qasm", make_ring(60)), "--expect", spell_ring(60)]
    assert tnc.plan(*query)["width"] <= 4
    printed = tnc("run", *query, "--param", "γ=0.3", "--param", "beta=pi/7")
    assert float(printed) == pytest.approx(get_ring_energy(60, 0.3, np.pi / 7), 1e-5)


def test_one_executable_sweeps_many_angles(tnc):
    tnc.environment["TNC_CFLAGS"] = SANITIZERS
    query = [tnc.write("c.qasm", make_ring(8)), "--expect", spell_ring(8)]
    tnc("plan", *query, "-o", "plan.mlir")
    tnc("plan.mlir", "-o", "program")
    program = tnc.folder / "program"
    angles = np.random.default_rng(0).uniform(-2, 2, (9, 2))
    expected = get_ring_energy(8, *angles.T)

    def sweep(*options):
        return np.array(tnc(*options, program=program).split(), float)

    np.savetxt(tnc.folder / "plain.txt", angles)
    np.savetxt(tnc.folder / "named.txt", angles[:, ::-1], header="beta γ")
    rows = "".join(f"{beta},{gamma}\r\n" for gamma, beta in angles)
    (tnc.folder / "excel.csv").write_text(f"beta,γ\r\n{rows}", encoding="utf-16")
    for file in ["plain.txt", "named.txt", "excel.csv"]:
        assert_close(sweep("--params", file), expected, double=False)
    one = sweep("--param", "γ=0.25", "--param=beta=-pi/5")
    assert_close(one, [get_ring_energy(8, 0.25, -np.pi / 5)], double=False)

    for part in range(2):
        sweep("--params", "plain.txt", "--part", f"{part}/2", "--checkpoint", part)
    assert_close(np.array(tnc("merge", 0, 1).split(), float), expected, double=False)
    np.savetxt(tnc.folder / "plain.txt", angles + 1)
    other = ["--params", "plain.txt", "--part", "0/2", "--checkpoint", 0]
    assert "other tensor values or parameters" in tnc.fails(*other, program=program)


def test_every_gate_takes_run_time_angles(tnc):
    """The matrices of compiled angles are checked against a reference elsewhere."""
    text = f"""{QASM} input float a; input angle b; qubit[3] q;
        const float c = sin(a) * b - 1 / (2 + a ** 2);
        gate g(t) u, v {{ cx u, v; ry(t) v; rz(-t) u; cx v, u; p(t / 2) v; cx u, v; }}
        h q; gphase(a); p(a) q[0]; rx(b) q[1]; ry(c) q[2]; rz(a) q[1];
        u2(a, 0.3) q[0]; U(b, 0.1, c) q[2]; cp(b) q[0], q[1]; crx(c) q[1], q[2];
        cry(a) q[2], q[0]; crz(b) q[0], q[2]; rxx(c) q[0], q[1]; rzz(a) q[1], q[2];
        cu(a, b, c, a + b) q[1], q[0]; inv @ g(c) q[0], q[2]; h q;
        negctrl @ pow(-2) @ g(b) q[1], q[2], q[0]; ctrl(2) @ gphase(c) q[0], q[1];
        swap q[0], q[1]; t q[0]; rz(a) q[0]; cx q[0], q[1]; cp(b) q[1], q[0];"""
    query = [tnc.write("c.qasm", text), "--open", "0-2", "--precision", "double"]
    swept = tnc.compute(*query, "--params", tnc.write("sets", "0.7 -1.9\n2.5 0.4"))
    for values, (a, b) in zip(swept, [(0.7, -1.9), (2.5, 0.4)], strict=True):
        compiled = tnc.compute(*query, "--param", f"a={a}", "--param", f"b={b}")
        assert_close(values, compiled, double=True)


def test_a_sweep_of_amplitudes_prints_a_line_each(tnc):
    tnc.write("c.qasm", f"{QASM} input float a; qubit q; ry(a) q;")
    printed = tnc("run", "c.qasm", "--bitstring", 1, "--params", "-", stdin="1\n2\n")
    labels, values = parse_amplitudes(printed)
    assert labels == ["1", "1"]
    assert_close(values, np.sin([0.5, 1]), double=False)


@pytest.mark.parametrize(
    ("body", "sets", "message"),
    [
        ("rx(a) q;", "1\n2 3", "sets:2:1: expected 1 values, found more"),
        ("rx(a) q;", "1\n2,5x", "sets:2:1"),
        ("rx(a) q;", "a\nnan", "sets:2:1: 'nan' is not a finite number"),
        ("rx(a) q;", "b\n1", "sets:1:1: 'b' is not a run-time input"),
        ("rx(a) q;", "1\n#DIV/0!\n2", "sets:2:2: 'DIV/0!' is a spreadsheet's error"),
        ("rx(1 / a) q;", "1\n0", "set 2"),
        ("pow(a) @ x q;", "1", "c.qasm:2:29: this must be known while compiling"),
        ("pow(0.5) @ rx(a) q;", "1", "a fractional power"),
    ],
)
def test_bad_sweeps_are_refused(tnc, body, sets, message):
    tnc.write("c.qasm", f"{QASM}input float a; qubit q; {body}")
    assert message in tnc.fails("run", "c.qasm", "--params", tnc.write("sets", sets))


def count_networks(tnc, *query):
    return tnc(*query, "--emit", "import").count("tn.program")


def make_ladder(rng, qubits):
    """Every light cone reaches back to qubit 0."""
    lines = [str(qubits)]
    for qubit in [*range(qubits)] * 2:
        gates = [f"y_1_2 {qubit}", f"rz {qubit} {rng.uniform(-3, 3)}"]
        gates += [f"fs {qubit - 1} {qubit} 0.4 1"] * (qubit > 0)
        lines += [f"{len(lines) + at} {gate}" for at, gate in enumerate(gates)]
    return "\n".join(lines)


@pytest.mark.parametrize("span", [2, 14], ids=["chained", "numbered"])
def test_terms_along_a_chain_share_one_network(tnc, span):
    rng = np.random.default_rng(span)
    text = make_ladder(rng, 14)
    terms = [(0.5, {})]
    for first in rng.integers(0, 14, 150):
        qubits = range(first, min(first + rng.integers(1, span + 1), 14))
        terms.append((rng.normal(), {q: rng.choice(list("XYZ")) for q in qubits}))
    query = [tnc.write("c.qsim", text), f"--expect={spell(terms)}"]
    code = tnc(*query, "--precision", "double", "--emit", "import")
    assert code.count("tn.program") == 1
    assert ("link_0" in code) == (span == 2)
    printed = tnc("run", "-", stdin=code)
    assert float(printed) == pytest.approx(expect(simulate(text), terms), abs=1e-11)


def test_light_cones_of_one_shape_share_a_network(tnc):
    """A qubit's X is the product of the cosines of its couplings."""
    rng = np.random.default_rng(0)
    names = rng.permutation(70)
    edges = [(names[a], names[(a + d) % 70]) for a in range(70) for d in [1, 8, 27]]
    couplings, weights = rng.uniform(0, 1, 210), rng.normal(size=70)
    gates = [
        f"rzz({t}) q[{a}], q[{b}];" for t, (a, b) in zip(couplings, edges, strict=True)
    ]
    text = f"{QASM} qubit[70] q; h q; {''.join(rng.permutation(gates))}"
    terms = [(weight, {qubit: "X"}) for qubit, weight in enumerate(weights)]
    query = [tnc.write("c.qasm", text), f"--expect={spell(terms)}"]
    assert count_networks(tnc, *query) == 1
    values = np.ones(70)
    np.multiply.at(values, np.array(edges), np.cos(couplings)[:, None])
    assert float(tnc("run", *query)) == pytest.approx(weights @ values, abs=1e-5)


def test_sums_that_cancel_keep_chemical_accuracy(tnc):
    rng = np.random.default_rng(1)
    text = random_circuit(rng, 8, 3000)
    terms = [(1e5 * weight, factors) for weight, factors in make_terms(rng, 8, 200)]
    terms.append((-1.1372 - expect(simulate(text), terms), {}))
    query = ["run", tnc.write("c.qsim", text), f"--expect={spell(terms)}"]
    assert float(tnc(*query)) == pytest.approx(-1.1372, abs=1e-6)
    assert "warning: in single" in tnc.call(*query, "--precision", "single")[1]
