"""Loops that close below the root, and loops over the qubits of a list."""

import json
import re
import signal
import sys
import time

import numpy as np
import pytest
import reference
from generators import (
    DTYPES,
    left_to_right,
    pick,
    random_arrays,
    random_network,
    random_stem,
)
from harness import BINARY, ROOT, SANITIZERS, assert_close
from nestings import nested_plan, random_loops, random_path

KEEP = ["--keep-tree", "--no-simplify"]


def fuse_all(tnc, loops, tile=256):
    """Tiny tiles and caches send small tensors the way of large ones."""
    loops = re.sub(r"outer_cache = \d+", "outer_cache = 256", loops)
    passes = ["-tn-factor-indices", f"-tn-fuse=fuse-all tile-elements={tile}"]
    fused = tnc(*passes, stdin=loops, program=BINARY.with_name("tn-opt"))
    return tnc.write("fused.mlir", fused)


def check(actual, inputs, output, arrays):
    squares = reference.einsum(inputs, output, [np.abs(a) ** 2 for a in arrays])
    expected = reference.einsum(inputs, output, arrays)
    double = np.finfo(arrays[0].dtype).bits == 64
    assert_close(actual, expected, double, squares.max() ** 0.5)


def make_stem(tnc, rng, choices=(2,), size=2**11):
    inputs, output, extents = random_stem(rng, choices, size)
    path = left_to_right(len(inputs))
    arrays = random_arrays(rng, inputs, extents, pick(rng, DTYPES))
    plan = nested_plan(path, random_loops(rng, inputs, output, path))
    return tnc.save_network(inputs, output, arrays, **plan), (inputs, output, arrays)


def run_executable(tnc, *arguments):
    tnc(*arguments, "--output", "out.npy", program=tnc.folder / "job")
    return np.load(tnc.folder / "out.npy")


@pytest.mark.parametrize("seed", range(6))
def test_random_nestings_keep_the_value(tnc, seed):
    rng = np.random.default_rng([14, seed])
    inputs = []
    while len(inputs) < 6:
        inputs, output, extents = random_network(rng)
    arrays = random_arrays(rng, inputs, extents, pick(rng, DTYPES))
    path = random_path(rng, len(inputs))
    plan = nested_plan(path, random_loops(rng, inputs, output, path))
    network = tnc.save_network(inputs, output, arrays, **plan)
    options = ["--precision", "wide"] if seed % 3 == 0 else []
    check(tnc.compute(*network, *KEEP, *options), inputs, output, arrays)


@pytest.mark.parametrize("seed", range(5))
def test_groups_read_views_and_fill_stacks(tnc, seed):
    rng = np.random.default_rng([15, seed])
    network, problem = make_stem(
        tnc, rng, [[2], [2, 3], [2, 4, 6], [2], [2, 2, 17]][seed]
    )
    loops = tnc(*network, *KEEP, "--emit", "loops")
    assert "tn.inner_loop" in loops
    if seed == 0:
        tnc.environment["TNC_CFLAGS"] = SANITIZERS
    check(tnc.compute(fuse_all(tnc, loops)), *problem)


def test_nestings_on_the_sunway_emulator(tnc):
    network, problem = make_stem(tnc, np.random.default_rng(16), size=2**15)
    target = ["--target", "sunway-emulator"]
    loops = tnc(*network, *KEEP, *target, "--emit", "loops")
    passes = ["-tn-factor-indices", "-tn-fuse=fuse-all"]
    fused = tnc(*passes, stdin=loops, program=BINARY.with_name("tn-opt"))
    source = tnc(tnc.write("fused.mlir", fused), *target, "--emit", "emitc")
    assert "TNC_SW_VIEW" in source
    tnc.environment |= {"TNC_CFLAGS": "-O1", "TNC_EMU_COUNTERS": "counters.json"}
    check(tnc.compute(tnc.write("fused.mlir", fused), *target), *problem)
    planned = tnc.plan("fused.mlir", *target)["sunway"]
    seen = tnc.read_json("counters.json")
    for key in ["spawns", "flops", "dma_get", "dma_put", "rma"]:
        assert planned[key] == seen[key], key


