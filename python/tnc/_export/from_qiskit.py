"""Qiskit's circuits. A gate is known by its class, since any gate may have any name."""

import math
import numbers
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import qiskit.circuit as qc
from qiskit.circuit import library
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import Choi, Clifford, SparseObservable
from qiskit.synthesis import LieTrotter

from tnc._export.channels import factor_choi
from tnc._export.evolution import Term, TooWideError, evolve
from tnc._export.expressions import spell_expression
from tnc._export.program import (
    MOST_DENSE_QUBITS,
    Angle,
    Program,
    Qubits,
    Statement,
    call,
    control,
    drop_noise,
    enclose,
    get_bits,
    invert,
    measure,
)
from tnc._export.qiskit_classical import ClassicalSpeller
from tnc._tool import Error

_STANDARD_GATES = {
    library.GlobalPhaseGate: "gphase",
    library.IGate: "id",
    library.XGate: "x",
    library.YGate: "y",
    library.ZGate: "z",
    library.HGate: "h",
    library.SGate: "s",
    library.SdgGate: "sdg",
    library.TGate: "t",
    library.TdgGate: "tdg",
    library.SXGate: "sx",
    library.SXdgGate: "sxdg",
    library.PhaseGate: "p",
    library.U1Gate: "p",
    library.RXGate: "rx",
    library.RYGate: "ry",
    library.RZGate: "rz",
    library.RXXGate: "rxx",
    library.RZZGate: "rzz",
    library.SwapGate: "swap",
    qc.Reset: "reset",
}
_CLASSICAL_OPERATIONS = (qc.IfElseOp, qc.SwitchCaseOp, qc.WhileLoopOp, qc.Store)
# Past this width, the definition of one of Qiskit's gates is a smaller network.
_MOST_QUBITS_AS_MATRIX = 3
_MOST_UNROLLED_GATES = 10_000_000


def _get_class(operation: Any) -> type:
    return getattr(operation, "base_class", type(operation))


def _is_qiskits(operation: Any) -> bool:
    return _get_class(operation).__module__.startswith("qiskit.")


def _is_symbolic(value: object) -> bool:
    return isinstance(value, qc.ParameterExpression) and bool(value.parameters)


def _is_plain_control(gate: Any) -> bool:
    """Whether the gate is no more than its base gate under controls."""
    return (
        isinstance(gate, qc.ControlledGate)
        and _is_qiskits(gate)
        and gate.base_gate is not None
        and gate.num_ctrl_qubits + gate.base_gate.num_qubits == gate.num_qubits
        # Assigning parameters does not reach the definition of a base gate.
        and not (_get_class(gate.base_gate) is qc.Gate and gate.params)
    )


def _find_matrix(gate: Any) -> Any:
    """The gate's own matrix, unless it has none or its definition serves better."""
    if not hasattr(gate, "__array__") or any(map(_is_symbolic, gate.params)):
        return None
    is_given = isinstance(gate, library.UnitaryGate | library.HamiltonianGate)
    is_formula = _is_qiskits(gate) and not is_given
    widest = _MOST_QUBITS_AS_MATRIX if is_formula else MOST_DENSE_QUBITS
    if not is_given and gate.num_qubits > widest and gate.definition is not None:
        return None
    if is_formula and all(isinstance(p, numbers.Real) for p in gate.params):
        return drop_noise(gate.to_matrix(), gate.params)
    return gate.to_matrix()


def _find_kraus_operators(operation: Any) -> Any:
    if _get_class(operation) is qc.Instruction and operation.name == "kraus":
        return operation.params
    # Aer's own definition of its error leaves out the weakest operators.
    if (error := getattr(operation, "_quantum_error", None)) is not None:
        return factor_choi(Choi(error.to_quantumchannel()).data)
    return None


def _permute(pattern: Sequence[int], qubits: Qubits) -> Iterator[Statement]:
    held = list(range(len(qubits)))
    for place, wanted in enumerate(pattern):
        if (other := held.index(wanted, place)) != place:
            held[place], held[other] = held[other], held[place]
            yield call("swap", [qubits[place], qubits[other]])


