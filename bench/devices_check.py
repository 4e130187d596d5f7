"""Compares tnc with Aer, Cirq, pytket and Braket's SDK, through the Python package.

Each suite prints its failures and a summary. The exit status is 1 if any case fails.
"""

import argparse
import inspect
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.stats
import tnc
from numpy.typing import NDArray

TOLERANCE = 1e-7
# Of the chi-squared test, which is made about a thousand times.
LEAST_CHANCE = 1e-6
SHOTS = 1000

# A name, and the largest difference of an entry.
Result = tuple[str, float]


def are_distributed(counts: NDArray[Any], probabilities: NDArray[Any]) -> bool:
    expected = counts.sum() * probabilities.ravel()
    rare = expected < 5
    found = np.append(counts[~rare], counts[rare].sum())
    expected = np.append(expected[~rare], expected[rare].sum())
    statistic = ((found - expected) ** 2 / np.maximum(expected, 1)).sum()
    return bool(scipy.stats.chi2.sf(statistic, len(found) - 1) > LEAST_CHANCE)


def compare_state(circuit: object, expected: NDArray[Any], seed: int) -> float:
    """The error of the density matrix, or infinity if samples do not follow it."""
    width = len(expected).bit_length() - 1
    found = tnc.density_matrix(circuit, range(width), precision="double")
    numbers = tnc.sample(circuit, SHOTS, seed=seed) @ (1 << np.arange(width)[::-1])
    counts = np.bincount(numbers, minlength=len(expected))
    if not are_distributed(counts, expected.diagonal().real):
        return np.inf
    return float(abs(found - expected).max())


def check_aer(count: int, *, is_dynamic: bool) -> Iterator[Result]:
    """Aer draws measurements, so it gives an exact state only for each outcome.

    These are weighed by tnc's probabilities, which Aer's counts must follow.
    """
    from devices_circuits import make_qiskit
    from qiskit_aer import AerSimulator

    simulator = AerSimulator(method="density_matrix", max_parallel_threads=1)
    for seed in range(count):
        circuit = make_qiskit(seed, is_dynamic=is_dynamic)
        saving = circuit.copy()
        saving.save_density_matrix(conditional=is_dynamic)
        shots = SHOTS if is_dynamic else 1
        data = simulator.run(saving, shots=shots, seed_simulator=seed).result().data()
        states = {"0x0": data["density_matrix"]}
        weights: NDArray[Any] = np.ones(1)
        if is_dynamic:
            states, bits = data["density_matrix"], range(circuit.num_clbits)
            weights = tnc.marginal(circuit, bits, measured=True, precision="double")
            weights = weights.T.ravel()
            counts = [data["counts"].get(hex(n), 0) for n in range(len(weights))]
            if not are_distributed(np.array(counts), weights):
                yield f"seed {seed}: Aer's counts", np.inf
        expected: Any = sum(
            weights[int(outcome, 16)] * state.reverse_qargs().data
            for outcome, state in states.items()
        )
        unseen = 1 - np.trace(expected).real
        if unseen > TOLERANCE:
            print(f"  seed {seed}: Aer never met outcomes of probability {unseen:.0e}")
        yield (
            f"seed {seed}",
            max(0, compare_state(circuit, expected, seed) - abs(unseen)),
        )


def check_cirq(count: int, *, is_dynamic: bool) -> Iterator[Result]:
    import cirq
    from devices_circuits import make_cirq

    for seed in range(count):
        circuit = make_cirq(seed, is_dynamic=is_dynamic)
        # This puts the records of measurements on further qubits, after the others.
        deferred = cirq.dephase_measurements(cirq.defer_measurements(circuit))
        own = sorted(circuit.all_qubits())
        order = own + sorted(deferred.all_qubits() - set(own))
        simulator = cirq.DensityMatrixSimulator(dtype=np.complex128)
        whole = simulator.simulate(deferred, qubit_order=order).final_density_matrix
        shape = (2 ** len(own), len(whole) >> len(own)) * 2
        expected = np.einsum("iaja->ij", whole.reshape(shape))
        yield f"seed {seed}", compare_state(circuit, expected, seed)


def pair_up(text: str, width: int) -> str:
    """Starts each qubit of `q` in a Bell pair, so that the state is a matrix."""
    head, declaration, body = text.partition(
        f"qreg q[{width}];" if "qreg" in text else f"qubit[{width}] q;"
    )
    return f"{head}{declaration} qreg twin[{width}]; h twin; cx twin, q;{body}"


