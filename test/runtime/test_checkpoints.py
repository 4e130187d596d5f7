"""Stopping, resuming and merging."""

import random
import resource
import signal
import struct
import time
import zlib

import numpy as np
import pytest
from runner import (
    BINARIES,
    SCALARS,
    amplitudes,
    as_array,
    assert_near,
    kill,
    parse,
    wait_until,
)

CHECKPOINT = ["--checkpoint", "c"]
OFTEN = [*CHECKPOINT, "--checkpoint-interval", 0.002]
ENDLESS = {"loops": "100 100 100", "delay": 1000}


def start_and_wait(exe, *arguments, **options):
    """Returns a run that has its lock, and so its signal handlers."""
    process = exe.start(*arguments, **options)
    wait_until((exe.folder / "c.tnc-partial").exists)
    return process


def kill_after_progress(exe, rng, *arguments, **options):
    before = exe.tasks_done("c")
    process = exe.start(*OFTEN, *arguments, **options)
    wait_until(lambda: exe.tasks_done("c") > before or process.poll() is not None)
    time.sleep(rng.uniform(0, 0.01))
    assert process.poll() is None, process.communicate()
    kill(process)


@pytest.mark.parametrize(("seed", "most_ranks"), [(0, 0), (1, 0), (2, 3)])
def test_killed_runs_resume_to_the_same_answer(exe, seed, most_ranks):
    rng = random.Random(seed)
    patterns = ["1x1x1", "0x0x0", "0x1x1"][: seed + 1]
    (exe.folder / "list").write_text("\n".join(patterns))
    exe.shape(loops="10 20 30", delay=10000)
    for run in range(4 if most_ranks else 6):
        exe.shape(over_slices=rng.randint(0, 1))
        arguments = ["--bitstrings", "list", "--threads", rng.randint(1, 4)]
        ranks = rng.randint(2, most_ranks) if most_ranks else 0
        arguments += ["--balance"] * (run % 2)
        kill_after_progress(exe, rng, *arguments, ranks=ranks)
    done = exe.tasks_done("c")

    exe.shape(delay=0, over_slices=1)
    stats = exe.stats(*CHECKPOINT, "--bitstrings", "list", ranks=most_ranks)
    assert stats["resumed_slices"] == done
    assert stats["slices"] == 6000 * len(patterns) - done
    expected = amplitudes(*patterns, slices=range(6000))
    assert exe(*CHECKPOINT, "--bitstrings", "list") == expected
    assert sorted(exe.files()) == ["c", "list", "stats.json"]


def test_resumes_past_32_bits_and_outside_double(exe):
    first = 2**41 - 300
    exe.shape(loops=f"{2**20} {2**20} 7", delay=10000, over_slices=1, exponent=-9000)
    arguments = ["--slices", f"{first}:{first + 3000}", "--threads", 2]
    kill_after_progress(exe, random.Random(0), *arguments)
    exe.shape(delay=0)
    slices = range(first, first + 3000)
    expected = amplitudes(slices=slices, exponent=lambda *_: -9000)
    assert_near(exe(*CHECKPOINT, *arguments), expected)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.parametrize("slices", [1, 60])
def test_stop_signal_saves_without_waiting_for_the_slice(exe, number, slices):
    exe.shape(loops=f"1 1 {slices}", delay=10**9)
    process = start_and_wait(exe, *CHECKPOINT)
    process.send_signal(number)
    output, errors = process.communicate(timeout=120)
    assert (process.returncode, output) == (-number, "")
    assert "the same command resumes" in errors
    assert list(exe.files()) == ["c"]
    exe.shape(delay=0)
    assert exe(*CHECKPOINT) == amplitudes(slices=range(slices))


def test_illegal_instruction_is_explained(exe):
    exe.shape(**ENDLESS)
    process = start_and_wait(exe, *CHECKPOINT)
    process.send_signal(signal.SIGILL)
    assert "name this processor with --march" in process.communicate(timeout=120)[1]
    assert process.returncode == 1


