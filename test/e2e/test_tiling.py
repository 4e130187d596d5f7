"""Fusion, layout and the vector kernels, forced onto small networks.

Tiny tiles and caches make small tensors take the paths that otherwise need
gigabytes: sums over tiles, changes of lanes, nested tiles, prefetches, streamed
results and updates in place.
"""

import math
import re

import numpy as np
import pytest
import reference
from generators import DTYPES, pick, random_arrays, random_network, random_stem, sample
from harness import BINARY, assert_close


def random_product(rng, choices):
    """Two tensors with any mix of batch, row, depth and column indices."""
    extents = {}
    kinds = {"batch": [], "row": [], "depth": [], "column": []}
    allowed = sample(rng, list(kinds), rng.integers(1, 5))
    while math.prod(extents.values()) < 5000:
        name = f"i{len(extents)}"
        extents[name] = pick(rng, choices)
        kinds[pick(rng, allowed)].append(name)
    lhs, rhs, output = (
        sample(rng, kinds["batch"] + kinds[first] + kinds[second], None)
        for first, second in [("row", "depth"), ("depth", "column"), ("row", "column")]
    )
    return [lhs, rhs], output, extents


def make_network(rng, seed):
    choices = pick(rng, [[2], [2], [2, 4, 8], [2, 3], [3, 5, 17], [1, 2, 6, 11]])
    if seed % 3 == 0:
        return random_product(rng, choices)
    if seed % 3 == 1:
        return random_stem(rng, [extent for extent in choices if extent > 1], 2**12)
    return random_network(rng)


def fuse_all(tnc, loops, tile):
    passes = ["-tn-factor-indices", f"-tn-fuse=fuse-all tile-elements={tile}"]
    return tnc(*passes, stdin=loops, program=BINARY.with_name("tn-opt"))


@pytest.mark.parametrize("seed", range(18))
def test_any_tile_size_keeps_the_value(tnc, seed):
    rng = np.random.default_rng([8, seed])
    inputs, output, extents = make_network(rng, seed)
    dtype = pick(rng, DTYPES)
    arrays = random_arrays(rng, inputs, extents, dtype)
    march = pick(rng, ["native", "native", "x86-64-v3", "x86-64"])
    options = ["--march", march, "--width", pick(rng, [9, 30])]
    loops = tnc(*tnc.save_network(inputs, output, arrays), *options, "--emit", "loops")

    tile = 2 ** rng.integers(4, 11)
    caches = f"inner_cache = {tile * pick(rng, [2, 8])}, outer_cache = 256"
    loops = re.sub(r"inner_cache = \d+, outer_cache = \d+", caches, loops)
    fused = fuse_all(tnc, loops, tile)
    assert ("tn.fuse" in fused) == ("tn.contract" in loops)

    actual = tnc.compute(tnc.write("fused.mlir", fused), "--march", march)
    squares = reference.einsum(inputs, output, [np.abs(a) ** 2 for a in arrays])
    expected = reference.einsum(inputs, output, arrays)
    assert_close(actual, expected, np.finfo(dtype).bits == 64, squares.max() ** 0.5)


@pytest.mark.parametrize("extents", [[2] * 13, [2] * 8 + [3] * 3])
@pytest.mark.parametrize("seed", range(3))
def test_gathered_tiles_keep_the_value(tnc, extents, seed):
    """Gates keep the size of a state, so that its groups update it in place."""
    rng = np.random.default_rng([9, seed])
    wires = [f"i{number}" for number in range(len(extents))]
    sizes, inputs = dict(zip(wires, extents, strict=True)), [wires.copy()]
    for _ in range(40):
        inputs.append([])
        for wire in rng.choice(range(4, len(wires)), 2, replace=False):
            inputs[-1] += [wires[wire], f"i{len(sizes)}"]
            wires[wire] = inputs[-1][-1]
            sizes[wires[wire]] = extents[wire]
    arrays = random_arrays(rng, inputs, sizes, pick(rng, DTYPES))
    expected, axes = arrays[0], inputs[0].copy()
    for (a, new_a, b, new_b), gate in zip(inputs[1:], arrays[1:], strict=True):
        expected = np.tensordot(
            expected, gate, ([axes.index(a), axes.index(b)], [0, 2])
        )
        axes = [axis for axis in axes if axis not in (a, b)] + [new_a, new_b]

    network = tnc.save_network(inputs, axes, arrays)
    loops = tnc(*network, "--search-time", 0, "--emit", "loops")
    loops = re.sub(r"outer_cache = \d+", "outer_cache = 256", loops)
    fused = fuse_all(tnc, loops, 1024)
    assert "_gather" in tnc(tnc.write("fused.mlir", fused), "--emit", "c")
    assert_close(
        tnc.compute("fused.mlir"), expected, np.finfo(expected.dtype).bits == 64
    )


@pytest.mark.parametrize(
    ("march", "precision"), [("native", "single"), ("x86-64-v3", "double")]
)
def test_real_gates_on_a_complex_state_keep_the_value(tnc, march, precision):
    rng, qubits = np.random.default_rng(10), 11
    gates = []
    for number in range(70):
        a, b = rng.choice(qubits, 2, replace=False)
        gates += [f"h {a}", f"cnot {a} {b}", f"h {b}"]
        if number % 8 == 0:
            gates.append(f"rz {b} {rng.random()}")
    text = "\n".join([str(qubits), *(f"{n} {gate}" for n, gate in enumerate(gates))])
    options = ["--open", f"0-{qubits - 1}", "--march", march, "--precision", precision]
    loops = tnc("-", *options, "--search-time", 0, "--emit", "loops", stdin=text)
    fused = tnc.write("fused.mlir", fuse_all(tnc, loops, 512))
    steps = re.findall(
        r".*tn\.block.*", tnc(fused, "--march", march, "--emit", "memory")
    )
    assert {"tn.real_rhs" in step for step in steps} == {False, True}
    actual = tnc.compute(fused, "--march", march)
    assert_close(actual, reference.simulate(text), precision == "double")
