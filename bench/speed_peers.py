"""Measures tnc beside the fastest set-ups of its peers, and compares answers.

  sycamore  one amplitude of n53 circuits, against cotengra
  borrowed  the same, with cotengra on a tree from tnc's search
  networks  networks of other shapes with random values, against cotengra
  states    whole states of 24 qubits, against qsim

Each tool searches for the same time and under the same bound on the largest tensor.
A contraction that would take long is projected from its first slices, and marked ~.
Run it on an idle machine.
"""

import json
import math
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cirq
import cotengra
import numpy as np
import qsimcirq
import quimb.tensor
from isolation import call_apart
from numpy.typing import NDArray
from speed_tools import CORES, Bench, Executable, main, time_call

WIDTH = 27
# A contraction that is expected to take longer than this is sampled.
WHOLE_SECONDS = 30
SAMPLE_SECONDS = 6


@dataclass
class Network:
    inputs: list[list[str]]
    output: list[str]
    sizes: dict[str, int]
    arrays: list[NDArray[Any]]

    def __post_init__(self) -> None:
        # cotengrust takes only names of one character.
        names = {old: cotengra.get_symbol(n) for n, old in enumerate(self.sizes)}
        self.inputs = [[names[old] for old in indices] for indices in self.inputs]
        self.output = [names[old] for old in self.output]
        self.sizes = {names[old]: extent for old, extent in self.sizes.items()}


@dataclass
class Timing:
    seconds: float
    # None if only some slices ran.
    values: NDArray[Any] | None
    setup: str = ""

    def __str__(self) -> str:
        return f"{'~' if self.values is None else ''}{self.seconds:.3g} s"


def get_gate(name: str, angles: list[float]) -> NDArray[Any]:
    """The gates of the Sycamore circuits, by qsim's conventions."""
    h, r = (1 + 1j) / 2, 0.5**0.5
    if name == "rz":
        return np.diag(np.exp(np.array([-0.5j, 0.5j]) * angles[0]))
    if name == "fs":
        gate = np.diag([1, 0, 0, np.exp(-1j * angles[1])])
        cos, sin = math.cos(angles[0]), -1j * math.sin(angles[0])
        gate[1:3, 1:3] = [[cos, sin], [sin, cos]]
        return gate.reshape(2, 2, 2, 2)
    fixed = {
        "x_1_2": [[h, h.conjugate()], [h.conjugate(), h]],
        "y_1_2": [[h, -h], [h, h]],
        "hz_1_2": [[h, -1j * r], [r, h]],
    }
    return np.array(fixed[name])


def read_amplitude_network(circuit: Path) -> Network:
    """The amplitude of all zeros, simplified by quimb."""
    first, *lines = circuit.read_text().strip().splitlines()
    wires = [quimb.tensor.rand_uuid() for _ in range(int(first))]
    zero = np.array([1, 0j])
    tensors = [quimb.tensor.Tensor(zero, [wire]) for wire in wires]
    for _, name, *words in map(str.split, lines):
        qubits = list(map(int, words[: 2 if name == "fs" else 1]))
        before = [wires[qubit] for qubit in qubits]
        for qubit in qubits:
            wires[qubit] = quimb.tensor.rand_uuid()
        gate = get_gate(name, list(map(float, words[len(qubits) :])))
        tensors.append(quimb.tensor.Tensor(gate, [wires[q] for q in qubits] + before))
    tensors += [quimb.tensor.Tensor(zero, [wire]) for wire in wires]
    network = quimb.tensor.TensorNetwork(tensors).full_simplify("ADCRS", output_inds=())
    return Network(
        [list(tensor.inds) for tensor in network],
        [],
        network.ind_sizes(),
        [tensor.data.astype(np.complex64) for tensor in network],
    )


