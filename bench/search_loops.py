"""Executed costs of plans whose loops close early, recounted from their files.

Prints Markdown. The exit status is 1 if the median seed misses a target.
"""

import json
import math
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from recount import recount
from search_tools import parse_case_options, print_header, print_row


@dataclass
class Case:
    circuit: str
    options: str
    seconds: float
    target: float = math.inf
    rows: int = 0


PAPER_QUBITS = "11-13,19-23,28-32,37-41,44-46"
CASES = {
    "paper": Case(
        "n53_m20", f"--width 30 --memory 64GiB --open {PAPER_QUBITS}", 600, 2.1e18
    ),
    "amplitude": Case("n53_m20", "--width 27 --memory 11GiB", 120, 3.5e18),
    "list": Case("n53_m20", "--memory 96GB", 240, 3e20, 3_000_000),
    "list-short": Case("n53_m20", "--memory 96GB", 60, 9e20, 3_000_000),
    "zuchongzhi56": Case("zuchongzhi_n56_m20", "--memory 96GB", 120),
    "zuchongzhi60": Case("zuchongzhi_n60_m24", "--memory 96GB", 120),
}


def write_random_bitstrings(path: Path, rows: int, qubits: int) -> None:
    text = np.full((rows, qubits + 1), ord("\n"), np.uint8)
    text[:, :-1] = np.random.default_rng(0).integers(
        ord("0"), ord("1"), (rows, qubits), np.uint8, endpoint=True
    )
    text.tofile(path)


def plan_and_recount(command: list[object], path: Path) -> dict[str, float]:
    words = [str(word) for word in [*command, "--json", "-o", path]]
    output = subprocess.run(words, stdout=subprocess.PIPE, check=True).stdout
    report: dict[str, float] = json.loads(output)
    counted = recount(json.loads(path.read_text()))
    for key in ("executed_cost", "width"):
        if not math.isclose(counted[key], report[key], rel_tol=1e-6):
            sys.exit(
                f"tnc reports {key} {report[key]}, and its plan has {counted[key]}"
            )
    return report | counted


def main() -> int:
    args = parse_case_options(__doc__, list(CASES))

    columns = ["Case", "Search s", "Executed cost by seed", "Median", "Target"]
    print_header(*columns, "Flat cost", "Unsliced", "Width", "Tensors, GiB")
    missed = False
    for name in args.cases:
        case = CASES[name]
        seconds = case.seconds * args.scale
        command = [args.tnc, "plan", args.data / f"sycamore/{case.circuit}.qsim"]
        command += [*case.options.split(), "--objective", "flops"]
        command += ["--search-time", seconds, "--threads", args.threads]
        with tempfile.TemporaryDirectory() as temporary:
            folder = Path(temporary)
            if case.rows:
                write_random_bitstrings(folder / "rows.txt", case.rows, 53)
                command += ["--bitstrings", folder / "rows.txt"]
            plans = [
                plan_and_recount([*command, "--seed", seed], folder / "plan.json")
                for seed in range(args.seeds)
            ]
        costs = [plan["executed_cost"] for plan in plans]
        median = plans[costs.index(statistics.median_high(costs))]
        missed |= median["executed_cost"] > case.target
        print_row(
            name,
            f"{seconds:g}",
            ", ".join(f"{cost:.3g}" for cost in costs),
            f"{median['executed_cost']:.3g}",
            f"{case.target:.3g}" if case.target < math.inf else "",
            f"{median['cost']:.3g}",
            f"{median['unsliced_cost']:.3g}",
            f"{median['width']:g}",
            f"{median['tensor_bytes'] / 2**30:.3g}",
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
