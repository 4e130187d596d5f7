"""OpenQASM 3 statements, and the text of a program made of them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tnc._export.channels import reduce_operators
from tnc._tool import Error

Qubits = Sequence[int]
# A number, or the text of an expression.
Angle = float | str

# The widest matrix that is computed; one that the user gives may be wider.
MOST_DENSE_QUBITS = 8
# Larger states and diagonals are split into controlled blocks of this width.
_BLOCK_QUBITS = 5


class Statement(NamedTuple):
    head: str
    qubits: Qubits = ()
    end: str = ";"

    def spell(self, qubit_format: str) -> str:
        operands = ", ".join(map(qubit_format.format, self.qubits))
        return f"{self.head} {operands}".rstrip() + self.end


def call(name: str, qubits: Qubits, *angles: Angle) -> Statement:
    return Statement(
        f"{name}({', '.join(map(str, angles))})" if angles else name, qubits
    )


def measure(qubit: int, bit: int) -> Statement:
    return Statement(f"c[{bit}] = measure", [qubit])


def spell_bits(bits: Iterable[int]) -> str:
    """Classical bits as a number, of which the first is the least significant."""
    return f"c[{{{', '.join(map(str, bits))}}}]"


def enclose(head: str, body: Iterable[Statement]) -> Iterator[Statement]:
    yield Statement(f"{head} {{", (), "")
    yield from body
    yield Statement("}", (), "")


def invert(gates: Sequence[Statement]) -> list[Statement]:
    return [Statement(f"inv @ {gate.head}", gate.qubits) for gate in reversed(gates)]


def control(
    gates: Iterable[Statement], qubits: Qubits, values: Iterable[int]
) -> list[Statement]:
    prefix = "".join("ctrl @ " if value else "negctrl @ " for value in values)
    return [Statement(prefix + gate.head, [*qubits, *gate.qubits]) for gate in gates]


def get_bits(number: int, count: int) -> list[int]:
    """The most significant first."""
    return [number >> place & 1 for place in reversed(range(count))]


def drop_noise(matrix: ArrayLike, angles: Iterable[float]) -> NDArray[Any]:
    """Clears the likes of cos(pi/2) from the matrix of a library's gate.

    Only a gate with a small angle has entries that are truly so small.
    """
    cleared = np.array(matrix, dtype=complex)
    if not any(0 < abs(angle) < 1e-3 for angle in angles):
        for part in (cleared.real, cleared.imag):
            part[abs(part) < 1e-15] = 0
    return cleared


def _spell_matrix(matrix: NDArray[Any]) -> str:
    rows = (
        ", ".join(f"{z.real}{z.imag:+}im" if z.imag else str(z.real) for z in row)
        for row in matrix.tolist()
    )
    return f"[[{'], ['.join(rows)}]]"


def _complete(state: NDArray[Any]) -> NDArray[Any]:
    """A unitary whose first column is exactly the unit vector `state`."""
    phase = np.exp(1j * np.angle(state[0]))
    normal = state.copy()
    normal[0] += phase
    unitary: NDArray[Any] = np.eye(len(state)) - np.outer(normal, normal.conj()) / abs(
        normal[0]
    )
    unitary[:, 0] = state
    return unitary


class Program:
    """Keeps the definitions that statements refer to.

    In every matrix and vector, the first qubit is the most significant.
    """

    def __init__(self) -> None:
        self._definitions: list[str] = []
        self._matrix_names: dict[bytes, str] = {}

    def _define(self, width: int, body: Iterable[Statement]) -> str:
        name = f"gate_{len(self._definitions)}"
        lines = [Statement(f"gate {name}", range(width), " {"), *body]
        self._definitions.append(
            "".join(line.spell("a{}") + "\n" for line in lines) + "}"
        )
        return name

    def apply(self, matrix: ArrayLike, qubits: Qubits) -> Statement:
        entries = np.asarray(matrix, dtype=complex)
        if not np.isfinite(entries).all():
            raise Error("a gate's matrix holds NaN or infinity")
        if not qubits:
            return call("gphase", (), float(np.angle(entries.item())))
        key = entries.tobytes()
        if key not in self._matrix_names:
            pragma = f"#pragma braket unitary({_spell_matrix(entries)})"
            self._matrix_names[key] = self._define(
                len(qubits), [Statement(pragma, range(len(qubits)), "")]
            )
        return Statement(self._matrix_names[key], qubits)

    def apply_channel(
        self, operators: Sequence[ArrayLike], qubits: Qubits
    ) -> Statement:
        matrices = reduce_operators(operators)
        if not np.isfinite(matrices).all():
            raise Error("a Kraus operator holds NaN or infinity")
        key = b"channel %d " % len(qubits) + np.array(matrices).tobytes()
        if key not in self._matrix_names:
            name = self._matrix_names[key] = f"channel_{len(self._definitions)}"
            places = range(len(qubits))
            pragma = (
                f"#pragma braket noise kraus({', '.join(map(_spell_matrix, matrices))})"
            )
            self._definitions.append(
                Statement(f"def {name}(", places, ") {\n").spell("qubit a{}")
                + Statement(pragma, places, "\n}").spell("a{}")
            )
        return Statement(f"{self._matrix_names[key]}(", qubits, ");")

    def apply_diagonal(self, diagonal: ArrayLike, qubits: Qubits) -> list[Statement]:
        outer, inner = qubits[:-_BLOCK_QUBITS], qubits[-_BLOCK_QUBITS:]
        gates = []
        for number, block in enumerate(np.reshape(diagonal, (2 ** len(outer), -1))):
            gate = self.apply(np.diag(block), inner)
            gates += control([gate], outer, get_bits(number, len(outer)))
        return gates

    def prepare(self, state: ArrayLike, qubits: Qubits) -> list[Statement]:
        """Takes qubits that are all 0 to a unit vector."""
        vector = np.asarray(state, dtype=complex)
        if len(qubits) <= _BLOCK_QUBITS:
            return [self.apply(_complete(vector), qubits)]
        outer, inner = qubits[:-_BLOCK_QUBITS], qubits[-_BLOCK_QUBITS:]
        blocks = vector.reshape(2 ** len(outer), -1)
        # Unlike a sum of squares, this does not underflow.
        norms = np.hypot.reduce(abs(blocks), axis=1)
        gates = self.prepare(norms, outer)
        for number in np.flatnonzero(norms).tolist():
            block = self.prepare(blocks[number] / norms[number], inner)
            gates += control(block, outer, get_bits(number, len(outer)))
        return gates

    def raise_to(
        self, exponent: float, gates: Iterable[Statement], qubits: Qubits
    ) -> Statement:
        places = {qubit: place for place, qubit in enumerate(qubits)}
        body = [Statement(g.head, [places[q] for q in g.qubits]) for g in gates]
        return Statement(f"pow({exponent}) @ {self._define(len(qubits), body)}", qubits)

    def spell(
        self,
        statements: Iterable[Statement],
        num_qubits: int,
        num_bits: int,
        inputs: Iterable[str] = (),
        preamble: Iterable[str] = (),
    ) -> str:
        return "\n".join(
            [
                "OPENQASM 3;",
                *preamble,
                *(f"input float {name};" for name in inputs),
                *self._definitions,
                f"qubit[{num_qubits}] q;",
                *([f"bit[{num_bits}] c;"] if num_bits else []),
                *(statement.spell("q[{}]") for statement in statements),
                "",
            ]
        )
