"""Prints the static counts and the model's times for the paper's m20 job.

Nothing is run. The plan is searched for once, and kept in the file --plan. With
--against, an older tnc searches for it, so that both can fuse the same plan.
"""

import argparse
import json
import subprocess
from pathlib import Path
from typing import Any

# The open qubits of Pan and Zhang's correlated samples (arXiv 2103.03074).
OPEN = "11-13,19-23,28-32,37-41,44-46"
TARGET = ["--target", "sunway", "--core-groups", "6"]


def report(tnc: Path, *arguments: object) -> Any:  # noqa: ANN401
    command = [str(word) for word in [tnc, "plan", *arguments, *TARGET, "--json"]]
    return json.loads(subprocess.check_output(command))


def format_range(ends: list[float], spec: str, unit: float = 1) -> str:
    return " to ".join(format(end / unit, spec) for end in ends)


def describe(tnc: Path, plan: Path, *options: str) -> dict[str, str]:
    whole = report(tnc, plan, *options, "--nodes", 1024)
    counts = whole["sunway"]
    dma = counts["dma_get"]["bytes"] + counts["dma_put"]["bytes"]
    column = {
        "Multiply-adds executed": f"{whole['executed_cost']:.3g}",
        "Width, slices": f"{whole['width']}, {whole['slices']:.3g}",
        "Steps per group": f"{counts['steps_per_run']:.1f}",
        "The same, weighted by flops": f"{counts['steps_per_run_by_flops']:.1f}",
        "DMA, PiB": f"{dma / 2**50:,.0f}",
        "RMA, PiB": f"{counts['rma']['bytes'] / 2**50:,.0f}",
        "Flops per DMA byte": f"{counts['intensity']:.1f}",
        "DMA in blocks of 512 B or more": f"{counts['dma_share_of_512_bytes']:.2%}",
        "Map bytes": f"{counts['map_bytes']:,.0f}",
        "Bytes of full maps": f"{counts['full_map_bytes']:,.0f}",
    }
    # A tnc that gives no range has another model, whose times do not compare.
    if "projected_seconds_range" not in counts:
        return column
    largest = report(tnc, plan, *options, "--nodes", 107520)["sunway"]
    key = "projected_seconds_range"
    return column | {
        "Tflop/s a node (model)": format_range(counts["node_flops_range"], ".1f", 1e12),
        "1,024 nodes, s (model)": format_range(counts[key], ",.0f"),
        "107,520 nodes, s (model)": format_range(largest[key], ",.0f"),
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds sycamore/n53_m20.qsim")
    parser.add_argument("--tnc", type=Path, default=Path("build/bin/tnc"))
    parser.add_argument("--against", type=Path, help="an older tnc to compare with")
    parser.add_argument("--plan", type=Path, default=Path("m20.mlir"))
    parser.add_argument("--search-time", type=float, default=240)
    parser.add_argument("--objective", choices=["time", "flops"], default="time")
    arguments = parser.parse_args()
    if not arguments.plan.exists():
        circuit = arguments.data / "sycamore/n53_m20.qsim"
        search = ["--open", OPEN, "--search-time", arguments.search_time]
        search += ["--objective", arguments.objective]
        report(
            arguments.against or arguments.tnc, circuit, *search, "-o", arguments.plan
        )

    columns = {"Step by step": describe(arguments.tnc, arguments.plan, "--no-fuse")}
    if arguments.against:
        columns["Fused by the older tnc"] = describe(arguments.against, arguments.plan)
    columns["Fused"] = describe(arguments.tnc, arguments.plan)
    print("| |", " | ".join(columns), "|")
    print("|---" * (len(columns) + 1) + "|")
    for label in columns["Fused"]:
        cells = [column.get(label, "") for column in columns.values()]
        print("|", " | ".join([label, *cells]), "|")


if __name__ == "__main__":
    main()
