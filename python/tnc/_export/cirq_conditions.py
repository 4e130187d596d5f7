"""Cirq's conditions on measurements as OpenQASM."""

from collections.abc import Sequence
from typing import Any

import cirq
import sympy

from tnc._export.program import spell_bits
from tnc._tool import Error

_OPERATORS = {
    sympy.And: "&&",
    sympy.Or: "||",
    sympy.Xor: "^",
    sympy.Add: "+",
    sympy.Mul: "*",
    sympy.Pow: "**",
}


class Records:
    """The classical bits that each key has been measured into, time after time."""

    def __init__(self) -> None:
        self._by_key: dict[str, list[list[tuple[int, bool]]]] = {}

    def add(self, key: str, bits: Sequence[int], masks: Sequence[bool]) -> None:
        """A bit whose mask is set holds the opposite of what Cirq reports."""
        self._by_key.setdefault(key, []).append(list(zip(bits, masks, strict=True)))

    def _spell_record(self, key: Any, time: int = -1, digit: int | None = None) -> str:
        """The first qubit is the most significant."""
        try:
            record = self._by_key[str(key)][time]
            record = record if digit is None else [record[digit]]
        except LookupError:
            raise Error(f"a condition needs '{key}' before it is measured") from None
        mask = sum(mask << place for place, (_, mask) in enumerate(reversed(record)))
        bits = spell_bits(bit for bit, _ in reversed(record))
        return f"({bits} ^ {mask})" if mask else bits

    def _spell_formula(self, node: Any) -> str:
        if isinstance(node, sympy.Indexed):
            return self._spell_record(node.base, digit=int(node.indices[0]))
        if isinstance(node, sympy.Symbol):
            return self._spell_record(node)
        if isinstance(node, sympy.Number):
            return f"({int(node) if node.is_Integer else float(node)})"
        if node in (sympy.true, sympy.false):
            return str(node).lower()
        parts = [self._spell_formula(part) for part in node.args]
        if isinstance(node, sympy.Not):
            return f"(!{parts[0]})"
        if isinstance(node, sympy.Xor):
            parts = [f"bool({part})" for part in parts]
        if operator := getattr(node, "rel_op", None) or _OPERATORS.get(type(node)):
            return "(" + f" {operator} ".join(parts) + ")"
        raise Error(f"the condition {node} is not supported")

    def spell(self, condition: Any) -> str:
        if isinstance(condition, cirq.SympyCondition):
            return self._spell_formula(condition.expr)
        if isinstance(condition, cirq.KeyCondition):
            return self._spell_record(condition.key, condition.index)
        if not isinstance(condition, cirq.BitMaskKeyCondition):
            raise Error(f"the condition {condition!r} is not supported")
        value = self._spell_record(condition.key, condition.index)
        if condition.bitmask is not None:
            value = f"({value} & {condition.bitmask})"
        relation = "==" if condition.equal_target else "!="
        return f"({value} {relation} {condition.target_value})"
