"""The shortcuts of a run that is neither split nor saved, and the ways around them."""

import os
import shutil

import numpy as np
import pytest
from generators import random_circuit
from harness import assert_close
from reference import simulate
from test_draws import assert_marginals, get_moves, make_chain, spell
from test_expectations import expect, make_terms
from test_expectations import spell as spell_terms
from test_samples import QASM, draw, make_ghz

NO_COMPILER = {"CC": "/nonexistent/cc"}


def spell_groups(profile):
    return {line.split()[-1] for line in profile.splitlines()[1:-1]}


@pytest.mark.parametrize("precision", ["single", "double"])
def test_a_state_vector_needs_no_kernels_of_its_own(tnc, precision):
    text = random_circuit(np.random.default_rng(0), 17, 200, idle=1)
    query = [tnc.write("c.qsim", text), "--open", "0-16", "--precision", precision]
    expected = simulate(text)
    _, profile = tnc.call("run", *query, "--profile", "--output", "state.npy")
    assert spell_groups(profile) == {"strided"}
    assert_close(np.load(tnc.folder / "state.npy"), expected, precision == "double")
    tnc.environment |= NO_COMPILER
    one, three = (tnc.compute(*query, "--threads", count) for count in [1, 3])
    assert_close(one, expected, precision == "double")
    assert np.array_equal(one, three)


def test_a_state_vector_takes_controls_and_phases(tnc):
    rng = np.random.default_rng(1)
    text = f"{QASM} qubit[16] q; ry(1) q[0:14]; h q[15];"
    for _ in range(40):
        a, b, c, d = rng.permutation(15)[:4]
        text += f"negctrl @ cswap q[{a}], q[{b}], q[{c}], q[{d}]; gphase(0.3);"
        text += f"ctrl(2) @ rx({rng.uniform(0, 3)}) q[{d}], q[{a}], q[{b}];"
    query = [tnc.write("c.qasm", text), "--open", "0-15"]
    searched = tnc.compute(*query, "--search-time", 0)
    assert_close(tnc.compute(*query), searched, double=False)


def test_a_state_vector_is_sampled_where_it_lies(tnc):
    text = random_circuit(np.random.default_rng(2), 20, 150) + "151 cnot 3 4\n"
    tnc.environment |= NO_COMPILER
    options = ["--memory", "45MiB", "--cores", 2, "--stats", "stats.json"]
    lines = draw(tnc, tnc.write("c.qsim", text), 5000, *options)
    assert tnc.read_json("stats.json")["slices"] == 1
    groups = [range(first, first + 5) for first in range(0, 16, 3)]
    assert_marginals(lines, np.abs(simulate(text)) ** 2, groups)


def make_weak_chain(qubits, steps):
    """A descent would have to carry on more qubits than there are steps."""
    gates = [("x_1_2", qubit) for qubit in range(qubits)]
    for _ in range(steps):
        pairs = [*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)]
        gates += [("fs", first + 1, first, 0.03, 0.1) for first in pairs]
        for qubit in range(qubits):
            gates += [("h", qubit), ("rz", qubit, 0.1 + 0.01 * qubit), ("h", qubit)]
    return spell(qubits, gates)


@pytest.mark.parametrize("precision", ["single", "double"])
def test_a_weakly_entangled_chain_descends_by_its_bonds(tnc, precision):
    text = make_weak_chain(16, 7)
    query = [tnc.write("c.qsim", text), "--samples", 10000, "--width", 13]
    query += ["--precision", precision]
    assert get_moves(tnc, *query) == {"start", "descend"}
    code = tnc(*query, "--emit", "import")
    assert code.count("tn.contract") < code.count("tn.program")
    groups = [range(first, first + 6) for first in range(0, 11, 2)] + [range(0, 16, 3)]
    assert_marginals(tnc("run", *query).split(), np.abs(simulate(text)) ** 2, groups)


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("shape", ["chain", "deep"])
def test_many_terms_are_folded(tnc, shape, precision):
    rng = np.random.default_rng(3)
    text = make_weak_chain(12, 4) if shape == "chain" else random_circuit(rng, 7, 3000)
    state = simulate(text)
    terms = make_terms(rng, state.ndim, 800)
    query = [tnc.write("c.qsim", text), "--precision", precision]
    query += ["--expect", tnc.write("sum.txt", spell_terms(terms))]
    printed = tnc("run", *query, "--stats", "stats.json")
    assert tnc.read_json("stats.json")["executed_cost"] == 0
    tolerance = 1e-10 if precision == "double" else 1e-4
    assert float(printed) == pytest.approx(expect(state, terms), abs=tolerance)


@pytest.mark.parametrize("shape", ["flips", "descent"])
def test_samples_of_a_state_that_fits_can_be_split(tnc, shape):
    chain = spell(18, make_chain(np.random.default_rng(4), range(18), 2))
    query = [tnc.write("c.qsim", make_ghz(18) if shape == "flips" else chain)]
    query += ["--samples", 20]
    tnc(*query, "-o", "program")
    program = tnc.folder / "program"
    tnc("--part", "0/1", "--checkpoint", "a", program=program)
    tnc("run", *query, "--slices", "0:1", "--checkpoint", "b")
    whole = tnc(program=program)
    assert len(set(whole.split())) > 1
    assert tnc("merge", "a", "--samples", 20) == whole
    assert tnc("merge", "b", "--samples", 20) == whole


def test_checkpoints_rule_out_a_descent_that_gains_little(tnc):
    query = [tnc.write("c.qsim", make_weak_chain(22, 1)), "--samples", 20]
    query += ["--width", 19]
    assert "descend" in get_moves(tnc, *query)
    saved = ["--checkpoint", "saved", "--stats", "stats.json"]
    assert tnc("run", *query, *saved) == tnc("run", *query, *saved)
    assert tnc.read_json("stats.json")["slices"] == 0


def test_ranks_share_a_descent(tnc):
    query = [tnc.write("c.qsim", make_weak_chain(45, 2)), "--samples", 101]
    assert "descend" in get_moves(tnc, *query)
    tnc(*query, "--mpi", "-o", "program")
    launch = ["--oversubscribe"] + ["--allow-run-as-root"] * (os.geteuid() == 0)
    three = tnc(*launch, "-n", 3, "./program", program=shutil.which("mpirun"))
    assert len(set(three.split())) == 101
    assert three == tnc(program=tnc.folder / "program")
