"""Compares predicted_seconds with the time that each kind of job takes.

Run it on an idle machine with 12 GiB of memory.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import networkx
import numpy as np
from qaoa import write_qaoa
from speed_tools import Bench, Executable, main
from workloads import read_random_network

SAMPLE_SECONDS = 1.5

# A name, what to plan, and the options of the run.
Job = tuple[str, list[object], list[object]]


def list_sycamore_jobs(bench: Bench) -> Iterator[Job]:
    for cycles, width in [(12, 18), (12, 27), (14, 27), (16, 27), (18, 27), (20, 27)]:
        source = [bench.get_circuit(cycles), "--width", width]
        yield f"m{cycles}, width {width}", source, []


def list_circuit_jobs(bench: Bench) -> Iterator[Job]:
    m10 = bench.get_circuit(10)
    listing = bench.folder / "random.txt"
    bits = np.random.default_rng(0).integers(0, 2, (4, 53))
    np.savetxt(listing, bits, "%d", delimiter="")
    yield "m10", [m10], []
    yield "m10, double", [m10, "--precision", "double"], []
    yield "m10, wide", [m10, "--precision", "wide", "--width", 20], []
    yield "m10, 4 bitstrings", [m10, "--bitstrings", listing], []
    yield "m10, 1e6 samples", [m10, "--samples", 10**6, "--correlated"], []
    yield "n12, state", [bench.get_circuit(14, 12), "--open", "0-11"], []
    yield "n24, state", [bench.get_circuit(14, 24), "--open", "0-23"], []
    if bench.data:
        google = ["--bitstrings", bench.data / "amplitudes/n30_m14_efgh.txt"]
        yield "n30, 5000 bitstrings", [bench.get_circuit(14, 30), *google], []
        yield "q24, state", [bench.data / "qsim/circuit_q24", "--open", "0-23"], []


def list_qaoa_jobs(bench: Bench) -> Iterator[Job]:
    for qubits in [100, 600]:
        edges = list(networkx.random_regular_graph(3, qubits, seed=0).edges)
        circuit = bench.folder / f"qaoa{qubits}.qasm"
        table = circuit.with_suffix(".txt")
        write_qaoa(circuit, qubits, edges)
        np.savetxt(table, np.random.default_rng(0).uniform(-1, 1, (1, 4)))
        energy = " + ".join(f"Z{a} Z{b}" for a, b in edges)
        yield (
            f"QAOA, {qubits} qubits",
            [circuit, "--expect", energy],
            ["--params", table],
        )


def list_network_jobs(bench: Bench) -> Iterator[Job]:
    for path in bench.list_networks():
        values = bench.folder / f"{path.stem}.npz"
        np.savez(values, *read_random_network(path).arrays)
        tensors = ["--tensors", values]
        yield path.stem, [path, "--width", 26, *tensors], tensors


# With the factor by which a prediction may be off.
KINDS = {
    list_sycamore_jobs: 1.5,
    list_circuit_jobs: 3,
    list_qaoa_jobs: 3,
    list_network_jobs: 3,
}


def run_job(bench: Bench, job: Job) -> tuple[Executable, dict[str, Any]]:
    """The job's program, and the --stats of all its slices or of the first few."""
    name, source, options = job
    stem = "".join(letter if letter.isalnum() else "-" for letter in name)
    plan: Path = bench.plan(stem, *source, "--search-time", bench.search_seconds)
    program = bench.compile(plan)
    slices = program.count_slices_in(SAMPLE_SECONDS)
    if program.report["predicted_seconds"] > SAMPLE_SECONDS:
        options = [*options, "--slices", f"0:{slices}"]
    # Another process can stall a short run for longer than it takes.
    repeats = 5 if program.report["predicted_seconds"] < 0.2 else 1
    runs = [program.measure(*options) for _ in range(repeats)]
    return program, min(runs, key=lambda stats: stats["seconds"])


def measure_predictions(bench: Bench) -> None:
    rows, misses = [], []
    for list_jobs, factor in KINDS.items():
        for job in list_jobs(bench):
            program, stats = run_job(bench, job)
            # Not by `slices`, which counts each row of a list.
            is_whole = stats["executed_cost"] > 0.999 * program.report["executed_cost"]
            seconds = stats["seconds"] if is_whole else program.project_seconds(stats)
            predicted = program.report["predicted_seconds"]
            measured = f"{'' if is_whole else '~'}{seconds:.3g} s"
            ratio = predicted / seconds
            rows.append([job[0], f"{predicted:.3g} s", measured, f"{ratio:.2f}"])
            print(*rows[-1], file=sys.stderr)
            if not 1 / factor <= ratio <= factor:
                misses.append(job[0])
    bench.publish("predictions", "Job | Predicted | Measured | Ratio", rows)
    if misses:
        sys.exit(f"the prediction is too far off for: {'; '.join(misses)}")


if __name__ == "__main__":
    main(__doc__, {"predictions": measure_predictions})
