"""Compares this build with an earlier one, whose `tnc` TNC_RELEASED names.

kernels   both compile one plan, and run the same slices in turns
plans     each searches for itself, with three seeds
"""

import statistics
import sys

import numpy as np
from speed_tools import Bench, get_busy_seconds, main


def get_released(bench: Bench) -> Bench:
    return bench.get_released() or sys.exit("set TNC_RELEASED to the earlier tnc")


def compare_kernels(bench: Bench) -> None:
    released, rows = get_released(bench), []
    for cycles, width in (12, 18), (12, 24), (14, 24), (20, 24):
        name = f"m{cycles}-{width}"
        search = ["--width", width, "--search-time", bench.search_seconds]
        plan = released.plan(name, bench.get_circuit(cycles), *search)
        old, new = released.compile(plan), bench.compile_copy(plan)
        slices = ["--slices", f"0:{new.count_slices_in(0.5)}"]
        ratios = []
        for turn in range(5 if bench.is_quick else 15):
            order = [old, new] if turn % 2 else [new, old]
            seconds = {
                one.path: get_busy_seconds(one.measure(*slices)) for one in order
            }
            ratios.append(seconds[new.path] / seconds[old.path])
        if not np.allclose(new.get_values(), old.get_values(), rtol=1e-4, atol=0):
            sys.exit(f"the builds disagree on {name}")
        low, median, high = statistics.quantiles(ratios)
        rows.append(
            [f"m{cycles}, width {width}", f"{median:.3f}", f"{low:.2f} to {high:.2f}"]
        )
    bench.publish("release-kernels", "Plan | Time over the release's | Quartiles", rows)


def project_seconds(bench: Bench, cycles: int, seed: int) -> float:
    search = ["--width", 24, "--search-time", bench.search_seconds, "--seed", seed]
    plan = bench.plan(f"m{cycles}-seed{seed}", bench.get_circuit(cycles), *search)
    program = bench.compile(plan)
    sample = program.measure("--slices", f"0:{program.count_slices_in(1)}")
    return float(program.project_seconds(sample))


def compare_plans(bench: Bench) -> None:
    builds, rows = [bench, get_released(bench)], []
    for cycles in 12, 14:
        seconds = [
            [project_seconds(build, cycles, seed) for build in builds]
            for seed in range(3)
        ]
        cells = [
            ", ".join(f"~{time:.3g}" for time in own) for own in np.transpose(seconds)
        ]
        new, old = np.median(seconds, axis=0)
        rows.append([f"m{cycles}, width 24", *cells, f"{new / old:.2f}"])
    header = "Job | Seconds | The release's | Ratio of medians"
    bench.publish("release-plans", header, rows)


if __name__ == "__main__":
    main(__doc__, {"kernels": compare_kernels, "plans": compare_plans})
