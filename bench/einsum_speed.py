"""Times everyday einsums against NumPy and pytblis, and compares the answers.

Usage: einsum_speed.py [--threads N]... [WORD]...

It runs the cases whose equation or name holds a WORD, by default on one thread and on
two. Every tool returns its result in row-major order. Neither tnc's compilation nor the
peers' search for a path is timed. The tools take turns, and the best times count.
"""

import argparse
import math
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import opt_einsum
import pytblis
import tnc
from numpy.typing import NDArray

Array = NDArray[Any]
Call = Callable[[], Array]

# NumPy's own loops beat its BLAS calls only on products that are this cheap.
MOST_UNOPTIMISED_WORK = 4e7
ROUNDS = 3
# The idle threads of one tool spin for up to this long, and would slow the next.
REST_SECONDS = 0.15


@dataclass
class Case:
    name: str
    equation: str
    dtype: str
    # Of the letters that `extents` lacks.
    extent: int
    extents: dict[str, int]

    def get_shapes(self) -> list[tuple[int, ...]]:
        terms = self.equation.split("->")[0].split(",")
        return [tuple(self.extents.get(c, self.extent) for c in t) for t in terms]

    def count_positions(self) -> int:
        letters = set(self.equation) - set(",->")
        return math.prod(self.extents.get(letter, self.extent) for letter in letters)


def case(name: str, equation: str, dtype: str, extent: int, **extents: int) -> Case:
    return Case(name, equation, dtype, extent, extents)


CASES = [
    case("square", "ij,jk->ik", "float64", 1021),
    case("square", "ij,jk->ik", "float32", 1280),
    case("square", "ij,jk->ik", "complex64", 729),
    case("transposed", "ji,kj->ik", "complex128", 500),
    case("low rank", "ir,jr->ij", "float64", 2000, r=12),
    case("tall", "ij,jk->ik", "float32", 24, i=300_000),
    case("covariance", "ti,tj->ij", "float64", 37, t=150_000),
    case("matrix, vector", "ij,j->i", "float64", 3001),
    case("vector, matrix", "i,ij->j", "complex64", 2500),
    case("bilinear form", "i,ij,j->", "float64", 2500),
    case("inner product", "ij,ij->", "float32", 3000),
    case("trace of product", "ij,ji->", "float64", 1500),
    case("batch", "bij,bjk->bik", "float64", 48, b=500),
    case("batch of small", "bij,bjk->bik", "complex128", 5, b=30_000),
    case("batch last", "ijb,jkb->ikb", "float32", 4, b=200_000),
    case("rotations", "nij,nj->ni", "float64", 3, n=500_000),
    case("attention", "bqhk,bkhd->bqhd", "float32", 384, b=4, h=6, d=48),
    case("transpose", "ij->ji", "float32", 3000),
    case("permute", "abcde->ecadb", "complex128", 19),
    case("column sums", "ij->j", "float64", 3000),
    case("marginal", "abcd->db", "float64", 50),
    case("partial trace", "aibi->ab", "complex128", 40),
    case("diagonal", "iij->ij", "float64", 200),
    case("scale rows", "ij,i->ij", "float64", 2000),
    case("kronecker", "ij,kl->ikjl", "float64", 45),
    case("mode product", "ijk,jl->ilk", "float64", 150, l=40),
    case("ring", "iakc,kbjc->ijab", "float64", 45, i=15, j=15, k=15),
    case("crossed", "aebf,fdec->abcd", "float64", 30),
    case("triples", "ijda,dkbc->ijkabc", "float64", 21, i=8, j=8, k=8),
    case("tucker", "ijk,ia,jb,kc->abc", "float64", 170, a=25, b=25, c=25),
    case("transfer", "awb,asc,wstx,btd->cxd", "complex128", 150, w=5, x=5, s=3, t=3),
    case("two gates", "abcde,fb,gd->afcge", "complex64", 2, a=64, c=128, e=64),
]


