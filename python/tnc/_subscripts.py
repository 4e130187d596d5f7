"""The ways in which NumPy's einsum takes its subscripts."""

import itertools
import operator
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

from numpy.typing import NDArray

from tnc._messages import Error

# The compiler takes any character outside ASCII for a letter. These have no gaps.
_FIRST_LETTER = 0x10000
# An array with fewer elements is sooner copied than given a program of its own.
_LEAST_VIEWED = 1 << 14


def _list_letters() -> Iterator[str]:
    return map(chr, itertools.count(_FIRST_LETTER))


def _spell_interleaved(lists: list[list[Hashable]], has_output: bool) -> str:
    labels = dict.fromkeys(
        label for each in lists for label in each if label is not ...
    )
    try:
        # An implicit output has them in order.
        ordered: Iterable[Any] = labels if has_output else sorted(labels)
    except TypeError:
        raise Error("subscripts that cannot be sorted need an output list") from None
    letters = dict(zip(ordered, _list_letters(), strict=False)) | {...: "..."}
    terms = ["".join(letters[label] for label in each) for each in lists]
    output = "->" + terms.pop() if has_output else ""
    return ",".join(terms) + output


def split_operands(operands: Sequence[Any]) -> tuple[str, Sequence[Any]]:
    """The equation and the arrays of a call, which may also be interleaved."""
    if len(operands) < 2:
        raise Error("einsum takes subscripts and at least one operand")
    first = operands[0]
    if isinstance(first, str | bytes):
        return first if isinstance(first, str) else first.decode(), operands[1:]
    has_output = len(operands) % 2 == 1
    given = [*operands[1::2], *(operands[-1:] if has_output else ())]
    try:
        equation = _spell_interleaved([list(each) for each in given], has_output)
    except TypeError:
        raise Error("each operand must be followed by a list of subscripts") from None
    return equation, operands[: len(operands) - has_output : 2]


def spell_subscripts(equation: str, shapes: Sequence[tuple[int, ...]]) -> str:
    """Names the axes of ellipses that the output lacks, so that they are summed."""
    inputs, arrow, output = equation.partition("->")
    if not arrow or "..." in output or "..." not in inputs:
        return equation
    terms = ["".join(term.split()) for term in inputs.split(",")]
    if len(terms) != len(shapes) or any(term.count("...") > 1 for term in terms):
        return equation
    unused = (letter for letter in _list_letters() if letter not in equation)
    letters = "".join(itertools.islice(unused, max(map(len, shapes))))
    named = [
        term.replace("...", letters[: max(len(shape) - len(term) + 3, 0)][::-1])
        for term, shape in zip(terms, shapes, strict=True)
    ]
    return ",".join(named) + arrow + output


def follow_memory(
    equation: str, arrays: Sequence[NDArray[Any]]
) -> tuple[str, Sequence[NDArray[Any]]]:
    """The same einsum, with large transposed operands as the arrays that they view."""
    inputs, arrow, output = equation.partition("->")
    terms = ["".join(term.split()) for term in inputs.split(",")]
    if "." in inputs or list(map(len, terms)) != [array.ndim for array in arrays]:
        return equation, arrays
    extents: dict[str, int] = {}
    views = list(arrays)
    for at, array in enumerate(arrays):
        for letter, extent in zip(terms[at], array.shape, strict=True):
            # An error must show the caller's own shapes.
            if extents.setdefault(letter, extent) != extent:
                return equation, arrays
        if array.size < _LEAST_VIEWED or array.flags.c_contiguous:
            continue
        order = sorted(range(array.ndim), key=array.strides.__getitem__, reverse=True)
        if (view := array.transpose(order)).flags.c_contiguous:
            terms[at], views[at] = "".join(terms[at][axis] for axis in order), view
    if all(map(operator.is_, views, arrays)):
        return equation, arrays
    return ",".join(terms) + arrow + output, views
