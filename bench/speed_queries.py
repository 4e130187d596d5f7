"""Measures the queries on circuits, and checks their answers.

  states   whole states of 24 qubits, against qsim
  list     5,000 amplitudes of 30 qubits, against qsim and Google's values
  shared   1,000 amplitudes of 53 qubits together, against one at a time
  batch    a million correlated samples of 53 qubits
  sweep    100 energies of a 100-qubit QAOA circuit, against cotengra
  python   the cost of a call from Python, and quimb with tnc's search

Run it on an idle machine with 12 GiB of memory.
"""

import json
import resource
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import cirq
import networkx
import numpy as np
import qsimcirq
from isolation import call_apart
from numpy.typing import NDArray
from qaoa import get_cotengra_energies, write_qaoa
from speed_tools import CORES, Bench, main, run, time_call
from workloads import count_qubits, read_gates


def check(holds: object, failure: str) -> None:
    if not holds:
        sys.exit(failure)


def get_error(values: NDArray[Any], reference: NDArray[Any]) -> float:
    """The largest difference, as a share of the RMS value."""
    rms = np.sqrt(np.mean(np.abs(reference) ** 2))
    return float(np.abs(values - reference).max() / rms)


def measure_process(action: Callable[..., object], *arguments: object) -> list[float]:
    """The seconds of a call, and the peak GiB of this process and its children."""
    seconds = time_call(lambda: action(*arguments))
    kinds = [resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN]
    return [seconds, max(resource.getrusage(kind).ru_maxrss for kind in kinds) / 2**20]


def read_cirq_circuit(path: Path) -> cirq.Circuit:
    qubits = cirq.LineQubit.range(count_qubits(path))
    return cirq.Circuit(
        cirq.MatrixGate(gate, unitary_check=False)(*(qubits[place] for place in places))
        for places, gate in read_gates(path)
    )


def save_qsim_state(circuit: Path, fused_qubits: int, output: Path) -> None:
    options = qsimcirq.QSimOptions(cpu_threads=CORES, max_fused_gate_size=fused_qubits)
    simulator = qsimcirq.QSimSimulator(options)
    np.save(output, simulator.simulate(read_cirq_circuit(circuit)).final_state_vector)


def measure_states(bench: Bench) -> None:
    circuits = [bench.get_circuit(14, 24)]
    circuits += [bench.data / "qsim/circuit_q24"] if bench.data else []
    output, rows = bench.folder / "state.npy", []
    for circuit in circuits:
        command = [bench.tnc, "run", circuit, "--open", "0-23", "--no-cache"]
        ours = time_call(partial(run, *command, "--output", output))
        state = np.load(output).ravel()
        theirs, fused = min(
            (time_call(partial(save_qsim_state, circuit, fused, output)), fused)
            for fused in [3, 4, 5]
        )
        error = get_error(state, np.load(output))
        check(error < 1e-3, f"the states of {circuit.stem} differ by {error:.1e}")
        times = [f"{ours:.3g} s", f"{theirs:.3g} s", f"{fused}-qubit fusion"]
        rows.append([circuit.stem, *times, f"{theirs / ours:.2g}", f"{error:.0e}"])
    header = "Circuit | tnc | qsim | Its best setting | Speed-up | Difference"
    bench.publish("states", header, rows)


def run_qsim(circuit: Path, listing: Path, output: Path) -> None:
    options = qsimcirq.QSimOptions(cpu_threads=CORES, max_fused_gate_size=3)
    numbers = [int(line.split()[0], 2) for line in listing.read_text().splitlines()]
    simulator = qsimcirq.QSimSimulator(options)
    np.save(output, simulator.compute_amplitudes(read_cirq_circuit(circuit), numbers))


