"""--gradient, against central differences of a naive einsum and a state vector."""

import json
import math

import numpy as np
import pytest
from generators import (
    left_to_right,
    pick,
    random_array,
    random_arrays,
    random_network,
    random_stem,
    sample,
)
from harness import assert_close
from reference import einsum

PAULIS = {
    "X": np.eye(2)[::-1],
    "Y": np.array([[0, -1j], [1j, 0]]),
    "Z": np.diag([1, -1]),
}
GENERATORS = {
    "rx": PAULIS["X"] / 2,
    "ry": PAULIS["Y"] / 2,
    "rz": PAULIS["Z"] / 2,
    "rzz": np.diag([1, -1, -1, 1]) / 2,
    "cp": np.diag([0, 0, 0, -1]),
    "crx": np.kron(np.diag([0, 1]), PAULIS["X"]) / 2,
}
# Together they have every operation, and are Python as well as OpenQASM.
ANGLES = [
    "a",
    "-b",
    "2 * c + 1",
    "a * b - c / a",
    "a ** b + c ** 2",
    "sin(a) * cos(b) + tan(c)",
    "arcsin(a) - arccos(b) * arctan(c)",
    "exp(a) * log(b) + sqrt(c)",
    "(7 * a) % b + floor(c) + ceiling(a) * b",
]
FUNCTIONS = vars(np) | {"ceiling": np.ceil}
TERMS = [(0.7, "Z0 Z1"), (-0.4, "X2"), (0.3, "Y0 X3"), (2.0, "")]
OBSERVABLE = " ".join(f"{weight:+} {factors}" for weight, factors in TERMS)
TURN = "OPENQASM 3; input float a; qubit q; rx(a) q;"


def differentiate(tnc, *arguments):
    tnc("run", *arguments, "--gradient", "--output", "gradient.npz")
    return dict(np.load(tnc.folder / "gradient.npz"))


def check_network(rng, found, inputs, arrays, double):
    """The value is linear in each array, so a central difference is exact."""
    assert list(found) == ["value", *(f"arr_{i}" for i in range(len(arrays)))]
    size = math.sqrt(einsum(inputs, [], [abs(array) ** 2 for array in arrays]))
    assert_close(found["value"], einsum(inputs, [], arrays), double, size)
    for i, array in enumerate(arrays):
        step = random_array(rng, array.shape, array.dtype).astype(complex)
        above, below = (
            einsum(inputs, [], [*arrays[:i], array + sign * step, *arrays[i + 1 :]])
            for sign in (1, -1)
        )
        derivative = found[f"arr_{i}"]
        assert (derivative.shape, derivative.dtype) == (array.shape, array.dtype)
        scale = size + np.linalg.norm(derivative)
        assert_close((derivative * step).sum(), (above - below) / 2, double, scale)


@pytest.mark.parametrize(
    ("seed", "dtype", "options"),
    [
        (0, np.float64, []),
        (1, np.complex128, ["--min-slices", 8]),
        (2, np.float32, ["--width", 3, "--no-simplify"]),
        (3, np.complex128, ["--min-slices", 4, "--precision", "wide"]),
        (4, np.complex64, ["--min-slices", 30]),
    ],
)
def test_networks(tnc, seed, dtype, options):
    rng = np.random.default_rng(seed)
    inputs = []
    while len(inputs) < 6:
        inputs, _, extents = random_network(rng)
    arrays = random_arrays(rng, inputs, extents, dtype)
    found = differentiate(tnc, *tnc.save_network(inputs, [], arrays), *options)
    check_network(rng, found, inputs, arrays, np.finfo(dtype).bits == 64)


@pytest.mark.parametrize(
    ("choices", "dtype", "options"),
    [
        ([2], np.complex128, []),
        ([2, 3, 4], np.float32, ["--min-slices", 4]),
        ([2], np.complex64, ["--target", "sunway-emulator"]),
    ],
)
def test_fused_stems(tnc, choices, dtype, options):
    rng = np.random.default_rng(len(choices))
    inputs, output, extents = random_stem(rng, choices, 1 << 14)
    inputs.append(output)
    arrays = random_arrays(rng, inputs, extents, dtype)
    files = tnc.save_network(inputs, [], arrays, ssa_path=left_to_right(len(inputs)))
    arguments = [*files, "--keep-tree", *options]
    assert "tn.fuse" in tnc(*arguments, "--gradient", "--emit", "fuse")
    found = differentiate(tnc, *arguments)
    check_network(rng, found, inputs, arrays, dtype == np.complex128)


