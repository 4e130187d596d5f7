"""NumPy's einsum, on programs that are remembered from call to call."""

import contextlib
import functools
import operator
import warnings
from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
from numpy.typing import DTypeLike, NDArray

from tnc._contraction import Contraction, Shape, spell_einsum
from tnc._library import Interpreted, prepare
from tnc._messages import warn
from tnc._subscripts import follow_memory, spell_subscripts, split_operands
from tnc._tool import Error, Option, compute, memory_folder, spell_options

Arrays = Sequence[NDArray[Any]]
Casting = Literal["no", "equiv", "safe", "same_kind", "unsafe"]

_REMEMBERED = 256
# Of the programs whose runs take longer than this, only the last keeps its memory.
_LIGHT_SECONDS = 0.01
# Whole numbers up to this are exact in double precision.
_EXACT = 2.0**53


class SubscriptError(Error, ValueError):
    """NumPy raises a ValueError where tnc would raise its own."""


@functools.lru_cache(maxsize=_REMEMBERED)
def _find_program(
    equation: str,
    shapes: tuple[Shape, ...],
    kind: np.dtype[Any],
    options: tuple[tuple[str, Option], ...],
    may_compile: bool,
) -> Contraction | None:
    given = dict(options)
    threads = int(str(given.pop("threads", None) or 0))
    arguments, open_precision = spell_einsum(equation, shapes, kind, **given)
    code = prepare(arguments) if may_compile else Interpreted.build(arguments)
    return Contraction(code, list(shapes), threads, open_precision) if code else None


_describe = operator.attrgetter("shape", "strides", "dtype")
_heavy: list[Contraction] = []
# For plain calls, by their subscripts and each array's layout and type: the program,
# and a quicker way to run it if it is tiny.
_shortcuts: dict[
    tuple[object, ...], tuple[Contraction, Callable[..., bool] | None]
] = {}


def _run(program: Contraction, arrays: Arrays) -> tuple[NDArray[Any], str | None]:
    outcome = program.contract(arrays)
    if program.seconds > _LIGHT_SECONDS and program not in _heavy:
        others, _heavy[:] = _heavy[:], [program]
        for other in others:
            other.release()
    return outcome


def _run_once(equation: str, arrays: Arrays, **options: Option) -> NDArray[Any]:
    equation = spell_subscripts(equation, [array.shape for array in arrays])
    with memory_folder() as folder:
        with (tensors := folder / "tensors").open("wb") as file:
            np.savez(file, *arrays)
        return compute(folder, f"--einsum={equation}", tensors, *spell_options(options))


def _pass_on_non_finite(
    evaluate: Callable[[Arrays], NDArray[Any]], arrays: Arrays
) -> NDArray[Any]:
    """Adds to the sum of the finite terms what IEEE arithmetic makes of the others.

    The terms that an operand's infinities are in add up to an infinity if all have
    one sign. If any is also zero or NaN, or their signs differ, they add up to NaN.
    """
    result = evaluate([np.where(np.isfinite(each), each, 0) for each in arrays])
    is_complex = result.dtype.kind == "c"
    ones = [np.ones(each.shape, result.dtype) for each in arrays]
    signs = [np.nan_to_num(np.sign(each.real * 1.0)) for each in arrays]
    with warnings.catch_warnings(action="ignore"), np.errstate(invalid="ignore"):
        for at, array in enumerate(arrays):
            if not (marks := ~np.isfinite(array)).any() or np.isnan(result).all():
                continue
            terms = evaluate([*ones[:at], marks, *ones[at + 1 :]])
            if is_complex:
                result[terms != 0] = complex(np.nan, np.nan)
                continue
            signed = evaluate([*signs[:at], signs[at] * marks, *signs[at + 1 :]])
            value = np.where(np.abs(signed) == terms, signed * np.inf, np.nan)
            result += np.where(terms == 0, 0, value)
    return result


def _evaluate_any(
    evaluate: Callable[[Arrays], NDArray[Any]], arrays: Arrays
) -> NDArray[Any]:
    try:
        return evaluate(arrays)
    except Error as error:
        if "NaN" not in str(error) or all(np.isfinite(each).all() for each in arrays):
            raise
    return _pass_on_non_finite(evaluate, arrays)


def _read_call(
    operands: Sequence[Any], dtype: DTypeLike | None, out: object, casting: Casting
) -> tuple[str, Arrays, np.dtype[Any]]:
    """The equation, the arrays, and the type that NumPy would compute in."""
    equation, given = split_operands(operands)
    arrays = [np.asarray(each) for each in given]
    kinds = {array.dtype for array in arrays}
    if out is not None and not isinstance(out, np.ndarray):
        raise TypeError("out must be an array")
    for at, array in enumerate(arrays):
        if array.dtype.kind not in "biufc":
            raise Error(f"operand {at} holds {array.dtype}, and not numbers")
    if dtype is None:
        others = [] if out is None else [out.dtype]
        return equation, arrays, np.result_type(*kinds, *others)
    for kind in kinds:
        if not np.can_cast(kind, dtype, casting):
            raise TypeError(
                f"an operand of {kind} cannot be cast to dtype={np.dtype(dtype)} "
                f"with casting={casting!r}"
            )
    return (
        equation,
        [each.astype(dtype, copy=False) for each in arrays],
        np.dtype(dtype),
    )


