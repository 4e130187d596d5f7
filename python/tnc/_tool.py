"""Runs the compiler."""

import functools
import os
import subprocess
import tempfile
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Option = str | float | os.PathLike[str] | None


class Error(Exception):
    """A failure of tnc, with its message."""


@functools.cache
def _check_loads(compiler: Path) -> None:
    try:
        done = subprocess.run([compiler, "--version"], capture_output=True, text=True)
    except OSError as error:
        raise Error(f"cannot start the compiler: {error}") from None
    if done.returncode:
        raise Error(
            f"{done.stderr.strip()}\ntnc needs these Debian packages: "
            "libmlir-22 libllvm22 gcc libc6-dev zlib1g-dev"
        )


def find_compiler() -> Path:
    bundled = Path(__file__).parent / "_tools/bin/tnc"
    compiler = Path(os.environ.get("TNC_BINARY") or bundled).absolute()
    _check_loads(compiler)
    return compiler


def spell_options(options: Mapping[str, Option]) -> list[str]:
    return [
        "--" + name.replace("_", "-") + ("" if value is True else f"={value}")
        for name, value in options.items()
        if value is not None and value is not False
    ]


def call(*arguments: object) -> None:
    command = [str(find_compiler()), *map(str, arguments), "--quiet"]
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    ) as process:
        try:
            _, messages = process.communicate()
        except BaseException:
            # On SIGINT alone a search would go on to run its best plan.
            process.terminate()
            raise
    if process.returncode:
        message = messages.strip().removeprefix("tnc: error: ")
        raise Error(message or f"tnc ended with status {process.returncode}")
    for line in messages.splitlines():
        warnings.warn(line, RuntimeWarning, stacklevel=2)


@contextmanager
def temporary_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="tnc-") as name:
        yield Path(name)


def compute(folder: Path, *arguments: object) -> NDArray[Any]:
    result = folder / "result.npy"
    call("run", *arguments, "--output", result)
    return np.asarray(np.load(result))