def measure_list(bench: Bench) -> None:
    qubits = 26 if bench.is_quick and not bench.data else 30
    circuit = bench.get_circuit(14, qubits)
    # Google's values if they are there, and otherwise the first tool's.
    reference = None
    if bench.data:
        listing = bench.data / "amplitudes/n30_m14_efgh.txt"
        reference = np.loadtxt(listing, usecols=(1, 2)) @ [1, 1j]
    else:
        listing = bench.folder / "listing.txt"
        bits = np.random.default_rng(0).integers(0, 2, (5000, qubits))
        np.savetxt(listing, bits, "%d", delimiter="")
    output = bench.folder / "list.npy"
    command = [bench.tnc, "run", circuit, "--bitstrings", listing, "--no-cache"]
    tools: dict[str, list[Any]] = {
        "tnc": [run, *command, "--output", output],
        "qsim": [run_qsim, circuit, listing, output],
    }
    rows: list[list[object]] = []
    times = []
    for name, call in tools.items():
        seconds, memory = call_apart(None, measure_process, *call)
        reference = np.load(output) if reference is None else reference
        error = get_error(np.load(output), reference)
        check(error < 1e-3, f"{name} differs from the reference by {error:.1e}")
        times.append(seconds)
        ratio = f"{seconds / times[0]:.3g}"
        rows.append(
            [name, f"{seconds:.3g} s", ratio, f"{memory:.2g} GiB", f"{error:.0e}"]
        )
    bench.publish("list", "Tool | File to answer | Ratio | Peak memory | Error", rows)
    ours, theirs = (f"{row[1]} in {row[3]}" for row in rows)
    job = f"5,000 amplitudes of {qubits} qubits"
    bench.quote("list", job, ours, f"{theirs} for qsim")


def measure_shared(bench: Bench) -> None:
    count, sampled = 1000, 20
    bits = np.random.default_rng(0).integers(0, 2, (count, 53))
    listing, some = bench.folder / "random.txt", bench.folder / "some.txt"
    np.savetxt(listing, bits, "%d", delimiter="")
    np.savetxt(some, bits[:sampled], "%d", delimiter="")
    source = [bench.get_circuit(10), "--search-time", 10]
    together = bench.compile(bench.plan("m10-list", *source, "--bitstrings", listing))
    alone = bench.compile(bench.plan("m10-alone", *source))
    shared = together.measure()
    apart = alone.measure("--bitstrings", some)
    error = get_error(together.get_values()[:sampled], alone.get_values())
    check(error < 1e-4, f"the two ways differ by {error:.1e}")
    cost, seconds = (
        apart[key] * count / sampled for key in ["executed_cost", "seconds"]
    )
    rows = [
        ["One at a time", f"{cost:.3g}", f"~{seconds:.3g} s"],
        ["Together", f"{shared['executed_cost']:.3g}", f"{shared['seconds']:.3g} s"],
        [
            "Ratio",
            f"{cost / shared['executed_cost']:.3g}",
            f"{seconds / shared['seconds']:.3g}",
        ],
    ]
    bench.publish("shared", "Way | Executed cost | Contraction", rows)


