"""Seeded random circuits, networks and einsum equations."""

import math

import numpy as np
from reference import GATES

DTYPES = [np.float32, np.float64, np.complex64, np.complex128]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def sample(rng, choices, count):
    return [choices[position] for position in rng.permutation(len(choices))[:count]]


def random_array(rng, shape, dtype):
    values = rng.standard_normal(shape)
    if np.issubdtype(dtype, np.complexfloating):
        values = values + 1j * rng.standard_normal(shape)
    return np.asarray(values, dtype)


def random_arrays(rng, inputs, extents, dtype):
    shapes = [[extents[index] for index in indices] for indices in inputs]
    return [random_array(rng, shape, dtype) for shape in shapes]


def random_circuit(rng, qubits, gates, idle=0):
    """qsim text in which `idle` of the qubits have no gate."""
    active = sample(rng, range(qubits), qubits - idle)
    names = [name for name, (count, *_) in GATES.items() if count <= len(active)]
    lines = [str(qubits), *(f"0 y_1_2 {qubit}" for qubit in active)]
    for time in range(1, gates + 1):
        name = pick(rng, names)
        count, angles, _ = GATES[name]
        words = [*sample(rng, active, count), *rng.uniform(-3, 3, angles)]
        lines.append(" ".join(map(str, [time, name, *words])))
    return "\n".join(lines) + "\n"


def random_bitstring(rng, qubits, open_qubits):
    bits = rng.choice(["0", "1"], qubits)
    bits[sample(rng, range(qubits), open_qubits)] = "x"
    return "".join(bits)


def random_network(rng):
    """Small, with hyper-indices, traces, scalars and parts that do not touch."""
    extents = {}
    while math.prod(extents.values()) < 20_000:
        extents[f"i{len(extents)}"] = pick(rng, [1, 2, 2, 2, 3, 3, 4, 5, 7])
    inputs = [
        [pick(rng, list(extents)) for _ in range(rng.integers(5))]
        for _ in range(rng.integers(1, 13))
    ]
    used = sorted(set().union(*inputs))
    return inputs, sample(rng, used, rng.integers(4)), extents


def random_stem(rng, choices, size):
    """A tensor of about `size` elements that absorbs a dozen small ones.

    Each small one sums some of its indices, keeps some, and adds new ones.
    """
    extents = {}

    def add_index():
        name = f"i{len(extents)}"
        extents[name] = pick(rng, choices)
        return name

    def count(indices):
        return math.prod(extents[index] for index in indices)

    live = []
    while 2 * count(live) <= size:
        live.append(add_index())
    inputs = [list(live)]
    for _ in range(12):
        touched = sample(rng, live, rng.integers(1, 4))
        while len(touched) > 1 and count(touched) > 8:
            touched.pop()
        summed = touched[rng.random() < 0.25 :]
        live = [index for index in live if index not in summed]
        added = []
        while 2 * count(live + added) <= size:
            added.append(add_index())
        live += added
        inputs.append(sample(rng, touched + added, None))
    return inputs, sample(rng, live, None), extents


def left_to_right(tensors):
    """The SSA path that absorbs each tensor into the first."""
    return [[tensors + i - 2 if i > 1 else 0, i] for i in range(1, tensors)]