def test_sigusr1_saves_and_goes_on(exe):
    exe.shape(**ENDLESS)
    process = start_and_wait(exe, *CHECKPOINT)
    for _ in range(2):
        before = exe.tasks_done("c")
        time.sleep(0.05)
        process.send_signal(signal.SIGUSR1)
        assert "c: saved" in process.stderr.readline()
    assert exe.tasks_done("c") > before
    assert process.poll() is None


@pytest.mark.parametrize("dtype", ["complex64", "complex128"])
@pytest.mark.parametrize("loops", ["1 1 1", "3 4 5"])
def test_finished_checkpoint_answers_without_work(exe, dtype, loops):
    exe.shape(loops=loops, scalar=SCALARS[dtype], exponent=-70)
    first = exe(*CHECKPOINT)
    exe.shape(delay=10**9)
    assert exe(*CHECKPOINT) == first == exe("c", name="merge")


def test_checkpoint_of_another_job_is_refused(exe):
    exe(*CHECKPOINT)
    assert "another bitstring" in exe.fails(*CHECKPOINT, "--bitstring", "1x1x0")
    assert "slices 0:60, not 0:30" in exe.fails(*CHECKPOINT, "--part", "0/2")
    exe.shape(plan="4567")
    assert "another plan" in exe.fails(*CHECKPOINT)


def test_checkpoint_depends_on_values_not_on_their_file(exe):
    exe.shape(network=1)
    first, second = np.arange(12.0).reshape(3, 4), np.ones((4, 5, 2))
    arguments = [*CHECKPOINT, "--tensors", "t.npz"]
    np.savez(exe.folder / "t.npz", first, second)
    output = exe.call(*arguments)[0]
    np.savez_compressed(exe.folder / "t.npz", first.astype(">i2", order="F"), second)
    assert exe.call(*arguments)[0] == exe.call("c", name="merge")[0] == output
    for changed in 2 * first, -first, first[::-1]:
        np.savez(exe.folder / "t.npz", changed, second)
        assert "other tensor values" in exe.fails(*arguments)


def test_damaged_checkpoint_is_refused(exe):
    exe(*CHECKPOINT)
    intact = exe.files()["c"]
    cases = [
        (b"", "not a checkpoint"),
        (b"my notes\n" * 20, "not a checkpoint"),
        (intact[:8] + b"\3" + intact[9:], "format version 3"),
        (intact[:40], "damaged"),
        (intact[:-1], "damaged"),
        (intact + b"\0", "damaged"),
    ]
    for at in range(12, len(intact), 13):
        flipped = bytearray(intact)
        flipped[at] ^= 4
        cases.append((flipped, "damaged"))
    for data, message in cases:
        (exe.folder / "c").write_bytes(data)
        assert message in exe.fails(*CHECKPOINT)


def test_nonsense_with_a_good_checksum_is_refused(exe):
    exe(*CHECKPOINT)
    intact = exe.files()["c"][:-4]
    for at in [12, 40, 48, 56, 64, 76, 80, 88, 104, 110, 118, 126]:
        data = intact[:at] + struct.pack("<Q", 2**62 + 9) + intact[at + 8 :]
        (exe.folder / "c").write_bytes(data + struct.pack("<I", zlib.crc32(data)))
        assert "damaged" in exe.fails("c", name="merge")


def test_second_run_on_one_checkpoint_is_refused(exe):
    exe.shape(**ENDLESS)
    start_and_wait(exe, *CHECKPOINT).send_signal(signal.SIGUSR1)
    assert "saved" in exe.started[0].stderr.readline()
    assert "another run is using it" in exe.fails(*CHECKPOINT)


@pytest.mark.parametrize("exe", [""], indirect=True)
@pytest.mark.parametrize("is_local", [False, True])
def test_two_runs_without_locks_leave_a_whole_checkpoint(exe, is_local):
    exe.shape(loops="10 20 30", delay=10000, **{"local_flock": 1} if is_local else {})
    environment = {"LD_PRELOAD": str(BINARIES / "libbroken_flock.so")}
    runs = [exe.start(*OFTEN, environment=environment) for _ in range(2)]
    wait_until(lambda: exe.tasks_done("c"))
    while exe.tasks_done("c") < 30:
        data = (exe.folder / "c").read_bytes()
        assert data[-4:] == struct.pack("<I", zlib.crc32(data[:-4]))
        time.sleep(0.002)
    for process in runs:
        process.terminate()
        errors = process.communicate(timeout=120)[1]
        assert ("warning: c: this file system has no locks" in errors) != is_local
    assert list(exe.files()) == ["c"]
    exe.shape(delay=0)
    assert exe(*CHECKPOINT) == amplitudes(slices=range(6000))


