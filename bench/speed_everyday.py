"""Times everyday jobs against other tools, and compares their answers.

  small     six qubits from the command line, and tiny einsums against NumPy
  everyday  samples and energies of structured circuits, against Aer
  random    samples of random circuits of 20 to 30 qubits, against qsim

Each time is from file to answer: tnc's with a cold cache, and a peer's without the
import of its package. Run it on an idle machine, with 12 GiB of memory unless --quick.
"""

import json
import statistics
import sys
import timeit
from collections.abc import Callable, Iterator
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
from speed_tools import CORES, ROOT, Bench, main, run, time_call

Array = NDArray[Any]
Random = np.random.Generator
Term = tuple[str, list[int], float]


@dataclass
class Job:
    name: str
    qubits: int
    make_gates: Callable[[Random, int], list[str]]
    # One of Aer's methods, if any is up to it.
    peer: str
    samples: int = 1000
    terms: int = 0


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
]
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


def time_median(action: Callable[[], object], calls: int = 1) -> float:
    return statistics.median(timeit.repeat(action, number=calls, repeat=7)) / calls


def measure_small(bench: Bench) -> None:
    circuit = bench.folder / "six.qsim"
    circuit.write_text(run(bench.tnc, "gen", "grid", "--rows=2", "--columns=3"))
    builds = {"this version": bench, "the released version": bench.get_released()}
    rows = []
    for name, build in builds.items():
        if build:
            seconds = time_median(partial(run, build.tnc, "run", circuit, "--no-cache"))
            rows.append([f"Six qubits, {name}", f"{1e3 * seconds:.3g} ms", "", ""])

    tnc = bench.import_package()
    for equation, shapes in EINSUMS:
        script = [sys.executable, "-c", FIRST_CALL.format(equation, shapes)]
        first = statistics.median(
            float(run(*script, PYTHONPATH=str(ROOT / "python"))) for _ in range(3)
        )
        arrays = [np.random.default_rng(0).random(shape) for shape in shapes]
        calls = [partial(each, equation, *arrays) for each in (tnc.einsum, np.einsum)]
        np.testing.assert_allclose(*(call() for call in calls))
        sizes = ", ".join("x".join(map(str, shape)) for shape in shapes)
        later = [f"{1e6 * time_median(call, 500):.3g} µs" for call in calls]
        rows.append([f"`{equation}` on {sizes}", f"{1e3 * first:.3g} ms", *later])
    bench.publish("small", "Job | First call | Later calls | `numpy.einsum`", rows)


def time_answer(action: Callable[[], Array]) -> tuple[float, Array]:
    """The best of three runs, or of as many as start within two seconds."""
    answers: list[Array] = []
    times: list[float] = []
    while len(times) < 3 and sum(times) < 2:
        times.append(time_call(lambda: answers.append(action())))
    return min(times), answers[0]


def write_circuit(bench: Bench, qubits: int, gates: list[str]) -> Path:
    path = bench.folder / "circuit.qasm"
    lines = ["OPENQASM 2.0", 'include "qelib1.inc"', f"qreg q[{qubits}]", *gates, ""]
    path.write_text(";\n".join(lines))
    return path


def run_tnc(bench: Bench, *query: object) -> Array:
    output = bench.folder / "answer.npy"
    run(bench.tnc, "run", *query, "--no-cache", "--output", output)
    return np.asarray(np.load(output))


def report(distance: float, limit: float, unit: str = "") -> str:
    if not distance <= limit:
        sys.exit(f"the answers differ by {distance:.2g}{unit}")
    return f"{distance:.2g}{unit}"


def compare_means(features: Array) -> str:
    """Of two halves of the rows, in standard errors. Single rows must be equal."""
    ours, theirs = np.split(features, 2)
    error = np.sqrt(2 * features.var(0) / len(ours)) + 1e-9
    distance = (abs(ours.mean(0) - theirs.mean(0)) / error).max()
    return report(distance, 5 if len(ours) > 1 else 0, " s.e.")


def run_aer(path: Path, job: Job, terms: list[Term]) -> Array:
    circuit = qiskit.QuantumCircuit.from_qasm_file(str(path))
    simulator = AerSimulator(method=job.peer, max_parallel_threads=CORES)
    if terms:
        operator = SparsePauliOp.from_sparse_list(terms, job.qubits)
        circuit.save_expectation_value(operator, range(job.qubits))
        return np.array(simulator.run(circuit).result().data()["expectation_value"])
    circuit.measure_all()
    shots = simulator.run(circuit, shots=job.samples, memory=True).result().get_memory()
    return np.array([list(shot[::-1]) for shot in shots], int)


