"""Times small jobs from file to answer, with a cold cache.

    python bench/small_jobs.py build/bin/tnc [RELEASED_TNC]

Every figure is a median of wall times.
"""

import functools
import os
import statistics
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import numpy as np

PACKAGE = Path(__file__).resolve().parents[1] / "python"
REPEATS = 7
EINSUMS: list[tuple[str, list[tuple[int, ...]]]] = [
    ("ij,jk->ik", [(4, 4)] * 2),
    ("ij,jk->ik", [(30, 40), (40, 50)]),
    ("ab,bc,cd->ad", [(8, 8)] * 3),
    ("bij,bjk->bik", [(10, 12, 12)] * 2),
]
# It includes the loading of the compiler, but not the import.
FIRST_CALL = """import numpy, time, tnc
arrays = [numpy.ones(shape) for shape in {1}]
started = time.perf_counter()
tnc.einsum({0!r}, *arrays)
print(time.perf_counter() - started)"""


def time_command(compiler: str, circuit: Path) -> float:
    command = [compiler, "run", str(circuit), "--no-cache"]
    run = functools.partial(subprocess.check_output, command)
    return statistics.median(timeit.repeat(run, number=1, repeat=REPEATS))


def time_einsums() -> None:
    import tnc

    for equation, shapes in EINSUMS:
        script = [sys.executable, "-c", FIRST_CALL.format(equation, shapes)]
        first = statistics.median(
            float(subprocess.check_output(script)) for _ in range(3)
        )
        arrays = [np.random.default_rng(0).random(shape) for shape in shapes]
        calls = [
            functools.partial(einsum, equation, *arrays)
            for einsum in (tnc.einsum, np.einsum)
        ]
        np.testing.assert_allclose(*(call() for call in calls))
        own, peer = (
            statistics.median(timeit.repeat(call, number=200, repeat=REPEATS)) / 200
            for call in calls
        )
        print(
            f"{equation} on {shapes}: first call {1e3 * first:.1f} ms, later "
            f"{1e6 * own:.1f} us, numpy.einsum {1e6 * peer:.1f} us ({own / peer:.2f}x)"
        )


def main() -> None:
    compilers = [os.path.abspath(each) for each in sys.argv[1:]]
    if not compilers:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        circuit = Path(folder, "six.qsim")
        grid = ["gen", "grid", "--rows=2", "--columns=3", "--cycles=8", "-o"]
        subprocess.check_call([compilers[0], *grid, str(circuit)])
        for compiler in compilers:
            seconds = time_command(compiler, circuit)
            print(f"six qubits with {compiler}: {1e3 * seconds:.1f} ms")
        os.environ.update(
            TNC_BINARY=compilers[0], TNC_CACHE_DIR=folder, PYTHONPATH=str(PACKAGE)
        )
        sys.path.insert(0, str(PACKAGE))
        time_einsums()


if __name__ == "__main__":
    main()
