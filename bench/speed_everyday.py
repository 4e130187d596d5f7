"""Times everyday circuit jobs against Aer and qsim, and compares their answers.

Each time is from file to answer: tnc's with a cold cache, and a peer's without the
import of its package. Of a peer's settings, the quickest counts. The answers are
compared as values, by the mean of each bit and of each parity of neighbours, or by
the probabilities that qsim gives the samples.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cirq
import numpy as np
import qiskit
import qsimcirq
from numpy.typing import NDArray
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator
from speed_tools import CORES, ROOT, Bench, run

Array = NDArray[Any]
Random = np.random.Generator
Term = tuple[str, list[int], float]


@dataclass
class Job:
    name: str
    qubits: int
    make_gates: Callable[[Random, int], list[str]]
    # One of Aer's methods, or qsim.
    peer: str
    samples: int = 1000
    terms: int = 0
    is_quick: bool = True


def make_reversible(count: int, rng: Random, qubits: int) -> list[str]:
    triples = [rng.choice(qubits, 3, replace=False) for _ in range(count)]
    return [f"x q[{q}]" for q in range(0, qubits, 2)] + [
        f"ccx q[{a}],q[{b}],q[{c}]" for a, b, c in triples
    ]


def make_trotter(_: Random, qubits: int) -> list[str]:
    pairs = [*range(0, qubits - 1, 2), *range(1, qubits - 1, 2)]
    step = [f"rzz(0.2) q[{q}],q[{q + 1}]" for q in pairs]
    step += [f"rx(0.2) q[{q}]" for q in range(qubits)]
    return [f"x q[{q}]" for q in range(0, qubits, 2)] + step * 10


def turn_all(name: str, rng: Random, qubits: int) -> list[str]:
    return [f"{name}({rng.uniform(0, 3):.3f}) q[{q}]" for q in range(qubits)]


def make_brick(layers: int, rng: Random, qubits: int) -> list[str]:
    gates = []
    for layer in range(layers):
        gates += turn_all("ry", rng, qubits) + turn_all("rz", rng, qubits)
        gates += [f"cx q[{q}],q[{q + 1}]" for q in range(layer % 2, qubits - 1, 2)]
    return gates


def make_ladder(rng: Random, qubits: int) -> list[str]:
    gates = turn_all("ry", rng, qubits)
    for _ in range(2):
        gates += [f"cx q[{q}],q[{q + 1}]" for q in range(qubits - 1)]
        gates += turn_all("ry", rng, qubits)
    return gates


def make_random(layers: int, rng: Random, qubits: int) -> list[str]:
    gates = []
    for _ in range(layers):
        gates += turn_all("ry", rng, qubits) + turn_all("rz", rng, qubits)
        pairs = rng.permutation(qubits)[qubits % 2 :].reshape(-1, 2)
        gates += [f"cz q[{a}],q[{b}]" for a, b in pairs]
    return gates


def make_mirror(rng: Random, qubits: int) -> list[str]:
    gates = make_random(10, rng, qubits)
    return gates + [gate.replace("(", "(-") for gate in reversed(gates)]


def make_terms(rng: Random, job: Job) -> list[Term]:
    """Double excitations, with their Jordan-Wigner strings."""
    terms = []
    for _ in range(job.terms):
        a, b, c, d = sorted(rng.choice(job.qubits, 4, replace=False).tolist())
        letters = dict.fromkeys([*range(a, b), *range(c, d)], "Z")
        letters |= {q: str(rng.choice(["X", "Y"])) for q in (a, b, c, d)}
        terms.append(("".join(letters.values()), list(letters), rng.normal(0, 0.1)))
    return terms


MPS = "matrix_product_state"
JOBS = [
    Job("3,000 Toffoli gates", 100, partial(make_reversible, 3000), MPS),
    Job("20,000 Toffoli gates", 200, partial(make_reversible, 20000), MPS, samples=1),
    Job("10 Trotter steps", 50, make_trotter, MPS),
    Job("Chain of 4 layers", 100, partial(make_brick, 4), MPS),
    Job("Chain of 4 layers", 1000, partial(make_brick, 4), MPS),
    Job("600 terms, 2 ladders", 40, make_ladder, MPS, terms=600),
    Job(
        "600 terms, 10,000 gates",
        12,
        partial(make_brick, 340),
        "statevector",
        terms=600,
    ),
    Job("20 layers, mirrored", 40, make_mirror, ""),
    *(
        Job(
            f"{layers} random layers",
            qubits,
            partial(make_random, layers),
            "qsim",
            is_quick=qubits % 2 == 0 and layers * 2**qubits <= 20 * 2**24,
        )
        for layers, most in [(10, 30), (20, 30), (100, 26)]
        for qubits in range(20, most + 1)
    ),
]


def run_aer(path: Path, job: Job, terms: list[Term], threads: int) -> Array:
    circuit = qiskit.QuantumCircuit.from_qasm_file(str(path))
    simulator = AerSimulator(method=job.peer, max_parallel_threads=threads)
    if terms:
        operator = SparsePauliOp.from_sparse_list(terms, job.qubits)
        circuit.save_expectation_value(operator, range(job.qubits))
        return np.array(simulator.run(circuit).result().data()["expectation_value"])
    circuit.measure_all()
    shots = simulator.run(circuit, shots=job.samples, memory=True).result().get_memory()
    return np.array([list(shot[::-1]) for shot in shots], int)


def read_for_cirq(path: Path) -> cirq.Circuit:
    """Much quicker than Cirq's own reader, for the gates of `make_random`."""
    gates = []
    for line in path.read_text().splitlines()[3:]:
        name, _, operands = line.partition(" ")
        qubits = [cirq.LineQubit(int(q.strip("q[];"))) for q in operands.split(",")]
        gate = cirq.CZ if name == "cz" else getattr(cirq, name[:2])(float(name[3:-1]))
        gates.append(gate(*qubits))
    return cirq.Circuit(gates)


