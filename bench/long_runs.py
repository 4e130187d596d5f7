"""Checks and measures what long runs depend on.

Checks, which a busy machine does not disturb:
  ranks       1, 2, 3 and 5 ranks give the single-process answer
  kills       runs killed at random moments resume to the uninterrupted answer
  memory      peak resident memory against --memory and the predicted peak_bytes

Timings, which need an idle machine:
  efficiency  two ranks against one
  balance     two ranks, one of them slowed to a third, with and without --balance
  checkpoint  the cost of checkpoints at the default interval
  scaling     a model of strong and weak scaling, from measured slice times

All ranks run on this machine, under Open MPI. The output is Markdown, and the exit
status is 1 if a check fails.
"""

import argparse
import contextlib
import json
import math
import os
import random
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

MIB = 2**20
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
# Sums in another order differ by far less than this, which is single precision's
# last digit. One slice too many or too few differs by far more.
TOLERANCE = 5e-7
# The scaling model's network. These two are assumed, not measured.
LATENCY_SECONDS = 5e-6
BYTES_PER_SECOND = 1e10


@dataclass
class Outcome:
    values: NDArray[Any]
    stats: dict[str, Any]
    # As the kernel reports it, for a run without MPI.
    peak_bytes: int

    @property
    def seconds(self) -> float:
        return float(self.stats["seconds"])

    def error_against(self, other: "Outcome") -> float:
        largest = np.abs(other.values).max()
        return float(np.abs(self.values - other.values).max() / largest)


@dataclass
class Program:
    """One plan, compiled without MPI and, if asked for, with it."""

    path: Path
    report: dict[str, Any]

    def get_command(self, *options: object, ranks: int = 0) -> list[str]:
        command = [*MPIRUN, "-n", ranks, f"{self.path}-mpi"] if ranks else [self.path]
        files = ["--output", f"{self.path}.npy", "--stats", f"{self.path}.json"]
        return list(map(str, [*command, "--quiet", *files, *options]))

    def run(self, *options: object, ranks: int = 0) -> Outcome:
        command = self.get_command(*options, ranks=ranks)
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, process.args)
        stats = json.loads(Path(f"{self.path}.json").read_text())
        return Outcome(np.load(f"{self.path}.npy"), stats, 1024 * usage.ru_maxrss)

    def count_slices_for(self, seconds: float, *options: object) -> int:
        """An even number of slices that take about that long."""
        count = 2
        while count < self.report["slices"]:
            taken = self.run("--slices", f"0:{count}", *options).seconds
            if taken > min(2, seconds):
                count = 2 * math.ceil(count * seconds / taken / 2)
                break
            count *= 4
        return min(count, int(self.report["slices"]))


class Bench:
    def __init__(self, settings: argparse.Namespace, folder: Path) -> None:
        self.settings = settings
        self.folder = folder
        self.compiled: dict[tuple[object, ...], Program] = {}

    def tnc(self, *arguments: object) -> str:
        command = list(map(str, [self.settings.tnc, *arguments]))
        return subprocess.check_output(command, text=True)

    def compile(self, circuit: Path, *options: object, mpi: bool = False) -> Program:
        key = (circuit, *options, mpi)
        if key not in self.compiled:
            path = self.folder / f"program{len(self.compiled)}"
            plan = f"{path}.mlir"
            report = self.tnc(
                "plan", circuit, *options, "--quiet", "--json", "-o", plan
            )
            self.tnc(plan, "--quiet", "-o", path)
            if mpi:
                self.tnc(plan, "--quiet", "--mpi", "-o", f"{path}-mpi")
            self.compiled[key] = Program(path, json.loads(report))
        return self.compiled[key]

    def sycamore(self, cycles: int) -> Path:
        if self.settings.data:
            return Path(self.settings.data) / f"sycamore/n53_m{cycles}.qsim"
        path = self.folder / f"m{cycles}.qsim"
        if not path.exists():
            self.tnc("gen", "sycamore", "--cycles", cycles, "-o", path)
        return path

    def compile_sycamore(self, cycles: int, width: int) -> Program:
        options = ["--open", "0-5", "--width", width, *self.search_options()]
        return self.compile(self.sycamore(cycles), *options, mpi=True)

    def search_options(self) -> list[object]:
        return ["--search-time", self.settings.search_time]


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_heading(text: str, *columns: str) -> None:
    print(f"\n{text}\n")
    print_row(*columns)
    print("|---" * len(columns) + "|")


