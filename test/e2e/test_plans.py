"""Stopping, saving, resuming and dividing a compilation."""

import math
import os
import pty
import signal

import numpy as np
import pytest
from harness import BINARY, assert_close, parse_amplitudes
from reference import select, simulate

STAGES = ["import", "simplify", "tree", "slices", "plan"]
STAGES += ["loops", "fuse", "layout", "memory", "emitc"]
BITSTRING = "xxxxxxxxxxxx10x"


@pytest.fixture
def expected(tnc):
    """The amplitudes of a circuit that is saved as c.qsim."""
    tnc("gen", "grid", "--rows", 3, "--columns", 5, "--cycles", 8, "-o", "c.qsim")
    return select(simulate((tnc.folder / "c.qsim").read_text()), BITSTRING).ravel()


@pytest.mark.parametrize("stage", STAGES)
def test_resuming_after_a_stage(tnc, expected, stage):
    width = ["--width", 12]
    query = ["--bitstring", BITSTRING, "--precision", "double"]
    text = tnc("c.qsim", *query, *width, "--emit", stage)
    options = width if STAGES.index(stage) < STAGES.index("plan") else []
    printed = tnc("run", "-", *options, stdin=text)
    assert_close(parse_amplitudes(printed)[1], expected, True)


def test_a_kept_tree_keeps_its_slices(tnc):
    arrays = [np.arange(6.0).reshape(2, 3), np.arange(12.0).reshape(3, 4)]
    plan = {"ssa_path": [[0, 1]], "sliced_inds": ["b"]}
    job = [*tnc.save_network(["ab", "bc"], "ac", arrays, **plan), "--keep-tree"]
    assert tnc.plan(*job)["slices"] == 3
    middle = tnc.compute(*job, "--slices", "1:2")
    assert_close(middle, np.outer(arrays[0][:, 1], arrays[1][1]), True)


def test_emitted_sources_are_a_whole_program(tnc, expected):
    tnc("c.qsim", "--emit", "c", "-o", "sources")
    assert (
        tnc("c.qsim", "--emit", "c") == (tnc.folder / "sources/program.c").read_text()
    )
    assert "tnc_main" in (tnc.folder / "sources/program.c").read_text()


def test_ranges_of_slices_add_up(tnc, expected):
    options = ["--bitstring", BITSTRING, "--min-slices", 8, "-o", "plan.mlir"]
    slices = tnc.plan("c.qsim", *options)["slices"]
    assert slices >= 8
    total, ranges = 0, ["0:1", "1:6", f"6:{slices}"]
    for span in ranges:
        printed = tnc("run", "plan.mlir", "--slices", span, "--checkpoint", span)
        total += parse_amplitudes(printed)[1]
    assert_close(total, expected, False)
    assert_close(parse_amplitudes(tnc("merge", *ranges))[1], expected, False)


def test_report_matches_the_run(tnc, expected):
    options = ["c.qsim", "--bitstring", BITSTRING, "--width", 10]
    report = tnc.plan(*options)
    # Threads that take slices of their own each repeat the shared work.
    tnc.compute(*options, "--threads", 1, "--stats", "stats.json")
    stats = tnc.read_json("stats.json")
    assert stats["slices"] == report["slices"] > 1
    assert stats["executed_cost"] == pytest.approx(report["executed_cost"])


def test_mpi_executable(tnc, expected):
    tnc("c.qsim", "--bitstring", BITSTRING, "--min-slices", 4, "--mpi", "-o", "a")
    options = ["--allow-run-as-root", "--oversubscribe", "-n", 2]
    printed = tnc(*options, "./a", program="mpirun")
    assert_close(parse_amplitudes(printed)[1], expected, False)


