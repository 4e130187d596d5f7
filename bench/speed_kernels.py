"""Measures the generated code against the machine and against itself.

  accuracy    against reference amplitudes
  latency     from file to answer with a cold cache
  efficiency  slices of Sycamore plans against the FMA peak, and the machine model
  fusion      fused against step by step, on flop-optimal trees, with a roofline
  threads     all cores against one
  stacking    tensors on disk against slicing, under one memory bound
  agreement   the whole of n53_m12 on two different plans

Run it on an idle machine.
"""

import json
import shutil
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from speed_tools import CORES, Bench, Executable, get_busy_seconds, main, run, time_call

SAMPLE_SECONDS = 8
TURNS = 3

Stats = dict[str, Any]


def read_amplitudes(text: str) -> dict[str, complex]:
    rows = [line.split() for line in text.splitlines()]
    return {bits: complex(float(re), float(im)) for bits, re, im in rows}


def measure_accuracy(bench: Bench) -> None:
    google = (bench.data / "amplitudes/n30_m14_efgh.txt").read_text().splitlines()
    some = bench.folder / "bitstrings.txt"
    some.write_text("\n".join(google[:50]))
    cases = [
        ("n53_m10", "--open 0-5"),
        ("n53_m10", "--open 0-5 --width 20"),
        ("n53_m10", "--open 0-5 --no-fuse"),
        ("n12_m14_efgh", "--open 0-11"),
        ("n12_m14_efgh", "--open 0-11 --width 9 --no-fuse"),
        ("n30_m14_efgh", "--bitstrings"),
        ("n30_m14_efgh", "--width 18 --no-fuse --bitstrings"),
    ]
    rows = []
    for name, options in cases:
        known = read_amplitudes((bench.data / f"amplitudes/{name}.txt").read_text())
        command = [bench.tnc, "run", bench.data / f"sycamore/{name}.qsim"]
        command += [*options.split(), *[some] * options.endswith("bitstrings")]
        errors = []
        for precision in ["single", "double"]:
            cache = str(bench.folder / "cache")
            found = read_amplitudes(
                run(*command, "--precision", precision, TNC_CACHE_DIR=cache)
            )
            expected = np.array([known[bits] for bits in found])
            error = np.abs(np.array(list(found.values())) - expected).max()
            errors.append(f"{error / np.sqrt(np.mean(np.abs(expected) ** 2)):.1e}")
        rows.append([name, f"`{options}`", len(found), *errors])
    bench.publish("accuracy", "Circuit | Options | Amplitudes | Single | Double", rows)


def measure_latency(bench: Bench) -> None:
    small = bench.folder / "five.qsim"
    small.write_text(run(bench.tnc, "gen", "grid", "--rows", 1, "--columns", 5))
    cache = bench.folder / "cache"

    def time_run(circuit: Path, cold: bool) -> float:
        if cold:
            shutil.rmtree(cache, ignore_errors=True)
        return time_call(
            lambda: run(bench.tnc, "run", circuit, TNC_CACHE_DIR=str(cache))
        )

    rows = []
    for name, circuit in [("5 qubits", small), ("n53_m10", bench.get_circuit(10))]:
        times = [
            statistics.median(time_run(circuit, cold) for _ in range(3))
            for cold in [True, False]
        ]
        rows.append([name, *(f"{seconds:.2f} s" for seconds in times)])
    bench.publish("latency", "Circuit | Cold cache | Warm cache", rows)


def plan_sycamore(bench: Bench, cycles: int, width: int, objective: str) -> Path:
    return bench.plan(
        f"m{cycles}-w{width}-{objective}",
        bench.get_circuit(cycles),
        *["--width", width, "--objective", objective],
        *["--search-time", bench.search_seconds],
    )


def sample(program: Executable, *options: object) -> Stats:
    slices = program.count_slices_in(SAMPLE_SECONDS)
    return program.measure("--slices", f"0:{slices}", *options)


