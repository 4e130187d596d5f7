"""An einsum of fixed shapes that runs in this process."""

import contextlib
import ctypes
import math
import operator
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from tnc import _engine
from tnc._cotangents import spell_vjp, split_gradient
from tnc._library import Code, Interpreted, Library, escalate, prepare
from tnc._messages import warn
from tnc._subscripts import spell_subscripts
from tnc._tool import Error, Option, spell_options

Shape = tuple[int, ...]
# A result, and why it may be wrong.
_Outcome = tuple[NDArray[Any], str | None]

_SPOILT = (
    "tnc: warning: some numbers of the {} are beyond the range of the compiled type; "
    "compile for a larger dtype"
)

# The default floating-point environment, as Linux's <fenv.h> defines it.
_FE_DFL_ENV = ctypes.c_void_p(-1)
_FENV_BYTES = 256
_LIBM = ctypes.CDLL(None)

# A call that is known to be shorter than this runs on the caller's thread.
_BRIEF_SECONDS = 0.05
# As often as that, Python switches between its threads anyway.
_TINY_SECONDS = 0.005


def _convert(array: NDArray[Any], dtype: np.dtype[Any]) -> tuple[NDArray[Any], bool]:
    """Also returns whether an element has left the range of `dtype`."""
    if np.can_cast(array.dtype, dtype) or array.dtype.kind not in "fc":
        return array.astype(dtype, "C", "same_kind", copy=False), False
    with np.errstate(all="ignore"):
        converted = array.astype(dtype, "C", "same_kind")
        errors = np.abs(converted - array)
        return converted, bool((errors > np.finfo(dtype).eps * np.abs(array)).any())


def _describe_rounding(
    operands: Sequence[NDArray[Any]], result: NDArray[Any]
) -> str | None:
    if any(operand.dtype.kind not in "biu" for operand in operands):
        return None
    engine = _engine.load()
    note = engine and engine.tnc_describe_rounding(
        result.real.dtype == np.float32, math.frexp(np.abs(result).max())[1]
    )
    return f"tnc: note: {note.decode()}" if note else None


def _locate(array: Any) -> int:
    try:
        # Several times as quick as the other way.
        return ctypes.addressof(ctypes.c_char.from_buffer(array))
    except (TypeError, ValueError):
        return int(array.ctypes.data)


