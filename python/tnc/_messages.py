"""What the compiler has to say, in Python's ways."""

import os
import re
import sys
import warnings
from typing import Self

_PACKAGE = os.path.dirname(__file__)

# The options that the package gives on behalf of an argument.
_ARGUMENTS = {
    r"--param (\S+)=VALUE": r"parameters={'\1': value}",
    r"--params?\b": "parameters",
    r"--bitstrings\b": "bitstrings",
    r"--expect\b": "observable",
    r"--samples\b": "count",
    r"<einsum>": "subscripts",
    r"arr_(\d+) of tensors|tensors: arr_(\d+)": r"operand \1\2",
}


class Error(Exception):
    """A failure of tnc, with its message."""

    __module__ = "tnc"


def _name_arguments(message: str) -> str:
    for pattern, argument in _ARGUMENTS.items():
        message = re.sub(pattern, argument, message)
    options = dict.fromkeys(re.findall(r"(?<![\w-])--([a-z][a-z0-9-]*)", message))
    keywords = ", ".join(option.replace("-", "_") + "=" for option in options)
    return f"{message} (in Python: {keywords})" if keywords else message


def warn(message: str) -> None:
    """Warns at the line that called the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(_name_arguments(message), RuntimeWarning, stacklevel=level)


def pass_on(messages: str, *, has_failed: bool) -> None:
    """Takes the lines of tnc's standard error."""
    before, _, error = messages.partition("tnc: error: ")
    for line in filter(None, before.splitlines()):
        # Any other is a note, and comes only where progress is shown.
        if not line.startswith("tnc: ") or re.match("tnc: (warning|.* rounded$)", line):
            warn(line)
        else:
            print(line, file=sys.stderr)
    if has_failed:
        raise Error(_name_arguments(error.strip().removesuffix(" (see tnc --help)")))


class Progress:
    """A line that follows a long call, on a terminal or in a notebook."""

    def __init__(self, *, is_quiet: bool = False) -> None:
        is_watched = "ipykernel" in sys.modules or (
            sys.stderr is not None and sys.stderr.isatty()
        )
        self.is_wanted = is_watched and not is_quiet
        self._width = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.show("")

    def show(self, text: str) -> None:
        if self.is_wanted and (text or self._width):
            print(f"\r{text:{self._width}}", end="\r", file=sys.stderr, flush=True)
            self._width = len(text)
