"""The scalar einsum whose gradient is the `vjp` of another."""

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from tnc._subscripts import spell_subscripts
from tnc._tool import Error

Shape = tuple[int, ...]


def _close_equation(equation: str) -> str:
    """Makes the output the last operand."""
    inputs, arrow, output = "".join(equation.split()).partition("->")
    if not arrow:
        counts = Counter(letter for letter in inputs if letter not in ",.")
        output = "..." + "".join(sorted(own for own in counts if counts[own] == 1))
    return f"{inputs},{output}->"


def spell_vjp(
    arguments: Sequence[str], shapes: Sequence[Shape], positions: Sequence[int]
) -> list[str]:
    """From the compiler's `arguments` for an einsum. The cotangent's shape is last."""
    given = dict(argument.partition("=")[::2] for argument in arguments)
    if "--einsum" not in given:
        raise Error("only a callable from tnc.compile has a vjp")
    changed = {
        "--einsum": spell_subscripts(_close_equation(given["--einsum"]), shapes),
        "--shapes": ",".join("x".join(map(str, shape)) for shape in shapes),
        "--gradient-by": ",".join(map(str, positions)),
    }
    kept = [each for each in arguments if each.partition("=")[0] not in changed]
    return [*kept, *map("=".join, changed.items())]


def split_gradient(row: NDArray[Any], shapes: Sequence[Shape]) -> list[NDArray[Any]]:
    """A library gives the value, and then each derivative."""
    ends = itertools.accumulate(map(math.prod, shapes), initial=1)
    return [
        row[begin:end].reshape(shape)
        for (begin, end), shape in zip(itertools.pairwise(ends), shapes, strict=True)
    ]