def read_random_network(path: Path) -> Network:
    """Single-precision complex values, scaled to keep the peer's in range."""
    fields = json.loads(path.read_text())
    sizes, rng = fields["size_dict"], np.random.default_rng(0)
    arrays = []
    for indices in fields["inputs"]:
        shape = [sizes[index] for index in indices]
        values = rng.standard_normal(shape) + 1j * rng.standard_normal(shape)
        scale = 2**0.5 * math.prod(shape) ** 0.25
        arrays.append((values / scale).astype(np.complex64))
    return Network(fields["inputs"], fields["output"], sizes, arrays)


def time_tree(tree: cotengra.ContractionTree, network: Network, backend: str) -> Timing:
    options = {"implementation": backend} if backend == "pytblis" else {}
    seconds: list[float] = []
    while len(seconds) < min(3, tree.nslices) and sum(seconds) < SAMPLE_SECONDS:
        seconds.append(
            time_call(
                lambda: tree.contract_slice(network.arrays, len(seconds), **options)
            )
        )
    projected = min(seconds) * tree.nslices
    if projected > WHOLE_SECONDS:
        return Timing(projected, None, backend)
    results: list[Any] = []
    times = [
        time_call(lambda: results.append(tree.contract(network.arrays, **options)))
        for _ in range(3 if projected < 1 else 1)
    ]
    return Timing(min(times), np.asarray(results[0]), backend)


def time_best_backend(tree: cotengra.ContractionTree, network: Network) -> Timing:
    timings = [time_tree(tree, network, backend) for backend in ["numpy", "pytblis"]]
    return min(timings, key=lambda timing: timing.seconds)


def search_tree(network: Network, search_seconds: float) -> cotengra.ContractionTree:
    optimizer = cotengra.HyperOptimizer(
        methods=["kahypar", "greedy"],
        minimize="combo",
        slicing_reconf_opts={"target_size": 2**WIDTH},
        max_time=search_seconds,
        max_repeats=10**6,
        parallel=CORES,
    )
    return optimizer.search(network.inputs, network.output, network.sizes)


def time_cotengra(network: Network, search_seconds: float) -> Timing:
    tree = call_apart(30 + 4 * search_seconds, search_tree, network, search_seconds)
    if tree is None:
        sys.exit("cotengra found no tree in time")
    return time_best_backend(tree, network)


def time_tnc(program: Executable) -> Timing:
    if program.report["predicted_seconds"] > WHOLE_SECONDS:
        slices = program.count_slices_in(SAMPLE_SECONDS)
        stats = program.measure("--slices", f"0:{slices}")
        return Timing(program.project_seconds(stats), None)
    repeats = 3 if program.report["predicted_seconds"] < 1 else 1
    seconds = min(program.measure()["seconds"] for _ in range(repeats))
    return Timing(seconds, program.get_values())


def compare(name: str, ours: Timing, theirs: Timing) -> list[object]:
    """A row of a table. Ends the run if both have an answer and they differ."""
    difference = "not run whole"
    if ours.values is not None and theirs.values is not None:
        error = np.abs(ours.values - theirs.values).max() / np.abs(theirs.values).max()
        if not error < 1e-3:
            sys.exit(f"{name}: the answers differ by {error:.1e}")
        difference = f"{error:.0e}"
    ratio = f"{theirs.seconds / ours.seconds:.3g}"
    return [name, ours, theirs, theirs.setup, ratio, difference]


def plan_and_time_tnc(bench: Bench, name: str, *source: object) -> Timing:
    options = ["--width", WIDTH, "--search-time", bench.search_seconds]
    return time_tnc(bench.compile(bench.plan(f"{name}-w27-time", *source, *options)))


def compare_with_cotengra(
    bench: Bench, name: str, network: Network, *source: object
) -> tuple[list[object], float]:
    ours = plan_and_time_tnc(bench, name, *source)
    theirs = time_cotengra(network, bench.search_seconds)
    return compare(name, ours, theirs), theirs.seconds / ours.seconds


HEADER = "Case | tnc | cotengra | Its back end | Speed-up | Difference"


