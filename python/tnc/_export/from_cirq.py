"""Cirq's circuits. Gates and channels are handed over as their matrices."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import cirq
import numpy as np

from tnc._export.cirq_conditions import Records
from tnc._export.program import (
    MOST_DENSE_QUBITS,
    Program,
    Qubits,
    Statement,
    call,
    control,
    drop_noise,
    enclose,
    measure,
)
from tnc._tool import Error

# Past this width, a gate's decomposition is a smaller network than its matrix.
_MOST_QUBITS_AS_MATRIX = 3
# The widest gate without a decomposition whose matrix is asked for.
_MOST_QUBITS_UNDIVIDED = 10
# A decomposition is checked on a state vector.
_MOST_QUBITS_TO_CHECK = 20
# The gates whose matrices are formulas of angles, and the names of those.
_ANGLES = {
    cirq.EigenGate: ("exponent", "global_shift"),
    cirq.FSimGate: ("theta", "phi"),
    cirq.PhasedFSimGate: ("theta", "zeta", "chi", "gamma", "phi"),
    cirq.PhasedXPowGate: ("exponent", "phase_exponent", "global_shift"),
    cirq.PhasedXZGate: ("x_exponent", "z_exponent", "axis_phase_exponent"),
}


def _get_matrix(operation: Any) -> Any:
    matrix, gate = cirq.unitary(operation), operation.gate
    if type(gate).__module__.startswith("cirq."):
        for kind, names in _ANGLES.items():
            if isinstance(gate, kind):
                return drop_noise(matrix, [getattr(gate, name) for name in names])
    return matrix


def _find_lost_phase(operation: Any, parts: Iterable[Any]) -> float | None:
    """The phase by which the parts miss the gate; None if they miss it by more."""
    qubits = operation.qubits
    if any(set(part.qubits) - set(qubits) for part in parts):
        return None
    if len(qubits) > _MOST_QUBITS_TO_CHECK:
        return 0
    shape = (2,) * len(qubits)
    state = np.exp(2j * np.pi * np.random.default_rng(0).random(shape))

    def apply(operations: Iterable[Any]) -> Any:
        start = cirq.ApplyUnitaryArgs(state.copy(), state.copy(), range(len(qubits)))
        return cirq.apply_unitaries(operations, qubits, start).ravel()

    found = apply(parts)
    if len(qubits) <= MOST_DENSE_QUBITS:
        wanted = cirq.unitary(operation) @ state.ravel()
    else:
        wanted = apply([operation])
    phase = float(np.angle(np.vdot(found, wanted)))
    if abs(found * np.exp(1j * phase) - wanted).max() > 1e-12:
        return None
    return phase if abs(phase) > 1e-15 else 0


class _Exporter:
    def __init__(self, circuit: Any, as_reported: bool) -> None:
        self.program = Program()
        self.places = {qubit: i for i, qubit in enumerate(sorted(circuit.all_qubits()))}
        self.as_reported = as_reported
        self.num_bits = 0
        self.records = Records()
        # The qubits that are flipped, to show a measurement that is reported inverted.
        self.flipped: set[int] = set()

    def convert_all(self, operations: Iterable[Any]) -> Iterator[Statement]:
        for operation in operations:
            yield from self._convert(operation.untagged)

    def _convert(self, operation: Any) -> Iterator[Statement]:
        gate, qubits = operation.gate, [self.places[q] for q in operation.qubits]
        if isinstance(gate, cirq.MeasurementGate):
            yield from self._convert_measurement(gate, qubits)
        elif isinstance(operation, cirq.CircuitOperation):
            if operation.repeat_until:
                raise Error("a loop on a measured bit is not supported")
            yield from self.convert_all(operation.mapped_circuit().all_operations())
        elif type(gate) not in (cirq.IdentityGate, cirq.WaitGate):
            for qubit in qubits:
                yield from self._set_flipped(qubit, False)
            yield from self._convert_change(operation, qubits)

    def _convert_change(self, operation: Any, qubits: Qubits) -> Iterator[Statement]:
        gate = operation.gate
        if isinstance(operation, cirq.ClassicallyControlledOperation):
            tests = sorted(map(self.records.spell, operation.classical_controls))
            inner = operation._sub_operation
            yield from enclose(f"if ({' && '.join(tests)})", self.convert_all([inner]))
        elif isinstance(gate, cirq.PauliMeasurementGate):
            yield from self.convert_all(cirq.decompose_once(operation))
        elif isinstance(gate, cirq.ResetChannel):
            yield call("reset", qubits)
        elif isinstance(gate, cirq.StatePreparationChannel):
            yield call("reset", qubits)
            yield from self.program.prepare(gate.state, qubits)
        elif not cirq.has_unitary(operation):
            yield self._convert_channel(operation, qubits)
        elif isinstance(operation, cirq.ControlledOperation):
            yield from self._convert_controlled(
                operation.sub_operation, operation.control_values, qubits
            )
        elif isinstance(gate, cirq.ControlledGate):
            inner = gate.sub_gate.on(*operation.qubits[gate.num_controls() :])
            yield from self._convert_controlled(inner, gate.control_values, qubits)
        else:
            yield from self._convert_unitary(operation, qubits)

    def _convert_channel(self, operation: Any, qubits: Qubits) -> Statement:
        if cirq.is_measurement(operation):
            raise Error(f"{operation!r} records its outcome, which is not supported")
        operators = cirq.kraus(operation, None)
        if operators is None:
            raise Error(f"{operation!r} is no gate or channel with known parameters")
        return self.program.apply_channel(operators, qubits)

    def _set_flipped(self, qubit: int, is_flipped: bool) -> Iterator[Statement]:
        if (qubit in self.flipped) != is_flipped:
            self.flipped ^= {qubit}
            yield call("x", [qubit])

    def _convert_measurement(self, gate: Any, qubits: Qubits) -> Iterator[Statement]:
        if gate.confusion_map:
            raise Error(
                f"the confusion map of '{gate.key}' is not supported; put a channel "
                "before the measurement"
            )
        bits = range(self.num_bits, self.num_bits + len(qubits))
        masks = list(map(bool, gate.full_invert_mask()))
        for qubit, bit, mask in zip(qubits, bits, masks, strict=True):
            yield from self._set_flipped(qubit, self.as_reported and mask)
            yield measure(qubit, bit)
        self.records.add(gate.key, bits, [m and not self.as_reported for m in masks])
        self.num_bits = bits.stop

    def _convert_controlled(
        self, inner: Any, values: Any, qubits: Qubits
    ) -> Iterator[Statement]:
        """The cases exclude each other, so the gate is applied once for each."""
        gates = list(self.convert_all([inner]))
        controls = qubits[: len(qubits) - len(inner.qubits)]
        if isinstance(values, cirq.ProductOfSums):
            # A control that takes either value is none.
            choices = [set(map(int, choice)) for choice in values]
            needed = [len(choice) == 1 for choice in choices]
            controls = list(itertools.compress(controls, needed))
            cases = {tuple(map(min, itertools.compress(choices, needed)))}
        else:
            cases = {tuple(map(int, case)) for case in values.expand()}
        for case in sorted(cases):
            yield from control(gates, controls, case)

    def _convert_unitary(self, operation: Any, qubits: Qubits) -> Iterator[Statement]:
        is_given = isinstance(operation.gate, cirq.MatrixGate)
        if len(qubits) > _MOST_QUBITS_AS_MATRIX and not is_given:
            parts = cirq.decompose_once(operation, None)
            phase = None if parts is None else _find_lost_phase(operation, parts)
            if phase is not None:
                yield from self.convert_all(parts)
                if phase:
                    yield call("gphase", (), phase)
                return
            if len(qubits) > _MOST_QUBITS_UNDIVIDED:
                raise Error(
                    f"{operation!r} is too wide for a matrix, and has no exact "
                    "decomposition on its own qubits"
                )
        yield self.program.apply(_get_matrix(operation), qubits)


def export_cirq(
    circuit: Any, parameters: Mapping[str, Any], *, as_reported: bool = False
) -> str:
    """With `as_reported`, qubits end flipped where their measurements are inverted."""
    if any(map(np.ndim, parameters.values())):
        raise Error("a Cirq circuit takes one value for each parameter")
    for qubit in circuit.all_qubits():
        if qubit.dimension != 2:
            raise Error(f"{qubit!r} is not a qubit")
    exporter = _Exporter(circuit, as_reported)
    resolved = cirq.resolve_parameters(circuit.unfreeze(), dict(parameters))
    statements = list(exporter.convert_all(resolved.all_operations()))
    # As in Cirq's own export. An observable may then use these names.
    names = ", ".join(re.sub(r"[^\w(), .-]", "_", str(q)) for q in exporter.places)
    return exporter.program.spell(
        statements,
        len(exporter.places),
        exporter.num_bits,
        preamble=[f"// Qubits: [{names}]"],
    )
