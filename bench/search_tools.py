"""What the search benchmarks share: running `tnc plan` and checking it in cotengra."""

import argparse
import json
import math
import resource
import subprocess
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

import cotengra

# No good tree is this wide, and --width lifts the default bound on memory.
UNBOUNDED = 100

Tree: TypeAlias = cotengra.ContractionTree


@dataclass
class Network:
    inputs: list[list[str]]
    output: list[str]
    size_dict: dict[str, int]

    def tree(self, ssa_path: Iterable[Iterable[int]]) -> Tree:
        return cotengra.ContractionTree.from_path(
            self.inputs, self.output, self.size_dict, ssa_path=ssa_path
        )


@dataclass
class Plan:
    network: Network
    # The exported plan as cotengra's sliced tree.
    tree: Tree
    report: dict[str, float]
    cpu_seconds: float


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("data", type=Path, help="folder with sycamore/ and networks/")
    default_tnc = Path(__file__).parent.parent / "build/bin/tnc"
    parser.add_argument("--tnc", type=Path, default=default_tnc)
    parser.add_argument("--threads", type=int, default=2)
    return parser


def parse_case_options(description: str | None, cases: list[str]) -> argparse.Namespace:
    parser = make_parser(description)
    parser.add_argument("--cases", nargs="+", choices=cases, default=cases)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--scale", type=float, default=1, help="of each search time")
    return parser.parse_args()


def child_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_plan(args: argparse.Namespace, source: Path, *options: object) -> Plan:
    """Plans for the fewest multiply-adds. Fails unless cotengra agrees on the cost."""
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder) / "plan.json"
        command = [args.tnc, "plan", source, "--json", "-o", saved, *options]
        command += ["--objective", "flops", "--threads", args.threads]
        before = child_cpu_seconds()
        printed = subprocess.check_output([str(word) for word in command])
        cpu_seconds = child_cpu_seconds() - before
        exported = json.loads(saved.read_text())

    # cotengra wants one character for each index.
    symbols = {
        name: cotengra.get_symbol(position)
        for position, name in enumerate(exported["size_dict"])
    }
    network = Network(
        [[symbols[name] for name in names] for names in exported["inputs"]],
        [symbols[name] for name in exported["output"]],
        {symbols[name]: extent for name, extent in exported["size_dict"].items()},
    )
    tree = network.tree(exported["ssa_path"])
    for name in exported["sliced_inds"]:
        tree.remove_ind_(symbols[name])
    report = json.loads(printed)
    if not math.isclose(tree.contraction_cost(), report["cost"], rel_tol=1e-9):
        raise SystemExit(
            f"{source}: tnc reports a cost of {report['cost']}, "
            f"cotengra counts {tree.contraction_cost()}"
        )
    return Plan(network, tree, report, cpu_seconds)


def check_width(plan: Plan, width: int) -> None:
    if plan.tree.max_size() > 2**width:
        raise SystemExit(
            f"a plan for width {width} has {plan.tree.max_size()} elements"
        )


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print_row(*cells)
    print("|" + "---|" * len(cells))
