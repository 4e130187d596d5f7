"""Samples, against the distribution of a plain state vector."""

import os
import shutil

import numpy as np
import pytest
from generators import random_circuit
from harness import SANITIZERS
from reference import simulate

QASM = 'OPENQASM 3; include "stdgates.inc";\n'


def make_ghz(qubits):
    gates = [f"{q + 1} cnot {q} {q + 1}" for q in range(qubits - 1)]
    return "\n".join([str(qubits), "0 h 0", *gates])


def draw(tnc, name, count, *options):
    lines = tnc("run", name, "--samples", count, *options).split()
    assert len(lines) == count
    return lines


def assert_distributed(lines, probabilities):
    """A chi-squared test at five standard deviations, with rare outcomes pooled."""
    expected = len(lines) * np.ravel(probabilities)
    counts = np.bincount([int(line, 2) for line in lines], minlength=len(expected))
    assert not counts[expected < 1e-9].any()
    rare = expected < 5
    counts = np.append(counts[~rare], counts[rare].sum())
    expected = np.append(expected[~rare], max(expected[rare].sum(), 1e-3))
    freedom = len(counts) - 1
    assert ((counts - expected) ** 2 / expected).sum() < freedom + 5 * (
        2 * freedom
    ) ** 0.5 + 5


def get_xeb(lines, state):
    weights = state.size * np.abs(state.ravel()[[int(line, 2) for line in lines]]) ** 2
    return weights.mean() - 1


# A width below the number of qubits leaves no room for the whole state.
WAYS = pytest.mark.parametrize("way", [[], ["--width", 3]], ids=["state", "gates"])


@WAYS
@pytest.mark.parametrize("seed", range(4))
def test_random_circuits(tnc, seed, way):
    text = random_circuit(np.random.default_rng(seed), 6, 50)
    lines = draw(tnc, tnc.write("c.qsim", text), 20000, "--seed", seed, *way)
    assert_distributed(lines, np.abs(simulate(text)) ** 2)


@WAYS
def test_grover_finds_its_mark(tnc, way):
    reflect = "h q; x q; ctrl(4) @ z q[0], q[1], q[2], q[3], q[4]; x q; h q;"
    mark = "x q[1]; ctrl(4) @ z q[0], q[1], q[2], q[3], q[4]; x q[1];"
    text = f"{QASM} qubit[5] q; h q; for int i in [1:2] {{ {mark} {reflect} }}"
    marked = np.sin(5 * np.arcsin(32**-0.5)) ** 2
    probabilities = np.full(32, (1 - marked) / 31)
    probabilities[0b10111] = marked
    assert_distributed(draw(tnc, tnc.write("c.qasm", text), 20000, *way), probabilities)


@WAYS
def test_an_adder_adds(tnc, way):
    text = f"""{QASM} qubit[2] a; qubit[2] b; qubit[3] s; h a; h b;
        ccx a[1], b[1], s[1]; cx a[1], s[2]; cx b[1], s[2];
        ccx a[0], s[1], s[0]; cx a[0], s[1]; ccx b[0], s[1], s[0]; cx b[0], s[1];"""
    probabilities = np.zeros((4, 4, 8))
    for a, b in np.ndindex(4, 4):
        probabilities[a, b, a + b] = 1 / 16
    assert_distributed(draw(tnc, tnc.write("c.qasm", text), 5000, *way), probabilities)


def test_a_wide_ghz_state(tnc):
    lines = draw(tnc, tnc.write("c.qsim", make_ghz(127)), 2000)
    assert set(lines) == {"0" * 127, "1" * 127}
    assert_distributed([line[0] for line in lines], [0.5, 0.5])


def test_successive_samples_are_independent(tnc):
    lines = draw(tnc, tnc.write("c.qsim", make_ghz(3)), 4000)
    pairs = [a[0] + b[0] for a, b in zip(lines[::2], lines[1::2], strict=True)]
    assert_distributed(pairs, [0.25] * 4)


