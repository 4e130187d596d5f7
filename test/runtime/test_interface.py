"""The command line, and the files that a run writes."""

import os
import resource
import stat

import numpy as np
import pytest
from runner import SCALARS, amplitudes, as_array, assert_near, parse


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--thread 2", "unknown option '--thread'"),
        ("01010", "unexpected argument '01010'"),
        ("--output", "--output needs a value"),
        ("--output --quiet", "--output needs a value"),
        ("--quiet=1", "--quiet takes no value"),
        ("--threads 1 --threads 2", "--threads is given twice"),
        ("--threads 0", "from 1 to 4096, not '0'"),
        ("--threads -1", "from 1 to 4096, not '-1'"),
        ("--slices 5", "a range A:B"),
        ("--slices 5:4", "A <= B"),
        ("--slices 0:99999999999999999999", "a range A:B"),
        ("--part 3/3", "from 0 to N - 1"),
        ("--part 0/2 --slices 0:1", "exclude each other"),
        ("--bitstring 0 --bitstrings f", "exclude each other"),
        ("--checkpoint-interval 5", "needs --checkpoint"),
        ("--checkpoint c --checkpoint-interval nan", "positive number"),
        ("--output f --checkpoint ./f", "name the same file"),
        ("--bitstrings f --stats f", "name the same file"),
    ],
)
def test_bad_usage(exe, arguments, message):
    assert message in exe.fails(*arguments.split(), status=2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--bitstring 0x1x", "4 bits, but the circuit has 5 qubits"),
        ("--bitstring 0x2x0", "character 3"),
        ("--bitstring 001x0", "qubit 1 was compiled as open"),
        ("--bitstrings missing", "missing: No such file"),
        ("--tensors t.npz", "takes no --tensors"),
        ("--slices 0:61", "0:60"),
        ("--slices 61:", "0:60"),
        ("--output no/out.npy", "no/out.npy: cannot be written: No such file"),
        ("--output .", "Is a directory"),
        ("--stats no/stats.json", "no/stats.json: cannot be written"),
        ("--checkpoint no/c", "no/c: cannot be written"),
        ("--checkpoint /dev/null", "must be a regular file"),
    ],
)
def test_bad_input_is_refused_before_any_work(exe, arguments, message):
    exe.shape(delay=10**9)
    assert message in exe.fails(*arguments.split())


def test_help_describes_the_program(exe):
    output = exe.call("-h")[0]
    assert "--checkpoint FILE" in output
    assert "bitstring  0x1x0" in output
    assert "slices     60" in output


def test_output_has_an_axis_for_a_list(exe):
    assert np.array_equal(exe.array(), as_array(amplitudes()).reshape(2, 2))
    listed = exe.array("--bitstrings", "-", text="1x1x1")
    assert np.array_equal(listed, as_array(amplitudes("1x1x1")).reshape(1, 2, 2))
    exe.shape(bitstring="011")
    assert exe.array().shape == ()
    assert list(exe.files()) == ["out.npy"]


def test_output_keeps_links_and_permissions(exe):
    target = exe.folder / "target"
    target.touch(0o600)
    (exe.folder / "out.npy").symlink_to(target)
    exe.array()
    assert np.load(target).shape == (2, 2)
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


def test_output_to_a_pipe(exe):
    os.mkfifo(exe.folder / "pipe")
    process = exe.start("--output", "pipe")
    data = (exe.folder / "pipe").read_bytes()
    process.communicate()
    exe.array()
    assert data == exe.files()["out.npy"]


@pytest.mark.parametrize("exponent", [-200, 200])
def test_output_widens_when_single_precision_lacks_the_range(exe, exponent):
    exe.shape(scalar=SCALARS["complex64"], exponent=exponent)
    assert "written in double precision" in exe.call("--output", "out.npy")[1]
    expected = as_array(amplitudes()) * 2.0**exponent
    assert np.array_equal(np.load(exe.folder / "out.npy").ravel(), expected)


@pytest.mark.parametrize(("exponent", "near"), [(1314, "1e400"), (-1343, "1e-400")])
def test_output_outside_double_is_printed_instead(exe, exponent, near):
    exe.shape(exponent=exponent)
    output, errors = exe.call("--output", "out.npy", status=1)
    assert f"values near {near} are outside the range" in errors
    assert_near(parse(output), amplitudes(exponent=lambda *_: exponent))
    assert not exe.files()


def test_output_says_when_small_elements_vanish(exe):
    exe.shape(network=1, scalar=SCALARS["float32"])
    first = np.ones((3, 4)) * [[1e-30], [1e-30], [1e-55]]
    np.savez(exe.folder / "t.npz", first, np.ones((4, 5, 2)))
    errors = exe.call("--tensors", "t.npz", "--output", "out.npy")[1]
    assert "10 of the numbers are too small" in errors


def test_full_disk_keeps_the_old_file_and_prints_the_result(exe):
    (exe.folder / "out.npy").write_bytes(b"old")
    limits = [(resource.RLIMIT_FSIZE, 150)]
    output, errors = exe.call("--output", "out.npy", limits=limits, status=1)
    assert "out.npy: cannot be written" in errors
    assert parse(output) == amplitudes()
    assert exe.files() == {"out.npy": b"old"}


def test_failure_to_print_is_reported(exe):
    with (exe.folder / "log").open("w") as log:
        limits = [(resource.RLIMIT_FSIZE, 10)]
        errors = exe.call(stdout=log, limits=limits, status=1)[1]
    assert "standard output cannot be written" in errors