def closing_network(tnc, terms, weights):
    """Stacks `terms` along s and sums them along t, then multiplies by `weights`."""
    inputs = [["s", "t", "i"], [], ["s"]]
    arrays = [terms, np.ones((), terms.dtype), weights.astype(terms.dtype)]
    plan = nested_plan(left_to_right(3), [["s", "t"], []])
    return [*tnc.save_network(inputs, ["s", "i"], arrays, **plan), *KEEP]


def test_threads_and_counts_on_large_slices(tnc):
    terms = np.random.default_rng(0).standard_normal((2, 3, 100_000), np.float32)
    network = closing_network(tnc, terms, np.ones(2))
    tnc(*network, "-o", "job")
    one = run_executable(tnc, "--threads", 1, "--stats", "stats.json", "--profile")
    assert_close(one, terms.sum(1), double=False)
    assert np.array_equal(one, run_executable(tnc, "--threads", 3))
    stats = tnc.read_json("stats.json")
    assert stats["executed_cost"] == tnc.plan(*network)["executed_cost"] == 800_000
    assert [g["calls"] for g in stats["profile"] if g["name"] == "sum"] == [6]


def test_trips_of_different_exponents(tnc):
    """One program takes each set of values."""
    ones = np.ones((2, 3, 4), np.float32)
    tnc(*closing_network(tnc, ones, np.ones(2)), "--precision", "single", "-o", "job")

    def run(scales, weights):
        terms = ones * np.float32(scales)[:, :, None]
        arrays = [terms, np.float32(1), np.float32(weights)]
        np.savez(tnc.folder / "values.npz", *arrays)
        arguments = ["--tensors", "values.npz", "--output", "out.npy"]
        errors = tnc.call(*arguments, program=tnc.folder / "job")[1]
        expected = terms.sum(1, float) * np.float32(weights)[:, None]
        actual = np.load(tnc.folder / "out.npy")
        return np.allclose(actual, expected, rtol=1e-6, atol=0), "warning" in errors

    assert run([[0, 1e-15, 1e-9], [1e-9, 1e12, 1]], [1, 1]) == (True, False)
    assert run([[1e12, 1, 1e-9], [0, 0, 0]], [1, 1]) == (True, False)
    assert run([[1, -1, 1e-9], [1e-9, 1e-9, 0]], [1, 1]) == (True, False)


@pytest.mark.parametrize("order", [1, -1])
def test_a_stack_beyond_the_range_warns(tnc, order):
    """Each slice is in range, but together they span a factor of 1e60."""
    half = np.float32([1e-15, 1e15][::order])
    inputs = [["s"], ["s"], ["s"], ["s"]]
    arrays = [half, half, 1 / half, 1 / half]
    plan = nested_plan(left_to_right(4), [["s"], [], []])
    network = [*tnc.save_network(inputs, [], arrays, **plan), *KEEP]
    assert "warning" in tnc.call("run", *network, "--precision", "single")[1]
    assert tnc.compute(*network) == pytest.approx(2)


def test_long_sums_keep_their_digits(tnc):
    """A plain sum of these terms in single precision is off by 1e-4."""
    terms = np.full((2, 20_000, 3), 0.1, np.float32)
    actual = tnc.compute(*closing_network(tnc, terms, np.ones(2)))
    assert actual == pytest.approx(terms.sum(1, float), rel=2e-7)


def test_the_cpes_compensate_and_rescale(tnc):
    terms = np.full((2, 100, 4096), 0.1, np.float32)
    terms[1] *= 1e6
    tnc.environment |= {"TNC_CFLAGS": "-O1", "TNC_EMU_COUNTERS": "counters.json"}
    network = closing_network(tnc, terms, np.ones(2))
    actual = tnc.compute(*network, "--target", "sunway-emulator")
    assert np.allclose(actual, terms.sum(1, float), rtol=2e-7, atol=0)
    assert tnc.read_json("counters.json")["spawns"] > 200


