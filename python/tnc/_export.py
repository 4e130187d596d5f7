"""Writes the circuits of Qiskit and Cirq as OpenQASM 3, global phase included.

Each library is imported only once one of its circuits is at hand.
"""

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tnc._tool import Error

# Qiskit's exporter writes any other gate as a definition, without its phase.
_STANDARD_GATES = [
    *("id", "p", "x", "y", "z", "h", "s", "sdg", "t", "tdg", "sx", "rx", "ry", "rz"),
    *("u", "cx", "cy", "cz", "cp", "crx", "cry", "crz", "ch", "swap", "ccx", "cswap"),
]
# The phase of a decomposition is found from its whole matrix.
_MOST_QUBITS_TO_COMPARE = 8


def export_qiskit(circuit: Any) -> tuple[str, dict[str, str]]:
    """Also returns the name in the text for each parameter's own."""
    import qiskit
    import qiskit.qasm3

    names = {old.name: f"input_{i}" for i, old in enumerate(circuit.parameters)}
    flat = qiskit.QuantumCircuit(circuit.num_qubits, circuit.num_clbits)
    renamed = [qiskit.circuit.Parameter(name) for name in names.values()]
    flat.compose(circuit.assign_parameters(renamed), inplace=True)
    flat = qiskit.transpile(flat, basis_gates=_STANDARD_GATES, optimization_level=0)
    if flat.global_phase != 0:
        phase = qiskit.QuantumCircuit(1)
        for _ in range(2):
            phase.p(flat.global_phase, 0)
            phase.x(0)
        # The exporter drops the attribute, and keeps these four gates.
        flat.compose(phase, [0], front=True, inplace=True)
    return qiskit.qasm3.dumps(flat, disable_constants=True), names


def _spell_one_qubit(matrix: NDArray[Any], qubit: str) -> str:
    phase = np.angle(np.linalg.det(matrix)) / 2
    lower, corner = matrix[1] * np.exp(-1j * phase)
    theta = 2 * math.atan2(abs(lower), abs(corner))
    total, difference = np.angle(corner), np.angle(lower)
    angles = f"{theta}, {total + difference}, {total - difference}"
    return f"U({angles}) {qubit}; gphase({phase - total});"


def _spell_diagonal(matrix: NDArray[Any], first: str, second: str) -> str:
    a, b, c, d = np.angle(np.diag(matrix))
    return (
        f"gphase({a}); p({c - a}) {first}; p({b - a}) {second}; "
        f"cp({a + d - b - c}) {first}, {second};"
    )


def _spell_operation(operation: Any, names: Mapping[Any, str]) -> Iterator[str]:
    import cirq

    qubits = [names[qubit] for qubit in operation.qubits]
    if isinstance(operation.gate, cirq.MeasurementGate):
        yield from (f"measure {qubit};" for qubit in qubits)
        return
    if not cirq.has_unitary(operation) or set(cirq.qid_shape(operation)) - {2}:
        raise Error(f"{operation!r} is not a unitary gate on qubits with known angles")
    if word := {cirq.CNOT: "cx", cirq.SWAP: "swap", cirq.CCX: "ccx"}.get(
        operation.gate if isinstance(operation.gate, cirq.EigenGate) else None
    ):
        yield f"{word} {', '.join(qubits)};"
        return
    if len(qubits) > _MOST_QUBITS_TO_COMPARE:
        for part in cirq.decompose_once(operation):
            yield from _spell_operation(part, names)
        return

    matrix = cirq.unitary(operation)
    if not qubits:
        yield f"gphase({np.angle(matrix[0, 0])});"
    elif len(qubits) == 1:
        yield _spell_one_qubit(matrix, *qubits)
    elif len(qubits) == 2 and cirq.is_diagonal(matrix, atol=1e-15):
        yield _spell_diagonal(matrix, *qubits)
    else:
        if len(qubits) == 2:
            parts = cirq.two_qubit_matrix_to_cz_operations(
                *operation.qubits, matrix, allow_partial_czs=True, atol=1e-12
            )
        else:
            parts = cirq.decompose_once(operation, None) or list(
                cirq.flatten_to_ops(
                    cirq.quantum_shannon_decomposition(operation.qubits, matrix)
                )
            )
        for part in parts:
            yield from _spell_operation(part, names)
        product = cirq.Circuit(parts).unitary(qubit_order=operation.qubits)
        yield f"gphase({np.angle(np.vdot(product, matrix))});"


def export_cirq(circuit: Any, parameters: Mapping[str, Any]) -> str:
    import cirq

    if any(map(np.ndim, parameters.values())):
        raise Error("a Cirq circuit takes one value for each parameter")
    names = {qubit: f"q[{i}]" for i, qubit in enumerate(sorted(circuit.all_qubits()))}
    resolved = cirq.resolve_parameters(circuit.unfreeze(), dict(parameters))
    lines = ["OPENQASM 3;", f"qubit[{len(names)}] q;"]
    unrolled = cirq.unroll_circuit_op(resolved, deep=True, tags_to_check=None)
    for operation in unrolled.all_operations():
        lines += _spell_operation(operation, names)
    return "\n".join(lines)
