"""Runs the compiler: in this process if the job is small, or else as a command."""

import contextlib
import ctypes
import functools
import io
import os
import re
import subprocess
import tempfile
import tty
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from tnc import _engine
from tnc._messages import Error as Error
from tnc._messages import Progress, pass_on

Option = str | float | os.PathLike[str] | None

# Linux takes no longer word on a command line than 128 KiB.
_LONGEST_WORD = 1 << 14


def create_memory_file() -> int:
    """Not every build of Python has os.memfd_create."""
    close_on_exec = 1
    descriptor = int(ctypes.CDLL(None).memfd_create(b"tnc", close_on_exec))
    if descriptor < 0:
        raise OSError("cannot make a file in memory")
    return descriptor


class MemoryFolder:
    """Files in memory, which messages call by their names."""

    def __init__(self) -> None:
        self.descriptors: dict[str, int] = {}

    def __truediv__(self, name: str) -> Path:
        if name not in self.descriptors:
            self.descriptors[name] = create_memory_file()
        return Path(f"/proc/self/fd/{self.descriptors[name]}")

    def restore_names(self, messages: str) -> str:
        names = {str(number): name for name, number in self.descriptors.items()}
        return re.sub(
            r"/proc/self/fd/(\d+)", lambda path: names.get(path[1], path[0]), messages
        )


Folder = Path | MemoryFolder


@contextmanager
def memory_folder() -> Iterator[MemoryFolder]:
    folder = MemoryFolder()
    try:
        yield folder
    finally:
        for descriptor in folder.descriptors.values():
            os.close(descriptor)


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="tnc-") as name:
        yield Path(name)


@functools.cache
def _check_loads(compiler: Path) -> None:
    try:
        done = subprocess.run([compiler, "--version"], capture_output=True, text=True)
    except OSError as error:
        raise Error(f"cannot start the compiler: {error}") from None
    if done.returncode:
        raise Error(
            f"{done.stderr.strip()}\nthis build of tnc needs libraries that "
            "this system lacks; install the manylinux wheel instead"
        )


def find_compiler() -> Path:
    compiler = _engine.locate_compiler()
    _check_loads(compiler)
    return compiler


def spell_options(options: Mapping[str, Option]) -> list[str]:
    return [
        "--" + name.replace("_", "-") + ("" if value is True else f"={value}")
        for name, value in options.items()
        if value is not None and value is not False
    ]


def _shorten(word: str, folder: MemoryFolder) -> str:
    name, _, value = word.partition("=")
    if len(word) < _LONGEST_WORD or name not in ("--einsum", "--shapes"):
        return word
    (path := folder / name).write_text(value, encoding="utf-8")
    return f"{name}=@{path}"


def _follow(stream: IO[bytes], progress: Progress) -> str:
    """Shows the lines that the command redraws, and returns the others."""
    lines, rest = [], b""
    # A terminal ends with an error.
    with contextlib.suppress(OSError):
        while chunk := stream.read(1 << 16):
            *ended, rest = (rest + chunk).replace(b"\33[K", b"").split(b"\n")
            lines += [line.rpartition(b"\r")[2] for line in ended]
            if b"\r" in rest:
                rest = b"\r" + rest.rpartition(b"\r")[2]
                # Here Ctrl-C does not keep the best plan, as it says.
                progress.show(rest[1:].decode(errors="replace").partition("; Ctrl")[0])
    return b"\n".join([*lines, rest.rpartition(b"\r")[2]]).decode(errors="replace")


def _run_command(folder: MemoryFolder, arguments: list[str]) -> None:
    command = [str(find_compiler()), *(_shorten(word, folder) for word in arguments)]
    with Progress(is_quiet="--quiet" in arguments) as progress:
        # The command draws its progress only on a terminal.
        ours, theirs = os.openpty() if progress.is_wanted else os.pipe()
        with io.FileIO(ours) as stream, io.FileIO(theirs, "w") as errors:
            if progress.is_wanted:
                tty.setraw(theirs)
            with subprocess.Popen(
                command if progress.is_wanted else [*command, "--quiet"],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=errors,
                pass_fds=list(folder.descriptors.values()),
            ) as process:
                try:
                    errors.close()
                    messages = folder.restore_names(_follow(stream, progress))
                except BaseException:
                    # On SIGINT alone a search would go on to run its best plan.
                    process.terminate()
                    raise
    if process.returncode and "tnc: error: " not in messages:
        messages += f"tnc: error: tnc ended with status {process.returncode}"
    pass_on(messages, has_failed=process.returncode != 0)


def call(*arguments: object) -> None:
    """Runs the command."""
    with memory_folder() as folder:
        _run_command(folder, list(map(str, arguments)))


def compute(folder: Folder, *arguments: object) -> NDArray[Any]:
    """The result of `tnc run`, whose `arguments` may name files of `folder`."""
    words = ["run", *map(str, arguments)]
    with memory_folder() as own:
        files = folder if isinstance(folder, MemoryFolder) else own
        result = files / "result"
        request = _engine.Call.create([*words, f"--output={result}"])
        if request and request.run(files.restore_names):
            return np.asarray(np.load(result))
        # A large result must not take memory from the run.
        with temporary_folder() as disk:
            _run_command(files, [*words, f"--output={disk / 'result'}"])
            return np.asarray(np.load(disk / "result"))
