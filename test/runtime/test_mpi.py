"""Several ranks, all on this machine."""

import os
import signal

import numpy as np
import pytest
from runner import amplitudes, assert_near, ranks_of, wait_until


@pytest.mark.parametrize("ranks", [1, 2, 3, 5])
def test_ranks_give_the_answer_once(exe, ranks):
    exe.shape(over_slices=1)
    assert exe("--threads", 2, ranks=ranks) == amplitudes()


@pytest.mark.parametrize("slices", [1, 2])
def test_more_ranks_than_slices(exe, slices):
    exe.shape(loops=f"1 1 {slices}")
    assert exe("--checkpoint", "c", ranks=3) == amplitudes(slices=range(slices))


def test_ranks_keep_the_reuse_between_slices(exe):
    stats = exe.stats(ranks=3)
    assert (stats["ranks"], stats["slices"]) == (3, 60)
    assert stats["executed_cost"] == 3 * (1000 + 100 + 4 * 10 + 20)


def test_ranks_differ_in_scale_past_32_bits(exe):
    first = 2**33 - 30
    exe.shape(loops=f"{2**20} {2**20} 3", slice_exponent=30, exponent=-30 * first)
    expected = amplitudes(
        slices=range(first, first + 60), exponent=lambda _, s: 30 * (s - first)
    )
    assert_near(exe("--slices", f"{first}:{first + 60}", ranks=3), expected)


def test_large_result_is_reduced_in_chunks(exe):
    exe.shape(bitstring="x" * 17, loops="1 1 3")
    assert np.array_equal(exe.array(ranks=2), exe.array())


def test_ranks_fill_their_own_part_of_the_result(exe):
    exe.shape(network=1, defaults=1)
    assert np.array_equal(exe.array(ranks=5), exe.array())


def test_common_failure_is_reported_once(exe):
    assert exe.fails("--bitstring", "0", ranks=3).count("has 5 qubits") == 1


@pytest.mark.parametrize(
    ("last", "message"),
    [("missing", "rank 2: missing: No such file"), ("other", "were given different")],
)
def test_failure_of_one_rank_ends_the_job(exe, last, message):
    (exe.folder / "list").write_text("0x0x0")
    (exe.folder / "other").write_text("1x0x0")
    third = [":", "-n", 1, exe.mpi_binary(), "--bitstrings", last]
    assert message in exe.fails("--bitstrings", "list", *third, ranks=2)


def test_signal_to_one_rank_saves_and_stops_all(exe):
    exe.shape(loops="10 10 100", delay=10000)
    process = exe.start("--checkpoint", "c", "--checkpoint-interval", 0.05, ranks=3)
    wait_until(lambda: exe.tasks_done("c"))
    os.kill(max(ranks_of(process)), signal.SIGTERM)
    output, errors = process.communicate(timeout=120)
    assert output == ""
    assert errors.count("the same command resumes") == 1
    exe.shape(delay=0)
    assert exe("--checkpoint", "c") == amplitudes(slices=range(10000))
