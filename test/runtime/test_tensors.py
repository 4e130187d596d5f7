"""--tensors, with files that NumPy wrote."""

import io
import random
import zipfile

import numpy as np
import pytest
from runner import SCALARS

SHAPES = [(3, 4), (4, 5, 2)]
TENSORS = ["--tensors", "t.npz"]


@pytest.fixture(autouse=True)
def network(exe):
    exe.shape(network=1)


def make_arrays(dtype):
    rng = np.random.default_rng(1)
    kind = np.dtype(dtype).kind
    arrays = []
    for shape in SHAPES:
        real, imag = rng.uniform(0 if kind == "u" else -100, 100, [2, *shape])
        values = {"c": real + 1j * imag, "b": real > 0}.get(kind, real)
        arrays.append(values.astype(dtype))
    return arrays


def contract(arrays):
    return np.einsum("is,sjk->jik", *(array.astype(complex) for array in arrays))


def assert_contracts(exe, arrays, *arguments, tolerance=1e-14):
    result, expected = exe.array(*TENSORS, *arguments), contract(arrays)
    assert result.shape == expected.shape
    assert np.abs(result - expected).max() <= tolerance * np.abs(expected).max()
    return result


@pytest.mark.parametrize("dtype", SCALARS)
@pytest.mark.parametrize(("sliced", "over_slices"), [(0, 0), (1, 0), (1, 1)])
def test_every_scalar_type(exe, dtype, sliced, over_slices):
    exe.shape(scalar=SCALARS[dtype], sliced=sliced, over_slices=over_slices)
    arrays = make_arrays(dtype)
    np.savez(exe.folder / "t.npz", *arrays)
    tolerance = 8 * np.finfo(dtype).eps
    result = assert_contracts(exe, arrays, "--threads", 5, tolerance=tolerance)
    assert result.dtype == dtype
    printed = np.loadtxt(io.StringIO(exe.call(*TENSORS, "--threads", 5)[0]))
    assert np.array_equal(
        printed.astype(result.real.dtype).view(dtype).ravel(), result.ravel()
    )


@pytest.mark.parametrize("code", "?bhiqBHIQefdgFDG")
def test_every_stored_type_and_order(exe, code):
    first, second = make_arrays(code)
    swapped = np.asfortranarray(second.astype(second.dtype.newbyteorder()))
    save = np.savez if code.islower() else np.savez_compressed
    save(exe.folder / "t.npz", first, swapped)
    assert_contracts(exe, [first, second])


def test_zip64_and_later_npy_versions(exe, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 8)
    arrays = make_arrays("f8")
    with zipfile.ZipFile(exe.folder / "t.npz", "w") as archive:
        archive.comment = b"a comment"
        archive.writestr("notes.txt", "not an array")
        for position in 1, 0:
            with archive.open(f"arr_{position}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, arrays[position], (2 + position, 0))
    assert b"PK\6\6" in (exe.folder / "t.npz").read_bytes()
    assert_contracts(exe, arrays)


def test_values_from_a_pipe(exe):
    arrays = make_arrays("f8")
    np.savez(exe.folder / "t.npz", *arrays)
    process = exe.start("--tensors", "/dev/stdin")
    process.stdin.buffer.write((exe.folder / "t.npz").read_bytes())
    assert process.communicate()[0] == exe.call(*TENSORS)[0]


def test_defaults(exe):
    assert "--tensors" in exe.fails()
    exe.shape(defaults=1)
    arrays = [np.arange(np.prod(shape)).reshape(shape) for shape in SHAPES]
    assert np.array_equal(exe.array(), contract(arrays))


@pytest.mark.parametrize("power", [-1060, -500, 500, 1010])
def test_inputs_outside_the_range_of_the_program(exe, power):
    exe.shape(scalar=SCALARS["float32"])
    first, second = make_arrays("i1")
    partner = min(1000, -power)
    scaled = [np.ldexp(first, power, dtype=float), second * 2.0**partner]
    np.savez(exe.folder / "t.npz", *scaled)
    expected = contract([first, second]) * 2.0 ** (power + partner)
    assert np.array_equal(exe.array(*TENSORS), expected)


def test_slices_of_zeros_do_not_disturb_the_scale(exe):
    first, second = make_arrays("f8")
    first[:, ::2] = 0
    np.savez(exe.folder / "t.npz", first, second)
    assert_contracts(exe, [first, second])
    np.savez(exe.folder / "t.npz", 0 * first, second)
    assert exe.call(*TENSORS)[0] == "0 0\n" * 30
    assert not exe.array(*TENSORS).any()


@pytest.mark.parametrize(
    ("second", "message"),
    [
        ([], "there is no array arr_1"),
        ([np.ones((4, 5, 2)), 1], "arr_2, but the network has only 2 inputs"),
        ([np.ones((4, 2, 5))], "(4, 2, 5), but the program was compiled for (4, 5, 2)"),
        ([np.full((4, 5, 2), np.nan)], "arr_1 holds a NaN or an infinity"),
        ([np.full((4, 5, 2), 1j)], "arr_1 is complex"),
        ([np.full((4, 5, 2), "a")], "arr_1: the array does not hold numbers"),
        ([np.full((4, 5, 2), None)], "Python objects"),
        ([np.zeros((4, 5, 2), "f4,f4")], "records"),
    ],
)
def test_wrong_arrays_are_refused(exe, second, message):
    exe.shape(scalar=SCALARS["float64"])
    np.savez(exe.folder / "t.npz", np.ones((3, 4)), *second)
    assert message in exe.fails(*TENSORS)


def test_wrong_files_are_refused(exe):
    assert "t.npz: No such file" in exe.fails(*TENSORS)
    assert "Is a directory" in exe.fails("--tensors", ".")
    assert "not a NumPy file" in exe.fails("--tensors", "/dev/zero")
    assert "takes no bitstring" in exe.fails("--bitstring", "01")


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_damage_never_gives_a_wrong_number(exe, save):
    path = exe.folder / "t.npz"
    save(path, *make_arrays("f4"))
    intact, expected = path.read_bytes(), exe.call(*TENSORS)[0]
    rng = random.Random(2)
    for _ in range(40):
        data, place = bytearray(intact), rng.randrange(len(intact))
        data[place] ^= rng.randrange(1, 256)
        path.write_bytes(data[:place] if rng.random() < 0.2 else data)
        process = exe.start(*TENSORS)
        output, errors = process.communicate()
        assert (process.returncode, output) in [(0, expected), (1, "")], errors
