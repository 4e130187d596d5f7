"""A library, or a compiled callable, inside a program that has habits of its own."""

import copy
import ctypes
import multiprocessing
import os
import pickle
import platform
import sys
from pathlib import Path

import numpy as np
import pytest
import tnc as package
from harness import BINARY, ROOT, Tnc, assert_close
from tnc import _library

pytestmark = pytest.mark.skipif(
    platform.machine() != "x86_64", reason="sets the mode as x86-64 does"
)

HOSTS = Path(__file__).parent / "hosts"
MATRIX = np.random.default_rng(0).standard_normal((128, 128))


@pytest.fixture(scope="module")
def hosts(tmp_path_factory):
    tnc = Tnc(tmp_path_factory.mktemp("hosts"))
    product = ["--einsum", "ab,bc", "--shapes", "128x128,128x128"]
    tnc(*product, "--precision", "single", "--emit", "library", "-o", "libproduct.so")
    (tnc.folder / "libother.so").write_bytes(
        (tnc.folder / "libproduct.so").read_bytes()
    )
    link = ["-L.", "-Wl,-rpath,$ORIGIN,--no-as-needed", "-lproduct"]
    for name, source, *flags in [
        ("linked", "linked.c", "-I.", "-fopenmp", *link, "-lm"),
        ("plugin", "plugin.c"),
        ("both", "plugin.c", "-DALSO_LINKED", *link, "-lother"),
    ]:
        tnc(HOSTS / source, *flags, "-o", name, program="cc")
    return tnc


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("case", ["mode", "settings", "region", "fork"])
def test_a_host_with_openmp(hosts, case, threads):
    hosts(case, threads, program="./linked")


def test_a_host_that_binds_its_threads_stays_bound(hosts):
    hosts("OMP_PLACES=threads", "./linked", "bound", 2, program="env")


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("setting", ["OMP_WAIT_POLICY=active", "OMP_PROC_BIND=true"])
@pytest.mark.parametrize("host", ["./plugin", "./both"])
def test_a_host_without_openmp_unloads_and_stays_unbound(hosts, host, setting, threads):
    printed = hosts(setting, host, "./libproduct.so", threads, program="env")
    assert int(printed) == len(os.sched_getaffinity(0))


@pytest.fixture(scope="module")
def product():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TNC_BINARY", str(BINARY))
        patch.setenv("TNC_ALWAYS_COMPILE", "1")
        shapes = [MATRIX.shape] * 2
        yield package.compile("ab,bc", *shapes, dtype=np.float32, threads=2)


def check(function):
    assert_close(function(MATRIX, MATRIX), MATRIX @ MATRIX, double=False)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_callable_survives_fork(product):
    function = copy.copy(product)
    for _ in ["before a call", "after one"]:
        child = multiprocessing.get_context("fork").Process(
            target=check, args=[function]
        )
        child.start()
        child.join(60)
        child.kill()
        assert child.exitcode == 0
        check(function)


def test_a_copy_outlives_its_original(product, monkeypatch):
    monkeypatch.setenv("TNC_BINARY", "/nonexistent")
    original = copy.deepcopy(product)
    check(original)
    copies = [copy.deepcopy(original), pickle.loads(pickle.dumps(original))]
    del original
    for function in copies:
        check(function)


def test_a_new_process_needs_no_compiler(tnc, product):
    (tnc.folder / "job").write_bytes(pickle.dumps((product, MATRIX)))
    tnc.environment |= {
        "TNC_BINARY": "/nonexistent",
        "PYTHONPATH": str(ROOT / "python"),
        "OMP_PROC_BIND": "true",
    }
    script = """import numpy, os, pickle
before = os.sched_getaffinity(0)
function, matrix = pickle.load(open("job", "rb"))
numpy.save("result", function(matrix, matrix))
assert os.sched_getaffinity(0) == before"""
    tnc("-c", script, program=sys.executable)
    assert_close(np.load(tnc.folder / "result.npy"), MATRIX @ MATRIX, double=False)


def test_a_lesser_processor_compiles_again(product, monkeypatch):
    pickled = pickle.dumps(product)
    fewer = _library._read_features() - {"sse2"}
    monkeypatch.setattr(_library, "_read_features", lambda: fewer)
    monkeypatch.setattr(_library, "_libraries", {})
    with monkeypatch.context() as patch:
        patch.setenv("TNC_BINARY", "/nonexistent")
        with pytest.raises(package.Error, match="cannot start the compiler"):
            pickle.loads(pickled)
    check(pickle.loads(pickled))


def test_the_callers_rounding_does_not_reach_the_operands(product):
    expected = product(MATRIX, MATRIX)
    libm, upward, nearest = ctypes.CDLL("libm.so.6"), 0x800, 0
    libm.fesetround(upward)
    try:
        actual = copy.copy(product)(MATRIX, MATRIX)
        assert libm.fegetround() == upward
    finally:
        libm.fesetround(nearest)
    assert np.array_equal(actual, expected)
