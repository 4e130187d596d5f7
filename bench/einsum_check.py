"""Compares tnc with numpy.einsum on seeded random equations.

The equations use every rule: implicit outputs, repeated letters, ellipses,
broadcasting, scalars, empty axes, and arrays of mixed types and layouts. Some are
spoilt on purpose, and then tnc must refuse exactly what NumPy refuses.
"""

import argparse
import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

LETTERS = "abcdeAZ"
EXTENTS = [1, 2, 2, 3, 3, 4, 5, 7]
DTYPES = ["f4", "f8", ">f8", "c8", "c16", ">c8", "f2", "i2", "i8", "u1", "?"]


def make_array(rng: random.Random, shape: list[int]) -> NDArray[Any]:
    dtype = np.dtype(rng.choice(DTYPES))
    real, imaginary = np.random.default_rng(rng.getrandbits(32)).uniform(
        0 if dtype.kind == "u" else -3, 3, [2, *shape]
    )
    values = {"c": real + 1j * imaginary, "b": real > 0}.get(dtype.kind, real)
    return np.asarray(values).astype(dtype, order="F" if rng.random() < 0.3 else "C")


def make_case(rng: random.Random) -> tuple[str, list[NDArray[Any]]]:
    extents = {letter: rng.choice(EXTENTS) for letter in LETTERS}
    if rng.random() < 0.05:
        extents[rng.choice(LETTERS)] = 0
    batch = rng.choices(EXTENTS, k=rng.randint(0, 2))
    with_ellipsis = rng.random() < 0.3

    terms, arrays = [], []
    for _ in range(rng.randint(1, 5)):
        own = {key: 1 if rng.random() < 0.1 else size for key, size in extents.items()}
        term = rng.choices(LETTERS, k=rng.randint(0, 4))
        shape = [own[letter] for letter in term]
        if with_ellipsis and rng.random() < 0.7:
            at = rng.randint(0, len(term))
            axes = batch[rng.randint(0, len(batch)) :]
            term.insert(at, "...")
            shape[at:at] = [1 if rng.random() < 0.2 else size for size in axes]
        if shape and rng.random() < 0.02:
            shape[rng.randrange(len(shape))] += 1
        terms.append("".join(term))
        arrays.append(make_array(rng, shape))

    equation = ",".join(terms)
    if rng.random() < 0.7:
        used = [letter for letter in LETTERS if letter in equation]
        output = rng.sample(used, rng.randint(0, min(len(used), 4)))
        if with_ellipsis and rng.random() < 0.9:
            output.insert(rng.randint(0, len(output)), "...")
        equation += "->" + "".join(output)
    return equation, arrays


def run_tnc(tnc: Path, equation: str, arrays: list[NDArray[Any]]) -> NDArray[Any] | str:
    """The result, or the message of a failure."""
    with tempfile.TemporaryDirectory() as folder:
        files = [f"{folder}/{position}.npy" for position in range(len(arrays))]
        for file, array in zip(files, arrays, strict=True):
            np.save(file, array)
        output = f"{folder}/result.npy"
        command = [str(tnc), "run", "--no-cache", "--threads=1", "--output", output]
        done = subprocess.run(
            [*command, f"--einsum={equation}", *files], capture_output=True, text=True
        )
        if done.returncode != 0:
            return f"status {done.returncode}: {done.stderr.strip()}"
        return np.asarray(np.load(output))


def compare(
    equation: str, arrays: list[NDArray[Any]], actual: NDArray[Any] | str
) -> str:
    """Returns "equal", "refused by both", or what is wrong."""
    try:
        expected = np.einsum(equation, *(array.astype(complex) for array in arrays))
    except ValueError as error:
        refused = isinstance(actual, str) and actual.startswith(
            "status 1: tnc: error: <einsum>"
        )
        return "refused by both" if refused else f"only NumPy refuses: {error}"
    if isinstance(actual, str):
        return actual

    dtype = np.result_type(*arrays)
    dtype = np.result_type(dtype, "f4" if dtype.kind in "fc" else "f8")
    if (actual.shape, actual.dtype) != (expected.shape, dtype):
        return f"{actual.dtype}{actual.shape} instead of {dtype}{expected.shape}"
    magnitude = np.einsum(equation, *(abs(array.astype(complex)) for array in arrays))
    close = abs(actual - expected) <= 100 * np.finfo(dtype).eps * magnitude
    return "equal" if close.all() else "the values differ"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tnc", type=Path, default="build/bin/tnc")
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()

    def check(seed: int) -> str:
        equation, arrays = make_case(random.Random(seed))
        verdict = compare(equation, arrays, run_tnc(arguments.tnc, equation, arrays))
        if verdict not in ("equal", "refused by both"):
            shapes = [array.shape for array in arrays]
            print(f"seed {seed}: '{equation}' {shapes}: {verdict}", flush=True)
        return verdict

    seeds = range(arguments.first, arguments.first + arguments.count)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        verdicts = list(pool.map(check, seeds))
    equal, refused = verdicts.count("equal"), verdicts.count("refused by both")
    wrong = len(verdicts) - equal - refused
    print(f"{equal} equal, {refused} refused by both, {wrong} wrong")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
