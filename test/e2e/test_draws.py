"""Each way of drawing exact samples, against a plain state vector."""

import re

import numpy as np
import pytest
from generators import random_circuit
from harness import SANITIZERS, parse_amplitudes
from reference import simulate
from test_samples import QASM, assert_distributed, draw


def get_moves(tnc, *query):
    return set(re.findall(r"#tn.move<kind = (\w+)", tnc(*query, "--emit", "import")))


def spell(qubits, gates):
    lines = [" ".join(map(str, [time, *gate])) for time, gate in enumerate(gates)]
    return "\n".join([str(qubits), *lines])


def turn(rng, qubit):
    return [("x_1_2", qubit), ("rz", qubit, rng.uniform(-3, 3)), ("y_1_2", qubit)]


def make_chain(rng, sites, layers):
    gates = [gate for qubit in sites for gate in turn(rng, qubit)]
    for layer in range(layers):
        for a, b in zip(sites[layer % 2 :: 2], sites[layer % 2 + 1 :: 2], strict=False):
            kinds = [("cz", a, b), ("cnot", b, a), ("fs", a, b, 0.6, 1.1)]
            gates += [kinds[rng.integers(3)], *turn(rng, a), *turn(rng, b)]
    return gates


def make_star(rng, sites):
    """The centre is drawn first, and is then only read."""
    gates = [gate for qubit in sites for gate in turn(rng, qubit)]
    for qubit in sites[1:]:
        gates += [("cnot", sites[0], qubit), ("cp", qubit, sites[0], 2), ("h", qubit)]
    return gates


def make_permutations(rng, qubits, count):
    names = ["cnot", "cnot", "sw", "is", "cz"]
    return [(rng.choice(names), *rng.permutation(qubits)[:2]) for _ in range(count)]


def assert_marginals(lines, probabilities, groups):
    for group in groups:
        marginal = np.einsum(probabilities, range(probabilities.ndim), list(group))
        assert_distributed(["".join(s[q] for q in group) for s in lines], marginal)


@pytest.mark.parametrize("shape", ["chain", "star", "apart"])
def test_descents(tnc, shape):
    rng = np.random.default_rng(1)
    sites = [int(qubit) for qubit in rng.permutation(18)]
    gates = {
        "chain": make_chain(rng, sites, 4),
        "star": make_star(rng, sites),
        "apart": make_chain(rng, sites[:9], 3)
        + make_chain(rng, sites[9:17], 2)
        + [("x", sites[17]), *make_permutations(rng, 18, 12)],
    }[shape]
    text = spell(18, gates)
    query = [tnc.write("c.qsim", text), "--samples", 10000, "--width", 6]
    query += ["--precision", "double"] * (shape == "star")
    assert {"start", "descend"} <= get_moves(tnc, *query)
    groups = [sites[first : first + 6] for first in range(0, 13, 3)] + [sites[::3]]
    assert_marginals(tnc("run", *query).split(), np.abs(simulate(text)) ** 2, groups)


def test_a_descent_that_would_need_slices_is_not_chosen(tnc):
    gates = [("h", qubit) for qubit in range(24)]
    gates += [("fs", qubit, qubit + 1, 0.6, 1.1) for qubit in range(23)]
    query = [tnc.write("c.qsim", spell(24, gates)), "--samples", 100]
    assert "descend" in get_moves(tnc, *query, "--width", 4)
    assert "descend" not in get_moves(tnc, *query, "--width", 2)


def make_trotter(qubits):
    """The first qubits do not know how long the chain is."""
    couplings = "".join(f"rzz(a) q[{i}], q[{i + 1}];" for i in range(qubits - 1))
    steps = f"{couplings} rx(pi / 2) q;" * 3
    return f"{QASM} input float a; qubit[{qubits}] q; h q; {steps}"


def test_a_long_chain_has_few_programs_and_follows_the_seed(tnc):
    tnc.environment["TNC_CFLAGS"] = SANITIZERS
    query = [tnc.write("c.qasm", make_trotter(200)), "--samples", 1000]
    tnc("plan", *query, "-o", "plan.mlir")
    assert (tnc.folder / "plan.mlir").read_text().count("tn.program") < 10
    tnc("plan.mlir", "-o", "program")

    def run(*options):
        return tnc("--param", "a=0.9", *options, program=tnc.folder / "program").split()

    lines = run("--threads", 1)
    assert run("--threads", 3, "--profile", "--stats", "stats.json") == lines
    assert tnc.read_json("stats.json")["executed_cost"] > 0
    assert run("--samples", 10) == lines[:10] != run("--samples", 10, "--seed", 1)

    gates = [("h", qubit) for qubit in range(10)]
    for _ in range(3):
        for i in range(9):
            gates += [("cnot", i, i + 1), ("rz", i + 1, 0.9), ("cnot", i, i + 1)]
        gates += [("x_1_2", qubit) for qubit in range(10)]
    middle = (np.abs(simulate(spell(10, gates))) ** 2).sum((0, 1, 2, 7, 8, 9))
    windows = [line[at : at + 4] for line in lines for at in range(3, 190, 11)]
    assert_distributed(windows, middle)