def get_rate(stats: Stats) -> float:
    """In flop/s, counting only the work that the run really did."""
    return float(8 * stats["executed_cost"] / get_busy_seconds(stats))


def sample_in_turns(*actions: Callable[[], Stats]) -> list[Stats]:
    """Each action's median run. Taking turns spreads the machine's noise over all."""
    turns = [[action() for action in actions] for _ in range(TURNS)]
    return [sorted(runs, key=get_rate)[TURNS // 2] for runs in zip(*turns, strict=True)]


def measure_efficiency(bench: Bench) -> None:
    cases = [(12, 26, "time")]
    cases += [(m, 27, goal) for m in [12, 14, 20] for goal in ["time", "flops"]]
    rows = []
    for cycles, width, objective in cases:
        program = bench.compile(plan_sycamore(bench, cycles, width, objective))
        before = bench.measure_peak()
        rate = get_rate(sample(program))
        peak = (before + bench.measure_peak()) / 2
        cost = program.report["executed_cost"]
        model = program.report["predicted_seconds"] / (8 * cost / rate)
        rates = [f"{rate / 1e9:.0f}", f"{peak / 1e9:.0f}", f"{rate / peak:.0%}"]
        times = [f"{model:.2f}", f"{program.compile_seconds:.1f} s"]
        rows.append([f"m{cycles}", width, objective, f"{cost:.2e}", *rates, *times])
    header = "Circuit | Width | Objective | Executed cost | Gflop/s | Peak | Share"
    bench.publish("efficiency", header + " | Model / measured | Compile", rows)


def draw_roofline(
    profiles: dict[str, list[dict[str, Any]]], peak: float, path: Path
) -> None:
    # Groups that take no time say nothing about the machine.
    groups = {
        label: [group for group in profile if group["seconds"] > 0.01]
        for label, profile in profiles.items()
    }
    bandwidth = max(g["bytes"] / g["seconds"] for gs in groups.values() for g in gs)
    figure, axes = plt.subplots(figsize=(6, 3.8), layout="constrained")
    reach = np.geomspace(0.5, 256, 200)
    roof = np.minimum(peak, bandwidth * reach) / 1e9
    axes.loglog(reach, roof, "k-", lw=1, label="FMA peak, best bandwidth seen")
    for label, points in groups.items():
        total = sum(group["seconds"] for group in points)
        axes.scatter(
            [group["flops"] / group["bytes"] for group in points],
            [group["flops"] / group["seconds"] / 1e9 for group in points],
            [6 + 1500 * group["seconds"] / total for group in points],
            alpha=0.55,
            label=label,
        )
    axes.set(xlabel="flop per byte of memory traffic", ylabel="Gflop/s")
    axes.legend(loc="lower right", markerscale=0.6)
    figure.savefig(path, dpi=110)


def measure_fusion(bench: Bench) -> None:
    profiles: dict[str, list[dict[str, Any]]] = {"fused": [], "step by step": []}
    rows = []
    for cycles in [12, 14, 20]:
        plan = plan_sycamore(bench, cycles, 27, "flops")
        rates, intensities = [], []
        fused, unfused = bench.compile(plan), bench.compile(plan, "--no-fuse")
        runs = sample_in_turns(partial(sample, fused), partial(sample, unfused))
        for label, stats in zip(profiles, runs, strict=True):
            groups = stats["profile"]
            profiles[label] += groups
            rates.append(get_rate(stats))
            flops, moved = (sum(g[key] for g in groups) for key in ["flops", "bytes"])
            intensities.append(f"{flops / moved:.1f}")
        speeds = [f"{rate / 1e9:.0f}" for rate in rates]
        rows.append([f"m{cycles}", *speeds, f"{rates[0] / rates[1]:.2f}", *intensities])
    header = "Circuit | Fused Gflop/s | Step by step | Ratio | Fused flop/byte"
    bench.publish("fusion", header + " | Step by step", rows)
    picture = (bench.docs or bench.folder) / "roofline.png"
    draw_roofline(profiles, bench.measure_peak(), picture)


def measure_threads(bench: Bench) -> None:
    rows = []
    for cycles, width in [(12, 27), (12, 18)]:
        program = bench.compile(plan_sycamore(bench, cycles, width, "time"))
        ways = [partial(sample, program, "--threads", count) for count in [1, CORES]]
        one, all_cores = map(get_rate, sample_in_turns(*ways))
        rates = [f"{one / 1e9:.0f}", f"{all_cores / 1e9:.0f}"]
        rows.append([f"m{cycles}", width, *rates, f"{all_cores / one:.2f}"])
    peaks = [[bench.measure_peak(count) for count in [1, CORES]] for _ in range(TURNS)]
    one, all_cores = np.median(peaks, axis=0)
    rates = [f"{one / 1e9:.0f}", f"{all_cores / 1e9:.0f}"]
    rows.append(["FMA peak", "", *rates, f"{all_cores / one:.2f}"])
    header = f"Circuit | Width | Gflop/s, 1 thread | {CORES} threads | Ratio"
    bench.publish("threads", header, rows)


def measure_stacking(bench: Bench) -> None:
    # An unreal bandwidth makes tnc stack even where it would rather not.
    ways = {"slicing": [], "stacking": ["--disk-bandwidth", "1000GB"]}
    rows = []
    for qubits, cycles in [(26, 16), (26, 48)]:
        circuit = bench.folder / f"n{qubits}-m{cycles}.qsim"
        shape = ["--qubits", qubits, "--cycles", cycles]
        circuit.write_text(run(bench.tnc, "gen", "sycamore", *shape))
        job = [circuit, "--memory", "128MiB", "--search-time", 5]
        scratch = ["--scratch", bench.folder]
        report = json.loads(run(bench.tnc, "plan", *job, *scratch, "--json"))
        times = []
        for way, options in ways.items():
            disk = [*scratch, *options] if options else []
            program = bench.compile(bench.plan(f"{circuit.stem}-{way}", *job, *disk))
            stats = sample(program)
            whole = stats["slices"] == program.report["slices"]
            times.append(
                f"{'' if whole else '~'}{program.project_seconds(stats):.3g} s"
            )
        choice = "stacking" if "disk_bytes" in report else "slicing"
        rows.append([f"{qubits} qubits, {cycles} cycles", choice, *times])
    bench.publish("stacking", "Circuit | tnc chooses | Slicing | Stacking", rows)


def measure_agreement(bench: Bench) -> None:
    cases = [(29, "time"), (28, "flops")]
    programs = [bench.compile(plan_sycamore(bench, 12, *case)) for case in cases]
    # Nothing is timed, so the two share the cores.
    threads = ["--threads", max(1, CORES // 2)]
    with ThreadPoolExecutor() as pool:
        runs = list(pool.map(lambda program: program.measure(*threads), programs))
    values = [complex(program.get_values()) for program in programs]
    gaps = [abs(value / values[0] - 1) for value in values]
    if not max(gaps) < 1e-4:
        sys.exit(f"the amplitudes differ: {values}")
    rows = [
        [
            *case,
            stats["slices"],
            f"{stats['executed_cost']:.2e}",
            f"{value:.6e}",
            f"{gap:.0e}",
        ]
        for case, stats, value, gap in zip(cases, runs, values, gaps, strict=True)
    ]
    header = "Width | Objective | Slices | Executed cost | Amplitude | From the first"
    bench.publish("agreement", header, rows)


if __name__ == "__main__":
    main(
        __doc__,
        {
            "accuracy": measure_accuracy,
            "latency": measure_latency,
            "efficiency": measure_efficiency,
            "fusion": measure_fusion,
            "threads": measure_threads,
            "stacking": measure_stacking,
            "agreement": measure_agreement,
        },
    )
