"""Plans for the 53-qubit Sycamore circuits against published costs.

docs/search.md names their sources.

Prints Markdown. The exit status is 1 if the median seed misses a target.
"""

import statistics
import sys
from dataclasses import dataclass

from search_tools import (
    UNBOUNDED,
    check_width,
    parse_case_options,
    print_header,
    print_row,
    run_plan,
)

GIB = 2**30


@dataclass
class Case:
    cycles: int
    width: int
    open_qubits: str
    seconds: float
    cost: float
    executed_cost: float | None = None
    memory: int | None = None

    def options(self) -> list[object]:
        options: list[object] = ["--width", self.width]
        if self.open_qubits:
            options += ["--open", self.open_qubits]
        if self.memory:
            options += ["--memory", f"{self.memory // GIB}GiB"]
        return options


CASES = {
    "m20-unsliced": Case(20, UNBOUNDED, "", 120, 1.04e18),
    "m12": Case(12, 29, "0-5", 120, 1.09e13),
    "m14": Case(14, 29, "0-5", 120, 7.16e13),
    "m16": Case(16, 29, "10,17,18,26,27,36", 300, 1.15e17),
    "m18": Case(18, 29, "10,17,18,26,27,36", 300, 2.59e17),
    "m20": Case(20, 30, "11-13,19-23,28-32,37-41,44-46", 600, 4.5e18, 3e18, 64 * GIB),
}


def main() -> int:
    args = parse_case_options(__doc__, list(CASES))

    columns = ["Case", "Search s", "CPU s", "Cost by seed", "Median", "Target"]
    print_header(*columns, "Executed", "Overhead", "Peak GiB", "Met")
    missed = False
    for name in args.cases:
        case = CASES[name]
        source = args.data / f"sycamore/n53_m{case.cycles}.qsim"
        seconds = case.seconds * args.scale
        options = [*case.options(), "--search-time", seconds]
        plans = [
            run_plan(args, source, *options, "--seed", seed)
            for seed in range(args.seeds)
        ]
        for plan in plans:
            check_width(plan, case.width)
        costs = [plan.report["cost"] for plan in plans]
        median = plans[costs.index(statistics.median_high(costs))].report
        met = (
            median["cost"] <= case.cost
            and median["executed_cost"] <= (case.executed_cost or case.cost)
            and median["peak_bytes"] <= (case.memory or median["peak_bytes"])
        )
        missed |= not met
        print_row(
            name,
            f"{seconds:g}",
            f"{statistics.mean(plan.cpu_seconds for plan in plans):.0f}",
            ", ".join(f"{cost:.4e}" for cost in costs),
            f"{median['cost']:.4e}",
            f"{case.cost:.3g}",
            f"{median['executed_cost']:.4e}",
            f"{median['overhead']:.3f}",
            f"{median['peak_bytes'] / GIB:.3g}",
            "yes" if met else "no",
        )
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
