"""Einsum on NumPy arrays."""

import ctypes
import weakref
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from tnc._tool import Error, Option, call, compute, spell_options, temporary_folder

Shape = tuple[int, ...]


def contract(equation: str, *arrays: ArrayLike, **options: Option) -> NDArray[Any]:
    """As `numpy.einsum`, but always in floating point.

    The arrays pass through files. To contract many of the same shapes, use `compile`.
    """
    with temporary_folder() as folder:
        tensors = folder / "tensors.npz"
        np.savez(tensors, *arrays)
        return compute(folder, f"--einsum={equation}", tensors, *spell_options(options))


def _load(path: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(path))
    library.einsum_create.restype = ctypes.c_void_p
    library.einsum_run.restype = ctypes.c_char_p
    library.einsum_run.argtypes = [ctypes.c_void_p] * 5
    library.einsum_result_type.restype = ctypes.c_char_p
    return library


class Contraction:
    """A compiled einsum that runs in this process. `compile` makes one."""

    def __init__(self, path: Path, shapes: list[Shape], threads: int) -> None:
        self._library = library = _load(path)
        self._instance = ctypes.c_void_p(library.einsum_create(threads))
        # At exit a call may still be using the memory.
        weakref.finalize(self, library.einsum_destroy, self._instance).atexit = False
        # The caller's thread stays free to notice Ctrl-C, and calls take turns.
        self._worker = ThreadPoolExecutor(1)

        extents = ctypes.POINTER(ctypes.c_int64)()
        rank = library.einsum_result_shape(ctypes.byref(extents))
        self.shapes = shapes
        self.result_shape: Shape = tuple(extents[axis] for axis in range(rank))
        self.dtype = np.dtype(library.einsum_result_type().decode())

    def __call__(self, *arrays: ArrayLike) -> NDArray[Any]:
        operands = [
            np.asarray(array).astype(self.dtype, "C", "same_kind", copy=False)
            for array in arrays
        ]
        if (shapes := [operand.shape for operand in operands]) != self.shapes:
            raise Error(f"the shapes are {shapes}, but {self.shapes} were compiled")
        run = self._worker.submit(self._run, operands)
        try:
            return run.result()
        except BaseException:
            while not run.cancel() and not run.done():
                self._library.einsum_cancel(self._instance)
                wait([run], timeout=0.05)
            raise

    def _run(self, operands: list[NDArray[Any]]) -> NDArray[Any]:
        result = np.empty(self.result_shape, self.dtype)
        addresses = [operand.ctypes.data for operand in operands]
        tensors = (ctypes.c_void_p * len(operands))(*addresses)
        if failure := self._library.einsum_run(
            self._instance, tensors, None, None, result.ctypes.data
        ):
            raise Error(failure.decode())
        return result


def compile(
    equation: str,
    *operands: NDArray[Any] | Shape,
    dtype: DTypeLike | None = None,
    threads: int = 0,
    **options: Option,
) -> Contraction:
    """Searches and compiles once, for operands that are given as arrays or as shapes.

    `dtype` is by default the arrays' common type, or else float64. With 0 `threads`,
    calls use all that the process may.
    """
    shapes = [each if isinstance(each, tuple) else np.shape(each) for each in operands]
    arrays = [np.asarray(each) for each in operands if not isinstance(each, tuple)]
    kind = np.result_type(*arrays) if arrays and dtype is None else np.dtype(dtype)
    is_single = kind in (np.float16, np.float32, np.complex64)
    known: dict[str, Option] = {
        "einsum": equation,
        "shapes": ",".join("x".join(map(str, shape)) for shape in shapes),
        "precision": "single" if is_single else "double",
        "complex": kind.kind == "c",
    }
    with temporary_folder() as folder:
        path = folder / "libeinsum.so"
        call(*spell_options(known | options), "--emit", "library", "-o", path)
        return Contraction(path, shapes, threads)
