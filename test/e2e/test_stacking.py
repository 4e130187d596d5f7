"""Tensors above the memory bound, streamed through scratch files."""

import numpy as np
import pytest
from harness import assert_close

MIB = 2**20
QUBITS = 23
BOUND = ["--memory", "80MiB", "--cores", 2]
ALL_OPEN = ["--open", f"0-{QUBITS - 1}"]


def write_ladder(tnc):
    """A circuit whose state, of 64 MiB, has a closed form."""
    angles = np.random.default_rng(0).uniform(-3, 3, QUBITS - 1)
    lines = [str(QUBITS), *(f"0 h {qubit}" for qubit in range(QUBITS))]
    lines += [f"{q + 1} cp {q} {q + 1} {angle}" for q, angle in enumerate(angles)]
    state = np.full(2, 2 ** (-QUBITS / 2), np.complex64)
    for angle in angles:
        state = state[..., None] * np.array([[1, 1], [1, np.exp(-1j * angle)]], "F")
    return tnc.write("ladder.qsim", "\n".join(lines)), state


@pytest.mark.parametrize("options", [[], ["--min-slices", 4]], ids=["whole", "sliced"])
def test_a_result_above_the_bound_streams_through_disk(tnc, options):
    circuit, state = write_ladder(tnc)
    scratch = tnc.folder / 'odd "name" ??= \\'
    scratch.mkdir()
    job = [circuit, *ALL_OPEN, *BOUND, *options]
    assert "cannot be met" in tnc.fails("plan", *job)

    plan = tnc.plan(*job, "--scratch", scratch)
    assert plan["storage"]["memory"]["choice"] == "stacking"
    assert plan["storage"]["memory"]["slicing_overhead"] is None
    assert plan["disk_bytes"] >= 64 * MIB

    actual = tnc.compute(*job, "--scratch", scratch, "--stats", "stats.json")
    assert_close(actual, state, double=False)
    assert tnc.read_json("stats.json")["peak_bytes"] <= 80 * MIB
    assert not list(scratch.iterdir())


def test_the_slower_disk_tips_the_choice_to_slicing(tnc):
    tnc("gen", "sycamore", "--cycles", 12, "--qubits", 30, "-o", "circuit.qsim")
    job = ["circuit.qsim", "--open", "0-19", *BOUND, "--scratch", "."]
    plan = tnc.plan(*job, "--disk-bandwidth", "1KB", "--search-time", 0.2)
    assert "disk_bytes" not in plan
    assert plan["peak_bytes"] <= 80 * MIB


def test_scratch_space_that_will_not_do_is_refused(tnc):
    job = [write_ladder(tnc)[0], *ALL_OPEN, *BOUND]
    assert "a folder that exists" in tnc.fails("plan", *job, "--scratch", "missing")
    assert "cannot be met" in tnc.fails("plan", *job, "--scratch", ".", "--disk", "1MB")
    assert "need --scratch" in tnc.fails("plan", *job, "--disk", "1GB", status=2)

    tnc(*job, "--scratch", ".", "-o", "job")
    message = tnc.fails("--scratch", "missing", program=tnc.folder / "job")
    assert "cannot keep" in message
    assert "missing" in message
