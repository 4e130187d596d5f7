"""When `tnc run` compiles, and when it does not."""

import os
import shutil

import numpy as np
import pytest
from harness import BELL, BINARY, assert_close, parse_amplitudes


@pytest.fixture
def calls(tnc):
    """Puts a C compiler in place that notes its arguments in the returned file."""
    log = tnc.folder / "calls"
    log.touch()
    script = f'#!/bin/sh\necho "$*" >>\'{log}\'\nexec cc "$@"\n'
    (tnc.folder / tnc.write("my cc", script)).chmod(0o755)
    tnc.environment["CC"] = "./my cc"
    return log


@pytest.fixture
def count_builds(tnc, calls):
    tnc.write("bell.qsim", BELL)
    return lambda: calls.read_text().count("libtnc_runtime.a")


def assert_amplitude(printed, value):
    assert_close(parse_amplitudes(printed)[1], [value], False, scale=1)


def test_other_bits_and_threads_hit(tnc, count_builds):
    assert_amplitude(tnc("run", "bell.qsim", "--bitstring", "01"), 0)
    assert_amplitude(tnc("run", "bell.qsim", "--threads", 1), 0.5**0.5)
    same = "# The same gates\n" + BELL
    assert_amplitude(tnc("run", "-", "--bitstring", "11", stdin=same), 0.5**0.5)
    assert count_builds() == 1


def test_other_values_hit(tnc, count_builds):
    for scale in [1.0, 3.0]:
        arguments = tnc.save_network(["a", "a"], "", [np.full(2, scale)] * 2)
        assert float(tnc("run", *arguments)) == 2 * scale**2
    assert count_builds() == 1


def test_what_matters_misses(tnc, count_builds):
    tnc("run", "bell.qsim")
    assert_amplitude(tnc("run", "-", stdin=BELL + "2 h 0\n"), 0.5)
    assert len(tnc("run", "bell.qsim", "--open", 1).splitlines()) == 2
    tnc("run", "bell.qsim", "--no-cache")
    tnc.environment["TNC_CFLAGS"] = "-O1"
    tnc("run", "bell.qsim")
    assert count_builds() == 5


def test_moved_installation_runs_and_notices_a_new_runtime(tnc, count_builds):
    prefix = tnc.folder / "a prefix"
    for part in ["bin/tnc", "lib/libtnc_runtime.a"]:
        (prefix / part).parent.mkdir(parents=True)
        shutil.copy(BINARY.parents[1] / part, prefix / part)
    shutil.copytree(BINARY.parents[1] / "share", prefix / "share")
    for _ in range(2):
        assert_amplitude(tnc("run", "bell.qsim", program=prefix / "bin/tnc"), 0.5**0.5)
        with open(prefix / "share/tnc/runtime/include/tnc/program.h", "a") as header:
            header.write("\n")
    assert count_builds() == 2


def test_concurrent_runs_build_once(tnc, count_builds):
    for process in [tnc.start("run", "bell.qsim") for _ in range(4)]:
        assert_amplitude(process.communicate(timeout=300)[0], 0.5**0.5)
    assert count_builds() == 1


def test_damaged_entry_is_rebuilt(tnc, count_builds):
    tnc("run", "bell.qsim")
    (entry,) = tnc.cache.rglob("*.program")
    entry.write_bytes(entry.read_bytes()[:-100])
    assert_amplitude(tnc("run", "bell.qsim"), 0.5**0.5)
    assert count_builds() == 2


def test_unusable_cache_does_not_stop_the_run(tnc):
    tnc.cache.write_text("a file in the way")
    printed, errors = tnc.call("run", "-", stdin=BELL)
    assert_amplitude(printed, 0.5**0.5)
    assert "without the cache" in errors


def test_compiling_in_parts_gives_the_same_bits(tnc, calls):
    tnc("gen", "sycamore", "--qubits", 20, "--cycles", 10, "-o", "circuit.qsim")
    printed = []
    for threads in [1, min(2, len(os.sched_getaffinity(0)))]:
        tnc("circuit.qsim", "--open", "0-9", "--threads", threads, "-o", "program")
        assert ("-DTNC_PART=1" in calls.read_text()) == (threads > 1)
        printed.append(tnc(program=tnc.folder / "program"))
    assert len(printed[0].splitlines()) == 2**10
    assert printed[0] == printed[1]
