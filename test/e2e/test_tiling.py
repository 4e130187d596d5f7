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


def check_tiled(tnc, seed):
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
    passes = ["-tn-factor-indices", f"-tn-fuse=fuse-all tile-elements={tile}"]
    fused = tnc(*passes, stdin=loops, program=BINARY.with_name("tn-opt"))
    assert ("tn.fuse" in fused) == ("tn.contract" in loops)

    actual = tnc.compute(tnc.write("fused.mlir", fused), "--march", march)
    squares = reference.einsum(inputs, output, [np.abs(a) ** 2 for a in arrays])
    expected = reference.einsum(inputs, output, arrays)
    assert_close(actual, expected, np.finfo(dtype).bits == 64, squares.max() ** 0.5)


@pytest.mark.parametrize("seed", range(18))
def test_any_tile_size_keeps_the_value(tnc, seed):
    check_tiled(tnc, seed)
