"""An answer is right to its precision, or tnc says that it may not be.

TNC_RANGE_SEEDS=N runs the property tests on N seeds each.
"""

import os
import signal

import log_domain
import numpy as np
import pytest
from generators import DTYPES, pick, random_arrays, random_network, random_stem
from test_sunway import EMULATED, MPIRUN
from test_tiling import fuse_all

WARNING = "tnc: warning: the answer may be wrong"
WIDE = ["--precision", "wide"]
VALUES_FOR_A_SEED = 4


def seeds(default):
    return range(int(os.environ.get("TNC_RANGE_SEEDS", default)))


def spread_out(rng, arrays):
    """The entries span some share of their type's range, and some may be 0."""
    info = np.finfo(arrays[0].dtype)
    share = pick(rng, [0.02, 0.05, 0.1, 0.2, 0.5, 1])
    zeros, is_positive = pick(rng, [0, 0, 0.2]), rng.random() < 0.5
    spread = []
    for array in arrays:
        bits = rng.uniform(info.minexp - info.nmant, info.maxexp - 4, array.shape)
        values = np.abs(array) if is_positive else array
        values = values * np.exp2(share * bits) * (rng.random(array.shape) >= zeros)
        spread.append(np.asarray(values, array.dtype))
    return spread


def check_network(tnc, seed, *target):
    rng = np.random.default_rng([12, seed])
    is_stem = seed % 2
    inputs, output, extents = (
        random_stem(rng, pick(rng, [[2], [2, 3]]), 2**8)
        if is_stem
        else random_network(rng)
    )
    dtype = pick(rng, DTYPES)
    network = tnc.save_network(
        inputs, output, random_arrays(rng, inputs, extents, dtype)
    )
    network += [*target, "--min-slices", pick(rng, [1, 1, 4, 16])]
    loops = tnc(*network, "--emit", "loops")
    program = fuse_all(tnc, loops, 2 ** rng.integers(6, 10)) if is_stem else loops
    tnc(tnc.write("program.mlir", program), *target, "-o", "plain")
    tnc(*network, *WIDE, "-o", "wide")

    for _ in range(VALUES_FOR_A_SEED):
        arrays = spread_out(rng, random_arrays(rng, inputs, extents, dtype))
        values = tnc.save_network(inputs, output, arrays)[1:]
        logs = [log_domain.logs_of(array) for array in arrays]
        expected = log_domain.einsum(inputs, output, logs)
        sizes = log_domain.einsum(inputs, output, [each.real for each in logs])

        printed, said = tnc.call(*values, program="./plain")
        error = log_domain.largest_error(log_domain.parse(printed), expected, sizes)
        is_right = error < 200 * np.finfo(dtype).eps
        print(f"right: {is_right}, warned: {WARNING in said}")
        assert is_right or WARNING in said

        printed, said = tnc.call(*values, program="./wide")
        error = log_domain.largest_error(log_domain.parse(printed), expected, sizes)
        assert error < 1e-13
        assert said == ""


@pytest.mark.parametrize("seed", seeds(8))
def test_never_wrong_in_silence_and_right_in_wide(tnc, seed):
    check_network(tnc, seed)


@pytest.mark.parametrize("seed", seeds(4))
def test_the_same_on_sunway(tnc, seed):
    tnc.environment["TNC_CFLAGS"] = "-O1"
    check_network(tnc, seed, *EMULATED)


def write_glass(tnc, beta):
    """A frustrated Ising model. Returns its arguments, and log Z."""
    rng, n = np.random.default_rng(0), 7
    bonds = [
        [f"s{i}_{j}", f"s{i + down}_{j + 1 - down}"]
        for i in range(n)
        for j in range(n)
        for down in (0, 1)
        if max(i + down, j + 1 - down) < n
    ]
    signs = np.array([[1, -1], [-1, 1]])
    arrays = [np.exp(beta * pick(rng, [-1, 1]) * signs) for _ in bonds]
    log_z = log_domain.einsum(bonds, [], list(map(log_domain.logs_of, arrays)))
    return tnc.save_network(bonds, [], arrays), log_z


def assert_logs_close(printed, expected, bound=1e-13, skip=0):
    actual = log_domain.parse(printed, skip)
    assert log_domain.largest_error(actual, expected, expected) < bound


def test_a_short_run_escalates_unless_the_precision_is_named(tnc):
    glass, log_z = write_glass(tnc, 300)
    printed, said = tnc.call("run", *glass)
    assert_logs_close(printed, log_z)
    assert "--precision wide" in said
    assert "warning" not in said
    said = tnc.call("run", *glass, "--precision", "double", "--quiet")[1]
    assert said.startswith(WARNING)
    assert "--precision wide" in said