def test_a_stack_goes_to_disk(tnc):
    """The product of two vectors of 2^12, stacked in rows and read in columns."""
    rng = np.random.default_rng(20)
    wires = [f"i{number}" for number in range(24)]
    inputs = [wires[:12], wires[12:], wires[6:18]]
    output = [*wires[:6], *wires[18:]]
    arrays = random_arrays(rng, inputs, dict.fromkeys(wires, 2), np.complex64)
    plan = nested_plan(left_to_right(3), [wires[:6], wires[18:22]])
    network = tnc.save_network(inputs, output, arrays, **plan)
    loops = tnc(*network, *KEEP, "--emit", "loops")
    options = ["--memory", "100MiB", "--scratch", tnc.temporary]
    assert tnc.plan(tnc.write("loops.mlir", loops), *options)["disk_bytes"] >= 2**27
    lhs, rhs, middle = (array.reshape(64, 64).astype(complex) for array in arrays)
    actual = tnc.compute("loops.mlir", *options).reshape(64, 64)
    assert_close(actual, lhs @ middle @ rhs, double=False)


def make_list(tnc, rng, rows):
    """A plan for a list, compiled. Returns the amplitudes of the rows."""
    inputs, output, extents = random_stem(rng, [2], 2**10)
    picked, shared = output[:-1], len(output) - 3
    path = left_to_right(len(inputs))
    arrays = random_arrays(rng, inputs, extents, np.complex64)
    plan = nested_plan(path, random_loops(rng, inputs, output, path, picked, shared))
    plan["list"] = {
        "rows": rows,
        "shared_picks": shared,
        "qubits": {index: qubit for qubit, index in enumerate(picked)},
        "bitstring": "0" * len(picked) + "x",
    }
    bits = rng.integers(2, size=(rows, len(picked)))
    tnc.write("bits.txt", "".join("".join(map(str, row)) + "x\n" for row in bits))
    network = tnc.save_network(inputs, output, arrays, **plan)
    return network, reference.einsum(inputs, output, arrays)[tuple(bits.T)]


@pytest.mark.parametrize(("seed", "rows"), [(0, 2), (1, 40), (2, 300)])
def test_loops_over_qubits(tnc, seed, rows):
    network, expected = make_list(tnc, np.random.default_rng([17, seed]), rows)
    loops = tnc(*network, *KEEP, "--emit", "loops")
    assert " qubit " in loops
    tnc(fuse_all(tnc, loops), "-o", "job")
    listed = ["--bitstrings", "bits.txt"]
    for threads in [1, 3]:
        stats = ["--threads", threads, "--stats", f"stats{threads}.json"]
        assert_close(run_executable(tnc, *listed, *stats), expected, double=False)

    # Slices that no row matches cost nothing.
    plan = tnc.plan(*network, *KEEP)
    cost = tnc.read_json("stats1.json")["executed_cost"]
    assert cost < plan["executed_cost"] if rows == 2 else cost == plan["executed_cost"]

    for part, slices in enumerate(["0:1", f"1:{plan['slices']}"]):
        run_executable(tnc, *listed, "--slices", slices, "--checkpoint", f"part{part}")
    tnc("merge", "part0", "part1", "--output", "merged.npy")
    assert_close(np.load(tnc.folder / "merged.npy"), expected, double=False)


def test_killed_runs_resume(tnc):
    """Forty loops over qubits have 2^40 slices, of which the rows match few."""
    rng = np.random.default_rng(18)
    qubits = [f"q{number}" for number in range(40)]
    inputs = [["a", "b"], ["b", "c"], ["c", "a"], *([q, "a"] for q in qubits)]
    extents = dict.fromkeys(qubits, 2) | {"a": 3, "b": 30, "c": 30}
    arrays = random_arrays(rng, inputs, extents, np.complex128)
    path = left_to_right(len(inputs))
    plan = nested_plan(path, [[*qubits, "b", "c"]] * 2 + [qubits] * 40)
    plan["list"] = {
        "rows": 1000,
        "shared_picks": 20,
        "qubits": {index: qubit for qubit, index in enumerate(qubits)},
        "bitstring": "0" * 40,
    }
    tnc(*tnc.save_network(inputs, qubits, arrays, **plan), *KEEP, "-o", "job")
    bits = rng.integers(2, size=(1000, 40))
    tnc.write("bits.txt", "".join("".join(map(str, row)) + "\n" for row in bits))
    factors = np.prod([arrays[3 + q][bits[:, q]] for q in range(40)], axis=0)
    expected = factors @ np.einsum("ab,bc,ca->a", *arrays[:3])

    options = ["--bitstrings", "bits.txt", "--checkpoint", "saved"]
    with tnc.start(
        *options, "--checkpoint-interval", 0.01, program=tnc.folder / "job"
    ) as process:
        while process.poll() is None and not (tnc.folder / "saved").exists():
            time.sleep(0.002)
        process.send_signal(signal.SIGKILL)
    actual = run_executable(tnc, *options, "--threads", 3, "--stats", "stats.json")
    assert tnc.read_json("stats.json")["resumed_slices"] > 0
    assert actual == pytest.approx(expected, rel=1e-9)