def choose_small_job(bench: Bench) -> tuple[Program, list[str]]:
    """Many slices, of which few share work, so that kills fall between them."""
    program = bench.compile_sycamore(12, 16)
    count = max(64, program.count_slices_for(0.5, "--threads", 1))
    return program, ["--slices", f"0:{count}"]


def check_ranks(bench: Bench) -> bool:
    program, job = choose_small_job(bench)
    expected = program.run(*job, "--threads", 1)
    print_heading(
        f"m12, width 16, slices {job[1]}", "Ranks", "Error against one process"
    )
    errors = []
    for ranks in 1, 2, 3, 5:
        outcome = program.run(*job, "--threads", 1, ranks=ranks)
        errors.append(outcome.error_against(expected))
        print_row(ranks, f"{errors[-1]:.1e}")
    return max(errors) <= TOLERANCE


def run_and_kill(command: list[str], checkpoint: Path, seconds: float) -> bool:
    """Kills a fresh run, or its ranks, that long after its work has begun.

    Returns False if the run had ended by then.
    """
    lock = Path(f"{checkpoint}.tnc-partial")
    for file in checkpoint, lock:
        file.unlink(missing_ok=True)
    with subprocess.Popen(
        command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE
    ) as process:
        while not lock.exists() and process.poll() is None:
            time.sleep(0.002)
        time.sleep(seconds)
        if process.poll() is None:
            lists = Path(f"/proc/{process.pid}/task").glob("*/children")
            with contextlib.suppress(ProcessLookupError, FileNotFoundError):
                ranks = [int(pid) for file in lists for pid in file.read_text().split()]
                for pid in ranks or [process.pid]:
                    os.kill(pid, signal.SIGKILL)
        errors = process.communicate()[1].decode()
    if process.returncode not in (0, -signal.SIGKILL, 128 + signal.SIGKILL):
        raise RuntimeError(f"the run failed before it was killed: {errors}")
    return process.returncode != 0


def check_kills(bench: Bench) -> bool:
    program, job = choose_small_job(bench)
    expected = program.run(*job, "--threads", 1)
    checkpoint = bench.folder / "kills.ckpt"
    job += ["--checkpoint", str(checkpoint), "--checkpoint-interval", "0.01"]
    rng = random.Random(bench.settings.seed)
    errors = []
    under_mpi = balanced = part_way = 0
    for kill in range(bench.settings.kills):
        before, after = rng.choices([0, 2, 3], weights=[8, 1, 1], k=2)
        options = list(job)
        if kill % 2:
            before = rng.randint(2, 3)
            options.append("--balance")
            balanced += 1
        threads = rng.randint(1, 3)
        command = program.get_command(*options, "--threads", threads, ranks=before)
        delay = rng.uniform(0, expected.seconds)
        while not run_and_kill(command, checkpoint, delay):
            delay /= 2
        outcome = program.run(*options, "--threads", rng.randint(1, 3), ranks=after)
        errors.append(outcome.error_against(expected))
        under_mpi += before > 0
        part_way += min(outcome.stats["resumed_slices"], outcome.stats["slices"]) > 0
    wrong = sum(not error <= TOLERANCE for error in errors)
    columns = ["Killed", "Under MPI", "Balanced", "Resumed part-way", "Wrong"]
    columns.append("Largest error")
    print_heading(
        f"m12, width 16, slices {job[1]}, SIGKILL at random moments", *columns
    )
    print_row(len(errors), under_mpi, balanced, part_way, wrong, f"{max(errors):.1e}")
    return wrong == 0


