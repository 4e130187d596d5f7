"""Qiskit's conditions and classical expressions as OpenQASM."""

from collections.abc import Mapping
from typing import Any

import qiskit.circuit as qc
from qiskit.circuit.classical import expr, types

from tnc._export.program import spell_bits
from tnc._tool import Error

_OPERATORS = {
    "BIT_NOT": "~",
    "LOGIC_NOT": "!",
    "NEGATE": "-",
    "BIT_AND": "&",
    "BIT_OR": "|",
    "BIT_XOR": "^",
    "LOGIC_AND": "&&",
    "LOGIC_OR": "||",
    "EQUAL": "==",
    "NOT_EQUAL": "!=",
    "LESS": "<",
    "LESS_EQUAL": "<=",
    "GREATER": ">",
    "GREATER_EQUAL": ">=",
    "SHIFT_LEFT": "<<",
    "SHIFT_RIGHT": ">>",
    "ADD": "+",
    "SUB": "-",
    "MUL": "*",
    "DIV": "/",
}


def _spell_type(kind: Any, integer: str) -> str:
    if kind.kind is types.Uint:
        return f"{integer}[{kind.width}]"
    if kind.kind is types.Bool:
        return "bool"
    if kind.kind is types.Float:
        return "float"
    raise Error(f"a classical expression of type {kind} is not supported")


class ClassicalSpeller:
    """`places` has the number of each classical bit of the circuit at hand."""

    def __init__(self) -> None:
        self._names: dict[Any, str] = {}

    def declare_variables(self) -> list[str]:
        return [
            f"{_spell_type(variable.type, 'uint')} {name};"
            for variable, name in self._names.items()
        ]

    def spell_target(self, node: Any, places: Mapping[Any, int]) -> str:
        """A bit, a register, a variable or a part of one, as a place to store in."""
        if isinstance(node, expr.Index):
            target = self.spell_target(node.target, places)
            return f"{target}[{self.spell(node.index, places)}]"
        if isinstance(node, expr.Var) and node.standalone:
            return self._names.setdefault(node, f"variable_{len(self._names)}")
        bits = node.var if isinstance(node, expr.Var) else node
        return spell_bits(
            places[bit] for bit in ([bits] if isinstance(bits, qc.Clbit) else bits)
        )

    def spell(self, node: Any, places: Mapping[Any, int]) -> str:
        if isinstance(node, tuple):
            return f"{self.spell_target(node[0], places)} == {int(node[1])}"
        if isinstance(node, expr.Var | qc.Clbit | qc.ClassicalRegister):
            return self.spell_target(node, places)
        # A cast to bits wraps, as Qiskit's integers do.
        cast = _spell_type(node.type, "bit")
        if isinstance(node, expr.Value):
            return f"{cast}({node.value + 0})"
        if isinstance(node, expr.Cast):
            return f"{cast}({self.spell(node.operand, places)})"
        if isinstance(node, expr.Index):
            target = self.spell(node.target, places)
            return f"bit({target} >> {self.spell(node.index, places)})"
        if (operator := _OPERATORS.get(node.op.name)) is None:
            raise Error(f"the classical operation {node.op.name} is not supported")
        if isinstance(node, expr.Unary):
            return f"{cast}({operator}{self.spell(node.operand, places)})"
        left, right = self.spell(node.left, places), self.spell(node.right, places)
        return f"{cast}({left} {operator} {right})"