def recompute_cost(plan, sliced):
    """The multiply-adds of all slices, and the elements of the largest tensor."""
    sizes = plan["size_dict"]
    tensors = {
        i: set(indices) - set(sliced) for i, indices in enumerate(plan["inputs"])
    }
    cost, largest = 0, 0
    for number, step in enumerate(plan["ssa_path"], len(tensors)):
        involved = tensors.pop(step[0]) | tensors.pop(step[1])
        tensors[number] = involved & set(plan["output"]).union(*tensors.values())
        cost += math.prod(sizes[index] for index in involved)
        largest = max(largest, math.prod(sizes[index] for index in tensors[number]))
    assert len(tensors) == 1
    return cost * math.prod(sizes[index] for index in sliced), largest


def test_saved_plan_has_the_reported_cost(tnc):
    tnc("gen", "sycamore", "--qubits", 24, "--cycles", 10, "-o", "c.qsim")
    report = tnc.plan("c.qsim", "--open", "0-1", "--width", 9, "-o", "plan.json")
    plan = tnc.read_json("plan.json")
    cost, largest = recompute_cost(plan, plan["sliced_inds"])
    assert report["cost"] == pytest.approx(cost)
    assert report["unsliced_cost"] == pytest.approx(recompute_cost(plan, [])[0])
    assert report["overhead"] == pytest.approx(cost / report["unsliced_cost"])
    assert largest <= 2 ** report["width"] <= 2**9

    again = tnc.plan("plan.json", "--keep-tree", "--width", 9)
    assert again["unsliced_cost"] == pytest.approx(report["unsliced_cost"])
    assert "plan.mlir" in tnc.fails("run", "plan.json")


def test_a_seed_gives_one_plan_on_any_threads(tnc):
    tnc("gen", "sycamore", "--qubits", 24, "--cycles", 10, "-o", "c.qsim")
    options = ["plan", "c.qsim", "--width", 10, "-o", "-"]
    first = tnc(*options, "--seed", 1, "--threads", 1)
    assert tnc(*options, "--seed", 1, "--threads", 2) == first
    assert tnc(*options, "--seed", 2) != first


def test_memory_bound_holds(tnc):
    tnc("gen", "sycamore", "--cycles", 10, "-o", "c.qsim")
    options = ["c.qsim", "--memory", "40MiB"]
    tnc("run", *options, "--slices", "0:1", "--stats", "stats.json")
    assert tnc.read_json("stats.json")["peak_bytes"] <= 40 * 2**20


def test_interrupt_saves_the_best_plan_so_far(tnc):
    tnc("gen", "sycamore", "--cycles", 12, "-o", "c.qsim")
    terminal, device = pty.openpty()
    options = ["--width", 26, "--search-time", 200, "-o", "plan.json"]
    # A background job inherits an ignored SIGINT, which tnc would respect.
    command = ["--default-signal=INT", BINARY, "plan", "c.qsim", *options]
    with tnc.start(*command, program="env", stderr=device) as process:
        os.close(device)
        try:
            shown = b""
            while b"searching" not in shown:
                shown += os.read(terminal, 1024)
            process.send_signal(signal.SIGINT)
            assert process.wait(timeout=100) == 0
        finally:
            process.kill()
    os.close(terminal)
    plan = tnc.read_json("plan.json")
    assert np.log2(recompute_cost(plan, plan["sliced_inds"])[1]) <= 26


def test_long_run_is_announced(tnc):
    size = 20_000
    ring = '{"inputs": ["ab", "bc", "ca"], "output": "", "size_dict": '
    ring += f'{{"a": {size}, "b": {size}, "c": {size}}}}}'
    options = [tnc.write("ring.json", ring), "--width", 30, "--cores", 1, "-o", "a"]
    assert "on 1 core by the machine model" in tnc.call(*options)[1]
    assert tnc.call(*options, "--quiet") == ("", "")


def test_too_few_slices_are_mentioned(tnc):
    _, errors = tnc.call("plan", "-", "--min-slices", 64, stdin="1\n0 h 0\n")
    assert "fewer slices than --min-slices" in errors
