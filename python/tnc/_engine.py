"""The compiler in this process, through the C interface of tnc/Driver/Engine.h."""

import ctypes
import functools
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterable
from concurrent.futures import Future, wait
from ctypes import c_bool, c_char_p, c_double, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Self, TypeVar

from tnc._messages import Progress, pass_on

_DONE, _FAILED, _NEEDS_EXECUTABLE = range(3)

_SIGNATURES: dict[str, tuple[Any, list[Any]]] = {
    "tnc_call_create": (c_void_p, [c_char_p, c_size_t]),
    "tnc_call_escalate": (c_char_p, [c_void_p, c_double]),
    "tnc_call_progress": (c_double, [c_void_p]),
    "tnc_call_messages": (c_char_p, [c_void_p]),
    "tnc_call_query": (c_void_p, [c_void_p]),
    "tnc_call_break_even": (c_double, [c_void_p]),
    "tnc_describe_rounding": (c_char_p, [c_bool, c_int64]),
}

Result = TypeVar("Result")


def locate_compiler() -> Path:
    bundled = Path(__file__).parent / "_tools/bin/tnc"
    return Path(os.environ.get("TNC_BINARY") or bundled).absolute()


@functools.cache
def _load_beside(compiler: Path) -> ctypes.CDLL | None:
    try:
        engine = ctypes.CDLL(f"{compiler.resolve().parent.parent}/lib/libtnc_engine.so")
    except OSError:
        return None
    for name, (result, arguments) in _SIGNATURES.items():
        function = getattr(engine, name)
        function.restype, function.argtypes = result, arguments
    return engine


def load() -> ctypes.CDLL | None:
    """Without an engine, every job goes to the command."""
    return _load_beside(locate_compiler())


def run_beside(
    work: Callable[[], Result],
    cancel: Callable[[], object],
    describe: Callable[[float], str],
    *,
    is_quiet: bool = False,
) -> Result:
    """Leaves `work` to a thread, so that this one can notice Ctrl-C.

    `describe` says what is going on after so many seconds.
    """
    outcome: Future[Result] = Future()

    def settle() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    started = time.monotonic()
    thread = threading.Thread(target=settle, name="tnc")
    try:
        thread.start()
        with Progress(is_quiet=is_quiet) as progress:
            while not wait([outcome], timeout=0.5).done:
                progress.show(describe(time.monotonic() - started))
    except BaseException:
        # The work uses the caller's arrays and files.
        while thread.is_alive():
            cancel()
            thread.join(0.05)
        raise
    return outcome.result()


class Call:
    """One request to the engine. A loaded query lasts as long as it does."""

    def __init__(self, engine: ctypes.CDLL, arguments: list[str]) -> None:
        if any("\0" in word for word in arguments):
            raise ValueError("embedded null byte")
        words = os.fsencode("\0".join([*arguments, "--quiet", ""]))
        self.engine = engine
        self._is_quiet = "--quiet" in arguments
        self._call = c_void_p(engine.tnc_call_create(words, len(words)))
        if not self._call:
            raise MemoryError
        # At exit another thread may still be using it.
        weakref.finalize(self, engine.tnc_call_destroy, self._call).atexit = False

    @classmethod
    def create(cls, arguments: Iterable[str]) -> Self | None:
        engine = load()
        return cls(engine, list(arguments)) if engine else None

    def _perform(self, function: Callable[..., Any], *arguments: object) -> Any:
        def describe(seconds: float) -> str:
            searched = self.engine.tnc_call_progress(self._call)
            doing = f"searching {searched:.0%}" if searched else "working"
            return f"tnc: {doing}, {seconds:.0f} s"

        return run_beside(
            lambda: function(self._call, *arguments),
            lambda: self.engine.tnc_call_cancel(self._call),
            describe,
            is_quiet=self._is_quiet,
        )

    def _settle(self, status: int, edit: Callable[[str], str]) -> bool:
        if status == _NEEDS_EXECUTABLE:
            return False
        messages = self.engine.tnc_call_messages(self._call).decode(errors="replace")
        pass_on(edit(messages), has_failed=status != _DONE)
        return True

    def run(self, edit: Callable[[str], str]) -> bool:
        """Does a `tnc run`, unless it needs an executable. `edit` gets its messages."""
        return self._settle(self._perform(self.engine.tnc_call_run), edit)

    def load_query(self) -> c_void_p | None:
        """Does a `tnc plan`, unless the job needs an executable."""
        if not self._settle(self._perform(self.engine.tnc_call_load), str):
            return None
        return c_void_p(self.engine.tnc_call_query(self._call))

    def get_break_even(self) -> float:
        return float(self.engine.tnc_call_break_even(self._call))

    def escalate(self, seconds: float) -> str | None:
        """The precision in which to repeat a run of this plan that is out of range."""
        name = self._perform(self.engine.tnc_call_escalate, seconds)
        return str(name.decode()) if name else None