def test_the_search_closes_loops(tnc):
    text = tnc("gen", "grid", "--rows", 4, "--columns", 5, "--cycles", 16)
    circuit = [tnc.write("grid.qsim", text), "--width", 12]
    report = tnc.plan(*circuit, "-o", "plan.json")
    assert "nested" in tnc.read_json("plan.json")
    assert recount(tnc, "plan.json")["executed_cost"] == report["executed_cost"]
    tnc.plan(*circuit, "--flat-loops", "-o", "flat.json")
    assert "nested" not in tnc.read_json("flat.json")
    expected = reference.simulate(text).flat[0]
    assert_close(tnc.compute(*circuit), expected, double=False, scale=2**-10)


def test_a_long_job_gets_a_search_time(tnc):
    """The product of two matrices of 2^20 rows leaves nothing to search for."""
    job = [
        "plan",
        "--einsum",
        "ij,jk,ik",
        "--shapes",
        ",".join(["1048576x1048576"] * 3),
    ]
    assert "--search-time 3600 repays itself" in tnc.call(*job, "--width", 60)[1]
    assert not tnc.call(*job, "--width", 60, "--search-time", 0)[1]


def recount(tnc, name):
    return json.loads(tnc(ROOT / "bench/recount.py", name, program=sys.executable))


@pytest.mark.parametrize("seed", range(4))
def test_the_recount_agrees(tnc, seed):
    rng = np.random.default_rng([19, seed])
    network = make_list(tnc, rng, 50)[0] if seed % 2 else make_stem(tnc, rng)[0]
    report = tnc.plan(*network, *KEEP, "-o", "plan.json")
    counted = recount(tnc, "plan.json")
    assert counted["executed_cost"] == report["executed_cost"]
    assert counted["width"] == pytest.approx(report["width"])
    loops = tnc("plan.json", *KEEP, "--emit", "loops")
    assert counted["tensor_bytes"] == float(
        re.search(r"tensor_bytes = (\S+)", loops)[1]
    )

    report = tnc.plan("plan.json", *KEEP, "--flat-loops", "-o", "flat.json")
    assert "nested" not in tnc.read_json("flat.json")
    assert recount(tnc, "flat.json")["executed_cost"] == report["executed_cost"]


def test_a_changed_flat_plan_wins(tnc):
    network = closing_network(tnc, np.ones((2, 3, 4)), np.ones(2))
    tnc.plan(*network, "-o", "plan.json")
    assert "tn.inner_loop" in tnc("plan.json", *KEEP, "--emit", "loops")
    edited = tnc.read_json("plan.json") | {"sliced_inds": ["i"]}
    tnc.write("edited.json", json.dumps(edited))
    assert "tn.inner_loop" not in tnc("edited.json", *KEEP, "--emit", "loops")
    assert tnc.plan("edited.json", *KEEP)["slices"] == 4


@pytest.mark.parametrize(
    ("loops", "cause"),
    [
        ([["j"]], "each step needs a list of loops"),
        ([["k"], []], "a loop is over an index that none of its steps has"),
        ([["j", "j"], []], "index 'j' is listed twice"),
        ([["z"], []], "index 'z' is on no tensor"),
    ],
)
def test_bad_loops_are_refused(tnc, loops, cause):
    inputs, arrays = [["i", "j"], ["j"], ["k"]], [np.ones((2, 2)), *np.ones((2, 2))]
    plan = nested_plan(left_to_right(3), loops)
    errors = tnc.fails("plan", *tnc.save_network(inputs, ["i"], arrays, **plan))
    assert re.search(r"network.json:1:\d+: " + cause, errors)
