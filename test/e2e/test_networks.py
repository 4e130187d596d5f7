"""Networks against a naive einsum."""

import json
from decimal import Decimal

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
from harness import SANITIZERS, assert_close


def check_network(tnc, rng, network, dtype, *options, **members):
    inputs, output, extents = network
    arrays = random_arrays(rng, inputs, extents, dtype)
    actual = tnc.compute(*tnc.save_network(inputs, output, arrays, **members), *options)
    squares = reference.einsum(inputs, output, [np.abs(a) ** 2 for a in arrays])
    expected = reference.einsum(inputs, output, arrays)
    assert actual.dtype == dtype
    assert_close(actual, expected, np.finfo(dtype).bits == 64, squares.max() ** 0.5)


def check_stem(tnc, seed, choices, log_size, *options):
    rng = np.random.default_rng([5, seed])
    network = random_stem(rng, choices, 2**log_size)
    tree = {"ssa_path": left_to_right(len(network[0]))}
    check_network(tnc, rng, network, DTYPES[seed % 4], "--keep-tree", *options, **tree)


def parse_equation(equation, **extents):
    inputs, output = equation.split("->")
    return inputs.split(","), output, extents


@pytest.mark.parametrize("seed", range(32))
def test_random_network(tnc, seed):
    rng = np.random.default_rng([4, seed])
    options = ["--width", rng.integers(1, 9), *pick(rng, [[], ["--no-fuse"]])]
    check_network(tnc, rng, random_network(rng), DTYPES[seed % 4], *options)


@pytest.mark.parametrize("seed", range(20))
def test_random_stem(tnc, seed):
    """Large enough for the vector kernels."""
    rng = np.random.default_rng([6, seed])
    choices = [[2], [2, 4], [3], [2, 3, 5], [2, 2, 7, 10]][seed % 5]
    log_size = int(rng.integers(14, 18))
    options = ["--march", pick(rng, ["native", "native", "x86-64-v3", "x86-64"])]
    options += pick(rng, [[], [], ["--no-fuse"], ["--width", log_size - 2]])
    check_stem(tnc, seed, choices, log_size, *options)


def test_stem_larger_than_the_caches(tnc):
    check_stem(tnc, 2, [2], 20)


@pytest.mark.parametrize(("seed", "choices"), [(0, [2, 3, 5]), (3, [2, 4])])
def test_generated_code_is_clean_under_sanitizers(tnc, seed, choices):
    tnc.environment["TNC_CFLAGS"] = SANITIZERS
    check_stem(tnc, seed, choices, 15, "--width", 14)


SHAPES = {
    "one tensor": parse_equation("abc->cab", a=31, b=37, c=41),
    "partial trace": parse_equation("abac->cb", a=9, b=33, c=16),
    "outer product": parse_equation("a,b,c->bca", a=17, b=64, c=33),
    "two parts": parse_equation("ab,b,cd,d->ca", a=40, b=50, c=60, d=70),
    "prime matrices": parse_equation("ab,bc->ac", a=127, b=131, c=137),
    "long prime sum": parse_equation("ab,cb->ac", a=3, b=65537, c=5),
    "long prime axis": parse_equation("ab,bc->ca", a=100003, b=2, c=3),
    "dot product": parse_equation("abc,cab->", a=64, b=81, c=128),
    "batched product": parse_equation("zab,bzc->azc", z=13, a=32, b=48, c=40),
    "elementwise": parse_equation("ab,ab,b->ab", a=251, b=257),
    "fat step": parse_equation("abcd,dbe->eca", a=32, b=16, c=16, d=16, e=64),
}


@pytest.mark.parametrize(("seed", "name"), list(enumerate(SHAPES)), ids=list(SHAPES))
def test_shape(tnc, seed, name):
    """In a group of one step. Without `--no-fuse` most would be strided."""
    rng = np.random.default_rng(seed)
    check_network(tnc, rng, SHAPES[name], DTYPES[seed % 4], "--no-fuse")


@pytest.mark.parametrize(
    ("equation", "path", "sliced"),
    [
        ("ab,bc->c", [[0, 1]], ["a"]),
        ("ab,bc,cd,de->ae", [[0, 1], [2, 3], [4, 5]], ["c"]),
        ("ab,bc->ac", [[0, 1]], ["c", "b", "a"]),
    ],
    ids=["index of one tensor", "cut in two", "every index"],
)
def test_given_slices(tnc, equation, path, sliced):
    # No other indices could make as many slices.
    extents = {index: 17 if index in sliced else 2 for index in "abcde"}
    network, slices = parse_equation(equation, **extents), 17 ** len(sliced)
    options = ["--keep-tree", "--min-slices", slices, "--stats", "stats.json"]
    plan = {"ssa_path": path, "sliced_inds": sliced}
    check_network(tnc, np.random.default_rng(0), network, np.float64, *options, **plan)
    assert tnc.read_json("stats.json")["slices"] == slices


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_result_far_above_the_range_of_a_double(tnc, dtype):
    # The trace of the 400th power of a matrix with eigenvalues 10 and 0.
    inputs = [[str(i), str((i + 1) % 400)] for i in range(400)]
    arguments = tnc.save_network(inputs, [], [np.full((2, 2), 5, dtype)] * 400)
    assert abs(Decimal(tnc("run", *arguments)) / Decimal("1e400") - 1) < 1e-4


def test_embedded_values_can_be_replaced(tnc):
    first, second = np.arange(6.0).reshape(2, 3), np.ones((2, 3))
    tnc(*tnc.save_network(["ab"], "b", [first]), "-o", "sum")
    np.savez(tnc.folder / "values.npz", second)
    assert [float(word) for word in tnc(program="./sum").split()] == [3, 5, 7]
    printed = tnc("--tensors", "values.npz", program="./sum")
    assert [float(word) for word in printed.split()] == [2, 2, 2]


def test_network_without_values_compiles(tnc):
    network = {"ixs": [[1], [1]], "iy": [], "sizes": {"1": 2}}
    tnc(tnc.write("n.json", json.dumps(network)), "--complex", "-o", "dot")
    np.savez(tnc.folder / "v.npz", [1j, 2], [3, 4])
    printed = tnc("--tensors", "v.npz", program="./dot")
    assert [float(word) for word in printed.split()] == [8, 3]


def test_index_names_stay_text(tnc):
    a, b = '"*/\\\n#error', "%s{0}é ??/"
    network = [[a, b], [b]], [a], {a: 3, b: 4}
    check_network(tnc, np.random.default_rng(0), network, np.float64, "--width", 2)
    tnc("plan", "network.json", "--tensors", "values.npz", "-o", "plan.mlir")
    first = np.load(tnc.folder / "result.npy")
    assert_close(tnc.compute("plan.mlir"), first, True)