def test_underflow_that_rounding_hides_is_no_cause_for_a_warning(tnc):
    arrays = [np.array([1, 1e-30], np.float32)] * 2
    named = ["--einsum", "i,i", *tnc.save_each(arrays), "--precision", "single"]
    assert tnc.call("run", *named) == ("1\n", "")
    arrays = [np.array([1e30, 1e-30], np.float32), np.array([1, 1], np.float32)]
    tnc.save_each(arrays)
    assert tnc.call("run", *named) == ("1e+30\n", "")


@pytest.mark.parametrize(
    ("equation", "arrays"),
    [
        ("i,i", np.exp([[45, 0, -45], [-45, 0, 45]], dtype=np.float32)),
        ("i,i->i", np.array([[1e-10, 1e10]] * 2, np.float32)),
        ("i->i", np.array([[1e-160, 1e160]])),
    ],
)
def test_an_escalated_result_keeps_its_type(tnc, equation, arrays):
    actual = tnc.compute("--einsum", equation, *tnc.save_each(arrays))
    assert actual.dtype == arrays.dtype
    np.testing.assert_allclose(actual, np.einsum(equation, *arrays), 1e-6)


def write_weak_rotations(tnc, angle, qubits=6):
    """The amplitude of k ones is about (-i angle / 2)^k, times a sign."""
    gates = [f"rx({angle}) q;", *(f"cz q[{q}], q[{q + 1}];" for q in range(qubits - 1))]
    tnc.write("weak.qasm", f"OPENQASM 3; qubit[{qubits}] q; " + " ".join(gates))
    bits = np.indices([2] * qubits).reshape(qubits, -1)
    neighbours = (bits[1:] & bits[:-1]).sum(0)
    half = np.longdouble(angle) / 2
    stay, flip = log_domain.logs_of([np.cos(half), -1j * np.sin(half)])
    return np.where(bits, flip, stay).sum(0) + log_domain.logs_of(-1) * neighbours


@pytest.mark.parametrize("angle", [1e-9, 1e-200])
def test_amplitudes_far_below_their_neighbours(tnc, angle):
    expected = write_weak_rotations(tnc, angle)
    printed, said = tnc.call("run", "weak.qasm", "--open", "0-5", "--quiet")
    assert_logs_close(printed, expected, 1e-5, skip=1)
    assert said == ""
    said = tnc.call("run", "weak.qasm", "--open", "0-5", "--precision", "single")[1]
    assert WARNING in said


def test_samples_need_only_the_large_amplitudes(tnc):
    write_weak_rotations(tnc, 1e-9)
    for precision in ["single", "wide"]:
        query = ["weak.qasm", "--samples", 3, "--precision", precision]
        assert tnc.call("run", *query) == ("000000\n" * 3, "")


def test_every_query_in_wide(tnc):
    tnc("gen", "grid", "--rows", 3, "--columns", 3, "--cycles", 6, "-o", "c.qsim")
    tnc.write("bits.txt", "000111000\n101010101\n110011001\n")
    tnc.write("open.txt", "x0011100x\nx0101010x\n")
    for query in [
        ["--bitstrings", "open.txt"],
        ["--xeb", "bits.txt"],
        ["--expect", "Z0 Z4 - 0.5 X8"],
    ]:
        arguments = ["c.qsim", *query, "--width", 3]
        np.testing.assert_allclose(
            tnc.compute(*arguments, *WIDE),
            tnc.compute(*arguments, "--precision", "double"),
            atol=1e-13,
        )


def test_folding_constants_loses_nothing(tnc):
    tensor = "!tn.tensor<[i], f64>"
    constants = [[1.0, 1e-200]] * 2 + [[1e-200, 1.0]] * 2 + [[1e-300, 1e300]]
    lines = [
        f"%{n} = tn.constant [{a:.1e}, {b:.1e}] : {tensor}"
        for n, (a, b) in enumerate(constants)
    ]
    program = f"""tn.program version 2 {{
      {" ".join(lines)}
      %5 = tn.network %0, %1, %2, %3, %4 : ({", ".join([tensor] * 5)}) -> {tensor}
      tn.result %5 : {tensor}
    }}"""
    assert WARNING in tnc.call("run", "-", stdin=program)[1]
    printed = tnc("run", "-", stdin=program.replace("f64", "!tn.wide<f64>"))
    assert_logs_close(printed, np.log(np.longdouble(10)) * np.array([-700, -100]))