def check_memory(bench: Bench) -> bool:
    columns = ["--memory", "peak_bytes", "Measured", "Measured / peak_bytes", "Holds"]
    print_heading("m14, two slices; MiB", *columns)
    all_hold = True
    mebibytes = 64
    while mebibytes <= bench.settings.largest_memory:
        options = ["--memory", f"{mebibytes}MiB", *bench.search_options()]
        program = bench.compile(bench.sycamore(14), "--open", "0-5", *options)
        outcome = program.run("--slices", f"0:{min(2, program.report['slices'])}")
        measured = outcome.peak_bytes / MIB
        predicted = program.report["peak_bytes"] / MIB
        holds = measured <= mebibytes
        holds &= mebibytes < 1024 or abs(measured / predicted - 1) <= 0.1
        figures = [f"{predicted:.0f}", f"{measured:.0f}", f"{measured / predicted:.2f}"]
        print_row(mebibytes, *figures, "yes" if holds else "no")
        all_hold &= holds
        mebibytes *= 2 if mebibytes >= 1024 else 4
    return all_hold


def time_efficiency(bench: Bench) -> None:
    program = bench.compile_sycamore(12, 26)
    count = program.count_slices_for(bench.settings.seconds, "--threads", 1)
    job = ["--slices", f"0:{count}", "--threads", 1]
    one, two = (program.run(*job, ranks=ranks).seconds for ranks in (1, 2))
    title = f"m12, width 26, {count} slices, one thread a rank"
    print_heading(title, "One rank", "Two ranks", "Efficiency")
    print_row(f"{one:.2f} s", f"{two:.2f} s", f"{one / two / 2:.1%}")


def time_balance(bench: Bench) -> None:
    """Rank 1 shares its processor with two busy loops."""
    program = bench.compile_sycamore(12, 16)
    count = program.count_slices_for(bench.settings.seconds, "--threads", 1)
    job = ["--slices", f"0:{count}", "--threads", 1]
    pins = [["taskset", "-c", str(cpu)] for cpu in sorted(os.sched_getaffinity(0))[:2]]

    def time_ranks(ranks: int, *options: object) -> float:
        _, *arguments = program.get_command(*job, *options)
        command = list(MPIRUN)
        for pin in pins[:ranks]:
            command += ["-n", "1", *pin, f"{program.path}-mpi", *arguments, ":"]
        subprocess.run(command[:-1], stdin=subprocess.DEVNULL, check=True)
        return float(json.loads(Path(f"{program.path}.json").read_text())["seconds"])

    with contextlib.ExitStack() as loops:
        for _ in range(2):
            loop = subprocess.Popen([*pins[1], "sh", "-c", "while :; do :; done"])
            loops.enter_context(loop)
            loops.callback(loop.kill)
        fast, equal, balanced = time_ranks(1), time_ranks(2), time_ranks(2, "--balance")
    # With equal ranges, the time is that of the slow rank for half of the slices.
    ideal = 1 / (1 / fast + 1 / (2 * equal))
    columns = ["Fast rank alone", "Equal ranges", "--balance", "Ideal", "Efficiency"]
    print_heading(f"m12, width 16, {count} slices, one thread a rank", *columns)
    times = [f"{seconds:.2f} s" for seconds in (fast, equal, balanced, ideal)]
    print_row(*times, f"{ideal / balanced:.1%}")


def time_checkpoint(bench: Bench) -> None:
    program = bench.compile_sycamore(14, 26)
    # Long enough for a periodic checkpoint, and then the final one.
    job = ["--slices", f"0:{program.count_slices_for(80)}"]
    without = program.run(*job)
    saving = program.run(*job, "--checkpoint", bench.folder / "timed.ckpt")
    spent = saving.stats["checkpoint_seconds"]
    columns = ["Without", "With", "Checkpoints", "Writing them", "Share of the run"]
    print_heading(f"m14, width 26, slices {job[1]}", *columns)
    print_row(
        f"{without.seconds:.2f} s",
        f"{saving.seconds:.2f} s",
        saving.stats["checkpoints"],
        f"{1000 * spent:.1f} ms",
        f"{spent / saving.seconds:.3%}",
    )


