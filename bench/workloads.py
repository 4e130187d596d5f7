"""Circuits and networks as plain arrays, so that no peer depends on tnc's importer."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


@dataclass
class Network:
    inputs: list[list[str]]
    output: list[str]
    sizes: dict[str, int]
    arrays: list[Array]

    def save(self, path: Path) -> list[object]:
        """Returns the arguments with which tnc reads it."""
        fields = {"inputs": self.inputs, "output": self.output, "size_dict": self.sizes}
        path.write_text(json.dumps(fields))
        np.savez(path.with_suffix(".npz"), *self.arrays)
        return [path, "--tensors", path.with_suffix(".npz")]


def get_gate(name: str, angles: list[float]) -> Array:
    """A matrix by qsim's conventions."""
    h, r = (1 + 1j) / 2, 0.5**0.5
    if name == "rz":
        return np.diag(np.exp(np.array([-0.5j, 0.5j]) * angles[0]))
    if name == "fs":
        gate = np.diag([1, 0, 0, np.exp(-1j * angles[1])])
        cos, sin = math.cos(angles[0]), -1j * math.sin(angles[0])
        gate[1:3, 1:3] = [[cos, sin], [sin, cos]]
        return gate
    fixed: dict[str, Any] = {
        "x_1_2": [[h, h.conjugate()], [h.conjugate(), h]],
        "y_1_2": [[h, -h], [h, h]],
        "hz_1_2": [[h, -1j * r], [r, h]],
        "h": [[r, r], [r, -r]],
        "t": np.diag([1, r + 1j * r]),
        "cz": np.diag([1, 1, 1, -1]),
    }
    return np.array(fixed[name], complex)


def count_qubits(circuit: Path) -> int:
    return int(circuit.read_text().split()[0])


def read_gates(circuit: Path) -> Iterator[tuple[list[int], Array]]:
    """The qubits and the matrix of each gate in a qsim file."""
    for line in circuit.read_text().strip().splitlines()[1:]:
        _, name, *words = line.split()
        count = 2 if name in {"fs", "cz"} else 1
        angles = list(map(float, words[count:]))
        yield list(map(int, words[:count])), get_gate(name, angles)


def apply_gate(gate: Array, tensor: Array, axes: list[int]) -> Array:
    count = len(axes)
    inputs = list(range(count, 2 * count))
    product = np.tensordot(gate.reshape([2] * 2 * count), tensor, (inputs, axes))
    return np.moveaxis(product, range(count), axes)


def get_state(circuit: Path) -> Array:
    """The state vector in double precision, with an axis for each qubit."""
    state = np.zeros([2] * count_qubits(circuit), complex)
    state.flat[0] = 1
    for qubits, gate in read_gates(circuit):
        state = apply_gate(gate, state, qubits)
    return state


def read_amplitude_network(circuit: Path) -> Network:
    """The amplitude of all zeros, with a tensor for each gate on two qubits."""
    inputs: list[list[str]] = []
    arrays: list[Array] = []
    # For each qubit, the tensor that has its open wire, and that wire.
    ends: dict[int, tuple[int, str]] = {}

    def add_tensor(array: Array, qubits: list[int]) -> None:
        wires = [f"q{qubit}_{len(arrays)}" for qubit in qubits]
        before = [ends[qubit][1] for qubit in qubits if qubit in ends]
        ends.update({q: (len(arrays), w) for q, w in zip(qubits, wires, strict=True)})
        inputs.append(wires + before)
        arrays.append(array)

    for qubit in range(count_qubits(circuit)):
        add_tensor(np.array([1, 0j]), [qubit])
    for qubits, gate in read_gates(circuit):
        if len(qubits) == 2:
            add_tensor(gate.reshape(2, 2, 2, 2), qubits)
        else:
            last, wire = ends[qubits[0]]
            arrays[last] = apply_gate(gate, arrays[last], [inputs[last].index(wire)])
    for last, wire in ends.values():
        arrays[last] = arrays[last].take(0, inputs[last].index(wire))
        inputs[last].remove(wire)
    sizes = {wire: 2 for wires in inputs for wire in wires}
    return Network(inputs, [], sizes, [array.astype(np.complex64) for array in arrays])


def read_random_network(path: Path) -> Network:
    """Single-precision complex values, scaled to keep the peers' in range."""
    fields = json.loads(path.read_text())
    sizes, rng = fields["size_dict"], np.random.default_rng(0)
    arrays = []
    for indices in fields["inputs"]:
        shape = [sizes[index] for index in indices]
        values = rng.standard_normal(shape) + 1j * rng.standard_normal(shape)
        scale = 2**0.5 * math.prod(shape) ** 0.25
        arrays.append((values / scale).astype(np.complex64))
    return Network(fields["inputs"], fields["output"], sizes, arrays)


def write_networks(folder: Path) -> list[Path]:
    """A lattice, a strip and a random graph, with extents other than 2."""
    import networkx

    graphs = {
        "lattice_8x8_D6": (networkx.grid_2d_graph(8, 8), 6),
        "strip_3x40_D12": (networkx.grid_2d_graph(3, 40), 12),
        "regular_80_D3": (networkx.random_regular_graph(3, 80, seed=0), 3),
    }
    paths = []
    for name, (graph, extent) in graphs.items():
        edges = {f"e{number}": edge for number, edge in enumerate(graph.edges)}
        inputs = [[e for e, ends in edges.items() if node in ends] for node in graph]
        sizes = dict.fromkeys(edges, extent)
        paths.append(folder / f"{name}.json")
        paths[-1].write_text(
            json.dumps({"inputs": inputs, "output": [], "size_dict": sizes})
        )
    return paths