class _Exporter:
    """Qiskit's first qubit is the least significant, so matrices take them reversed."""

    def __init__(self, circuit: Any) -> None:
        self.program = Program()
        self.classical = ClassicalSpeller()
        self.inputs = {
            parameter: f"input_{i}" for i, parameter in enumerate(circuit.parameters)
        }
        self.loop_variables: set[Any] = set()
        self.used_inputs: set[Any] = set()
        # The qubits that are still known to be 0.
        self.fresh = set(range(circuit.num_qubits))

    def spell_angle(self, value: Any) -> Angle:
        if not _is_symbolic(value):
            if not math.isfinite(number := float(value)):
                raise Error(f"an angle is {number}")
            return number
        if strays := value.parameters - self.inputs.keys():
            raise Error(
                f"a gate uses '{strays.pop()}', which its circuit does not list"
            )
        self.used_inputs |= value.parameters
        return spell_expression(value, self.inputs)

    def convert_circuit(
        self, circuit: Any, qubits: Qubits, bits: Sequence[int] = ()
    ) -> Iterator[Statement]:
        places = dict(zip(circuit.qubits, qubits, strict=True))
        places.update(zip(circuit.clbits, bits, strict=False))
        if phase := self.spell_angle(circuit.global_phase):
            yield call("gphase", (), phase)
        for instruction in circuit.data:
            operation = instruction.operation
            own_qubits = [places[qubit] for qubit in instruction.qubits]
            own_bits = [places[bit] for bit in instruction.clbits]
            for statement in (
                self._convert_classical(operation, own_qubits, own_bits, places)
                if isinstance(operation, _CLASSICAL_OPERATIONS)
                else self.convert(operation, own_qubits, own_bits)
            ):
                if statement.head != "reset":
                    self.fresh.difference_update(statement.qubits)
                yield statement

    def convert(
        self, operation: Any, qubits: Qubits, bits: Sequence[int] = ()
    ) -> Iterator[Statement]:
        kind = _get_class(operation)
        if name := _STANDARD_GATES.get(kind):
            yield call(name, qubits, *map(self.spell_angle, operation.params))
        elif kind in (library.UGate, library.U3Gate, library.CUGate):
            yield from self._convert_u(operation, qubits)
        elif kind is qc.Measure:
            yield measure(qubits[0], bits[0])
        elif kind is qc.ForLoopOp:
            yield from self._convert_loop(operation, qubits, bits)
        elif kind is qc.BoxOp:
            # The reader decides which annotations may be ignored.
            for annotation in getattr(operation, "annotations", ()):
                yield Statement("@" + re.sub(r"\W", ".", annotation.namespace), (), "")
            yield from self.convert_circuit(operation.blocks[0], qubits, bits)
        elif kind is qc.AnnotatedOperation:
            yield from self._convert_annotated(operation, qubits)
        elif kind is Clifford:
            yield from self.convert_circuit(operation.to_circuit(), qubits)
        elif kind not in (qc.Barrier, qc.Delay):
            yield from self._convert_gate(operation, qubits, bits)

    def _convert_classical(
        self,
        operation: Any,
        qubits: Qubits,
        bits: Sequence[int],
        places: Mapping[Any, int],
    ) -> Iterator[Statement]:
        def convert_block(head: str, block: Any) -> Iterator[Statement]:
            return enclose(head, self.convert_circuit(block, qubits, bits))

        if isinstance(operation, qc.Store):
            target = self.classical.spell_target(operation.lvalue, places)
            yield Statement(
                f"{target} = {self.classical.spell(operation.rvalue, places)}"
            )
        elif isinstance(operation, qc.SwitchCaseOp):
            yield Statement(
                f"switch ({self.classical.spell(operation.target, places)})", (), " {"
            )
            for labels, block in operation.cases_specifier():
                if any(label is qc.CASE_DEFAULT for label in labels):
                    yield from convert_block("default", block)
                else:
                    values = ", ".join(str(int(label)) for label in labels)
                    yield from convert_block(f"case {values}", block)
            yield Statement("}", (), "")
        else:
            condition = self.classical.spell(operation.condition, places)
            heads = [f"if ({condition})", "else"]
            if isinstance(operation, qc.WhileLoopOp):
                self.fresh.difference_update(qubits)
                heads = [f"while ({condition})"]
            for head, block in zip(heads, operation.blocks, strict=False):
                yield from convert_block(head, block)

    def _convert_gate(
        self, gate: Any, qubits: Qubits, bits: Sequence[int]
    ) -> Iterator[Statement]:
        kind = _get_class(gate)
        if _is_plain_control(gate):
            count = gate.num_ctrl_qubits
            base = self._convert_whole(gate.base_gate, qubits[count:])
            values = reversed(get_bits(gate.ctrl_state, count))
            yield from control(base, qubits[:count], values)
        elif kind is library.PauliEvolutionGate:
            yield from self._convert_evolution(gate, qubits)
        elif kind is library.PermutationGate:
            yield from _permute(gate.pattern, qubits)
        elif kind is library.DiagonalGate:
            yield from self.program.apply_diagonal(gate.params, qubits[::-1])
        elif self._prepares_fresh_qubits(gate, qubits):
            yield from self.program.prepare(gate.params, qubits[::-1])
        elif (operators := _find_kraus_operators(gate)) is not None:
            yield self.program.apply_channel(operators, qubits[::-1])
        elif (matrix := _find_matrix(gate)) is not None:
            yield self.program.apply(matrix, qubits[::-1])
        elif (definition := getattr(gate, "definition", None)) is not None:
            yield from self.convert_circuit(definition, qubits, bits)
        else:
            raise Error(
                f"'{gate.name}' has neither a matrix, Kraus operators nor a definition"
            )

    def _convert_whole(self, gate: Any, qubits: Qubits) -> list[Statement]:
        """For a gate that is modified, so that all its columns matter."""
        self.fresh.difference_update(qubits)
        return list(self.convert(gate, qubits))

    def _prepares_fresh_qubits(self, gate: Any, qubits: Qubits) -> bool:
        return (
            _get_class(gate) is library.StatePreparation
            and not gate._inverse
            and len(gate.params) == 2 ** len(qubits)
            and self.fresh.issuperset(qubits)
        )

    def _convert_u(self, gate: Any, qubits: Qubits) -> list[Statement]:
        """A fourth angle is a phase, which the base of a controlled CUGate has too."""
        angles = list(map(self.spell_angle, gate.params))
        gates = [call("u", qubits[-1:], *angles[:3])]
        gates += [call("gphase", (), phase) for phase in angles[3:]]
        values = [gate.ctrl_state] if len(qubits) == 2 else []
        return control(gates, qubits[:-1], values)

    def _convert_loop(
        self, loop: Any, qubits: Qubits, bits: Sequence[int]
    ) -> Iterator[Statement]:
        values, variable, body = loop.params
        if not isinstance(values, Sequence):
            raise Error("the values of a loop must be known before the circuit runs")
        self.loop_variables.add(variable)
        if variable not in set(body.parameters):
            self.fresh.difference_update(qubits)
            head = f"for int turn in [1:{len(values)}]"
            yield from enclose(head, self.convert_circuit(body, qubits, bits))
            return
        if len(values) * len(body.data) > _MOST_UNROLLED_GATES:
            raise Error(f"a loop has more than {_MOST_UNROLLED_GATES:,} gates")
        for value in values:
            turn = body.assign_parameters({variable: float(value)})
            yield from self.convert_circuit(turn, qubits, bits)

    def _convert_annotated(self, operation: Any, qubits: Qubits) -> list[Statement]:
        """Each control modifier puts its qubits before those that the gate has."""
        first = len(qubits) - operation.base_op.num_qubits
        gates = self._convert_whole(operation.base_op, qubits[first:])
        for modifier in operation.modifiers:
            if isinstance(modifier, qc.InverseModifier):
                gates = invert(gates)
            elif isinstance(modifier, qc.PowerModifier):
                power = float(modifier.power)
                gates = [self.program.raise_to(power, gates, qubits[first:])]
            else:
                count = modifier.num_ctrl_qubits
                first -= count
                values = reversed(get_bits(modifier.ctrl_state, count))
                gates = control(gates, qubits[first : first + count], values)
        return gates

    def _convert_evolution(self, gate: Any, qubits: Qubits) -> list[Statement]:
        parts = gate.operator if isinstance(gate.operator, list) else [gate.operator]
        terms = [
            Term(
                float(coefficient.real),
                {qubits[i]: own for i, own in zip(places, letters, strict=True)},
            )
            for part in parts
            for letters, places, coefficient in SparseObservable(part).to_sparse_list()
        ]
        try:
            return evolve(self.program, terms, self.spell_angle(gate.time))
        except TooWideError:
            cause = (
                "a PauliEvolutionGate cannot be applied exactly, since terms that do "
                f"not commute link more than {MOST_DENSE_QUBITS} qubits"
            )
        if type(gate.synthesis) is LieTrotter and gate.synthesis.reps == 1:
            raise Error(
                f"{cause}; to accept a product formula, put the gate's `definition` "
                "in its place"
            )
        message = f"tnc: warning: {cause}; its `synthesis` approximates it"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        return list(self.convert_circuit(gate.definition, qubits))


def export_qiskit(circuit: Any) -> tuple[str, dict[str, str]]:
    """Also returns the name in the text for each parameter's own."""
    for variable in circuit.iter_input_vars():
        raise Error(f"the input variable '{variable.name}' has no value")
    exporter = _Exporter(circuit)
    qubits, bits = range(circuit.num_qubits), range(circuit.num_clbits)
    try:
        statements = list(exporter.convert_circuit(circuit, qubits, bits))
    except QiskitError as error:
        raise Error(f"Qiskit cannot expand a gate: {error}") from error
    # Qiskit lists the variables of loops among the parameters.
    bound = exporter.loop_variables - exporter.used_inputs
    names = {
        own.name: name for own, name in exporter.inputs.items() if own not in bound
    }
    variables = exporter.classical.declare_variables()
    text = exporter.program.spell(
        statements, len(qubits), len(bits), names.values(), variables
    )
    return text, names
