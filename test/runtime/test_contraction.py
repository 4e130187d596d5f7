"""Slices, threads, bitstrings and the range of the answer."""

import os
import pty
import re

import numpy as np
import pytest
from runner import SCALARS, Runner, amplitudes, assert_near, parse

HUGE_LOOPS = f"{2**20} {2**20} 1000"


@pytest.mark.parametrize("over_slices", [0, 1])
@pytest.mark.parametrize("threads", [1, 2, 7, 100])
def test_threads_give_the_sum(exe, over_slices, threads):
    exe.shape(over_slices=over_slices)
    assert exe("--threads", threads) == amplitudes()


def test_runs_without_openmp(tmp_path):
    exe = Runner(tmp_path, "_serial")
    exe.shape(over_slices=1)
    output, errors = exe.call("--threads", 3)
    assert parse(output) == amplitudes()
    assert "allows 1 of the 3 threads" in errors


@pytest.mark.parametrize("loops", ["1 1 1", "1 7 1", "2 1 3"])
def test_loops_of_one_step(exe, loops):
    exe.shape(loops=loops)
    assert exe() == amplitudes(slices=range(np.prod(list(map(int, loops.split())))))


def test_large_result_is_added_by_the_team(exe):
    exe.shape(bitstring="x" * 15 + "1", loops="1 1 3", scalar=SCALARS["complex64"])
    numbers = 2 * np.arange(2**15) + 1
    expected = 6 * (numbers % 1021 + 1 - 1j)
    assert np.array_equal(exe.array("--threads", 3), expected.reshape([2] * 15))


@pytest.mark.parametrize(
    ("arguments", "slices"),
    [
        (["--slices", "7:43"], range(7, 43)),
        (["--slices=59:"], range(59, 60)),
        (["--slices", ":21"], range(21)),
        (["--slices", "5:5"], range(0)),
        (["--part", "0/7"], range(9)),
        (["--part", "6/7"], range(52, 60)),
        (["--part", "99/100"], range(0)),
    ],
)
def test_partial_sums(exe, arguments, slices):
    assert exe(*arguments) == amplitudes(slices=slices)


@pytest.mark.parametrize("first", [2**32 - 20, 1000 * 2**39 - 20])
def test_slices_past_32_bits(exe, first):
    exe.shape(loops=HUGE_LOOPS, over_slices=1)
    arguments = ["--slices", f"{first}:{first + 40}", "--threads", 3]
    assert exe(*arguments) == amplitudes(slices=range(first, first + 40))
    assert exe.stats(*arguments)["total_slices"] == 1000 * 2**40


def test_slices_past_64_bits_can_be_sampled(exe):
    exe.shape(loops=f"{2**40} {2**20} {2**20}")
    assert exe("--slices", "3:9") == amplitudes(slices=range(3, 9))
    assert "--slices A:B" in exe.fails()


def test_cost_counts_each_stage_as_often_as_it_ran(exe):
    assert exe.stats()["executed_cost"] == 1000 + 3 * 100 + 12 * 10 + 60
    stats = exe.stats("--slices", "19:26")
    assert (stats["slices"], stats["executed_cost"]) == (7, 1000 + 200 + 30 + 7)
    exe.shape(over_slices=1)
    assert exe.stats("--threads", 3)["executed_cost"] == 3 * (1100 + 40 + 20)


def test_profile(exe):
    exe.shape(delay=100)
    inner, middle = exe.stats("--profile")["profile"]
    assert (inner["name"], inner["calls"], inner["flops"]) == ("inner", 60, 480)
    assert (inner["bytes"], inner["intensity"]) == (960, 0.5)
    assert inner["gflops"] == pytest.approx(480e-9 / inner["seconds"], rel=1e-4)
    assert (middle["name"], middle["calls"]) == ('the "middle"\\\n', 12)
    assert re.search(r" 60 +3 .* 960 B .* 0\.50 +inner", exe.call("--profile")[1])


def test_bitstring(exe):
    assert exe("--bitstring", "1X0x1") == amplitudes("1x0x1")


@pytest.mark.parametrize("loops", ["1 1 1", "3 4 5"])
@pytest.mark.parametrize("threads", [1, 2, 11])
def test_bitstrings_are_answered_in_order(exe, loops, threads):
    exe.shape(over_slices=1, loops=loops)
    patterns = ["1x1x1", "0x0x0", "1x1x1", "0x1x1", "1x0x0"]
    answer = exe("--bitstrings", "-", "--threads", threads, text="\n".join(patterns))
    assert answer == amplitudes(*patterns, slices=range(1 if loops == "1 1 1" else 60))


@pytest.mark.parametrize("exponent", [-100000, -1100, -200, 200, 1400, 100000])
@pytest.mark.parametrize("loops", ["1 1 1", "3 4 5"])
def test_values_of_any_size_print(exe, exponent, loops):
    exe.shape(exponent=exponent, loops=loops)
    slices = range(1 if loops == "1 1 1" else 60)
    expected = amplitudes(slices=slices, exponent=lambda *_: exponent)
    assert_near(exe(), expected)
    exe.shape(scalar=SCALARS["complex64"])
    assert_near(exe(), expected, 2e-7)


@pytest.mark.parametrize("step", [-1100, -9, 9, 1100])
def test_slices_and_bitstrings_differ_in_scale(exe, step):
    exe.shape(slice_exponent=step, qubit_exponent=-5000, over_slices=1)
    expected = amplitudes(
        "1x0x0", "0x0x0", exponent=lambda bits, s: step * s - 5000 * int(bits[0])
    )
    answer = exe("--bitstrings", "-", "--threads", 3, text="1x0x0\n0x0x0")
    assert_near(answer, expected)


def test_checkpoints_leave_the_bits_alone(exe):
    exe.shape(slice_exponent=-1, over_slices=1, loops="10 10 10", delay=100)
    often = ["--checkpoint", "c", "--checkpoint-interval", 0.001]
    assert exe.call("--threads", 3, *often)[0] == exe.call("--threads", 3)[0]


def test_default_threads(exe):
    assert exe.stats(environment={"OMP_NUM_THREADS": "5"})["threads"] == 5
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        assert exe.stats()["threads"] == 1
    finally:
        os.sched_setaffinity(0, allowed)


def read_terminal(exe, *arguments):
    ours, theirs = pty.openpty()
    exe.call(*arguments, stderr=theirs)
    os.write(theirs, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    return shown.decode().removesuffix("end")


def test_progress_shows_on_a_terminal_during_a_long_slice(exe):
    exe.shape(loops="1 1 1", delay=1500000)
    shown = read_terminal(exe)
    assert re.search(r"\r\[[= ]+\] [\d.]+%, 0/1 slices, .* Gflop/s, .* left", shown)
    assert shown.endswith("\r\33[K")


def test_progress_stays_out_of_logs_and_quiet_runs(exe):
    exe.shape(loops="1 1 1", delay=800000)
    assert read_terminal(exe, "--quiet") == ""
    assert exe.call()[1] == ""
