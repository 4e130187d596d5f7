"""Measures the generated code against the machine and against itself.

  accuracy    against reference amplitudes
  latency     from file to answer with a cold cache
  efficiency  slices of Sycamore plans against the FMA peak, and TNC_RELEASED if set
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
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from speed_tools import CORES, Bench, Executable, get_busy_seconds, main, run, time_call
from workloads import get_state

SAMPLE_SECONDS = 8
TURNS = 3

Stats = dict[str, Any]


def read_amplitudes(text: str) -> dict[str, complex]:
    rows = [line.split() for line in text.splitlines()]
    return {bits: complex(float(re), float(im)) for bits, re, im in rows}


def list_accuracy_cases(bench: Bench) -> list[tuple[Path, str]]:
    small = bench.get_circuit(14, 12)
    cases = [(small, "--open 0-11"), (small, "--open 0-11 --width 9 --no-fuse")]
    if not bench.data:
        larger = bench.get_circuit(14, 20)
        return [*cases, (larger, "--open 0-11"), (larger, "--open 0-11 --width 14")]
    m10, n30 = bench.get_circuit(10), bench.get_circuit(14, 30)
    ways = ["", " --width 20", " --no-fuse"]
    cases[:0] = [(m10, f"--open 0-5{way}") for way in ways]
    if not bench.is_quick:
        cases += [(n30, "--bitstrings"), (n30, "--width 18 --no-fuse --bitstrings")]
    return cases


@cache
def get_reference(circuit: Path, data: Path | None) -> dict[str, complex]:
    if data:
        return read_amplitudes((data / f"amplitudes/{circuit.stem}.txt").read_text())
    state = get_state(circuit)
    # Those of the first 12 qubits, with the others at 0.
    values, rest = state.reshape(2**12, -1)[:, 0], "0" * (state.ndim - 12)
    return {f"{number:012b}{rest}": value for number, value in enumerate(values)}


def measure_accuracy(bench: Bench) -> None:
    rows = []
    for circuit, options in list_accuracy_cases(bench):
        known = get_reference(circuit, bench.data)
        command = [bench.tnc, "run", circuit, *options.split()]
        if options.endswith("--bitstrings"):
            some = bench.folder / "bitstrings.txt"
            some.write_text("\n".join(list(known)[:50]))
            command.append(some)
        errors = []
        for precision in ["single", "double"]:
            kept = str(bench.folder / "cache")
            found = read_amplitudes(
                run(*command, "--precision", precision, TNC_CACHE_DIR=kept)
            )
            expected = np.array([known[bits] for bits in found])
            error = np.abs(np.array(list(found.values())) - expected).max()
            errors.append(f"{error / np.sqrt(np.mean(np.abs(expected) ** 2)):.1e}")
        rows.append([circuit.stem, f"`{options}`", len(found), *errors])
    bench.publish("accuracy", "Circuit | Options | Amplitudes | Single | Double", rows)


def measure_latency(bench: Bench) -> None:
    small = bench.folder / "five.qsim"
    small.write_text(run(bench.tnc, "gen", "grid", "--rows", 1, "--columns", 5))
    kept = bench.folder / "cache"

    def time_run(circuit: Path, cold: bool) -> float:
        if cold:
            shutil.rmtree(kept, ignore_errors=True)
        return time_call(
            lambda: run(bench.tnc, "run", circuit, TNC_CACHE_DIR=str(kept))
        )

    rows = []
    for name, circuit in [("5 qubits", small), ("n53_m10", bench.get_circuit(10))]:
        times = [
            statistics.median(time_run(circuit, cold) for _ in range(3))
            for cold in [True, False]
        ]
        rows.append(
            [
                name,
                *(
                    f"{seconds:.2f} s" if seconds > 0.1 else f"{1000 * seconds:.0f} ms"
                    for seconds in times
                ),
            ]
        )
    bench.publish("latency", "Circuit | Cold cache | Warm cache", rows)
    job = "A Sycamore amplitude of 10 cycles, from file to answer"
    bench.quote("latency", job, rows[-1][1], "")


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


def run_for(seconds: float, program: Executable) -> Stats:
    """The first slices, and more of them if those take less than `seconds`."""
    slices = program.count_slices_in(1.2 * seconds)
    while True:
        stats = program.measure("--slices", f"0:{slices}")
        if stats["seconds"] >= seconds or slices == program.report["slices"]:
            return stats
        slices = int(min(program.report["slices"], 2 * slices))


def measure_efficiency(bench: Bench) -> None:
    released, rows = bench.get_released(), []
    for cycles in bench.cycles:
        # The earlier build could not read a plan of this one.
        plan = plan_sycamore(released or bench, cycles, bench.width, "time")
        program = bench.compile_copy(plan)
        peak = bench.measure_peak()
        stats = run_for(bench.run_seconds, program)
        peak = max(peak, bench.measure_peak())
        rates = [8 * stats["executed_cost"] / stats["seconds"], get_rate(stats)]
        gain = "not run"
        if released:
            earlier = released.compile(plan)
            before = earlier.measure("--slices", f"0:{stats['slices']}")
            if not np.allclose(program.get_values(), earlier.get_values(), 1e-3, 0):
                sys.exit(f"the builds disagree on m{cycles}")
            gain = f"{get_rate(stats) / get_rate(before):.2f}"
        row = [f"m{cycles}", bench.width, f"{stats['seconds']:.0f} s"]
        row += [
            f"{peak / 1e9:.0f}",
            *(f"{r / 1e9:.0f} ({r / peak:.0%})" for r in rates),
        ]
        rows.append([*row, gain, f"{program.compile_seconds:.1f} s"])
    header = "Circuit | Width | Run | Peak | With first touch | Without"
    bench.publish("efficiency", header + " | Over the release | Compile", rows)


def draw_roofline(
    profiles: dict[str, list[dict[str, Any]]], peak: float, path: Path
) -> None:
    import matplotlib.pyplot as plt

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
