"""Gradients and Qiskit's primitives in the Python package."""

import pickle

import numpy as np
import pytest
import qiskit
import tnc as package
from generators import random_array
from harness import BINARY, assert_close
from qiskit.circuit.library import real_amplitudes
from qiskit.primitives import StatevectorEstimator
from qiskit.quantum_info import SparsePauliOp, Statevector
from tnc.qiskit import EstimatorV2, SamplerV2

OBSERVABLE = SparsePauliOp(["IZX", "YYI", "III"], [0.5, -1.25, 2])


@pytest.fixture(autouse=True)
def environment(tnc, monkeypatch):
    for name, value in (tnc.environment | {"TNC_BINARY": str(BINARY)}).items():
        monkeypatch.setenv(name, value)


def test_value_and_grad_follows_the_order_of_qiskits_parameters():
    circuit = real_amplitudes(3, reps=3)
    first, *others = circuit.parameters
    energy = package.value_and_grad(circuit, OBSERVABLE, parameters={first: 0.25})
    assert energy.parameters == [each.name for each in others]

    def expect(angles):
        state = Statevector(circuit.assign_parameters([0.25, *angles]))
        return state.expectation_value(OBSERVABLE).real

    rng = np.random.default_rng(0)
    for function in energy, energy, pickle.loads(pickle.dumps(energy)):
        angles = rng.uniform(-3, 3, 11)
        value, gradient = function(angles)
        shifts = 1e-6 * np.eye(11)
        slopes = [(expect(angles + h) - expect(angles - h)) / 2e-6 for h in shifts]
        assert value == pytest.approx(expect(angles), abs=1e-12)
        assert gradient == pytest.approx(slopes, abs=1e-8)
    with pytest.raises(package.Error, match="must be 11 real numbers"):
        energy([1.0])


@pytest.mark.parametrize(
    ("equation", "shapes", "dtype"),
    [
        ("ij,jk,kl->li", [(3, 4), (4, 5), (5, 2)], np.complex128),
        ("b...aa, ...Bc,c", [(2, 3, 1, 4, 4), (5, 2, 3), (1,)], np.float64),
        ("i,->", [(3,), ()], np.float32),
    ],
)
def test_vjp(equation, shapes, dtype):
    rng = np.random.default_rng(0)
    arrays = [random_array(rng, shape, dtype) for shape in shapes]
    compiled = package.compile(equation, *arrays)
    cotangent = random_array(rng, compiled.result_shape, dtype)
    derivatives = compiled.vjp(cotangent, *arrays)
    for i, derivative in enumerate(derivatives):
        # The einsum is linear in each array.
        expected = [
            (cotangent * np.einsum(equation, *arrays[:i], unit, *arrays[i + 1 :])).sum()
            for unit in np.eye(arrays[i].size).reshape(-1, *shapes[i])
        ]
        assert_close(derivative, np.reshape(expected, shapes[i]), dtype != np.float32)
    last, first = compiled.vjp(cotangent, *arrays, by=[-1, 0])
    assert_close(last, derivatives[-1], dtype != np.float32)
    assert_close(first, derivatives[0], dtype != np.float32)


def test_pytorch_differentiates_a_compiled_einsum():
    torch = pytest.importorskip("torch")
    from tnc.torch import differentiable

    torch.manual_seed(0)
    shapes = [(2, 3), (3, 4), (4,)]
    kinds = [torch.complex128, torch.float64, torch.complex128]
    tensors = [torch.randn(s, dtype=k) for s, k in zip(shapes, kinds, strict=True)]
    for tensor in tensors[:2]:
        tensor.requires_grad_()
    compiled = package.compile("ij,jk,k->ik", *shapes, dtype=complex)
    assert torch.autograd.gradcheck(differentiable(compiled), tensors)


def test_the_estimator_broadcasts_as_qiskits_does():
    circuit = real_amplitudes(3, reps=1)
    angles = np.random.default_rng(0).uniform(-3, 3, (4, 6))
    pubs = [
        (circuit, [[OBSERVABLE], [SparsePauliOp("ZIX")]], angles),
        (circuit.assign_parameters(angles[0]), OBSERVABLE),
    ]
    ours, theirs = (
        kind().run(pubs).result() for kind in (EstimatorV2, StatevectorEstimator)
    )
    for found, expected in zip(ours, theirs, strict=True):
        assert_close(found.data.evs, expected.data.evs, True)
        assert np.array_equal(found.data.stds, expected.data.stds)


def test_the_sampler_fills_each_register():
    low, high = qiskit.ClassicalRegister(3, "low"), qiskit.ClassicalRegister(1, "high")
    circuit = qiskit.QuantumCircuit(qiskit.QuantumRegister(3), low, high)
    circuit.rx(qiskit.circuit.Parameter("turn"), 2)
    circuit.h(0)
    circuit.cx(0, 1)
    circuit.measure([2, 1, 0], [low[0], low[2], high[0]])
    pubs = [(circuit, [[0.0], [np.pi]], 200)]
    data = SamplerV2(seed=1).run(pubs).result()[0].data
    assert set(data.low[0].get_counts()) == {"000", "100"}
    assert set(data.low[1].get_counts()) == {"001", "101"}
    assert data.low.slice_bits(2) == data.high
    assert data.high[0] != data.high[1]
    assert SamplerV2(seed=1).run(pubs).result()[0].data.low == data.low
