"""Several ranks, all on this machine."""

import os
import signal

import numpy as np
import pytest
from runner import MPI_ENVIRONMENT, amplitudes, assert_near, kill, ranks_of, wait_until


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


def test_balanced_ranks_share_rows_and_standard_input(exe):
    # More than one piece of input, and ranges that start and end within rows.
    patterns = ["1x1x1", "0x0x0", "0x1x1", "1x0x0", "1x0x1"]
    exe.shape(over_slices=1, loops="3 4 35", qubit_exponent=-3000, delay=100)
    text = "\n" * 70000 + "\n".join(patterns)
    answer = exe("--balance", "--threads", 3, "--bitstrings", "-", ranks=3, text=text)
    expected = amplitudes(
        *patterns, slices=range(420), exponent=lambda bits, _: -3000 * int(bits[0])
    )
    assert_near(answer, expected)


def test_balance_passes_over_a_stuck_rank(exe):
    """Rank 1 never ends its first range, an eighth. Rank 0 does all the rest."""
    exe.shape(loops="2 4 10")
    options = ["--balance", "--checkpoint", "c", "--checkpoint-interval", 0.01]
    stuck = [":", "-n", 1, "env", f"FIXTURE_DELAY={10**9}", exe.mpi_binary()]
    process = exe.start(*options, *stuck, *options, ranks=1)
    wait_until(lambda: exe.tasks_done("c") == 70)
    kill(process)
    stats = exe.stats("--balance", "--checkpoint", "c", ranks=2)
    assert (stats["resumed_slices"], stats["slices"]) == (70, 10)
    # Each rank runs the outer stages once, however many ranges it takes.
    assert stats["executed_cost"] == 2 * (1000 + 100 + 10) + 10
    assert exe("--checkpoint", "c") == amplitudes(slices=range(80))


def test_balance_with_fewer_slices_than_ranks(exe):
    exe.shape(loops="1 1 1")
    assert exe("--balance", ranks=2) == amplitudes(slices=range(1))


@pytest.mark.parametrize("exe", [""], indirect=True)
def test_ranks_divide_the_processors_that_they_share(exe):
    processors = sorted(os.sched_getaffinity(0))
    if len(processors) < 2:
        pytest.skip("one processor cannot be divided")
    pair = ["taskset", "-c", f"{processors[0]},{processors[1]}"]
    assert exe.stats(ranks=2, prefix=pair)["threads"] == 1


@pytest.mark.parametrize("exe", [""], indirect=True)
def test_ranks_that_start_as_separate_jobs_are_noticed(exe):
    exe.mpi_binary()
    under_srun = {"environment": MPI_ENVIRONMENT | {"SLURM_STEP_NUM_TASKS": "4"}}
    errors = exe.call("--quiet", name="fixture_mpi", **under_srun)[1]
    assert errors.startswith("tnc: warning: this is one of 4 processes")
    assert "--mpi=pmix" in errors
    assert "compile with --mpi" in exe.call(**under_srun)[1]
    assert exe.call("--part", "1/4", **under_srun)[1] == ""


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


@pytest.mark.parametrize("single_thread", [0, 1])
def test_signal_to_one_rank_saves_and_stops_all(exe, single_thread):
    exe.shape(loops="10 10 100", delay=10000, mpi_single=single_thread)
    often = ["--checkpoint", "c", "--checkpoint-interval", 0.05]
    process = exe.start(*often, *["--balance"] * single_thread, ranks=3)
    wait_until(lambda: exe.tasks_done("c"))
    os.kill(max(ranks_of(process)), signal.SIGTERM)
    output, errors = process.communicate(timeout=120)
    assert output == ""
    assert errors.count("the same command resumes") == 1
    exe.shape(delay=0)
    assert exe("--checkpoint", "c") == amplitudes(slices=range(10000))