class Contraction:
    """A compiled einsum that runs in this process. `compile` makes one.

    It can be copied, pickled, and called on both sides of a fork. If `open_precision`
    names the library's, a short call that runs out of range is repeated in the next.
    """

    def __init__(
        self,
        path: Path | Code,
        shapes: list[Shape],
        threads: int,
        open_precision: str | None = None,
    ) -> None:
        self._open_precision = open_precision
        self._wider: Contraction | None = None
        self._backward: dict[tuple[int, ...], Contraction] = {}
        self._threads = threads
        self._turn = threading.Lock()
        self._addresses = (ctypes.c_void_p * len(shapes))()
        self._adopt(Library(path) if isinstance(path, Path) else path)
        _contractions.add(self)

        extents = ctypes.POINTER(ctypes.c_int64)()
        rank = self._functions.einsum_result_shape(ctypes.byref(extents))
        self.shapes = shapes
        self.result_shape: Shape = tuple(extents[axis] for axis in range(rank))
        self.dtype = np.dtype(self._functions.einsum_result_type().decode())

    def _adopt(self, code: Code) -> None:
        self._library = code
        self._functions = functions = code.functions
        self._einsum_run = functions.einsum_run
        self._einsum_warning = functions.einsum_warning
        self._instance = instance = ctypes.c_void_p(
            functions.einsum_create(self._threads)
        )
        if not instance:
            raise MemoryError
        functions.einsum_silence(instance)
        # The instance needs its code to the end.
        self._destroy = weakref.finalize(
            self, lambda: code.functions.einsum_destroy(instance)
        )
        # At exit a call may still be using the memory.
        self._destroy.atexit = False
        self._runs_to_compile = code.break_even
        # Of the last run. An interpreted one is short in any case.
        self.seconds = 0.0 if isinstance(code, Interpreted) else math.inf

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        arguments = (self._library, self.shapes, self._threads, self._open_precision)
        return type(self), arguments

    def __call__(self, *arrays: ArrayLike) -> NDArray[Any]:
        operands = [np.asarray(array) for array in arrays]
        if (shapes := [operand.shape for operand in operands]) != self.shapes:
            raise Error(f"the shapes are {shapes}, but {self.shapes} were compiled")
        result, warning = self.contract(operands)
        if warning := warning or _describe_rounding(operands, result):
            warn(warning)
        return result

    def make_quick_run(self) -> Callable[[object, object], bool] | None:
        """Only for runs that are too short to compile, or to release the GIL for."""
        code = self._library
        is_tiny = code.break_even == math.inf and self.seconds < _TINY_SECONDS
        return (
            code.make_quick_run() if isinstance(code, Interpreted) and is_tiny else None
        )

    def vjp(
        self, cotangent: ArrayLike, *arrays: ArrayLike, by: Iterable[int] | None = None
    ) -> tuple[NDArray[Any], ...]:
        """The derivatives of ``sum(cotangent * self(*arrays))`` by each array.

        `by` has the positions of those that are wanted. Nothing is conjugated.
        """
        every = range(len(self.shapes))
        asked = every if by is None else [every[position] for position in by]
        positions = tuple(sorted(set(asked)))
        if not positions:
            return ()
        if positions not in self._backward:
            shapes = [*self.shapes, self.result_shape]
            code = prepare(spell_vjp(self._library.arguments, shapes, positions))
            self._backward[positions] = Contraction(
                code, shapes, self._threads, self._open_precision
            )
        row = self._backward[positions](*arrays, cotangent)
        found = split_gradient(row, [self.shapes[position] for position in positions])
        return tuple(found[positions.index(position)] for position in asked)

    def release(self) -> None:
        """Gives back the memory of the calls so far."""
        with self._turn:
            self._destroy()
            self._adopt(self._library)
            self._wider = None
            self._backward = {}

    def _compile(self) -> None:
        """Takes the place of the interpreter, which has lost that much time by now."""
        self._runs_to_compile = math.inf
        # Without a C compiler the interpreter still serves.
        with contextlib.suppress(Error):
            library = Library.build(list(self._library.arguments))
            with self._turn:
                self._destroy()
                self._adopt(library)

    def contract(self, operands: Sequence[NDArray[Any]]) -> _Outcome:
        """A call on arrays of the right shapes, which leaves warning to the caller."""
        self._runs_to_compile -= 1
        if self._runs_to_compile < -1:
            self._compile()
        dtype = self.dtype
        if self.seconds < _BRIEF_SECONDS:
            for operand in operands:
                if operand.dtype is not dtype or not operand.flags.c_contiguous:
                    outcome = self._convert_and_run(operands)
                    break
            else:
                outcome = self._run(operands)
        else:
            outcome = _engine.run_beside(
                lambda: self._convert_and_run(operands),
                lambda: self._functions.einsum_cancel(self._instance),
                lambda seconds: f"tnc: contracting, {seconds:.0f} s",
                is_quiet="--quiet" in self._library.arguments,
            )
        if outcome[1] and self._open_precision:
            return self._contract_wider(operands) or outcome
        return outcome

    def _contract_wider(self, operands: Sequence[NDArray[Any]]) -> _Outcome | None:
        try:
            if not self._wider and (code := escalate(self._library, self.seconds)):
                self._wider = Contraction(code, self.shapes, self._threads, "next")
            if not self._wider:
                return None
            result, warning = self._wider.contract(operands)
        except Error:
            # The bounds on memory have no room for it.
            return None
        with self._round_to_nearest():
            result, is_spoilt = _convert(result, self.dtype)
        return result, warning or (_SPOILT.format("result") if is_spoilt else None)

    @staticmethod
    @contextlib.contextmanager
    def _round_to_nearest() -> Iterator[None]:
        """The caller's floating-point mode must not reach a conversion."""
        mode = ctypes.create_string_buffer(_FENV_BYTES)
        _LIBM.fegetenv(mode)
        _LIBM.fesetenv(_FE_DFL_ENV)
        try:
            yield
        finally:
            _LIBM.fesetenv(mode)

    def _convert_and_run(self, arrays: Sequence[NDArray[Any]]) -> _Outcome:
        with self._round_to_nearest():
            operands, spoilt = zip(
                *(_convert(array, self.dtype) for array in arrays), strict=True
            )
        result, warning = self._run(operands)
        return result, warning or (_SPOILT.format("operands") if any(spoilt) else None)

    def _run(self, operands: Sequence[NDArray[Any]]) -> _Outcome:
        result = np.empty(self.result_shape, self.dtype)
        with self._turn:
            started = time.perf_counter()
            self._addresses[:] = [*map(_locate, operands)]
            if failure := self._einsum_run(
                self._instance, self._addresses, None, None, _locate(result)
            ):
                raise Error(failure.decode().replace("the tensors: arr_", "operand "))
            warning = self._einsum_warning(self._instance)
            self.seconds = time.perf_counter() - started
        return result, warning and f"tnc: warning: {warning.decode()}"


