"""What the speed benchmarks share: running tnc, and writing tables."""

import argparse
import importlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray
from workloads import write_networks

ROOT = Path(__file__).resolve().parents[1]
CORES = len(os.sched_getaffinity(0))
# The back ends of cotengra, by their packages.
PEERS = {"jax": "JAX", "pytblis": "pytblis", "numpy": "NumPy", "torch": "PyTorch"}


def run(*command: object, **environment: str) -> str:
    done = subprocess.run(
        list(map(str, command)),
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        sys.exit(f"{command[0]} failed: {done.stderr}")
    return done.stdout


def time_call(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def get_busy_seconds(stats: dict[str, Any]) -> float:
    """A run's time without the first touch of its memory, which is paid once."""
    seconds = sum(group["seconds"] for group in stats["profile"])
    # Threads that take whole slices each add their own time to the profile.
    return float(min(seconds, stats["seconds"]))


@dataclass
class Executable:
    path: Path
    report: dict[str, float]
    compile_seconds: float
    # What every run needs.
    options: Sequence[object] = ()

    def measure(self, *options: object) -> dict[str, Any]:
        """The executable's --stats for one run."""
        stats = self.path.with_suffix(".json")
        output = self.path.with_suffix(".npy")
        files = ["--stats", stats, "--output", output]
        run(self.path, *self.options, *options, "--profile", *files)
        return dict(json.loads(stats.read_text()))

    def project_seconds(self, sample: dict[str, Any]) -> float:
        """The time of all slices, from the --stats of some."""
        share = sample["executed_cost"] / self.report["executed_cost"]
        busy = get_busy_seconds(sample)
        return float(sample["seconds"] - busy + busy / share)

    def get_values(self) -> NDArray[Any]:
        """The result of the last run."""
        return np.asarray(np.load(self.path.with_suffix(".npy")))

    def count_slices_in(self, seconds: float) -> int:
        """How many slices the machine model expects to take that long."""
        share = seconds / self.report["predicted_seconds"]
        return int(min(self.report["slices"], max(2, share * self.report["slices"])))


@dataclass
class Bench:
    tnc: Path
    data: Path | None
    folder: Path
    search_seconds: float
    docs: Path | None
    is_quick: bool = False
    # For the slices of Sycamore: how long tnc runs, and on what, and against whom.
    run_seconds: float = 20
    width: int = 27
    cycles: Sequence[int] = (12, 14, 20)
    peers: Sequence[str] = tuple(PEERS)

    def get_released(self) -> "Bench | None":
        """The same with an earlier build, if TNC_RELEASED names its `tnc`."""
        if "TNC_RELEASED" not in os.environ:
            return None
        folder = self.folder / "released"
        folder.mkdir(exist_ok=True)
        return replace(self, tnc=Path(os.environ["TNC_RELEASED"]), folder=folder)

    def import_package(self) -> ModuleType:
        """The checkout's Python package, on this compiler."""
        os.environ["TNC_BINARY"] = str(self.tnc)
        sys.path.insert(0, str(ROOT / "python"))
        return importlib.import_module("tnc")

    def get_circuit(self, cycles: int, qubits: int = 53) -> Path:
        """Google's circuit, or without the data a generated one of its shape."""
        name = f"n{qubits}_m{cycles}"
        if self.data:
            return self.data / f"sycamore/{name}{'_efgh' * (qubits < 53)}.qsim"
        path = self.folder / f"{name}_generated.qsim"
        shape = ["--qubits", qubits, "--cycles", cycles]
        path.write_text(run(self.tnc, "gen", "sycamore", *shape))
        return path

    def list_networks(self) -> list[Path]:
        """Those whose extents are not all 2."""
        if not self.data:
            return write_networks(self.folder)
        return [
            path
            for path in sorted((self.data / "networks").glob("*.json"))
            if set(json.loads(path.read_text()).get("size_dict", {}).values()) - {2}
        ]

    def plan(self, name: str, *options: object) -> Path:
        plan = self.folder / f"{name}.mlir"
        if not plan.exists():
            run(self.tnc, "plan", *options, "-o", plan)
        return plan

    def compile(self, plan: Path, *options: str) -> Executable:
        path = plan.with_name("".join([plan.stem, *options]))
        report = json.loads(run(self.tnc, "plan", plan, "--json", *options))
        seconds = time_call(lambda: run(self.tnc, plan, *options, "-o", path))
        return Executable(path, report, seconds)

    def compile_copy(self, plan: Path) -> Executable:
        """Compiles the plan of another build."""
        copy = self.folder / f"{plan.parent.name}-{plan.name}"
        copy.write_text(plan.read_text())
        return self.compile(copy)

    def measure_peak(self, threads: int = CORES) -> float:
        """The FMA peak, in flop/s."""
        program = self.folder / "fma_peak"
        if not program.exists():
            flags = ["-O2", "-march=native", "-ffp-contract=fast", "-fopenmp"]
            run("cc", *flags, ROOT / "bench/fma_peak.c", "-o", program)
        return 1e9 * float(run(program, OMP_NUM_THREADS=str(threads)))

    def publish(self, name: str, header: str, rows: Iterable[Sequence[object]]) -> None:
        """Prints a table, and puts it between its markers in the docs."""
        columns = header.split(" | ")
        lines = [columns, ["---"] * len(columns), *rows]
        table = "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
        print(table, flush=True)
        if self.docs:
            page = self.docs / "performance.md"
            block = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
            page.write_text(block.sub(lambda m: m[1] + table + m[2], page.read_text()))

    def quote(self, name: str, *cells: str) -> None:
        """Rewrites the row of the README's table that ends in this name."""
        if self.docs:
            page, marker = self.docs.parent / "README.md", f"<!-- {name} --> |"
            row = f"| {' | '.join(cells)} {marker}"
            lines = page.read_text().split("\n")
            lines = [row if line.endswith(marker) else line for line in lines]
            page.write_text("\n".join(lines))


def main(description: str, parts: Mapping[str, Callable[[Bench], None]]) -> None:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("data", type=Path, nargs="?", help="the folder of circuits and networks")
    add("--only", nargs="+", choices=parts, default=list(parts))
    add("--tnc", type=Path, default=ROOT / "build/bin/tnc")
    add("--quick", action="store_true", help="smaller jobs and shorter runs")
    add("--search-time", type=float, metavar="S", help="for a plan; 15, or quickly 4")
    add("--run-time", type=float, metavar="S", help="for its slices; 20, or quickly 4")
    add("--width", type=int, help="of those slices; 27, or quickly 24")
    add("--cycles", type=int, nargs="+", default=Bench.cycles, help="of their circuits")
    add("--peers", nargs="+", choices=PEERS, default=Bench.peers)
    add("--plans", type=Path, help="a folder to keep plans in")
    add("--docs", type=Path, help="update performance.md there, and the README")
    add("--no-docs", action="store_const", const=None, dest="docs")
    options = parser.parse_args()
    if options.data and not options.data.is_dir():
        parser.error(f"there is no folder {options.data}")
    with tempfile.TemporaryDirectory() as temporary:
        folder = (options.plans or Path(temporary)).resolve()
        folder.mkdir(exist_ok=True)
        bench = Bench(
            options.tnc,
            options.data,
            folder,
            options.search_time or (4 if options.quick else 15),
            options.docs,
            is_quick=options.quick,
            run_seconds=options.run_time or (4 if options.quick else Bench.run_seconds),
            width=options.width or (24 if options.quick else Bench.width),
            cycles=options.cycles,
            peers=options.peers,
        )
        for name in options.only:
            parts[name](bench)
