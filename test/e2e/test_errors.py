"""Bad input and bad usage get one clear line, and leave the folder as it was."""

import signal
import time

import numpy as np
import pytest
from harness import BELL

FILES = {
    "bell.qsim": BELL,
    "bad.qsim": "2\n0 h 0\n1 foo 1\n",
    "dot.json": '{"inputs": ["a", "a"], "output": [], "size_dict": {"a": 3}}',
    "bad.json": '{"inputs": [["a"]],\n "output": ["b"]}',
    "bad.mlir": "module {\n  nonsense\n}\n",
    "future.json": '{"format": "tnc-plan", "format_version": 3}',
    "empty": "\n",
    "prose": "\nDear reader\n",
    "bits.txt": "00\n011\n",
    "old": "what the user had",
}


@pytest.fixture(autouse=True)
def _files(tnc):
    for name, text in FILES.items():
        tnc.write(name, text)
    tnc.save_each([np.ones(3), np.ones(2)])
    np.savez(tnc.folder / "short.npz", np.ones(3), np.ones(2))
    np.savez(tnc.folder / "named.npz", left=np.ones(3), right=np.ones(3))
    (tnc.folder / "link").symlink_to("bell.qsim")


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("missing.qsim -o old", "missing.qsim"),
        ("bad.qsim -o old", "bad.qsim:3:3: "),
        ("bad.json -o old", "bad.json:2:13: index 'b' is on no tensor"),
        ("bad.mlir -o old", "bad.mlir:2:3: "),
        ("plan future.json", "format version 3"),
        ("plan empty", "empty: the file is empty"),
        ("plan prose", "prose:2:1: expected a circuit"),
        ("plan operand0.npy", "arrays go with --einsum"),
        ("bell.qsim --bitstring 000 -o old", "2 qubits"),
        ("run bell.qsim --bitstring 02", "only 0, 1 and x"),
        ("run bell.qsim --open 1-2", "qubit 2"),
        ("run bell.qsim --bitstrings bits.txt", "bits.txt:2"),
        ("run bell.qsim --tensors short.npz", "--tensors is for networks"),
        ("plan bell.qsim --keep-tree", "--keep-tree is for networks"),
        ("bell.qsim --memory 1KiB -o old", "memory"),
        ("plan dot.json --open 0", "--open is for circuits"),
        ("plan dot.json --keep-tree", "there is no tree"),
        ("run dot.json", "give them with --tensors"),
        ("run dot.json --tensors short.npz", "arr_1 of short.npz has shape (2,)"),
        ("run dot.json --tensors named.npz", "no 'arr_0'"),
        ("run dot.json --tensors old", "old: "),
        (
            "run --einsum a,a operand0.npy operand1.npy",
            "<einsum>:1:3: 'a' has extent 2",
        ),
        ("plan bell.qsim -o link", "it is an input"),
        ("run bell.qsim --output bell.qsim", "it is an input"),
        ("--einsum a operand0.npy --emit c -o operand0.npy", "cannot write"),
        ("plan bell.qsim -o nowhere/plan.json", "cannot write nowhere/plan.json"),
        ("bell.qsim -o .", "directory"),
        ("gen sycamore -o /dev/full", "No space left"),
        ("gen sycamore --qubits 54", "53"),
    ],
)
def test_bad_input(tnc, command, message):
    errors = tnc.fails(*command.split())
    assert message in errors
    assert errors.count("\n") == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("run bell.qsim --widht 3", "did you mean --width?"),
        ("run bell.qsim --samples 3 --expect Z0", "exclude each other"),
        ("run bell.qsim --samples 3 --open 0", "need --correlated"),
        ("run bell.qsim --fidelity 0.5", "need --samples"),
        ("bell.qsim --target gpu -o a", "--target takes cpu, sunway"),
        ("bell.qsim", "name the executable"),
    ],
)
def test_bad_usage(tnc, command, message):
    errors = tnc.fails(*command.split(), status=2)
    assert message in errors
    assert errors.count("\n") == 1


def test_bad_options_of_the_executable_fail_first_and_in_its_words(tnc):
    tnc("bell.qsim", "-o", "bell")
    for options in [
        "--checkpoint c --checkpoint-interval 0",
        "--checkpoint-interval 5",
        "--slices 4:2",
        "--slices",
        "--part 2/2",
        "--slices 0:1 --part 0/2",
        "--threads 0",
        "--samples 0",
        "--seed -1",
        "--bit0 up",
        "--profile=yes",
        "--output=",
        "--output a --stats ./a",
        "--xeb bits.txt --checkpoint bits.txt",
    ]:
        theirs = tnc.fails(*options.split(), program="./bell", status=2)
        # An input that is never opened shows that no work comes before the check.
        ours = tnc.fails("run", "missing.qsim", *options.split(), status=2)
        assert ours.partition(" (see ")[0] == theirs.partition(" (see ")[0]


def test_memory_bound_below_the_inputs(tnc):
    network = '{"inputs": ["a", "a"], "output": [], "size_dict": {"a": 100000000}}'
    errors = tnc.fails(tnc.write("big.json", network), "--memory", "1GiB", "-o", "old")
    assert "memory" in errors
    assert errors.count("\n") == 1


def test_option_that_ir_is_past(tnc):
    tnc("bell.qsim", "--emit", "loops", "-o", "plan.mlir")
    assert "--width has no effect" in tnc.call("plan", "plan.mlir", "--width", 5)[1]
    assert "--open cannot change" in tnc.fails("run", "plan.mlir", "--open", 0)
    assert "past" in tnc.fails("plan.mlir", "--emit", "tree")


def test_missing_compiler(tnc):
    tnc.environment["CC"] = "no-such-compiler"
    errors = tnc.fails("bell.qsim", "-o", "old")
    assert errors.startswith(
        "tnc: error: cannot find the C compiler 'no-such-compiler'"
    )
    assert errors.count("\n") == 1
    assert tnc.plan("bell.qsim")["slices"] == 1


def test_compiler_that_fails(tnc):
    assert "pentium9" in tnc.fails("bell.qsim", "--march", "pentium9", "-o", "old")
    tnc.environment["TNC_CFLAGS"] = "-lno-such-library"
    assert "no-such-library" in tnc.fails("bell.qsim", "-o", "old")


def test_termination_during_the_c_compiler_leaves_nothing(tnc):
    started = tnc.cache.with_name("started")
    tnc.write("cc", f"#!/bin/sh\ntouch '{started}'\nexec sleep 200\n")
    (tnc.folder / "cc").chmod(0o755)
    tnc.environment["CC"] = "./cc"
    before = tnc.list_files()
    with tnc.start("bell.qsim", "-o", "old") as process:
        while not started.exists() and process.poll() is None:
            time.sleep(0.01)
        process.terminate()
        assert process.wait(timeout=100) == -signal.SIGTERM
    assert tnc.list_files() == before
    assert not list(tnc.temporary.iterdir())
