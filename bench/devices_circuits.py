"""Seeded random circuits with noise, or with measurements, resets and conditions.

Each ends with a gate on every qubit, so that none of its measurements is a final one.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import cirq
import numpy as np
import qiskit
import sympy
from qiskit.circuit.classical import expr
from qiskit.quantum_info import Kraus, random_quantum_channel, random_unitary
from qiskit_aer import noise

STEPS = 8
# Few enough that Aer's shots meet every outcome that is not rare.
MEASUREMENTS = 3


Option = TypeVar("Option")


def _pick(rng: np.random.Generator, options: list[Option]) -> Option:
    return options[int(rng.integers(len(options)))]


def _make_aer_error(rng: np.random.Generator) -> noise.QuantumError | Kraus:
    p = rng.uniform(0, 0.5)
    makers: list[Callable[[], Any]] = [
        lambda: noise.depolarizing_error(p, 1),
        lambda: noise.depolarizing_error(p, 2),
        lambda: noise.pauli_error([("XZ", p), ("II", 1 - p)]),
        lambda: noise.amplitude_damping_error(p, rng.random()),
        lambda: noise.phase_damping_error(p),
        lambda: noise.reset_error(p, 0.1),
        lambda: noise.thermal_relaxation_error(1, rng.uniform(0.5, 2), p),
        lambda: Kraus(random_quantum_channel(4, rank=3, seed=rng)),
    ]
    return _pick(rng, makers)()


def make_qiskit(seed: int, *, is_dynamic: bool) -> qiskit.QuantumCircuit:
    rng = np.random.default_rng(seed)
    width = 2 + seed % 3
    circuit = qiskit.QuantumCircuit(width, MEASUREMENTS if is_dynamic else 0)
    measured = 0

    def choose(count: int) -> list[int]:
        return [int(qubit) for qubit in rng.permutation(width)[:count]]

    def add_gate() -> None:
        circuit.unitary(random_unitary(4, seed=rng), choose(2))

    for step in range(STEPS):
        add_gate()
        if not is_dynamic:
            error = _make_aer_error(rng)
            circuit.append(error.to_instruction(), choose(error.num_qubits))
        elif measured < MEASUREMENTS and (step == 0 or rng.random() < 0.4):
            circuit.measure(choose(1), measured)
            measured += 1
        elif rng.random() < 0.3:
            circuit.reset(choose(1))
        else:
            bits, value = circuit.cregs[0], int(rng.integers(2**measured))
            condition = _pick(
                rng,
                [
                    (bits, value),
                    (bits[rng.integers(measured)], value % 2),
                    expr.less(bits, value),
                    expr.logic_or(expr.bit_xor(bits[0], bits[1]), bits[2]),
                ],
            )
            with circuit.if_test(condition) as otherwise:
                add_gate()
            with otherwise:
                _pick(rng, [circuit.reset, circuit.h])(choose(1))
    circuit.s(range(width))
    return circuit


def _make_cirq_channel(rng: np.random.Generator) -> cirq.Gate:
    p = rng.uniform(0, 0.5)
    return _pick(
        rng,
        [
            cirq.depolarize(p),
            cirq.depolarize(p, n_qubits=2),
            cirq.asymmetric_depolarize(p, 0.1, 0.2),
            cirq.amplitude_damp(p),
            cirq.generalized_amplitude_damp(p, 0.3),
            cirq.phase_damp(p),
            cirq.bit_flip(p).controlled(),
            cirq.ISWAP.with_probability(p),
        ],
    )


def make_cirq(seed: int, *, is_dynamic: bool) -> cirq.Circuit:
    rng = np.random.default_rng(seed)
    qubits = cirq.GridQubit.rect(1, 2 + seed % 3, top=1)
    circuit = cirq.Circuit()
    keys: list[str] = []

    def place(gate: cirq.Gate) -> cirq.Operation:
        chosen = rng.permutation(len(qubits))[: cirq.num_qubits(gate)]
        return gate.on(*(qubits[i] for i in chosen))

    def make_gate() -> cirq.Operation:
        return place(cirq.MatrixGate(random_unitary(4, seed=rng).data))

    for step in range(STEPS):
        circuit.append(make_gate())
        if not is_dynamic:
            circuit.append(place(_make_cirq_channel(rng)))
        elif len(keys) < 2 and (step == 0 or rng.random() < 0.4):
            keys.append(f"m{step}")
            mask = tuple(bool(bit) for bit in rng.integers(2, size=len(keys)))
            circuit.append(place(cirq.MeasurementGate(len(mask), keys[-1], mask)))
        elif rng.random() < 0.3:
            circuit.append(place(cirq.ResetChannel()))
        else:
            first, last = sympy.Symbol(keys[0]), sympy.Symbol(keys[-1])
            condition = _pick(rng, [keys[-1], sympy.Eq(last, 1), last + first > 1])
            circuit.append(make_gate().with_classical_controls(condition))
    return circuit + cirq.Moment(cirq.S.on_each(qubits))