def _store(result: NDArray[Any], out: NDArray[Any], casting: Casting) -> NDArray[Any]:
    if out.shape != result.shape:
        raise SubscriptError(f"out has shape {out.shape}, not {result.shape}")
    np.copyto(out, result, casting)
    return out


def _choose_working_type(kind: np.dtype[Any]) -> np.dtype[Any]:
    if kind.kind in "fc" and np.finfo(kind).bits <= 32:
        return np.dtype(np.complex64 if kind.kind == "c" else np.float32)
    return np.dtype(np.complex128 if kind.kind == "c" else np.float64)


def _restore_type(
    evaluate: Callable[[Arrays], NDArray[Any]], arrays: Arrays, kind: np.dtype[Any]
) -> NDArray[Any]:
    result = _evaluate_any(evaluate, arrays)
    if kind.kind not in "iu":
        return result.astype(kind, copy=False)
    is_signed = any((each < 0).any() for each in arrays)
    sizes = evaluate([np.abs(each * 1.0) for each in arrays]) if is_signed else result
    if (sizes < _EXACT).all():
        return result.astype(np.int64).astype(kind, copy=False)
    warn("tnc: warning: the integers reach 2^53, so the result is a rounded float64")
    return result


def _einsum(
    *operands: Any,
    out: NDArray[Any] | None = None,
    dtype: DTypeLike | None = None,
    order: Literal["C", "F", "A", "K"] = "K",
    casting: Casting = "safe",
    optimize: object = None,
    **options: Any,
) -> tuple[Any, Contraction | None]:
    """Also returns the program, if nothing but its run was needed."""
    equation, given, kind = _read_call(operands, dtype, out, casting)
    equation, arrays = follow_memory(equation, given)
    working = _choose_working_type(kind)
    shapes = tuple(array.shape for array in arrays)
    program = None
    if all(array.size for array in arrays):
        program = _find_program(equation, shapes, working, tuple(options.items()), True)

    def evaluate(values: Arrays) -> NDArray[Any]:
        if not program:
            return _run_once(equation, values, **options)
        result, warning = _run(program, values)
        if warning:
            warn(warning)
        return result

    result = _restore_type(evaluate, arrays, kind)
    if out is not None:
        return _store(result, out, casting), None
    if order == "F" or (order == "A" and all(each.flags.fnc for each in given)):
        result = np.asarray(result, order="F")
    is_plain = program and kind == program.dtype and arrays is given
    return result if result.ndim else result[()], program if is_plain else None


def einsum(*operands: Any, **keywords: Any) -> Any:
    """As `numpy.einsum`, with its `out`, `dtype`, `order` and `casting`.

    `optimize` is ignored, since the order is always searched for. Other keywords are
    the compiler's options.
    """
    key = None
    if not keywords or keywords.keys() == {"optimize"}:
        try:
            arrays = operands[1:]
            key = (operands[0], *map(_describe, arrays))
            if shortcut := _shortcuts.get(key):
                program, run_quickly = shortcut
                result = np.empty(program.result_shape, program.dtype)
                if not (run_quickly and run_quickly(arrays, result)):
                    result, warning = _run(program, arrays)
                    if warning:
                        warn(warning)
                return result if result.ndim else result[()]
        # They are not plain arrays with a string, or the full way has an error to give.
        except (AttributeError, IndexError, TypeError, Error):
            key = None
    try:
        answer, used = _einsum(*operands, **keywords)
    except Error as error:
        raise SubscriptError(*error.args) from None
    if key and used:
        if len(_shortcuts) >= _REMEMBERED:
            _shortcuts.clear()
        is_exact = all(each.dtype == used.dtype for each in arrays)
        _shortcuts[key] = used, used.make_quick_run() if is_exact else None
    return answer


def contract(
    *operands: Any,
    out: NDArray[Any] | None = None,
    dtype: DTypeLike | None = None,
    casting: Casting = "safe",
    optimize: object = None,
    **options: Any,
) -> NDArray[Any]:
    """As `einsum`, but always in floating point, and with the options of `tnc run`."""
    equation, arrays, kind = _read_call(operands, dtype, None, casting)
    shapes = tuple(array.shape for array in arrays)
    program = None
    # The command knows best what to say of integers, and of most options.
    if kind.kind in "fc" and options.keys() <= {"threads", "memory", "precision"}:
        with contextlib.suppress(Error):
            working, given = _choose_working_type(kind), tuple(options.items())
            program = _find_program(equation, shapes, working, given, False)

    def evaluate(values: Arrays) -> NDArray[Any]:
        result, warning = _run(program, values) if program else (None, None)
        if result is None or warning:
            return _run_once(equation, values, **options)
        return result

    result = _evaluate_any(evaluate, arrays)
    return result if out is None else _store(result, out, casting)
