"""The code of an einsum, compiled or interpreted, and its way into other processes."""

import contextlib
import ctypes
import functools
import math
import platform
import weakref
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

from tnc import _engine
from tnc._tool import Error, call, create_memory_file, temporary_folder

# Of the functions that the package expects of a library. A pickle that holds a
# library of another version is compiled again.
_VERSION = 2

Features = frozenset[str]


@functools.cache
def _read_features() -> Features:
    """What this processor can execute, or nothing if that is unknown."""
    with contextlib.suppress(OSError), open("/proc/cpuinfo") as lines:
        for line in lines:
            name, _, features = line.partition(":")
            if name.strip() in ("flags", "Features"):
                return frozenset([platform.machine(), *features.split()])
    return frozenset()


def _names_processor(argument: str) -> bool:
    return argument.startswith("--march=") and argument != "--march=native"


def _declare(functions: Any) -> None:
    functions.einsum_create.restype = ctypes.c_void_p
    functions.einsum_run.restype = ctypes.c_char_p
    functions.einsum_run.argtypes = [ctypes.c_void_p] * 5
    functions.einsum_warning.restype = ctypes.c_char_p
    functions.einsum_result_type.restype = ctypes.c_char_p


def _load(image: bytes) -> ctypes.CDLL:
    """From memory, since NFS cannot remove a folder that holds a mapped file."""
    descriptor = create_memory_file()
    with open(descriptor, "wb") as file, temporary_folder() as folder:
        file.write(image)
        file.flush()
        # The loader knows a library by its path, and descriptors are reused.
        link = folder / "libeinsum.so"
        link.symlink_to(f"/proc/self/fd/{descriptor}")
        return ctypes.CDLL(str(link))


class Library:
    """A loaded library, with the compiler's `arguments` that it was built from.

    It runs on a processor that has all of `features`, which are empty if unknown.
    """

    # After how many runs compiled code would have been the quicker way.
    break_even = math.inf

    def __init__(
        self,
        path: Path,
        arguments: tuple[str, ...] = (),
        features: Features = frozenset(),
    ) -> None:
        self._image = path.read_bytes()
        self.functions: Any = _load(self._image)
        _declare(self.functions)
        self.arguments = arguments
        self._features = features
        _libraries[self._image] = self

    @classmethod
    def build(cls, arguments: list[str]) -> Self:
        is_native = not any(map(_names_processor, arguments))
        features = _read_features() if is_native else frozenset()
        with temporary_folder() as folder:
            path = folder / "libeinsum.so"
            call(*arguments, "--emit", "library", "-o", path)
            return cls(path, tuple(arguments), features)

    def __reduce__(self) -> tuple[Callable[..., "Library"], tuple[object, ...]]:
        return _unpickle, (_VERSION, self._image, self.arguments, self._features)


# What serves for each image. A pool sends its function again with every task, and
# ctypes never unloads a library.
_libraries: dict[bytes, Library] = {}


def _unpickle(
    version: int, image: bytes, arguments: tuple[str, ...], features: Features
) -> Library:
    if image in _libraries:
        return _libraries[image]
    if version == _VERSION and features and features <= _read_features():
        # The loader refuses it if this system's C library is too old.
        with contextlib.suppress(OSError), temporary_folder() as folder:
            path = folder / "libeinsum.so"
            path.write_bytes(image)
            return Library(path, arguments, features)
    if not arguments:
        raise Error("only a callable from tnc.compile can move to another process")
    native = [argument for argument in arguments if not _names_processor(argument)]
    return _libraries.setdefault(image, Library.build(native))


class _EngineFunctions:
    """The engine's functions, under the names that a library gives them."""

    def __init__(self, engine: ctypes.CDLL, query: ctypes.c_void_p) -> None:
        self._engine = engine
        engine.tnc_instance_create.restype = ctypes.c_void_p
        engine.tnc_result_type.restype = ctypes.c_char_p
        self.einsum_create = lambda _threads: engine.tnc_instance_create(query, 1)
        self.einsum_result_type = functools.partial(engine.tnc_result_type, query)
        self.einsum_result_shape = functools.partial(engine.tnc_result_shape, query)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._engine, name.replace("einsum_", "tnc_instance_"))


class Interpreted:
    """What stands in for a library, if a run ends before the C compiler would."""

    def __init__(
        self, call: _engine.Call, query: ctypes.c_void_p, arguments: list[str]
    ) -> None:
        self._call = call
        self.functions: Any = _EngineFunctions(call.engine, query)
        _declare(self.functions)
        self.arguments = tuple(arguments)
        self.break_even = call.get_break_even()

    @classmethod
    def build(cls, arguments: list[str]) -> Self | None:
        call = _engine.Call.create(["plan", *arguments])
        query = call.load_query() if call else None
        return cls(call, query, arguments) if call and query else None

    def make_quick_run(self) -> Callable[[object, object], bool]:
        """A function of a tuple of arrays and the result, as in engine/quick.c.

        It holds the GIL, so its instance needs no lock.
        """
        functions = self.functions
        instance = ctypes.c_void_p(functions.einsum_create(1))
        functions.einsum_silence(instance)
        signature = ctypes.PYFUNCTYPE(
            ctypes.c_bool, ctypes.c_void_p, ctypes.py_object, ctypes.py_object
        )
        run = functools.partial(
            signature(("tnc_instance_run_objects", self._call.engine)), instance
        )
        # The instance needs the query to the end.
        weakref.finalize(
            run, lambda: self.functions.einsum_destroy(instance)
        ).atexit = False
        return run

    def __deepcopy__(self, _: object) -> Self:
        return self

    def __reduce__(self) -> tuple[Callable[..., "Code"], tuple[object, ...]]:
        return _unpickle_interpreted, (self.arguments,)


Code = Library | Interpreted


def prepare(arguments: list[str]) -> Code:
    """The quickest way to one run."""
    return Interpreted.build(arguments) or Library.build(arguments)


@functools.lru_cache(maxsize=32)
def _unpickle_interpreted(arguments: tuple[str, ...]) -> Code:
    return prepare(list(arguments))


def escalate(code: Code, seconds: float) -> Code | None:
    """The same einsum in the next precision, if a run that long is worth repeating."""
    call = _engine.Call.create(["plan", *code.arguments])
    precision = call.escalate(seconds) if call else None
    if not precision:
        return None
    kept = [each for each in code.arguments if not each.startswith("--precision=")]
    return prepare([*kept, f"--precision={precision}"])