def measure_sycamore(bench: Bench) -> None:
    rows = []
    for cycles in [10, 12, 14]:
        circuit = bench.get_circuit(cycles)
        network = read_amplitude_network(circuit)
        rows.append(compare_with_cotengra(bench, f"m{cycles}", network, circuit)[0])
    bench.publish("sycamore", HEADER, rows)


def measure_borrowed(bench: Bench) -> None:
    rows = []
    options = {
        "width": WIDTH,
        "objective": "time",
        "search_time": bench.search_seconds / 2,
    }
    optimizer = bench.import_package().Optimizer(**options)
    for cycles in [10, 12, 14]:
        circuit = bench.get_circuit(cycles)
        network = read_amplitude_network(circuit)
        tree = optimizer.search(network.inputs, network.output, network.sizes)
        ours = plan_and_time_tnc(bench, f"m{cycles}", circuit)
        rows.append(compare(f"m{cycles}", ours, time_best_backend(tree, network)))
    bench.publish("borrowed", HEADER, rows)


def measure_networks(bench: Bench) -> None:
    rows, ratios = [], []
    for path in sorted((bench.data / "networks").glob("*.json")):
        if set(json.loads(path.read_text()).get("size_dict", {}).values()) <= {2}:
            continue
        network = read_random_network(path)
        values = bench.folder / "values.npz"
        np.savez(values, *network.arrays)
        row, ratio = compare_with_cotengra(
            bench, path.stem, network, path, "--tensors", values
        )
        rows.append(row)
        ratios.append(ratio)
    mean = f"{statistics.geometric_mean(ratios):.3g}"
    bench.publish("networks", HEADER, [*rows, ["geometric mean", "", "", "", mean, ""]])


def read_cirq_circuit(path: Path) -> cirq.Circuit:
    first, *lines = path.read_text().strip().splitlines()
    qubits = cirq.LineQubit.range(int(first))
    named = {"h": cirq.H, "t": cirq.T, "cz": cirq.CZ}
    operations = []
    for _, name, *words in map(str.split, lines):
        count = 2 if name in {"fs", "cz"} else 1
        angles = list(map(float, words[count:]))
        gate = named.get(name) or cirq.MatrixGate(
            get_gate(name, angles).reshape(2**count, 2**count)
        )
        operations.append(gate(*(qubits[int(word)] for word in words[:count])))
    return cirq.Circuit(operations)


def time_qsim(circuit: cirq.Circuit, fused_qubits: int) -> Timing:
    options = qsimcirq.QSimOptions(cpu_threads=CORES, max_fused_gate_size=fused_qubits)
    simulator = qsimcirq.QSimSimulator(options, circuit_memoization_size=1)
    state = simulator.simulate(circuit).final_state_vector
    # Asking for one amplitude spares qsim the copy of its state, and by now it has
    # translated the circuit.
    seconds = min(
        time_call(lambda: simulator.compute_amplitudes(circuit, [0])) for _ in range(2)
    )
    return Timing(seconds, state, f"{fused_qubits}-qubit fusion")


def measure_states(bench: Bench) -> None:
    rows = []
    for file in ["qsim/circuit_q24", "sycamore/n24_m14_efgh.qsim"]:
        path = bench.data / file
        program = bench.compile(bench.plan(path.stem, path, "--open", "0-23"))
        seconds = min(program.measure()["seconds"] for _ in range(2))
        ours = Timing(seconds, program.get_values().ravel())
        circuit = read_cirq_circuit(path)
        timings = [time_qsim(circuit, qubits) for qubits in [3, 4, 5]]
        rows.append(compare(path.stem, ours, min(timings, key=lambda t: t.seconds)))
    header = "Circuit | tnc | qsim | Its best setting | Speed-up | Difference"
    bench.publish("states", header, rows)


if __name__ == "__main__":
    main(
        __doc__,
        {
            "sycamore": measure_sycamore,
            "borrowed": measure_borrowed,
            "networks": measure_networks,
            "states": measure_states,
        },
    )
