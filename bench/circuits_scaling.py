"""Times `tnc run`, file to answer, on a circuit and on its gates repeated.

Prints the wall time, processor time and peak memory at each length.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

NOT_A_GATE = re.compile(r"\s*(OPENQASM|include|qreg|creg|measure)\b")


def repeat_gates(text: str, times: int) -> str:
    """For an OpenQASM 2 file with a statement on each line and no definitions."""
    lines = text.splitlines(keepends=True)
    gates = "".join(line for line in lines if not NOT_A_GATE.match(line))
    header = "".join(
        line for line in lines if NOT_A_GATE.match(line) and "measure" not in line
    )
    return header + (gates + "\n") * times


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("circuit", type=Path, help="a flat OpenQASM 2 file")
    parser.add_argument("--tnc", type=Path, default=Path("build/bin/tnc"))
    parser.add_argument("--times", type=int, nargs="+", default=[1, 10])
    options = parser.parse_args()

    for times in options.times:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "circuit.qasm"
            path.write_text(repeat_gates(options.circuit.read_text(), times))
            start = time.perf_counter()
            process = subprocess.Popen(
                [options.tnc, "run", path, "--quiet"],
                stdout=subprocess.DEVNULL,
                env={**os.environ, "XDG_CACHE_HOME": folder},
            )
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        if status != 0:
            return 1
        print(
            f"{times:3} x: {seconds:.1f} s wall, "
            f"{usage.ru_utime + usage.ru_stime:.1f} s processor, "
            f"{usage.ru_maxrss / 1024:.0f} MiB"
        )
    return 0


if __name__ == "__main__":
    sys.exit(main())
