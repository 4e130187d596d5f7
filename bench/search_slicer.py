"""The slice finder and refiner against cotengra's slicer, on cotengra's trees.

Section 6.1 of the paper. Each tree is one run of cotengra's kahypar builder on a
simplified Sycamore circuit; all slicers keep it and reach the same width. Needs
cotengra and kahypar, and prints Markdown.
"""

import argparse
import json
import math
import random
import statistics
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path
from typing import Any

from cotengra.pathfinders.path_kahypar import kahypar_to_tree
from search_tools import (
    UNBOUNDED,
    Network,
    Tree,
    check_width,
    make_parser,
    print_header,
    print_row,
    run_plan,
)

# How far below its own width a tree is sliced.
NARROWING = (6, 18)
SLICERS: dict[str, list[object]] = {
    "Algorithm 1": ["--search-time", 0],
    "With the refiner": [],
}


def make_case(network: Network, seed: int) -> dict[str, Any]:
    """A network file with a tree, and the width and slices that cotengra reached."""
    generator = random.Random(seed)
    tree = kahypar_to_tree.trial_fn(
        network.inputs,
        network.output,
        network.size_dict,
        parts=2,
        imbalance=generator.uniform(0.05, 0.5),
        seed=seed,
    )
    tree.subtree_reconfigure_(subtree_size=6)
    width = round(tree.contraction_width()) - generator.randint(*NARROWING)
    return {
        "network": asdict(network),
        "ssa_path": tree.get_ssa_path(),
        "width": width,
        "slices": list(tree.slice(target_size=2**width, seed=seed).sliced_inds),
    }


def compare(
    args: argparse.Namespace, case: dict[str, Any]
) -> dict[str, tuple[Tree, Tree]]:
    """For each of tnc's slicers, its sliced tree and cotengra's."""
    rival = Network(**case["network"]).tree(case["ssa_path"])
    unsliced_cost = rival.contraction_cost()
    for index in case["slices"]:
        rival.remove_ind_(index)
    pairs = {}
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "tree.json"
        source.write_text(json.dumps(case["network"] | {"ssa_path": case["ssa_path"]}))
        for name, options in SLICERS.items():
            width = case["width"]
            plan = run_plan(args, source, "--keep-tree", "--width", width, *options)
            check_width(plan, width)
            if not math.isclose(plan.report["unsliced_cost"], unsliced_cost):
                raise SystemExit("--keep-tree changed the tree")
            pairs[name] = (plan.tree, rival)
    return pairs


def cost_ratio(ours: Tree, rival: Tree) -> float:
    return float(ours.contraction_cost() / rival.contraction_cost())


def summarise(name: str, pairs: list[tuple[Tree, Tree]]) -> None:
    ratios = [cost_ratio(*pair) for pair in pairs]
    print_row(
        name,
        len(pairs),
        sum(ratio <= 1 for ratio in ratios),
        sum(ratio < 1 for ratio in ratios),
        sum(len(ours.sliced_inds) <= len(its.sliced_inds) for ours, its in pairs),
        f"{statistics.geometric_mean(ratios):.3f}",
        f"{max(ratios):.3f}",
    )


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--trees", type=int, default=100)
    parser.add_argument("--cycles", type=int, nargs="+", default=[10, 12, 14])
    parser.add_argument(
        "--cases",
        type=Path,
        default=Path("build/slicer-cases"),
        help="where cotengra's trees and slices are kept between runs",
    )
    args = parser.parse_args()

    networks = {
        cycles: run_plan(
            args,
            args.data / f"sycamore/n53_m{cycles}.qsim",
            *("--search-time", 0, "--width", UNBOUNDED),
        ).network
        for cycles in args.cycles
    }
    args.cases.mkdir(parents=True, exist_ok=True)
    pairs: dict[str, list[tuple[Tree, Tree]]] = {name: [] for name in SLICERS}
    for number in range(args.trees):
        cycles = args.cycles[number % len(args.cycles)]
        saved = args.cases / f"m{cycles}-{number}.json"
        if not saved.exists():
            saved.write_text(json.dumps(make_case(networks[cycles], number)))
        for name, pair in compare(args, json.loads(saved.read_text())).items():
            pairs[name].append(pair)
            print(f"tree {number}, {name}: {cost_ratio(*pair):.4f}", file=sys.stderr)

    columns = ["Slicer", "Trees", "Overhead no higher", "Lower", "No more indices"]
    print_header(*columns, "Overhead ratio, geometric mean", "Worst ratio")
    for name, results in pairs.items():
        summarise(name, results)


if __name__ == "__main__":
    main()
