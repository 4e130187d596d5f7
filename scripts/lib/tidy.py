"""Runs clang-tidy on each source of a finished Ninja build.

A clean result is remembered under a digest of all that decides it, with paths
relative to the checkout, so that it serves every checkout.
"""

import argparse
import functools
import hashlib
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = "clang-tidy-22"
ROOT = Path(__file__).resolve().parents[2]
UNUSED_SECONDS = 30 * 86400


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def read_dependencies(build: Path) -> dict[Path, list[str]]:
    """The files that each source read when it was compiled, itself included."""
    records = output_of("ninja", "-C", build, "-t", "deps").split("\n\n")
    dependencies = {}
    for record in records:
        heading, *files = record.strip().split("\n")
        if heading.endswith("(VALID)"):
            target = build / heading.rpartition(": #deps")[0]
            dependencies[target] = [str(build / file.strip()) for file in files]
    return dependencies


@functools.cache
def digest_of(file: str) -> str:
    # The files that CMake generates name the checkout.
    contents = Path(file).read_bytes().replace(bytes(ROOT), b"")
    return hashlib.sha256(contents).hexdigest()


def find_commands(build: Path) -> dict[Path, list[dict[str, str]]]:
    """The entries of the compilation database for each of our sources."""
    commands: dict[Path, list[dict[str, str]]] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        source = Path(entry["file"]).resolve()
        if source.is_relative_to(ROOT) and not source.is_relative_to(build):
            commands.setdefault(source, []).append(entry)
    return commands


class Linter:
    def __init__(self, build: Path, cache: Path) -> None:
        self.build = build
        self.cache = cache
        self.version = output_of(TIDY, "--version")
        self.commands = find_commands(build)
        self.dependencies = read_dependencies(build)

    def find_stamp(self, source: Path) -> Path | None:
        """Where a clean result is noted. None if the source was never built."""
        files = {str(folder / ".clang-tidy") for folder in source.parents}
        files = {file for file in files if os.path.exists(file)}
        words = [self.version]
        for entry in self.commands[source]:
            target = entry["command"].rpartition(" -o ")[2].partition(" -c ")[0]
            if self.build / target not in self.dependencies:
                return None
            files.update(self.dependencies[self.build / target])
            words.append(entry["command"].replace(str(ROOT), ""))
        words += sorted(map(digest_of, files))
        return self.cache / hashlib.sha256("\n".join(words).encode()).hexdigest()

    def check(self, source: Path) -> bool:
        stamp = self.find_stamp(source)
        if not (stamp and stamp.exists()):
            result = subprocess.run(
                [TIDY, "--quiet", "-p", self.build, source],
                capture_output=True,
                text=True,
            )
            if result.returncode != 0:
                print(result.stdout or result.stderr, end="", flush=True)
                return False
        if stamp:
            stamp.touch()
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path)
    parser.add_argument("cache", type=Path)
    parser.add_argument("folders", type=Path, nargs="*", default=[ROOT])
    arguments = parser.parse_args()

    arguments.cache.mkdir(parents=True, exist_ok=True)
    for stamp in arguments.cache.iterdir():
        if stamp.stat().st_mtime < time.time() - UNUSED_SECONDS:
            stamp.unlink(missing_ok=True)

    linter = Linter(arguments.build.resolve(), arguments.cache)
    sources = [
        source
        for source in linter.commands
        if any(source.is_relative_to(folder.resolve()) for folder in arguments.folders)
    ]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        clean = sum(pool.map(linter.check, sources))
    print(f"clang-tidy: {clean} of {len(sources)} sources are clean")
    return 0 if sources and clean == len(sources) else 1


if __name__ == "__main__":
    sys.exit(main())
