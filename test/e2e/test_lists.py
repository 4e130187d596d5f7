"""Many bitstrings in one contraction, and their cross-entropy."""

import numpy as np
import pytest
from generators import random_circuit
from harness import BELL, SANITIZERS, assert_close, parse_amplitudes
from reference import select, simulate


def make_list(rng, qubits, count, open_places=()):
    rows = rng.choice(["0", "1"], (count, qubits))
    rows[:, list(open_places)] = "x"
    return ["".join(row) for row in rows]


def look_up(state, bitstrings):
    return np.array([select(state, bits) for bits in bitstrings])


@pytest.mark.parametrize("seed", range(12))
def test_random_lists_match_the_state_vector(tnc, seed):
    rng = np.random.default_rng(seed)
    qubits = int(rng.integers(1, 10))
    text = random_circuit(rng, qubits, int(rng.integers(0, 80)))
    open_places = np.flatnonzero(rng.random(qubits) < 0.15)
    bitstrings = make_list(rng, qubits, int(rng.integers(2, 70)), open_places)
    options = [[], ["--width", 4], ["--min-slices", 8, "--threads", 3]][seed % 3]
    tnc.write("bits.txt", "\n".join(bitstrings))
    name = tnc.write("c.qsim", text)
    values = tnc.compute(name, "--bitstrings", "bits.txt", *options)
    expected = look_up(simulate(text), bitstrings)
    assert_close(values, expected, double=False, scale=2 ** (-qubits / 2))


@pytest.fixture
def grid(tnc):
    """A circuit whose rows are large enough for the vector kernels."""
    text = tnc("gen", "grid", "--rows", 4, "--columns", 4, "--cycles", 12)
    tnc.write("grid.qsim", text)
    bitstrings = make_list(np.random.default_rng(0), 16, 40)
    tnc.write("bits.txt", "\n".join(bitstrings))
    return look_up(simulate(text), bitstrings)


LIST = ["grid.qsim", "--bitstrings", "bits.txt"]


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--width", 11],
        ["--precision", "double", "--no-fuse"],
        ["--target", "sunway-emulator"],
    ],
    ids=str,
)
def test_rows_in_fused_groups(tnc, grid, options):
    assert_close(tnc.compute(*LIST, *options), grid, "double" in options)


def test_rows_are_clean_under_the_sanitizers(tnc, grid):
    tnc.environment["TNC_CFLAGS"] = SANITIZERS
    assert_close(tnc.compute(*LIST, "--width", 12), grid, double=False)


@pytest.mark.parametrize("flags", ["", SANITIZERS])
def test_threads_that_take_rows_give_the_same_bits(tnc, grid, flags):
    tnc.environment["TNC_CFLAGS"] = flags
    # For so many cores, the rows are too few to give each a whole arena.
    tnc("plan", *LIST, "--cores", 16, "-o", "plan.mlir")
    assert ".row_bytes" in tnc("plan.mlir", "--cores", 16, "--emit", "c")
    tnc("plan.mlir", "--cores", 16, "-o", "program")
    printed, work = set(), set()
    for threads in [1, 2, 7]:
        options = ["--threads", threads, "--profile", "--stats", "stats.json"]
        printed.add(tnc.call(*options, program=tnc.folder / "program")[0])
        stats = tnc.read_json("stats.json")
        work.add((stats["executed_cost"], sum(g["calls"] for g in stats["profile"])))
    assert len(printed) == len(work) == 1
    assert_close(parse_amplitudes(printed.pop())[1], grid, double=False)


def test_a_list_costs_less_than_its_lines(tnc, grid):
    together = tnc.plan(*LIST, "--objective", "flops")
    alone = tnc.plan("grid.qsim", "--objective", "flops")
    assert together["cost"] < len(grid) * alone["cost"] / 2

    tnc("run", *LIST, "--objective", "flops", "--threads", 1, "--stats", "stats.json")
    assert tnc.read_json("stats.json")["executed_cost"] == together["executed_cost"]


def test_a_saved_plan_keeps_its_list_and_takes_others(tnc, grid):
    tnc("plan", *LIST, "--min-slices", 4, "-o", "plan.mlir")
    tnc("plan.mlir", "-o", "program")
    program = tnc.folder / "program"
    assert_close(parse_amplitudes(tnc(program=program))[1], grid, double=False)

    first = (tnc.folder / "bits.txt").read_text().split()[0]
    printed = tnc("--bitstrings", "-", stdin=f"{first}\n" * 100, program=program)
    assert_close(parse_amplitudes(printed)[1], np.full(100, grid[0]), False, 2**-8)

    for part in range(2):
        tnc("--part", f"{part}/2", "--checkpoint", part, program=program)
    assert_close(parse_amplitudes(tnc("merge", 0, 1))[1], grid, double=False)


def test_a_plan_for_a_list_has_no_json_form(tnc, grid):
    tnc("plan", *LIST, "-o", "plan.json")
    assert tnc.read_json("plan.json")["list"]["rows"] == 40


def test_cross_entropy_and_its_error(tnc, grid):
    weights = 2**16 * np.abs(grid) ** 2
    expected = [weights.mean() - 1, weights.std(ddof=1) / len(weights) ** 0.5]
    printed = tnc("run", "grid.qsim", "--xeb", "bits.txt")
    np.testing.assert_allclose(list(map(float, printed.split())), expected, atol=1e-5)
    saved = tnc.compute("grid.qsim", "--xeb", "bits.txt")
    np.testing.assert_allclose(saved, expected, atol=1e-5)


def test_cross_entropy_needs_every_bit(tnc):
    tnc.write("bell.qsim", BELL)
    tnc.write("bits.txt", "00\n0x\n")
    assert "bits.txt:2:2" in tnc.fails("run", "bell.qsim", "--xeb", "bits.txt")