def test_only_the_drafts_of_a_killed_run_are_removed(exe):
    others = ["c.tnc-0123abc.txt", "c.tnc-remarks", "d.tnc-0123abc"]
    for name in ["c.tnc-partial", "c.tnc-0123abc", *others]:
        (exe.folder / name).write_text("text")
    assert exe(*CHECKPOINT) == amplitudes()
    assert sorted(exe.files()) == ["c", *others]


def test_full_disk_keeps_the_last_checkpoint_and_the_result(exe):
    exe.shape(loops="10 10 3", delay=10000)
    kill_after_progress(exe, random.Random(0))
    good = exe.files()["c"]
    exe.shape(delay=1000)
    limits = [(resource.RLIMIT_FSIZE, 100)]
    output, errors = exe.call(*OFTEN, limits=limits, status=1)
    assert "warning: c: cannot be written" in errors
    assert "error: c: cannot be written" in errors
    assert parse(output) == amplitudes(slices=range(300))
    assert exe.files() == {"c": good}


def run_parts(exe, *ranges, arguments=(), **options):
    for slices in ranges:
        exe("--slices", slices, "--checkpoint", slices, *arguments, **options)
    return ranges


def test_merge(exe):
    parts = run_parts(exe, "31:60", "0:7", "7:7", "7:31")
    assert exe(*parts, name="merge") == amplitudes()
    assert np.array_equal(
        exe.array(*parts, name="merge"), as_array(amplitudes()).reshape(2, 2)
    )
    assert "would overwrite" in exe.fails(*parts, "--output=0:7", name="merge")


def test_merge_of_lists_at_many_scales(exe):
    exe.shape(slice_exponent=20, qubit_exponent=-7000)
    listed = {"arguments": ["--bitstrings", "-"], "text": "1x0x0\n0x0x1"}
    parts = run_parts(exe, "0:58", "58:60", **listed)
    expected = amplitudes(
        "1x0x0", "0x0x1", exponent=lambda bits, s: 20 * s - 7000 * int(bits[0])
    )
    assert_near(exe(*parts, name="merge"), expected)


def test_merge_names_every_gap_and_overlap(exe):
    parts = run_parts(exe, "2:30", "10:12", "25:40", "45:59")
    assert exe.fails(*parts, name="merge").splitlines() == [
        "tnc: error: gap: no checkpoint holds slices 0:2",
        "tnc: error: overlap: 2:30 and 10:12 both hold slices 10:12",
        "tnc: error: overlap: 2:30 and 25:40 both hold slices 25:30",
        "tnc: error: gap: no checkpoint holds slices 40:45",
        "tnc: error: gap: no checkpoint holds slices 59:60",
    ]
    assert "overlap" in exe.fails("2:30", "2:30", "--allow-gaps", name="merge")
    partial = exe("10:12", "45:59", "--allow-gaps", name="merge")
    assert partial == amplitudes(slices=[10, 11, *range(45, 59)])


def test_merge_refuses_strangers_and_unfinished_runs(exe):
    exe.shape(loops="10 10 30")
    run_parts(exe, "0:30")
    run_parts(exe, "30:60", arguments=["--bitstring", "1x1x1"])
    exe.shape(delay=10000)
    kill_after_progress(exe, random.Random(0), "--slices", "60:")
    errors = exe.fails("0:30", "30:60", "c", "none", "--allow-gaps", name="merge")
    assert "30:60: the checkpoint is for another bitstring than 0:30" in errors
    assert "c: the run of slices 60:3000 is unfinished" in errors
    assert "none: No such file" in errors
    assert "no checkpoint is given" in exe.fails(name="merge", status=2)