@dataclass
class ScalingModel:
    start: float
    slice: float
    deviation: float
    result_bytes: int

    def predict(self, nodes: int, slices_each: int) -> float:
        """The slowest node, taking slice times as independent, and one all-reduce."""
        slowest = self.deviation * math.sqrt(2 * slices_each * math.log(nodes))
        exchange = LATENCY_SECONDS + self.result_bytes / BYTES_PER_SECOND
        work = self.start + slices_each * self.slice
        return work + slowest + math.log2(nodes) * exchange


def fit_scaling_model(program: Program, seconds: float) -> ScalingModel:
    """Times runs of one slice and of several; their difference is free of set-up."""
    samples = 5
    count = max(4, program.count_slices_for(seconds / samples))
    shorts, longs = [], []
    for first in range(0, samples * count, count):
        shorts.append(program.run("--slices", f"{first}:{first + 1}"))
        longs.append(program.run("--slices", f"{first}:{first + count}").seconds)
    short = statistics.mean(outcome.seconds for outcome in shorts)
    each = (statistics.mean(longs) - short) / (count - 1)
    deviation = statistics.stdev(longs) / math.sqrt(count)
    return ScalingModel(
        max(0, short - each), each, deviation, 16 * shorts[0].values.size
    )


def model_scaling(bench: Bench) -> None:
    model = fit_scaling_model(bench.compile_sycamore(20, 26), bench.settings.seconds)
    print_heading(
        "A model, with this machine as a node. Measured on m20 at width 26: "
        f"{model.start:.3f} s to start and {model.slice:.3f} s a slice, with a "
        f"standard deviation of {model.deviation:.3f} s. Assumed: a network of "
        f"{1e6 * LATENCY_SECONDS:.0f} us and {BYTES_PER_SECOND / 1e9:.0f} GB/s.",
        *["Nodes", "65,536 slices", "Efficiency", "16 slices a node", "Efficiency"],
    )
    for nodes in 1, 4, 16, 64, 256, 1024, 4096:
        strong, weak = model.predict(nodes, 65536 // nodes), model.predict(nodes, 16)
        print_row(
            nodes,
            f"{strong:.1f} s",
            f"{model.predict(1, 65536) / strong / nodes:.1%}",
            f"{weak:.1f} s",
            f"{model.predict(1, 16) / weak:.1%}",
        )


CHECKS = {"ranks": check_ranks, "kills": check_kills, "memory": check_memory}
TIMINGS = {
    "efficiency": time_efficiency,
    "balance": time_balance,
    "checkpoint": time_checkpoint,
    "scaling": model_scaling,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("parts", nargs="+", choices=[*CHECKS, *TIMINGS])
    add("--tnc", default=Path(__file__).resolve().parents[1] / "build/bin/tnc")
    add("--data", help="a folder with sycamore/n53_m*.qsim (default: tnc gen)")
    add("--kills", type=int, default=100)
    add("--seed", type=int, default=0, help="of the kills")
    add("--largest-memory", type=int, default=16384, metavar="MIB")
    add("--search-time", type=float, default=5, help="for each plan")
    add("--seconds", type=float, default=20, help="for efficiency, balance, scaling")
    return parser.parse_args()


def main() -> int:
    settings = parse_arguments()
    failed = []
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(settings, Path(folder))
        for part in settings.parts:
            if part in TIMINGS:
                TIMINGS[part](bench)
            elif not CHECKS[part](bench):
                failed.append(part)
    if failed:
        print("failed:", *failed, file=sys.stderr)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
