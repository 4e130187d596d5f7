"""A plain state vector and a naive einsum, which share nothing with tnc."""

import numpy as np

H, R = (1 + 1j) / 2, 0.5**0.5


def fsim(theta, phi):
    c, s = np.cos(theta), -1j * np.sin(theta)
    return [[1, 0, 0, 0], [0, c, s, 0], [0, s, c, 0], [0, 0, 0, np.exp(-1j * phi)]]


# For each qsim gate: its qubits, its angles and its matrix, with rows as outputs.
GATES = {
    "h": (1, 0, lambda: [[R, R], [R, -R]]),
    "x": (1, 0, lambda: [[0, 1], [1, 0]]),
    "t": (1, 0, lambda: np.diag([1, R + R * 1j])),
    "x_1_2": (1, 0, lambda: [[H, 1 - H], [1 - H, H]]),
    "y_1_2": (1, 0, lambda: [[H, -H], [H, H]]),
    "hz_1_2": (1, 0, lambda: [[H, -1j * R], [R, H]]),
    "rz": (1, 1, lambda a: np.diag(np.exp([-0.5j * a, 0.5j * a]))),
    "cz": (2, 0, lambda: np.diag([1, 1, 1, -1])),
    "cnot": (2, 0, lambda: np.eye(4)[[0, 1, 3, 2]]),
    "sw": (2, 0, lambda: np.eye(4)[[0, 2, 1, 3]]),
    "is": (2, 0, lambda: fsim(-np.pi / 2, 0)),
    "cp": (2, 1, lambda phi: fsim(0, phi)),
    "fs": (2, 2, fsim),
}


def simulate(text):
    """The state after a qsim circuit whose lines are in order; axis q is qubit q."""
    rows = [line.split() for line in text.splitlines() if not line.startswith("#")]
    state = np.zeros([2] * int(rows[0][0]), complex)
    state.flat[0] = 1
    for _, name, *words in rows[1:]:
        count, _, make_matrix = GATES[name]
        qubits = [int(word) for word in words[:count]]
        matrix = np.array(make_matrix(*map(float, words[count:])))
        state = np.moveaxis(state, qubits, range(count))
        state = (matrix @ state.reshape(2**count, -1)).reshape(state.shape)
        state = np.moveaxis(state, range(count), qubits)
    return state


def select(state, bitstring):
    return state[tuple(slice(None) if bit == "x" else int(bit) for bit in bitstring)]


def sum_products(terms, output):
    """Forms the product for every value of every index, and sums."""
    extents = {
        index: extent
        for indices, array in terms
        for index, extent in zip(indices, array.shape, strict=True)
    }
    order = [*output, *(index for index in extents if index not in output)]
    grid = np.indices([extents[index] for index in order], sparse=True)
    product = np.ones([1] * len(order))
    for indices, array in terms:
        product = product * array[tuple(grid[order.index(i)] for i in indices)]
    return np.asarray(product.sum(tuple(range(len(output), len(order)))))


def einsum(inputs, output, arrays):
    """Absorbs the tensors from left to right, in double precision."""
    live, result = [], np.ones(())
    for position, (indices, array) in enumerate(zip(inputs, arrays, strict=True)):
        needed = {*output}.union(*inputs[position + 1 :])
        kept = [index for index in dict.fromkeys([*live, *indices]) if index in needed]
        live, result = kept, sum_products([(live, result), (indices, array)], kept)
    return sum_products([(live, result)], output)