def test_slice_by_slice(tnc):
    rng = np.random.default_rng(2)
    text = random_circuit(rng, 9, 150, idle=1)
    query = [tnc.write("c.qsim", text), "--samples", 20000, "--width", 5]
    assert "sweep" in get_moves(tnc, *query)
    lines = tnc("run", *query).split()
    assert_distributed(lines, np.abs(simulate(text)) ** 2)


def test_gate_by_gate_with_permutations_between(tnc):
    rng = np.random.default_rng(3)
    gates = []
    for _ in range(3):
        gates += make_chain(rng, range(6), 2) + make_permutations(rng, 6, 10)
    wide = spell(26, gates + [("h", qubit) for qubit in range(6, 26)])
    query = [tnc.write("c.qsim", wide), "--samples", 4000, "--width", 3]
    assert get_moves(tnc, *query) == {"redraw", "flip"}
    lines = [line[:6] for line in tnc("run", *query).split()]
    assert_distributed(lines, np.abs(simulate(spell(6, gates))) ** 2)


@pytest.mark.parametrize("free", [0, 3])
def test_reversible_circuits_need_no_amplitudes(tnc, free):
    rng = np.random.default_rng(4)
    rows = np.zeros((2**free, 80), int)
    rows[:, :free] = list(np.ndindex(*[2] * free))
    rows[:, 40:] = 1
    text = f"{QASM} qubit[80] q; x q[40:79];" + "h q[0:2];" * bool(free)
    for _ in range(600):
        a, b, c = rng.permutation(79)[:3]
        if rng.integers(2):
            text += f"negctrl @ cx q[{a}], q[{b}], q[{c}]; t q[{c}];"
            rows[:, c] ^= (1 - rows[:, a]) & rows[:, b]
        else:
            text += f"cswap q[{a}], q[{b}], q[{c}];"
            rows[:, [b, c]] = np.where(rows[:, [a]], rows[:, [c, b]], rows[:, [b, c]])
    assert tnc.plan(tnc.write("c.qasm", text), "--samples", 800)["width"] <= 3
    outcomes = ["".join(map(str, row)) for row in rows]
    numbers = [f"{outcomes.index(line):b}" for line in draw(tnc, "c.qasm", 800)]
    assert_distributed(numbers, np.full(2**free, 0.5**free))


def test_a_deep_circuit_of_few_qubits_is_folded(tnc):
    text = random_circuit(np.random.default_rng(5), 7, 3000)
    lines = draw(tnc, tnc.write("c.qsim", text), 10000)
    assert_distributed(lines, np.abs(simulate(text)) ** 2)


def make_layers(rng, qubits, layers, turn):
    gates = []
    for _ in range(layers):
        gates += [f"{turn()} q[{qubit}];" for qubit in range(qubits)]
        gates += [
            f"cx q[{a}], q[{b}];" for a, b in rng.permutation(qubits).reshape(-1, 2)
        ]
    return gates


def test_a_state_that_fits_only_once_is_updated_in_place(tnc):
    rng = np.random.default_rng(6)
    gates = make_layers(rng, 26, 10, lambda: f"ry({rng.uniform(0, 3)})")
    text = f"{QASM} qubit[26] q; {''.join(gates)} h q;"
    query = [tnc.write("c.qasm", text), "--samples", 1000, "--memory", "810MiB"]
    plan = tnc.plan(*query, "--search-time", 0.2)
    assert (plan["width"], plan["slices"]) == (26, 1)


def test_a_mirror_circuit_cancels_with_its_phase(tnc):
    rng = np.random.default_rng(7)
    gates = make_layers(
        rng, 40, 20, lambda: f"u3{tuple(rng.uniform(0, 3, 3).tolist())}"
    )
    gates += ["rx(a) q[0];", "ctrl(4) @ s q[0], q[1], q[2], q[3], q[4];"]
    # Not the inverse as it is written: turned round, and with a phase.
    middle = "cz q[0], q[1]; rz(1) q[0]; p(-1) q[0]; cz q[1], q[0];"
    undone = "".join(f"inv @ {gate}" for gate in reversed(gates))
    text = f"{QASM} input float a; qubit[40] q; {''.join(gates)} {middle} {undone}"
    assert tnc.plan(tnc.write("c.qasm", text))["width"] <= 1
    _, values = parse_amplitudes(tnc("run", "c.qasm", "--param", "a=2"))
    assert values == pytest.approx([np.exp(-0.5j)], abs=1e-6)


@pytest.mark.parametrize("names", [["h", "s", "sx"], ["h", "t", "sx"]], ids=str)
def test_circuits_out_of_reach_are_told_so(tnc, names):
    rng = np.random.default_rng(8)
    gates = make_layers(rng, 100, 14, lambda: rng.choice(names))
    tnc.write("c.qasm", f"{QASM} qubit[100] q; {''.join(gates)}")
    message = tnc.fails("run", "c.qasm", "--samples", 1000)
    assert "out of reach" in message
    assert ("stabiliser simulator" in message) == ("s" in names)