_contractions: weakref.WeakSet[Contraction] = weakref.WeakSet()


def _end_turns() -> None:
    """A fork copies no thread but the one that calls it."""
    for contraction in _contractions:
        contraction._turn = threading.Lock()


os.register_at_fork(after_in_child=_end_turns)


def spell_einsum(
    equation: str, shapes: Sequence[Shape], kind: np.dtype[Any], **options: Option
) -> tuple[list[str], str | None]:
    """The compiler's arguments, and the precision if the options leave it open."""
    is_single = kind in (np.float16, np.float32, np.complex64)
    precision = "single" if is_single else "double"
    known: dict[str, Option] = {
        "einsum": spell_subscripts(equation, shapes),
        "shapes": ",".join("x".join(map(str, shape)) for shape in shapes),
        "precision": precision,
        "complex": kind.kind == "c",
    }
    return spell_options(known | options), None if "precision" in options else precision


def _read_shapes(
    equation: str, operands: Sequence[ArrayLike | Shape]
) -> list[Shape | None]:
    """A list of whole numbers is a shape too, unless the equation wants a vector."""
    terms = equation.partition("->")[0].split(",")
    terms += [""] * (len(operands) - len(terms))
    return [
        tuple(map(operator.index, each))
        if isinstance(each, tuple)
        or (
            isinstance(each, list)
            and all(isinstance(extent, int) for extent in each)
            and "." not in term
            and len(each) == len("".join(term.split())) != 1
        )
        else None
        for each, term in zip(operands, terms, strict=False)
    ]


def compile(
    equation: str,
    *operands: ArrayLike | Shape,
    dtype: DTypeLike | None = None,
    threads: int = 0,
    **options: Option,
) -> Contraction:
    """Searches and compiles once, for operands that are given as arrays or as shapes.

    `dtype` is by default the arrays' common type, or else float64. With 0 `threads`,
    calls use all that the process may.
    """
    given = list(zip(operands, _read_shapes(equation, operands), strict=True))
    shapes = [np.shape(each) if shape is None else shape for each, shape in given]
    kinds = {np.asarray(each).dtype for each, shape in given if shape is None}
    kind = np.result_type(*kinds) if kinds and dtype is None else np.dtype(dtype)
    arguments, open_precision = spell_einsum(equation, shapes, kind, **options)
    contraction = Contraction(prepare(arguments), shapes, threads, open_precision)
    # The caller expects many runs.
    if contraction._runs_to_compile < math.inf:
        contraction._compile()
    return contraction