def measure_job(bench: Bench, job: Job) -> list[object]:
    rng = np.random.default_rng(0)
    path = write_circuit(bench, job.qubits, job.make_gates(rng, job.qubits))
    terms, sum_path = make_terms(rng, job), bench.folder / "sum.txt"
    sum_path.write_text(
        "\n".join(
            " ".join([str(weight), *map("{}{}".format, letters, qubits)])
            for letters, qubits, weight in terms
        )
    )
    query = ["--expect", sum_path] if terms else ["--samples", job.samples]
    seconds, ours = time_answer(partial(run_tnc, bench, path, *query))
    row: list[object] = [job.name, job.qubits, f"{seconds:.2g} s"]
    if not job.peer:
        return [*row, "", "", "", report(ours.max(), 0)]
    other, theirs = time_answer(partial(run_aer, path, job, terms))
    row += [f"{other:.2g} s", f"`{job.peer}`", f"{other / seconds:.3g}"]
    if terms:
        return [*row, report(float(abs(ours - theirs)), 1e-5)]
    bits = np.vstack([ours, theirs])
    return [*row, compare_means(np.hstack([bits, bits[:, 1:] ^ bits[:, :-1]]))]


def measure_everyday(bench: Bench) -> None:
    header = "Job | Qubits | tnc | Aer | Its method | Speed-up | Difference"
    bench.publish("everyday", header, [measure_job(bench, job) for job in JOBS])


def read_for_cirq(path: Path) -> cirq.Circuit:
    """Much quicker than Cirq's own reader, for the gates of `make_random`."""
    gates = []
    for line in path.read_text().splitlines()[3:]:
        name, _, operands = line.partition(" ")
        qubits = [cirq.LineQubit(int(q.strip("q[];"))) for q in operands.split(",")]
        gate = cirq.CZ if name == "cz" else getattr(cirq, name[:2])(float(name[3:-1]))
        gates.append(gate(*qubits))
    return cirq.Circuit(gates)


def make_qsim(fused: int) -> qsimcirq.QSimSimulator:
    options = qsimcirq.QSimOptions(cpu_threads=CORES, max_fused_gate_size=fused)
    return qsimcirq.QSimSimulator(options, seed=1)


def sample_with_qsim(path: Path, count: int, fused: int) -> Array:
    circuit = read_for_cirq(path)
    circuit.append(cirq.measure(*sorted(circuit.all_qubits()), key="bits"))
    result = make_qsim(fused).run(circuit, repetitions=count)
    return np.asarray(result.measurements["bits"])


def weigh_with_qsim(path: Path, samples: Array, fused: int) -> Array:
    numbers = (samples.astype(int) @ 2 ** np.arange(samples.shape[1])[::-1]).tolist()
    amplitudes = make_qsim(fused).compute_amplitudes(read_for_cirq(path), numbers)
    return np.asarray(np.abs(amplitudes) ** 2)


def measure_sizes(bench: Bench, layers: int, most: int) -> Iterator[list[object]]:
    count, stats = 1000, bench.folder / "stats.json"
    for qubits in range(20, most + 1):
        gates = make_random(layers, np.random.default_rng(0), qubits)
        path = write_circuit(bench, qubits, gates)
        bound_mib = 1.5 * 8 * 2**qubits / 2**20 + 25 + 4 * max(CORES, 2)
        query = ["--samples", count, "--memory", f"{bound_mib:.0f}MiB"]
        seconds, ours = time_answer(
            partial(run_tnc, bench, path, *query, "--stats", stats)
        )
        peak_mib = json.loads(stats.read_text())["peak_bytes"] / 2**20
        # The run that judges the samples also stands for qsim's other good setting.
        drawing, theirs = time_answer(partial(sample_with_qsim, path, count, 3))
        both = np.vstack([ours, theirs])
        weighing, weights = time_answer(partial(weigh_with_qsim, path, both, 4))
        other = min(drawing, weighing)
        yield [
            *[layers, qubits, f"{seconds:.3g} s", f"{peak_mib:.0f} MiB"],
            *[f"{other:.3g} s", f"{other / seconds:.2g}"],
            compare_means(np.log(weights)[:, None]),
        ]


def measure_random(bench: Bench) -> None:
    most = {10: 28, 20: 27, 100: 24} if bench.is_quick else {10: 30, 20: 30, 100: 28}
    rows = [row for each in most.items() for row in measure_sizes(bench, *each)]
    header = "Layers | Qubits | tnc | Its peak memory | qsim | Speed-up | Difference"
    bench.publish("random", header, rows)


if __name__ == "__main__":
    main(
        __doc__,
        {
            "small": measure_small,
            "everyday": measure_everyday,
            "random": measure_random,
        },
    )
