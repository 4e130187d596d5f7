"""Spells out the vector conversions that swgcc makes and GCC refuses.

These are casts between floatv8 and doublev8, or floatv4 and doublev4, and the
initialising or assigning of a vector with a scalar or with the other precision.
The emulator's swgcc runs GCC's stages through this script, by -wrapper. It edits
the preprocessed source, and keeps its lines.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

TOKEN = re.compile(
    r"""^\#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\.?\d(?:[eEpP][+-]|[\w.])*"""
    r"|\w+|->|\+\+|--|<<=|>>=|[-+*/%&|^<>=!]=|\S",
    re.MULTILINE,
)
OTHER_PRECISION = {
    "floatv8": "doublev8",
    "doublev8": "floatv8",
    "floatv4": "doublev4",
    "doublev4": "floatv4",
}
MISMATCH = re.compile(
    r":(?P<line>\d+):(?P<column>\d+): error: incompatible types when "
    r"(?:initializing|assigning to) type .*?__vector\((?P<lanes>\d+)\) "
    r"(?P<lane>[a-z ]+)'}? (?:using|from) type (?P<source>.*)"
)
PREFIXES = {"-", "+", "*", "&", "~", "!", "++", "--"}
OPENING, CLOSING = set("([{"), set(")]}")


class Source:
    """Tokens, with text to put before and after each."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [t for t in TOKEN.finditer(text) if t[0][0] != "#"]
        self.words = [token[0] for token in self.tokens] + [";"]
        self.insertions: list[tuple[int, str]] = []

    def skip(self, at: int) -> int:
        """Past one token, or one pair of brackets with its contents."""
        depth = 0
        for end in range(at, len(self.tokens)):
            depth += (self.words[end] in OPENING) - (self.words[end] in CLOSING)
            if depth <= 0:
                return end + 1
        return len(self.tokens)

    def is_cast(self, at: int) -> bool:
        """Other types than these are known by the name or number that follows."""
        end = self.skip(at)
        return self.words[at] == "(" and (
            self.words[end - 2] in {"*", *OTHER_PRECISION}
            or bool(re.match(r"\w", self.words[end]))
        )

    def skip_operand(self, at: int) -> int:
        """Past the operand of a cast."""
        words = self.words
        while words[at] in PREFIXES or self.is_cast(at):
            at = self.skip(at)
        at = self.skip(at)
        while words[at] in {"(", "[", "{", "++", "--", ".", "->"}:
            at = at + 2 if words[at] in {".", "->"} else self.skip(at)
        return min(at, len(self.tokens))

    def find_assigned_value(self, offset: int) -> tuple[int, int] | None:
        """What follows the = before a place, which may be inside brackets."""
        at = sum(token.start() <= offset for token in self.tokens) - 1
        depth = 0
        while at >= 0 and (depth or self.words[at] != "="):
            if not depth and self.words[at] == ";":
                return None
            depth += self.words[at] in CLOSING
            depth -= depth > 0 and self.words[at] in OPENING
            at -= 1
        end = at + 1
        while self.words[end] not in CLOSING | {",", ";"}:
            end = self.skip(end)
        return at + 1, end

    def wrap(self, first: int, end: int, before: str, after: str) -> None:
        self.insertions.append((self.tokens[first].start(), before))
        # Inner expressions are wrapped later, and must close earlier.
        self.insertions.insert(0, (self.tokens[end - 1].end(), after))

    def spell(self) -> str:
        pieces, done = [], 0
        for offset, text in sorted(self.insertions, key=lambda pair: pair[0]):
            pieces += [self.text[done:offset], text]
            done = offset
        return "".join(pieces) + self.text[done:]


def convert_casts(text: str) -> str:
    source = Source(text)
    words = source.words
    for at in range(2, len(words) - 3):
        other = OTHER_PRECISION.get(words[at])
        is_cast = (words[at - 1], words[at + 1]) == ("(", ")") and (
            words[at - 2] in {"return", "else"} or not re.match(r"\w", words[at - 2])
        )
        if not other or not is_cast or words[at + 2] in {"{", ";", ",", ")", "="}:
            continue
        is_other = f"__builtin_types_compatible_p(__typeof__(cast_), {other})"
        operand = f"__builtin_choose_expr({is_other}, cast_, ({other}){{0}})"
        converted = f"__builtin_convertvector({operand}, {words[at]})"
        source.wrap(
            at + 2,
            source.skip_operand(at + 2),
            "({ __auto_type cast_ = ",
            f"; __builtin_choose_expr({is_other}, {converted}, cast_); }})",
        )
    return source.spell()


def convert_assignments(text: str, errors: str) -> str:
    """`errors` are GCC's, and count the lines of `text` itself."""
    source = Source(text)
    line_starts = [0, *(match.end() for match in re.finditer("\n", text))]
    for error in MISMATCH.finditer(errors):
        offset = line_starts[int(error["line"]) - 1] + int(error["column"]) - 1
        value = source.find_assigned_value(offset)
        if not value or source.words[value[0]] == "{":
            continue
        lane = error["lane"]
        size = f"{error['lanes']} * sizeof({lane})"
        vector = f"{lane} __attribute__((vector_size({size})))"
        spelling = " ".join(source.words[slice(*value)])
        if "__vector(" in error["source"]:
            source.wrap(*value, "__builtin_convertvector(", f", {vector})")
        elif "initializing" in error[0] and not re.search(r"(^| )[A-Za-z_]", spelling):
            # A constant stays one, for a static variable.
            others = f", {spelling}" * (int(error["lanes"]) - 1)
            source.wrap(*value, "{", others + "}")
        else:
            # Subtracting zero changes nothing, not even the sign of a zero.
            source.wrap(*value, f"({lane})(", f") - ({vector}){{0}}")
    return source.spell()


def main(command: list[str]) -> None:
    if "-fpreprocessed" in command:
        path = Path(command[command.index("-fpreprocessed") + 1])
        text = convert_casts(path.read_text(encoding="latin-1"))
        path.write_text(re.sub(r"(?m)^# \d.*", "", text), encoding="latin-1")
        check = subprocess.run(
            [*command, "-fsyntax-only", "-w", "-fdiagnostics-column-unit=byte"],
            env=os.environ | {"LC_ALL": "C"},
            capture_output=True,
            encoding="latin-1",
            check=False,
        )
        path.write_text(convert_assignments(text, check.stderr), encoding="latin-1")
    os.execvp(command[0], command)


if __name__ == "__main__":
    main(sys.argv[1:])
