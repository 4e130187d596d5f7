"""Strided steps, in executables and on the arrays of a library's caller."""

import tracemalloc
import warnings

import numpy as np
import pytest
import reference
import tnc as package
from generators import DTYPES, random_array, random_arrays, random_network
from harness import BINARY, assert_close


@pytest.fixture(autouse=True)
def environment(tnc, monkeypatch):
    for name, value in (tnc.environment | {"TNC_BINARY": str(BINARY)}).items():
        monkeypatch.setenv(name, value)
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        yield


@pytest.mark.parametrize("seed", range(4))
def test_any_network_keeps_its_value(tnc, seed):
    rng = np.random.default_rng([15, seed])
    inputs, output, extents = random_network(rng)
    arrays = random_arrays(rng, inputs, extents, DTYPES[seed])
    loops = tnc(*tnc.save_network(inputs, output, arrays), "--emit", "loops")
    strided = tnc(
        "-tn-choose-strided=always", stdin=loops, program=BINARY.with_name("tn-opt")
    )
    assert "tn.strided" in strided
    actual = tnc.compute(tnc.write("strided.mlir", strided))
    squares = reference.einsum(inputs, output, [np.abs(a) ** 2 for a in arrays])
    expected = reference.einsum(inputs, output, arrays)
    assert_close(
        actual, expected, np.finfo(actual.dtype).bits == 64, squares.max() ** 0.5
    )


@pytest.mark.parametrize(
    ("equation", "shapes", "dtype"),
    [
        ("aebf,dfce->abcd", [(9, 11, 7, 13), (17, 13, 5, 11)], np.complex64),
        ("iji,jk,lk->li", [(19, 53, 19), (53, 29), (31, 29)], np.float64),
        ("ki,kj->ij", [(20011, 5), (20011, 7)], np.float64),
        ("ij->ij", [(70, 71)], np.complex128),
    ],
)
def test_threads_change_no_bit(equation, shapes, dtype):
    rng = np.random.default_rng(0)
    arrays = [random_array(rng, shape, dtype) for shape in shapes]
    one, three = (
        package.compile(equation, *arrays, threads=threads, cores=1)(*arrays)
        for threads in (1, 3)
    )
    assert_close(one, np.einsum(equation, *arrays), dtype != np.complex64)
    assert np.array_equal(one, three)


def chain(**options):
    """A product of three matrices in single precision, and values for it."""
    rng = np.random.default_rng(1)
    arrays = [rng.uniform(0.5, 1, (67, 67)).astype(np.float32) for _ in range(3)]
    options |= {"precision": "single", "threads": 2}
    return package.compile("ab,bc,cd->ad", *arrays, **options), arrays


def multiply_in_double(arrays):
    with np.errstate(invalid="ignore"):
        return np.einsum("ab,bc,cd->ad", *arrays, dtype=np.float64)


def test_a_call_that_leaves_the_range_starts_over_with_scales():
    function, arrays = chain()
    # Whichever product comes first, some of these overflow or underflow in it.
    for powers in [(70, 70, -90), (-90, 70, 70), (-80, -80, 90), (90, -80, -80)]:
        scaled = [np.ldexp(*each) for each in zip(arrays, powers, strict=True)]
        assert_close(function(*scaled), multiply_in_double(scaled), False)
    denormal = [np.ldexp(arrays[0], -135), np.ldexp(arrays[1], 100), arrays[2]]
    assert_close(function(*denormal), multiply_in_double(denormal), False)
    for power in (60, -60):
        with pytest.warns(RuntimeWarning, match="beyond the range"):
            function(*(np.ldexp(array, power) for array in arrays))
    assert_close(function(*arrays), multiply_in_double(arrays), False)


@pytest.mark.parametrize("options", [{}, {"no_fuse": True}, {"min_slices": 4}])
def test_nan_and_infinity_reach_only_their_own_sums(options):
    function, arrays = chain(**options)
    # The second scale leaves the range, and so cannot be computed directly.
    for power in (0, 70):
        a, b, c = map(np.ldexp, arrays, (power, power, -power))
        a[3, 5], c[2, 7] = -np.inf, np.nan
        actual, expected = function(a, b, c), multiply_in_double([a, b, c])
        finite = np.isfinite(expected)
        assert np.array_equal(np.isfinite(actual), finite)
        assert_close(actual[finite], expected[finite], False)
        assert np.isnan(actual[:, 7]).all()
        # Padding with zeros, as fused groups do, may turn an infinity into NaN.
        assert options or (actual[3, :7] == -np.inf).all()


def test_transposed_operands_are_not_copied():
    rng = np.random.default_rng(2)
    cube = rng.random((50, 60, 70)).transpose(1, 2, 0)
    matrix = rng.random((3, 50)).T
    expected = np.einsum("jki,il", cube, matrix)
    # The same shapes in row-major order have a program of their own.
    for arrays in [(cube.copy(), matrix), (cube, matrix)]:
        assert_close(package.einsum("jki,il", *arrays), expected, True)
    tracemalloc.start()
    package.einsum("jki,il", cube, matrix)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < cube.nbytes / 2