def make_qsim(threads: int, fused: int) -> qsimcirq.QSimSimulator:
    options = qsimcirq.QSimOptions(cpu_threads=threads, max_fused_gate_size=fused)
    return qsimcirq.QSimSimulator(options, seed=1)


def run_qsim(path: Path, job: Job, threads: int, fused: int) -> Array:
    circuit = read_for_cirq(path)
    circuit.append(cirq.measure(*cirq.LineQubit.range(job.qubits), key="bits"))
    result = make_qsim(threads, fused).run(circuit, repetitions=job.samples)
    return np.asarray(result.measurements["bits"])


def get_features(path: Path, job: Job, samples: Array) -> Array:
    """A row for each sample, of numbers whose means tell distributions apart."""
    if job.peer != "qsim":
        return np.hstack([samples, samples[:, 1:] ^ samples[:, :-1]]).astype(float)
    numbers = (samples.astype(int) @ 2 ** np.arange(job.qubits)[::-1]).tolist()
    amplitudes = make_qsim(CORES, 3).compute_amplitudes(read_for_cirq(path), numbers)
    return np.asarray(np.log(np.abs(amplitudes) ** 2))[:, None]


def compare(path: Path, job: Job, ours: Array, theirs: Array) -> str:
    """Says how far the answers are apart, and exits if that is too far."""
    if job.terms:
        distance, limit, unit = float(abs(ours - theirs)), 1e-5, ""
    else:
        features = get_features(path, job, np.vstack([ours, theirs]))
        first, second = np.split(features, 2)
        error = np.sqrt(2 * features.var(0) / job.samples) + 1e-9
        distance = (abs(first.mean(0) - second.mean(0)) / error).max()
        limit, unit = 5 * (job.samples > 1), " standard errors"
    if distance > limit:
        sys.exit(f"{job.name}: the answers differ by {distance:.2g}{unit}")
    return f"{distance:.2g}{unit}"


def time_answer(action: Callable[[], Array]) -> tuple[float, Array]:
    start = time.perf_counter()
    answer = action()
    return time.perf_counter() - start, answer


def measure(bench: Bench, job: Job, threads: int) -> list[object]:
    rng = np.random.default_rng(0)
    path, output = bench.folder / "circuit.qasm", bench.folder / "answer.npy"
    lines = ["OPENQASM 2.0", 'include "qelib1.inc"', f"qreg q[{job.qubits}]"]
    path.write_text(";\n".join([*lines, *job.make_gates(rng, job.qubits), ""]))
    terms = make_terms(rng, job)
    sum_path = bench.folder / "sum.txt"
    sum_path.write_text(
        "\n".join(
            " ".join([str(weight), *map("{}{}".format, letters, qubits)])
            for letters, qubits, weight in terms
        )
    )

    def run_tnc() -> Array:
        query = ["--expect", sum_path] if terms else ["--samples", job.samples]
        options = ["--no-cache", "--threads", threads, "--output", output]
        run(bench.tnc, "run", path, *query, *options)
        return np.asarray(np.load(output))

    seconds, ours = time_answer(run_tnc)
    ways: dict[str, Callable[[], Array]] = {
        f"Aer, {job.peer}": partial(run_aer, path, job, terms, threads)
    }
    if job.peer == "qsim":
        ways = {
            f"qsim, fusing {fused}": partial(run_qsim, path, job, threads, fused)
            for fused in (3, 4)
        }
    elif not job.peer:
        ways = {"": lambda: np.zeros((job.samples, job.qubits), int)}
    results = {name: time_answer(way) for name, way in ways.items()}
    best = min(results, key=lambda name: results[name][0])
    other, theirs = results[best]
    row = [job.name, job.qubits, f"{seconds:.2f} s", best]
    row += [f"{other:.2f} s", f"{other / seconds:.2g}"] if best else ["", ""]
    row.append(compare(path, job, ours, theirs))
    print(*row, sep="  ", file=sys.stderr)
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="about two minutes")
    parser.add_argument("--only", default="", help="the jobs with this in their names")
    parser.add_argument("--threads", type=int, default=CORES)
    parser.add_argument("--tnc", type=Path, default=ROOT / "build/bin/tnc")
    parser.add_argument("--docs", type=Path, help="update performance.md there")
    options = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = str(options.threads)
    with tempfile.TemporaryDirectory() as temporary:
        bench = Bench(options.tnc, Path(), Path(temporary), 0, options.docs)
        rows = [
            measure(bench, job, options.threads)
            for job in JOBS
            if options.only in job.name and (job.is_quick or not options.quick)
        ]
        header = "Job | Qubits | tnc | Peer | Its time | Ratio | Difference"
        bench.publish("everyday", header, rows)


if __name__ == "__main__":
    main()