def test_padding_stays_out_of_the_derivatives(tnc):
    rng = np.random.default_rng(0)
    a, b, c = (rng.random(shape) for shape in [(67, 131), (131, 59), (59, 67, 1)])
    arguments = ["--einsum", "ij,jk,kil->", *tnc.save_each([a, b, c])]
    assert "padded" in tnc(*arguments, "--gradient", "--emit", "fuse")
    found = differentiate(tnc, *arguments, "--gradient-by", "2,0")
    assert list(found) == ["value", "arr_0", "arr_2"]
    assert_close(found["arr_0"], (b @ c[..., 0]).T, True)
    assert_close(found["arr_2"], (a @ b).T[..., None], True)


def test_derivatives_are_printed_far_beyond_the_range_of_their_type(tnc):
    arrays = [np.float32([1e30, 2e30])] * 2 + [np.float32([[1e-30, 9], [9, 0]])]
    files = tnc.save_each(arrays)
    printed = tnc("run", "--einsum", "i,i,ii->", *files, "--gradient")
    names, _, numbers = np.char.rpartition(printed.splitlines(), " ").T
    assert list(names[[0, 1, 2, -2]]) == ["", "arr_0[0]", "arr_0[1]", "arr_2[1,0]"]
    expected = [1e30, 1, 0, 1, 0, 1e60, 0, 0, 4e60]
    assert list(map(float, numbers)) == pytest.approx(expected, rel=1e-6)


def apply(state, matrix, qubits):
    state = np.moveaxis(state, qubits, range(len(qubits)))
    state = (matrix @ state.reshape(len(matrix), -1)).reshape(state.shape)
    return np.moveaxis(state, range(len(qubits)), qubits)