def test_rounds_follow_the_seed_alone(tnc):
    tnc.environment["TNC_CFLAGS"] = SANITIZERS
    tnc.write("c.qsim", random_circuit(np.random.default_rng(0), 7, 40))
    tnc("c.qsim", "--samples", 50, "--width", 3, "-o", "program")

    def run(*options):
        return tnc(*options, program=tnc.folder / "program").split()

    lines = run("--threads", 1)
    assert run("--threads", 2, "--checkpoint", "saved") == lines
    assert run("--checkpoint", "saved", "--stats", "stats.json") == lines
    assert tnc.read_json("stats.json")["slices"] == 0
    assert run("--seed", 1) != lines
    assert run("--samples", 500)[:50] == lines
    run("--output", "samples.npy")
    saved = np.load(tnc.folder / "samples.npy")
    assert ["".join(map(str, row)) for row in saved] == lines


def test_ranks_draw_the_same_samples(tnc):
    tnc.write("c.qsim", random_circuit(np.random.default_rng(1), 7, 40))
    tnc("c.qsim", "--samples", 200, "--width", 3, "--mpi", "-o", "program")
    launch = ["--oversubscribe"] + ["--allow-run-as-root"] * (os.geteuid() == 0)
    one, three = (
        tnc(*launch, "-n", ranks, "./program", program=shutil.which("mpirun"))
        for ranks in [1, 3]
    )
    assert len(set(one.split())) > 1
    assert one == three


@pytest.fixture
def state(tnc):
    """That of a random circuit, whose probabilities follow Porter and Thomas."""
    text = tnc("gen", "grid", "--rows", 4, "--columns", 4, "--cycles", 14)
    tnc.write("grid.qsim", text)
    return simulate(text)


@pytest.mark.parametrize(
    ("options", "fidelity"),
    [
        ([], 1),
        (["--frugal"], 1),
        (["--fidelity", 0.5], 0.5),
        (["--fidelity", 0.25, "--correlated", "--open", "0-13"], 0.25),
    ],
    ids=str,
)
def test_cross_entropy_is_the_fidelity(tnc, state, options, fidelity):
    output, notes = tnc.call("run", "grid.qsim", "--samples", 10000, *options)
    assert get_xeb(output.split(), state) == pytest.approx(fidelity, abs=0.08)
    assert ("approximate" in notes) == bool(options)


def test_correlated_samples_share_their_closed_qubits(tnc, state):
    pattern = "1xx0x" + "10" * 5 + "x"
    lines = draw(tnc, "grid.qsim", 5000, "--correlated", "--bitstring", pattern)
    assert {line[0] + line[3] + line[5:15] for line in lines} == {"10" + "10" * 5}
    batch = np.abs(state[(1, ..., *[1, 0] * 5, slice(None))][:, :, 0]) ** 2
    drawn = [line[1:3] + line[4] + line[15] for line in lines]
    assert_distributed(drawn, batch / batch.sum())


def test_the_planner_opens_enough_qubits(tnc, state):
    lines = draw(tnc, "grid.qsim", 1000, "--correlated")
    assert sum(len(set(column)) == 2 for column in zip(*lines, strict=True)) == 10


def test_parts_of_a_batch_merge_to_the_same_samples(tnc, state):
    query = ["--samples", 100, "--correlated", "--min-slices", 4]
    tnc("grid.qsim", *query, "--precision", "double", "-o", "program")
    program = tnc.folder / "program"
    for part in range(2):
        tnc("--part", f"{part}/2", "--checkpoint", part, program=program)
    assert tnc("merge", 0, 1, "--samples", 100) == tnc(program=program)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--frugal"], "not those of a random circuit"),
        (["--correlated", "--bitstring", "01" + "x" * 18], "all 0"),
    ],
)
def test_samples_that_would_be_wrong_are_refused(tnc, options, message):
    tnc.write("c.qsim", make_ghz(20))
    assert message in tnc.fails("run", "c.qsim", "--samples", 10, *options)