def measure_batch(bench: Bench) -> None:
    query = ["--samples", 10**6, "--correlated"]
    circuit, drawn = bench.get_circuit(10), bench.folder / "samples.npy"
    seconds = time_call(
        lambda: run(bench.tnc, "run", circuit, *query, "--no-cache", "--output", drawn)
    )
    samples = np.load(drawn)
    places = np.flatnonzero(samples.any(0))
    check(len(places) == 20, f"{len(places)} qubits are open")
    # A plan of its own gives the batch that the samples are judged by.
    opened = ["--open", ",".join(map(str, places)), "--seed", 1]
    batch = bench.compile(bench.plan("m10-batch", circuit, *opened))
    batch.measure()
    weights = 2.0**53 * np.abs(batch.get_values().astype(complex).ravel()) ** 2
    scaled = np.sort(weights / weights.mean())
    distance = np.abs(-np.expm1(-scaled) - np.linspace(0, 1, len(scaled))).max()
    sampled = weights[samples[:, places] @ 2 ** np.arange(19, -1, -1)]
    error = sampled.std() / len(sampled) ** 0.5
    expected = (weights**2).sum() / weights.sum()
    check(distance < 0.02, f"the batch is {distance:.3f} from Porter-Thomas")
    check(abs(sampled.mean() - expected) < 5 * error, "the samples are biased")

    deep = [bench.get_circuit(20), *query, "--width", 27]
    program = bench.compile(bench.plan("m20-batch", *deep, "--search-time", 30))
    stats = program.measure("--slices", "0:2")
    rows = [
        ["m10: file to samples", f"{seconds:.3g} s"],
        ["m10: mean of 2^53 p in the batch", f"{weights.mean():.4f}"],
        ["m10: Kolmogorov distance from Porter-Thomas", f"{distance:.1e}"],
        ["m10: XEB of the samples", f"{sampled.mean() - 1:.4f} ± {error:.4f}"],
        ["m10: XEB expected of that batch", f"{expected - 1:.4f}"],
        ["m20 at width 27: executed cost", f"{program.report['executed_cost']:.3g}"],
        [
            f"m20: 2 of its {program.report['slices']:.3g} slices",
            f"{stats['seconds']:.3g} s in {stats['peak_bytes'] / 2**30:.2g} GiB",
        ],
    ]
    bench.publish("batch", "Figure | Value", rows)


def measure_sweep(bench: Bench) -> None:
    qubits, sets = 100, 100
    edges = list(networkx.random_regular_graph(3, qubits, seed=0).edges)
    angles = np.random.default_rng(0).uniform(-1, 1, (sets, 4))
    circuit, table = bench.folder / "qaoa.qasm", bench.folder / "angles.txt"
    output, stats = bench.folder / "energies.npy", bench.folder / "energies.json"
    write_qaoa(circuit, qubits, edges)
    np.savetxt(table, angles)
    energy = " + ".join(f"Z{a} Z{b}" for a, b in edges)
    command = [bench.tnc, "run", circuit, "--expect", energy, "--params", table]
    ours = time_call(
        lambda: run(*command, "--no-cache", "--output", output, "--stats", stats)
    )
    contraction = json.loads(stats.read_text())["seconds"]

    results: list[NDArray[Any]] = []
    theirs = time_call(
        lambda: results.append(
            get_cotengra_energies(edges, dict.fromkeys(edges, 1), angles)
        )
    )
    error = get_error(np.load(output), results[0])
    check(error < 1e-4, f"the energies differ by {error:.1e}")
    times = [f"{ours:.3g} s", f"{contraction:.2g} s", f"{theirs:.3g} s"]
    bench.publish(
        "sweep",
        "tnc, file to answer | Of which contraction | cotengra | Speed-up | Difference",
        [[*times, f"{theirs / ours:.3g}", f"{error:.0e}"]],
    )


def measure_python(bench: Bench) -> None:
    import quimb.tensor

    tnc = bench.import_package()
    matrix = np.eye(4)
    product = tnc.compile("ab,bc", matrix, matrix)
    calls = [time_call(lambda: product(matrix, matrix)) for _ in range(1001)]

    path = bench.get_circuit(10)
    circuit = quimb.tensor.Circuit.from_qsim_file(str(path))
    results: list[complex] = []
    options = {"optimize": tnc.Optimizer(width=27), "dtype": "complex64"}
    seconds = time_call(lambda: results.append(circuit.amplitude("0" * 53, **options)))
    # quimb gives some gates another global phase.
    error = abs(abs(results[0]) / abs(complex(tnc.amplitudes(path))) - 1)
    check(error < 1e-3, f"the moduli differ by {error:.1e}")
    row = [f"{1000 * np.median(calls[1:]):.2g} ms", f"{seconds:.3g} s", f"{error:.0e}"]
    header = "A call | quimb, search included | Difference from tnc's modulus"
    bench.publish("python", header, [row])


if __name__ == "__main__":
    main(
        __doc__,
        {
            "states": measure_states,
            "list": measure_list,
            "shared": measure_shared,
            "batch": measure_batch,
            "sweep": measure_sweep,
            "python": measure_python,
        },
    )