class Circuit:
    def __init__(self, rng, qubits, angles):
        self.qubits = qubits
        self.gates = [("ry", "a + b", [qubit]) for qubit in range(qubits)]
        for angle in angles:
            name = pick(rng, list(GENERATORS))
            targets = sample(rng, range(qubits), len(GENERATORS[name]) // 2)
            self.gates.append((name, angle, targets))
        self.text = f"OPENQASM 3; qubit[{qubits}] q;\n"
        self.text += (
            "input float c; input float unused; input float a; input float b;\n"
        )
        for name, angle, targets in self.gates:
            self.text += f"{name}({angle}) {', '.join(f'q[{t}]' for t in targets)};\n"

    def simulate(self, c, _unused, a, b):
        state = np.zeros([2] * self.qubits, complex)
        state.flat[0] = 1
        for name, angle, targets in self.gates:
            rates, basis = np.linalg.eigh(GENERATORS[name])
            turn = np.exp(
                -1j * rates * eval(angle, FUNCTIONS | {"a": a, "b": b, "c": c})
            )
            state = apply(state, basis * turn @ basis.conj().T, targets)
        return state

    def expect(self, *values):
        state, energy = self.simulate(*values), 0
        for weight, factors in TERMS:
            changed = state
            for factor in factors.split():
                changed = apply(changed, PAULIS[factor[0]], [int(factor[1:])])
            energy += weight * np.vdot(state, changed).real
        return energy


def central_differences(function, values, step=1e-6):
    return np.array(
        [
            (function(*(values + shift)) - function(*(values - shift))) / (2 * step)
            for shift in step * np.eye(len(values))
        ]
    )


def write_parameters(tnc, sets):
    lines = ["c unused a b", *(" ".join(map(str, values)) for values in sets)]
    return ["--params", tnc.write("angles", "\n".join(lines))]


@pytest.mark.parametrize(
    "options", [["--precision", "double"], ["--min-slices", 4], ["--precision", "wide"]]
)
def test_expectations_for_each_line_of_angles(tnc, options):
    rng = np.random.default_rng(len(str(options)))
    circuit, sets = Circuit(rng, 4, ANGLES * 2), rng.uniform(0.2, 0.8, (3, 4))
    found = differentiate(
        tnc,
        tnc.write("circuit.qasm", circuit.text),
        *["--expect", OBSERVABLE, *write_parameters(tnc, sets), *options],
    )
    bound = 1e-7 if "--precision" in options else 1e-4
    values = [circuit.expect(*each) for each in sets]
    slopes = np.array([central_differences(circuit.expect, each) for each in sets])
    assert found["value"] == pytest.approx(values, abs=bound)
    assert found["gradient"] == pytest.approx(slopes, abs=bound)


def test_an_amplitude_from_parts_of_its_slices(tnc):
    rng = np.random.default_rng(5)
    circuit, values = Circuit(rng, 5, ANGLES * 3), rng.uniform(0.2, 0.8, 4)
    names = ["c", "unused", "a", "b"]
    arguments = [tnc.write("circuit.qasm", circuit.text), "--gradient"]
    arguments += ["--bitstring", "01101", "--min-slices", 8, "--precision", "double"]
    arguments += [f"--param={name}={values[i]}" for i, name in enumerate(names)]
    for part in range(2):
        tnc("run", *arguments, "--part", f"{part}/2", "--checkpoint", f"{part}.ckpt")

    def amplitude(*values):
        return circuit.simulate(*values)[0, 1, 1, 0, 1]

    expected = [amplitude(*values), *central_differences(amplitude, values)]
    for printed in tnc("run", *arguments), tnc("merge", "0.ckpt", "1.ckpt"):
        rows = [line.split() for line in printed.splitlines()]
        assert [row[0] for row in rows] == ["01101", *names]
        found = [complex(float(real), float(imaginary)) for _, real, imaginary in rows]
        assert found == pytest.approx(expected, abs=1e-7)


def list_chain(length):
    """A matrix that takes `length` small ones in turn, and is closed by another."""
    links = [[f"i{k}", f"i{k + 1}"] for k in range(length)]
    return [["row", "i0"], *links, ["row", f"i{length}"]]


def test_what_is_not_kept_is_computed_again(tnc):
    rng, inputs = np.random.default_rng(0), list_chain(40)
    turns = np.linalg.qr(rng.standard_normal((40, 2, 2)))[0]
    arrays = [rng.random((16, 2)), *turns, rng.random((16, 2))]
    files = tnc.save_network(inputs, [], arrays, ssa_path=left_to_right(len(inputs)))
    arguments = [*files, "--keep-tree"]
    loops = tnc(*arguments, "--gradient", "--emit", "loops")
    tight = loops.replace("#tn.gradient<", "#tn.gradient<kept_bytes = 1024")
    costs = [
        tnc.plan(tnc.write("chain.mlir", ir))["executed_cost"] for ir in (loops, tight)
    ]
    assert costs[0] < costs[1] < 2 * costs[0]
    found = differentiate(tnc, "chain.mlir", "--tensors", "values.npz")
    check_network(rng, found, inputs, arrays, True)


def test_memory_does_not_grow_with_the_length_of_a_chain(tnc):
    def plan(length, *options):
        inputs = list_chain(length)
        sizes = {f"i{k}": 2 for k in range(length + 1)} | {"row": 1 << 20}
        network = {"inputs": inputs, "output": [], "size_dict": sizes}
        network["ssa_path"] = left_to_right(len(inputs))
        return tnc.plan(
            tnc.write("chain.json", json.dumps(network)),
            "--keep-tree",
            "--cores",
            2,
            *options,
        )

    value, short = plan(50), plan(50, "--gradient")
    assert short["executed_cost"] < 4 * value["executed_cost"]
    assert plan(100, "--gradient")["peak_bytes"] < 1.1 * short["peak_bytes"]
    bound = int(0.6 * short["peak_bytes"])
    tight = plan(50, "--gradient", "--memory", bound)
    assert (tight["slices"], tight["peak_bytes"] <= bound) == (1, True)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (TURN, ["--param", "a=1", "--open", 0], "only a scalar has a gradient"),
        (TURN, ["--param", "a=1", "--samples", 2], "--gradient and --samples exclude"),
        (TURN, [], "the input 'a' has no value"),
        (TURN, ["--param", "a=1", "--gradient-by", 0], "there is no input 0"),
        ("1\n0 h 0\n", [], "no run-time angle"),
        (
            TURN.replace("(a)", "(sqrt(a))"),
            ["--param", "a=0"],
            "or its derivative is not",
        ),
    ],
)
def test_what_has_no_gradient_is_refused(tnc, text, options, message):
    status = 2 if "--samples" in options else 1
    file = tnc.write("circuit", text)
    assert message in tnc.fails("run", file, "--gradient", *options, status=status)
