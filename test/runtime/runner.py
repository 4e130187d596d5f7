"""Runs the fixtures of fixture/, and says what they must answer."""

import contextlib
import itertools
import json
import os
import resource
import signal
import struct
import subprocess
import time
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
BINARIES = Path(os.environ.get("TNC_BUILD_DIR", ROOT / "build")).resolve() / "test/bin"
SCALARS = {"float32": 0, "float64": 1, "complex64": 2, "complex128": 3}
# Ranks talk through shared memory, on this machine alone.
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPI_ENVIRONMENT = {
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    # Open MPI does not free all that it allocates.
    "ASAN_OPTIONS": "detect_leaks=0:exitcode=99",
}


class Runner:
    def __init__(self, folder, variant):
        self.folder = folder
        self.variant = variant
        self.settings = {}
        self.started = []

    def shape(self, **settings):
        """Sets the FIXTURE_ variables of the runs that follow."""
        self.settings |= settings

    def start(self, *arguments, ranks=0, name="fixture", limits=(), **options):
        prefix = options.pop("prefix", [])
        environment = os.environ | {
            "OMP_WAIT_POLICY": "passive",
            "ASAN_OPTIONS": "exitcode=99",
            "UBSAN_OPTIONS": "exitcode=99",
            "TERM": "xterm",
        }
        environment.pop("OMP_NUM_THREADS", None)
        environment |= options.pop("environment", {})
        for key, value in self.settings.items():
            environment[f"FIXTURE_{key.upper()}"] = str(value)
        command = [BINARIES / f"{name}{self.variant}"]
        if ranks:
            environment |= MPI_ENVIRONMENT
            command = [*MPIRUN, "-n", ranks, self.mpi_binary()]

        def set_limits():
            for kind, limit in limits:
                resource.setrlimit(kind, (limit, limit))

        pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
        process = subprocess.Popen(
            list(map(str, [*prefix, *command, *arguments])),
            cwd=self.folder,
            env=environment,
            text=True,
            start_new_session=True,
            preexec_fn=set_limits,
            **pipes | options,
        )
        self.started.append(process)
        return process

    def mpi_binary(self):
        binary = BINARIES / f"fixture_mpi{self.variant}"
        if not binary.exists():
            pytest.skip("CMake found no MPI")
        return binary

    def call(self, *arguments, status=0, text="", **options):
        """Returns standard output and standard error."""
        process = self.start(*arguments, **options)
        output, errors = process.communicate(text, timeout=120)
        assert process.returncode == status, errors
        return output, errors

    def __call__(self, *arguments, **options):
        return parse(self.call(*arguments, **options)[0])

    def fails(self, *arguments, status=1, **options):
        """Returns the message of a failure that printed and changed nothing."""
        before = self.files()
        output, errors = self.call(*arguments, status=status, **options)
        assert output == ""
        assert self.files() == before
        return errors

    def stats(self, *arguments, **options):
        self.call(*arguments, "--stats", "stats.json", **options)
        return json.loads((self.folder / "stats.json").read_text())

    def array(self, *arguments, **options):
        assert self.call(*arguments, "--output", "out.npy", **options)[0] == ""
        return np.load(self.folder / "out.npy")

    def files(self):
        return {f.name: f.read_bytes() for f in self.folder.iterdir() if f.is_file()}

    def tasks_done(self, name):
        """Reads a checkpoint by the format in docs/executable.md."""
        if not (self.folder / name).exists():
            return 0
        data = (self.folder / name).read_bytes()
        bitstrings, qubits, _, rank, ranges = struct.unpack_from("<QQIIQ", data, 56)
        start = 88 + 8 * rank + bitstrings * (qubits + 1)
        ends = struct.unpack_from(f"<{2 * ranges}Q", data, start)
        return sum(ends[1::2]) - sum(ends[::2])

    def stop_all(self):
        for process in self.started:
            if process.returncode is None:
                kill(process)


def ranks_of(process):
    children = Path(f"/proc/{process.pid}/task").glob("*/children")
    return [int(pid) for file in children for pid in file.read_text().split()]


def kill(process):
    """Kills a run. Its launcher is left to clean up after the ranks."""
    for pid in ranks_of(process) or [process.pid]:
        with contextlib.suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)
    process.communicate(timeout=120)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.005)


def parse(text):
    """Lines of a bitstring and two exact numbers, whatever their range."""
    rows = [line.split() for line in text.splitlines()]
    return [(bits, Fraction(real), Fraction(imag)) for bits, real, imag in rows]


def amplitudes(*patterns, slices=range(60), exponent=lambda bits, s: 0):
    """What fixture/circuit.c must print."""
    rows = []
    for pattern in patterns or ["0x1x0"]:
        weight = sum(
            (s % 1009 + 1) * Fraction(2) ** exponent(pattern, s) for s in slices
        )
        for choice in itertools.product(*(c.replace("x", "01") for c in pattern)):
            bits = "".join(choice)
            rows.append((bits, weight * (int(bits, 2) % 1021 + 1), -weight))
    return rows


def assert_near(actual, expected, tolerance=1e-15):
    assert [row[0] for row in actual] == [row[0] for row in expected]
    for got, wanted in zip(actual, expected, strict=True):
        for part in 1, 2:
            assert abs(got[part] / wanted[part] - 1) <= tolerance


def as_array(rows):
    return np.array([complex(real, imag) for _, real, imag in rows])