def test_slices_far_apart_in_one_result(tnc):
    arrays = [np.array([1e-90, 1e90])] * 3
    query = ["--einsum", "i,i,i->i", *tnc.save_each(arrays), "--min-slices", 2]
    query += ["--no-simplify"]
    assert tnc.plan(*query)["slices"] == 2
    assert WARNING in tnc.call("run", *query, "--precision", "double")[1]
    np.testing.assert_allclose(tnc.compute(*query), [1e-270, 1e270])


def test_wide_on_ranks_and_in_checkpoints(tnc):
    expected = write_weak_rotations(tnc, 1e-200)
    tnc("weak.qasm", "--open", "0-5", "--width", 3, *WIDE, "--mpi", "-o", "a")
    assert_logs_close(tnc(*MPIRUN, "./a", program="mpirun"), expected, skip=1)
    parts = [f"part{part}" for part in range(2)]
    for part, file in enumerate(parts):
        options = ["--part", f"{part}/2", "--checkpoint", file]
        first = tnc(*MPIRUN, "./a", *options, program="mpirun")
        assert tnc(*MPIRUN, "./a", *options, program="mpirun") == first
    assert_logs_close(tnc("merge", *parts), expected, skip=1)
    assert tnc("merge", *parts, "--samples", 1) == "000000\n"


def test_a_doubt_outlives_its_run(tnc):
    glass, _ = write_glass(tnc, 300)
    tnc(*glass, "--min-slices", 4, "--mpi", "-o", "a")
    command = [*MPIRUN, "./a", "--checkpoint", "run.ckpt"]
    for _ in range(2):
        assert tnc.call(*command, program="mpirun")[1].count(WARNING) == 1
    assert WARNING in tnc.call("merge", "run.ckpt")[1]


def test_a_long_run_warns_at_its_first_affected_slice(tnc):
    """It has 2^40 slices, and so would never come to its end."""
    inputs = [[f"i{n}", f"i{n + 1}"] for n in range(40)] + [["j"]] * 2
    arrays = [np.ones((2, 2))] * 40 + [np.array([1e-200, 1e200])] * 2
    network = tnc.save_network(inputs, ["j"], arrays)
    slices = ["--min-slices", 2**40, "--no-simplify", "--search-time", 0]
    tnc(*network, *slices, "--quiet", "-o", "a")
    with tnc.start("--threads", 1, program="./a") as process:
        try:
            assert process.stderr.readline().startswith(WARNING)
        finally:
            process.send_signal(signal.SIGKILL)
    assert tnc.call("--strict-range", program="./a", status=3) == ("", "")


@pytest.mark.parametrize("steps", [70, 88])
def test_integers_beyond_exact_counting_get_a_note(tnc, steps):
    inputs = [[f"i{n}", f"i{n + 1}"] for n in range(steps)]
    walks = int(np.linalg.matrix_power(np.array([[1, 1], [1, 0]]), steps).sum())
    network = tnc.save_network(inputs, [], [np.array([[1, 1], [1, 0]])] * steps)
    tnc(*network, "-o", "a")
    for printed, said in [tnc.call("run", *network), tnc.call(program="./a")]:
        assert ("reaches 2^53" in said) == (walks >= 2**53)
        assert float(printed) == pytest.approx(walks, rel=1e-14)


def test_long_doubles_beyond_a_double_are_refused(tnc):
    tiny = np.array([np.longdouble("1e-4000"), 1])
    said = tnc.fails("run", "--einsum", "i->i", *tnc.save_each([tiny]))
    assert "beyond the range of double precision" in said


def test_a_library_warns_like_an_executable(tnc):
    tnc("--einsum", "i,i", "--shapes", "3,3", "--emit", "library", "-o", "libdot.so")
    tnc.write(
        "main.c",
        """#include "dot.h"
        #include <stdio.h>
        int main(void) {
          double cases[][2][3] = {{{1e-160, 1e160, 0}, {1e-160, 0, 1e160}},
                                  {{1e-160, 1e160}, {1e160, 1e-160}},
                                  {{1e200, 0}, {1e200, 0}}}, result;
          dot_instance *dot = dot_create(1);
          for (int i = 0; i < 3; ++i) {
            const void *tensors[] = {cases[i][0], cases[i][1]};
            if (i == 2) dot_silence(dot);
            dot_run(dot, tensors, NULL, NULL, &result);
            printf("%g %.23s\\n", result, dot_warning(dot) ? dot_warning(dot) : "fine");
          }
          dot_destroy(dot);
        }""",
    )
    tnc("main.c", "-L.", "-ldot", "-Wl,-rpath,$ORIGIN", program="cc")
    printed, said = tnc.call(program="./a.out")
    assert printed.splitlines() == [
        "0 the answer may be wrong",
        "2 fine",
        "inf the result has numbers ",
    ]
    assert said.startswith(WARNING)
    assert said.count("\n") == 1