def compare_gate(text: str, expected: NDArray[Any], *, has_phase: bool = True) -> float:
    width = len(expected).bit_length() - 1
    found = tnc.amplitudes(pair_up(text, width), "xx" * width, precision="double")
    found = found.reshape(expected.shape) * 2 ** (width / 2)
    if not has_phase:
        found = found * np.exp(1j * np.angle(np.vdot(found, expected)))
    return float(abs(found - expected).max())


def check_pytket(_: int) -> Iterator[Result]:
    """The export loses the global phase of a gate that it defines or rewrites."""
    from pytket.circuit import Circuit, Op, OpType
    from pytket.qasm import circuit_to_qasm_str

    rng = np.random.default_rng(0)
    for name, kind in OpType.__members__.items():
        for count in range(4):
            try:
                gate = Op.create(kind, rng.uniform(0, 2, count).tolist())
                width = len(gate.get_unitary()).bit_length() - 1
                circuit = Circuit(width).add_gate(gate, list(range(width)))
                text = circuit_to_qasm_str(circuit, header="hqslib1")
            except Exception:  # It is no gate, or not one with so many angles.
                continue
            if width:
                has_phase = "\ngate " not in text and name not in ("TK1", "ZZPhase")
                error = compare_gate(text, circuit.get_unitary(), has_phase=has_phase)
                yield name + ("" if has_phase else " (without phase)"), error


def check_braket(_: int) -> Iterator[Result]:
    from braket.circuits import Circuit, Gate, Instruction, Noise, gates, noises
    from qiskit.quantum_info import Kraus, random_quantum_channel, random_unitary

    rng = np.random.default_rng(0)
    given = {
        "matrix": random_unitary(4, seed=0).data,
        "matrices": Kraus(random_quantum_channel(4, rank=3, seed=0)).data,
    }
    for name, kind in (vars(gates) | vars(noises)).items():
        if not inspect.isclass(kind) or kind not in (vars(Gate) | vars(Noise)).values():
            continue
        # The first has no matrix, and the second no OpenQASM.
        if name in ("PulseGate", "TwoQubitPauliChannel"):
            continue
        names = set(inspect.signature(kind).parameters) - {"display_name"}
        most = 6 if issubclass(kind, Gate) else 0.3
        operator: Any = kind(
            **{n: given.get(n, rng.uniform(0, most)) for n in sorted(names)}
        )
        width = max(operator.qubit_count, 1)
        circuit = Circuit().i(range(width))
        circuit.add_instruction(Instruction(operator, range(operator.qubit_count)))
        text = circuit.to_ir("OPENQASM").source
        if isinstance(operator, Gate):
            yield name, compare_gate(text, circuit.to_unitary())
            continue
        found = tnc.density_matrix(
            pair_up(text, width), range(2 * width), precision="double"
        )
        columns = np.array([matrix.ravel() for matrix in operator.to_matrix()])
        yield name, abs(found * 2**width - columns.T @ columns.conj()).max()


SUITES: dict[str, Callable[[int], Iterator[Result]]] = {
    "aer-noisy": partial(check_aer, is_dynamic=False),
    "aer-dynamic": partial(check_aer, is_dynamic=True),
    "cirq-noisy": partial(check_cirq, is_dynamic=False),
    "cirq-dynamic": partial(check_cirq, is_dynamic=True),
    "pytket": check_pytket,
    "braket": check_braket,
}


def run_suite(name: str, options: argparse.Namespace) -> bool:
    passed, failures = [], 0
    for case, error in SUITES[name](options.count):
        if error < TOLERANCE:
            passed.append(error)
        else:
            failures += 1
        if options.verbose or not error < TOLERANCE:
            print(f"  {case}: {error:.1e}")
    print(
        f"{name}: {len(passed)} passed, {failures} failed; largest passing error "
        f"{max(passed, default=0):.1e}",
        flush=True,
    )
    return failures == 0 and bool(passed)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    parser.add_argument("--count", type=int, default=200, help="random circuits")
    parser.add_argument("--verbose", action="store_true", help="print every case")
    options = parser.parse_args()
    results = [run_suite(name, options) for name in options.suite or SUITES]
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