def draw_arrays(each: Case) -> list[Array]:
    rng = np.random.default_rng(0)
    is_complex = np.dtype(each.dtype).kind == "c"
    real = np.finfo(each.dtype).dtype
    return [
        rng.random((math.prod(shape), 1 + is_complex), real)
        .view(each.dtype)
        .reshape(shape)
        for shape in each.get_shapes()
    ]


def list_peers(each: Case, arrays: list[Array]) -> Iterator[tuple[str, Call]]:
    """Each way in which a peer may be at its best."""
    equation = each.equation
    steps = opt_einsum.contract_path(equation, *arrays, optimize="optimal")[0]
    path = ["einsum_path", *steps]
    expression = opt_einsum.contract_expression(
        equation, *each.get_shapes(), optimize=steps
    )
    yield "NumPy", lambda: np.einsum(equation, *arrays, optimize=path)
    yield "NumPy", lambda: expression(*arrays)
    if each.count_positions() <= MOST_UNOPTIMISED_WORK:
        yield "NumPy", lambda: np.einsum(equation, *arrays)
    yield "pytblis", lambda: pytblis.einsum(equation, *arrays, optimize=path)


def time_call(call: Call, threads: int) -> tuple[float, Array]:
    """The better of two calls, of which the first may have to wake threads."""
    if threads > 1:
        time.sleep(REST_SECONDS)
    seconds = math.inf
    for _ in range(2):
        start = time.perf_counter()
        result = np.asarray(call(), order="C")
        seconds = min(seconds, time.perf_counter() - start)
    return seconds, result


def measure(each: Case, threads: int) -> float:
    arrays = draw_arrays(each)
    function = tnc.compile(each.equation, *arrays, threads=threads, cores=threads)
    calls = [("tnc", lambda: function(*arrays)), *list_peers(each, arrays)]
    answer = function(*arrays)
    best = dict.fromkeys(["tnc", "NumPy", "pytblis"], math.inf)
    for _ in range(ROUNDS):
        times = []
        for tool, call in calls:
            seconds, result = time_call(call, threads)
            error = np.abs(result - answer).max() / np.abs(answer).max()
            if not error < np.finfo(each.dtype).eps ** 0.5 * 10:
                sys.exit(f"{each.equation}: tnc and {tool} differ by {error:.1e}")
            times.append(seconds)
            best[tool] = min(best[tool], seconds)
        # A way that is far behind its tool's best will not catch up.
        calls = [
            (tool, call)
            for (tool, call), seconds in zip(calls, times, strict=True)
            if seconds < 1.5 * best[tool]
        ]
    ratio = best["tnc"] / min(best["NumPy"], best["pytblis"])
    cells = [each.name, f"`{each.equation}`", each.dtype]
    cells += [f"{seconds * 1e3:.2f}" for seconds in best.values()]
    print("|", " | ".join(cells), f"| {ratio:.2f} |", flush=True)
    return ratio


def measure_all(words: list[str], threads: int) -> None:
    print(f"\nThreads: {threads}. Times are in ms.\n")
    print("| Case | Einsum | Type | tnc | NumPy | pytblis | tnc over the better |")
    print("|---" * 7 + "|")
    ratios = [
        measure(each, threads)
        for each in CASES
        if not words or any(word in each.name + each.equation for word in words)
    ]
    mean = statistics.geometric_mean(ratios)
    print(f"\nGeometric mean: {mean:.2f}. Worst: {max(ratios):.2f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--threads", type=int, action="append")
    parser.add_argument("--here", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        measure_all(options.words, options.threads[0])
        return
    # These would keep OpenBLAS from the kernel made for this processor.
    unwanted = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
    environment = {k: v for k, v in os.environ.items() if k not in unwanted}
    # The peers read their settings as they load.
    for threads in options.threads or [1, 2]:
        for library in ("OMP", "OPENBLAS", "TBLIS"):
            environment[f"{library}_NUM_THREADS"] = str(threads)
        command = [sys.executable, __file__, "--here", f"--threads={threads}"]
        subprocess.run([*command, *options.words], env=environment, check=True)


if __name__ == "__main__":
    main()
