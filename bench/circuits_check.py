"""Compares `tnc run` with Qiskit and Cirq on the circuits that they write.

Each suite prints its failures and a summary. The exit status is 1 if any case fails.
"""

import argparse
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from circuits_peers import (
    Amplitudes,
    Reference,
    export_cirq,
    export_qiskit,
    make_gate_probes,
    make_mqt_circuits,
    read_gate_list,
    read_qasm,
    simulate,
    simulate_wide,
)
from qiskit.circuit.random import random_circuit
from qiskit.exceptions import QiskitError

MAX_STATE_QUBITS = 26
# Set by the matrix product states. State vectors agree far more closely.
TOLERANCE = 1e-8
# The files that are faulty, and the line that makes them so.
REFUSED_AT = {"vqe_uccsd_n8.qasm": 10813}
# These have no amplitudes.
DYNAMIC = {"inverseqft_n4.qasm", "shor_n5.qasm"}


@dataclass
class Case:
    name: str
    text: str
    # With no reference and no line to be refused at, the case need only plan.
    references: list[Reference]
    refused_at: int | None = None


def gate_cases(_: argparse.Namespace) -> Iterator[Case]:
    for name, text in make_gate_probes():
        yield Case(name, text, [simulate(read_qasm(text))])


def qiskit_cases(options: argparse.Namespace) -> Iterator[Case]:
    for seed in range(options.count):
        circuit = random_circuit(1 + seed % 8, 1 + seed % 13, seed=seed)
        for version in (2, 3):
            yield Case(f"seed {seed} v{version}", *export_qiskit(circuit, version))


def cirq_cases(options: argparse.Namespace) -> Iterator[Case]:
    for seed in range(options.count // 10):
        for version in (2, 3):
            yield Case(f"seed {seed} v{version}", *export_cirq(seed, version))


def mqt_cases(_: argparse.Namespace) -> Iterator[Case]:
    for name, circuit in make_mqt_circuits():
        for version in (2, 3):
            try:
                yield Case(f"{name} v{version}", *export_qiskit(circuit, version))
            except (QiskitError, TypeError) as error:
                print(f"  {name} v{version}: skipped, Qiskit fails: {error}")


def file_cases(options: argparse.Namespace) -> Iterator[Case]:
    for path in sorted(options.data.glob("qasm/*")):
        if path.name in DYNAMIC:
            continue
        text = path.read_text()
        if path.name in REFUSED_AT:
            yield Case(path.name, text, [], REFUSED_AT[path.name])
            continue
        circuit = read_qasm(text)
        is_wide = circuit.num_qubits > MAX_STATE_QUBITS
        yield Case(path.name, text, [(simulate_wide if is_wide else simulate)(circuit)])
    for path in sorted(options.data.glob("qflex/*")):
        text = path.read_text()
        is_wide = int(text.split()[0]) > MAX_STATE_QUBITS
        yield Case(path.name, text, [] if is_wide else [simulate(read_gate_list(text))])


SUITES: dict[str, Callable[[argparse.Namespace], Iterator[Case]]] = {
    "gates": gate_cases,
    "qiskit": qiskit_cases,
    "cirq": cirq_cases,
    "mqt": mqt_cases,
    "files": file_cases,
}


def measure_error(values: Amplitudes, reference: Reference) -> float:
    """The distance between the two batches, relative to the reference's norm."""
    expected = reference.values
    if not reference.has_phase:
        expected = expected * np.exp(1j * np.angle(np.vdot(expected, values)))
    return float(np.linalg.norm(values - expected) / np.linalg.norm(expected))


def check(case: Case, tnc: Path, path: Path) -> tuple[float, str]:
    """The case's error, which is infinite with a message if tnc misbehaved."""
    path.write_text(case.text)
    command = [str(tnc), "plan", str(path), "--search-time", "2"]
    if case.references:
        command = [str(tnc), "run", str(path), "--precision", "double"]
        command += ["--bitstring", case.references[0].bitstring]
    result = subprocess.run(command, capture_output=True, text=True, check=False)

    if case.refused_at is not None:
        located = re.search(rf":{case.refused_at}:\d+: ", result.stderr)
        return 0 if result.returncode == 1 and located else np.inf, result.stderr
    if result.returncode != 0:
        return np.inf, result.stderr
    if not case.references:
        return 0, ""
    rows = [line.split() for line in result.stdout.splitlines()]
    values = np.array([complex(float(real), float(imag)) for _, real, imag in rows])
    return max(measure_error(values, other) for other in case.references), ""


def run_suite(name: str, options: argparse.Namespace, path: Path) -> bool:
    passed: list[float] = []
    failures = with_phase = 0
    for case in SUITES[name](options):
        start = time.perf_counter()
        error, message = check(case, options.tnc, path)
        seconds = time.perf_counter() - start
        with_phase += any(reference.has_phase for reference in case.references)
        if error < TOLERANCE:
            passed.append(error)
        else:
            failures += 1
        if options.verbose or not error < TOLERANCE:
            print(f"  {case.name}: {error:.1e}, {seconds:.1f} s {message.strip()}")
    print(
        f"{name}: {len(passed)} passed, {failures} failed, {with_phase} with global "
        f"phase; largest passing error {max(passed, default=0):.1e}",
        flush=True,
    )
    return failures == 0 and bool(passed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    parser.add_argument("--tnc", type=Path, default=Path("build/bin/tnc"))
    parser.add_argument("--data", type=Path, help="a folder with qasm/ and qflex/")
    parser.add_argument("--count", type=int, default=200, help="random circuits")
    parser.add_argument("--verbose", action="store_true", help="print every case")
    options = parser.parse_args()
    suites = options.suite or list(SUITES)
    if "files" in suites and options.data is None:
        parser.error("the suite 'files' needs --data")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "circuit"
        results = [run_suite(name, options, path) for name in suites]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
