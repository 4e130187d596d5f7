"""The folder that a Sunway builds and submits, and the projection of its time."""

import os
import shutil
import signal
import time

import numpy as np
import pytest
from harness import BELL, assert_close, parse_amplitudes
from reference import select, simulate
from test_sunway import EMULATED, EMULATOR, MPIRUN, write_grid

needs_mpi = pytest.mark.skipif(not shutil.which("mpirun"), reason="needs MPI")


def write_script(tnc, name, text):
    (tnc.folder / tnc.write(name, f"#!/bin/sh\n{text}\n")).chmod(0o755)
    tnc.environment["PATH"] = f"{tnc.folder}:{os.environ['PATH']}"


def test_folder_is_built_at_once_where_swgcc_exists(tnc):
    circuit, state = write_grid(tnc)
    tnc.environment["PATH"] = f"{EMULATOR}:{os.environ['PATH']}"
    tnc.environment["TNC_CFLAGS"] = "-O0 -Wall -Wno-unknown-pragmas -Werror"
    tnc.environment["TNC_EMU_COUNTERS"] = "counters.json"
    tnc(circuit, "--target", "sunway", "--open", "0-15", "-o", "job")
    _, values = parse_amplitudes(tnc(program="job/program"))
    assert_close(values, state.ravel(), double=False)
    assert tnc.read_json("counters.json")["flops"] > 0
    executable = (tnc.folder / "job/program").read_bytes()
    assert b"meminfo" not in executable


def test_older_job_leaves_nothing_stale(tnc):
    options = [tnc.write("bell", BELL), "--target", "sunway", "-o"]
    tnc(*options, "fresh")
    (tnc.folder / "job/runtime/src/io").mkdir(parents=True)
    (tnc.folder / "elsewhere").mkdir()
    (tnc.folder / "job/runtime/link").symlink_to(tnc.folder / "elsewhere")
    stale = ["job.mk", "program", "cpe.o", "runtime/src/main.c", "runtime/src/io/a.o"]
    kept = {"result.npy", "mine.c", "runtime/notes.txt"}
    for name in [*stale, *kept, "../elsewhere/mine.c"]:
        tnc.write(f"job/{name}", "older")
    tnc(*options, "job")

    def list_files(folder):
        walk = os.walk(tnc.folder / folder)
        paths = [os.path.join(at, name) for at, _, names in walk for name in names]
        return {os.path.relpath(path, tnc.folder / folder) for path in paths}

    assert list_files("job") == list_files("fresh") | kept
    assert list_files("elsewhere") == {"mine.c"}


@pytest.mark.parametrize(
    ("options", "nodes", "expected"),
    [
        ("--mpi", 4, "-share_size 14884 -n 24 -np 6"),
        ("--memory 1GiB", 1, "-share_size 1408 -n 1"),
        (
            "--mpi --core-groups 2",
            4,
            "-mpecg 2 -cross_size 87000 -share_size 384 -n 12 -np 3",
        ),
        (
            "--mpi --core-groups 3 --memory 1GiB",
            4,
            "-mpecg 3 -cross_size 2048 -share_size 384 -n 8 -np 2",
        ),
        ("--core-groups 6", 1, "-mpecg 6 -cross_size 87000 -share_size 384 -n 1"),
    ],
)
def test_submitted_sizes(tnc, options, nodes, expected):
    options = ["--target", "sunway", *options.split(), "-o", "job"]
    errors = tnc.call(tnc.write("bell", BELL), *options)[1]
    assert "run make" in errors
    assert "may refuse" not in errors
    write_script(tnc, "bsub", 'echo "$@"')
    line = tnc("q", nodes, "--quiet", program="job/submit.sh")
    rest = "-cgsp 64 -cache_size 0 -host_stack 128 job/program --quiet"
    assert line.replace(" -I -b -q q ", " ") == f"{expected} {rest}\n"


def test_submissions_that_cannot_work(tnc):
    options = ["--target", "sunway", "--memory", "20GiB", "-o", "job"]
    assert "above the 14500 MiB" in tnc.call(tnc.write("bell", BELL), *options)[1]
    write_script(tnc, "bsub", "echo submitted")
    for nodes in ["0", "010", "two", "-1", ""]:
        errors = tnc.fails("q", nodes, program="job/submit.sh", status=2)
        assert "not a number of nodes" in errors
    assert "--mpi" in tnc.fails("q", 2, program="job/submit.sh", status=2)


@needs_mpi
def test_one_thread_saves_resumes_and_balances(tnc):
    text = tnc("gen", "grid", "--rows", 4, "--columns", 4, "--cycles", 8)
    bitstring = "x" * 4 + "0" * 12
    options = ["--bitstring", bitstring, "--min-slices", 2**17, "--mpi"]
    tnc.environment["TNC_CFLAGS"] = "-O1"
    tnc(tnc.write("circuit.qsim", text), *EMULATED, *options, "-o", "a")
    symbols = tnc("--undefined-only", "a", program="nm").split()
    assert "MPI_Init" in symbols
    assert not [s for s in symbols if s.startswith(("pthread_create", "MPI_Init_"))]

    saving = ["--checkpoint", "c", "--checkpoint-interval", 0.02]
    with tnc.start(*saving, program="./a") as process:
        while process.poll() is None and not (tnc.folder / "c").exists():
            time.sleep(0.001)
        process.send_signal(signal.SIGTERM)
        assert "the same command resumes" in process.communicate()[1]

    resumed = ["./a", *saving, "--balance", "--output", "result.npy"]
    tnc(*MPIRUN, *resumed, program="mpirun")
    values = np.load(tnc.folder / "result.npy").ravel()
    assert_close(values, select(simulate(text), bitstring).ravel(), double=False)


def test_projection_is_a_range_with_a_start(tnc):
    circuit, _ = write_grid(tnc)
    options = [circuit, "--target", "sunway", "--open", "0-15", "--min-slices", 64]
    one, many = (tnc.plan(*options, "--nodes", n)["sunway"] for n in [1, 8])
    assert many["projected_seconds"] < one["projected_seconds"]
    least, most = many["projected_seconds_range"]
    assert many["start_seconds_range"][0] < least < many["projected_seconds"] < most
    assert 0 < many["node_flops_range"][0] < many["node_flops_range"][1] < 0.7 * 13.8e12
    assert "not measured on hardware" in tnc("plan", *options)
