"""Checks the Sunway target, on the emulator, on Google's Sycamore circuits.

Each result is compared with the CPU target's and, where the data folder has one,
with the reference value. The emulator's counters must equal the static counts.
Each executable runs in both of the emulator's modes of completion.
"""

import argparse
import functools
import itertools
import json
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
CIRCUITS = ["n12_m14_efgh", "n24_m14_efgh", "n30_m14_efgh", "n53_m10"]
# Google's amplitudes for 30 qubits were computed in single precision.
TOLERANCE = {"single": 1e-4, "double": 1e-10, "n30_m14_efgh": 1e-3}


@dataclass(frozen=True)
class Setting:
    fused: bool
    precision: str
    groups: int
    ranks: int


SETTINGS = [
    Setting(*values)
    for values in itertools.product([True, False], ["single", "double"], [1, 6], [1, 2])
]
# Every pair of choices occurs in one of these.
PAIRWISE = [SETTINGS[number] for number in [0, 7, 11, 13, 14]]


def call(*command: object, **environment: str) -> str:
    words = [str(word) for word in command]
    return subprocess.check_output(words, text=True, env=os.environ | environment)


def parse_amplitude(line: str) -> complex:
    _, real, imaginary = line.split()
    return complex(float(real), float(imaginary))


def read_reference(data: Path, name: str) -> tuple[list[str], complex | None]:
    """The options that ask for the last amplitude on file, and its value."""
    file = data / "amplitudes" / f"{name}.txt"
    if not file.exists():
        return [], None
    line = file.read_text().splitlines()[-1]
    return ["--bitstring", line.split()[0]], parse_amplitude(line)


@functools.cache
def prepare(
    tnc: Path, data: Path, name: str, precision: str, folder: Path
) -> tuple[Path, complex, complex | None]:
    """A plan for both targets, the CPU target's value, and the reference."""
    bits, reference = read_reference(data, name)
    plan = folder / f"{name}.{precision}.mlir"
    options = [*bits, "--precision", precision, "--width", 20, "--min-slices", 2]
    call(tnc, "plan", data / "sycamore" / f"{name}.qsim", *options, "-o", plan)
    return plan, parse_amplitude(call(tnc, "run", plan, "--quiet")), reference


def check(tnc: Path, data: Path, name: str, setting: Setting, folder: Path) -> bool:
    plan, on_cpu, reference = prepare(tnc, data, name, setting.precision, folder)
    program, counters = folder / "program", folder / "counters.json"
    target = ["--target", "sunway-emulator", "--core-groups", setting.groups]
    target += [] if setting.fused else ["--no-fuse"]
    planned = json.loads(call(tnc, "plan", plan, *target, "--json"))
    call(tnc, plan, *target, *["--mpi"] * (setting.ranks > 1), "--quiet", "-o", program)

    launch = [*MPIRUN, "-n", setting.ranks] if setting.ranks > 1 else []
    tolerance = TOLERANCE[setting.precision]
    expected = {"cpu": (on_cpu, tolerance)}
    if reference is not None:
        expected["reference"] = (reference, TOLERANCE.get(name, tolerance))
    errors, passed = dict.fromkeys(expected, 0.0), True
    for completion in ["late", "eager"]:
        counters.unlink(missing_ok=True)
        emulator = {"TNC_EMU_COUNTERS": str(counters), "TNC_EMU_COMPLETION": completion}
        value = parse_amplitude(call(*launch, program, "--quiet", **emulator))
        for key, (wanted, bound) in expected.items():
            error = abs(value / wanted - 1)
            errors[key] = max(errors[key], error)
            passed &= error <= bound
        # Several ranks each repeat the work that their slices share.
        if setting.ranks == 1 and planned["sunway"]["spawns"]:
            seen = json.loads(counters.read_text())
            keys = ["spawns", "flops", "dma_get", "dma_put", "rma"]
            passed &= all(seen[key] == planned["sunway"][key] for key in keys)
    print(
        "ok  " if passed else "FAIL",
        name,
        setting,
        f"slices {planned['slices']}, CPE flops {planned['sunway']['flops']:.2g},",
        f"steps per group {planned['sunway']['steps_per_run_by_flops']:.1f},",
        ", ".join(f"against {key} {error:.1e}" for key, error in errors.items()),
        flush=True,
    )
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="holds sycamore/ and amplitudes/")
    parser.add_argument("--tnc", type=Path, default=Path("build/bin/tnc"))
    parser.add_argument("--circuits", nargs="+", choices=CIRCUITS, default=CIRCUITS)
    parser.add_argument("--all", action="store_true", help="16 settings instead of 5")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        results = [
            check(arguments.tnc, arguments.data, name, setting, Path(folder))
            for name in arguments.circuits
            for setting in (SETTINGS if arguments.all else PAIRWISE)
        ]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
