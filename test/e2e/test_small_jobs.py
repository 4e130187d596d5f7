"""Jobs that tnc runs itself, since they end before the C compiler would."""

import numpy as np
import pytest
from generators import random_array, random_circuit
from harness import BELL, assert_close
from reference import simulate

CIRCUIT = random_circuit(np.random.default_rng(16), 9, 120)
NO_COMPILER = "cannot find the C compiler"


@pytest.fixture
def bare(tnc):
    tnc.environment["CC"] = "/nonexistent/cc"
    return tnc


def run_both_ways(tnc, *arguments):
    own = tnc.environment
    outcomes = []
    for setting in [{"CC": "/nonexistent/cc"}, {"TNC_ALWAYS_COMPILE": "1"}]:
        tnc.environment = own | setting
        outcomes.append(tnc.call("run", *arguments))
    return outcomes


@pytest.mark.parametrize(
    "query",
    [
        "--open 0-3 --width 4",
        "--bitstrings list.txt --precision double",
        "--xeb list.txt --min-slices 4",
        "--expect Z0Z1-0.5X2Y8+Z4 --precision wide",
        "--samples 20 --seed 3 --precision double",
        "--samples 5 --correlated --open 2-5 --precision double",
    ],
)
def test_both_ways_print_the_same(tnc, query):
    rows = np.random.default_rng(0).integers(2, size=(40, 9))
    tnc.write("list.txt", "\n".join("".join(map(str, row)) for row in rows))
    own, compiled = run_both_ways(tnc, tnc.write("c.qsim", CIRCUIT), *query.split())
    assert own[1] == compiled[1]
    words = [np.array(each[0].split(), float) for each in (own, compiled)]
    assert words[0].size
    np.testing.assert_allclose(*words, atol=2e-5, rtol=0)


def test_a_circuit_needs_no_compiler_and_leaves_nothing(bare):
    state = bare.compute(bare.write("c.qsim", CIRCUIT), "--open", "0-8")
    assert_close(state, simulate(CIRCUIT), double=False)
    assert not [file for file in bare.cache.rglob("*") if file.is_file()]


@pytest.mark.parametrize("dtype", [np.float32, np.float64, np.complex64, np.complex128])
def test_steps_that_would_have_kernels_need_none(bare, dtype):
    rng = np.random.default_rng(1)
    arrays = [random_array(rng, shape, dtype) for shape in [(3, 67, 50), (50, 3, 90)]]
    result = bare.compute("--einsum", "bij,jbk->kbi", *bare.save_each(arrays))
    expected = np.einsum("bij,jbk->kbi", *arrays)
    assert_close(result, expected, double=np.finfo(dtype).bits == 64)


@pytest.mark.parametrize("options", [[], ["--precision", "single"]])
def test_both_ways_escalate_or_warn(tnc, options):
    rising = np.exp(np.array([-45, 0, 45], np.float32))
    files = tnc.save_each([rising, rising[::-1]])
    own, compiled = run_both_ways(tnc, "--einsum", "i,i", *files, *options)
    assert own == compiled
    assert ("tnc: warning:" if options else "computing again") in own[1]
    assert options or float(own[0]) == pytest.approx(3)


def test_a_larger_job_goes_to_the_compiler(bare):
    bare("gen", "sycamore", "--cycles", 14, "-o", "c.qsim")
    assert NO_COMPILER in bare.fails("run", "c.qsim", "--search-time", 0.1)


@pytest.mark.parametrize("option", ["--profile", "--part=0/2", "--march=x86-64"])
def test_some_options_are_for_executables(bare, option):
    assert NO_COMPILER in bare.fails("run", bare.write("c.qsim", BELL), option)


def test_an_executable_takes_no_team_for_a_tiny_job(tnc):
    tnc.environment.pop("OMP_NUM_THREADS", None)
    tnc(tnc.write("c.qsim", CIRCUIT), "--open", "0-8", "-o", "state")
    for options, threads in [([], 1), (["--threads", 2], 2)]:
        tnc("--stats", "stats.json", *options, program="./state")
        assert tnc.read_json("stats.json")["threads"] == threads


def test_an_equation_may_come_from_a_file(bare):
    files = bare.save_each([np.eye(3), np.arange(3.0)])
    result = bare.compute("--einsum", "@" + bare.write("equation", "ab,b\n"), *files)
    assert result.tolist() == [0, 1, 2]
