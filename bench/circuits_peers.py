"""Circuits and reference amplitudes from Qiskit, Cirq and MQT Bench.

Needs qiskit, qiskit-aer, qiskit-qasm3-import, cirq-core and mqt.bench.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import cirq
import numpy as np
from mqt.bench import BenchmarkLevel, get_benchmark
from mqt.bench.benchmarks import get_available_benchmark_names
from numpy.typing import NDArray
from qiskit import QuantumCircuit, qasm2, qasm3, transpile
from qiskit.circuit.library import SXGate, YGate
from qiskit.quantum_info import Statevector
from qiskit_aer import AerSimulator

Amplitudes = NDArray[np.complex128]

MAX_OPEN_QUBITS = 10
# Qiskit takes minutes to read longer OpenQASM 3 files.
MAX_REREAD_LENGTH = 100_000


@dataclass
class Reference:
    bitstring: str
    values: Amplitudes
    # Exporters drop global phases, so their own circuits agree only up to one.
    has_phase: bool = True


def strip_to_gates(circuit: QuantumCircuit) -> QuantumCircuit:
    gates = QuantumCircuit(circuit.qubits, global_phase=circuit.global_phase)
    for instruction in circuit.data:
        if instruction.name not in ("measure", "barrier"):
            gates.append(instruction)
    return gates


def read_qasm(text: str) -> QuantumCircuit:
    if "OPENQASM 3" in text:
        return qasm3.loads(text)
    # A file's own definition counts, where Qiskit's legacy table would override it.
    custom = [
        instruction
        for instruction in qasm2.LEGACY_CUSTOM_INSTRUCTIONS
        if f"gate {instruction.name} " not in text
    ]
    return qasm2.loads(text, custom_instructions=custom)


def read_gate_list(text: str) -> QuantumCircuit:
    """A GRCS file whose qubits are numbered without gaps."""
    count, *lines = text.splitlines()
    circuit = QuantumCircuit(int(count))
    roots = {"x_1_2": SXGate(), "y_1_2": YGate().power(0.5)}
    for _, name, *qubits in map(str.split, lines):
        if name in roots:
            circuit.append(roots[name], [int(qubits[0])])
        else:
            getattr(circuit, name)(*map(int, qubits))
    return circuit


def simulate(circuit: QuantumCircuit, bitstring: str | None = None) -> Reference:
    """By default the batch that holds the largest amplitude."""
    gates = strip_to_gates(circuit)
    count = gates.num_qubits
    if count <= 12 and len(gates) < 1000:
        state = Statevector(gates).data
    else:
        gates = transpile(gates, basis_gates=["u", "cx"], optimization_level=0)
        gates.save_statevector()
        simulator = AerSimulator(method="statevector", max_parallel_threads=1)
        state = simulator.run(gates).result().get_statevector().data

    if bitstring is None:
        peak = f"{np.argmax(np.abs(state)):0{count}b}"[::-1]
        bitstring = "x" * min(count, MAX_OPEN_QUBITS) + peak[MAX_OPEN_QUBITS:]
    # Qiskit's qubit 0 is the least significant.
    tensor = state.reshape([2] * count).transpose()
    batch = tensor[tuple(slice(None) if c == "x" else int(c) for c in bitstring)]
    return Reference(bitstring, batch.flatten())


def simulate_wide(circuit: QuantumCircuit) -> Reference:
    """One large amplitude, from a matrix product state that is not truncated."""
    gates = strip_to_gates(circuit)
    # Sites in order of last interaction put the partners of a swap test side by side.
    last_use = dict.fromkeys(gates.qubits, 0)
    for time, instruction in enumerate(gates.data):
        if len(instruction.qubits) > 1:
            last_use.update(dict.fromkeys(instruction.qubits, time))
    order = sorted(gates.qubits, key=last_use.__getitem__)
    chain = QuantumCircuit(order).compose(gates, gates.qubits)
    chain = transpile(chain, basis_gates=["u", "cx", "cswap"], optimization_level=0)
    chain.save_matrix_product_state()
    simulator = AerSimulator(
        method="matrix_product_state",
        matrix_product_state_truncation_threshold=1e-28,
        max_parallel_threads=1,
    )
    sites, weights = simulator.run(chain).result().data()["matrix_product_state"]

    bits = {}
    row = np.ones(1, dtype=complex)
    for qubit, matrices, weight in zip(order, sites, [*weights, 1], strict=True):
        rows = [row @ matrix * weight for matrix in matrices]
        bits[qubit] = int(np.linalg.norm(rows[1]) > np.linalg.norm(rows[0]))
        row = rows[bits[qubit]]
    return Reference("".join(str(bits[q]) for q in gates.qubits), row, has_phase=False)


def add_rereading(text: str, original: Reference) -> tuple[str, list[Reference]]:
    """Adds Qiskit's reading of an export, which has its phase, if it can read it."""
    references = [Reference(original.bitstring, original.values, has_phase=False)]
    if len(text) <= MAX_REREAD_LENGTH:
        with contextlib.suppress(qasm2.QASM2ParseError, qasm3.QASM3ImporterError):
            references.append(simulate(read_qasm(text), original.bitstring))
    return text, references


def export_qiskit(circuit: QuantumCircuit, version: int) -> tuple[str, list[Reference]]:
    text = (qasm2 if version == 2 else qasm3).dumps(circuit)
    return add_rereading(text, simulate(circuit))


def export_cirq(seed: int, version: int) -> tuple[str, list[Reference]]:
    rng = np.random.default_rng(seed)
    bases: list[cirq.Gate] = [cirq.X, cirq.Y, cirq.Z, cirq.H, cirq.CZ, cirq.CNOT]
    bases += [cirq.SWAP, cirq.ISWAP, cirq.XX, cirq.YY, cirq.ZZ, cirq.CCX, cirq.CCZ]
    gates = [gate**power for gate in bases for power in (1, -0.5, rng.random())]
    gates += [cirq.I, cirq.CSWAP, cirq.FSimGate(*rng.random(2))]
    gates += [cirq.MatrixGate(cirq.testing.random_unitary(4, random_state=seed))]
    qubits = cirq.LineQubit.range(3 + seed % 5)
    circuit = cirq.Circuit(cirq.H.on_each(qubits)) + cirq.testing.random_circuit(
        qubits, 10, 0.9, {gate: gate.num_qubits() for gate in gates}, random_state=seed
    )
    state = np.asarray(circuit.final_state_vector(dtype=np.complex128), dtype=complex)
    circuit.append(cirq.measure(*qubits, key="result"))
    text = circuit.to_qasm(precision=15, version=f"{version}.0")
    return add_rereading(text, Reference("x" * len(qubits), state))


def is_unitary(circuit: QuantumCircuit) -> bool:
    unmeasured = circuit.remove_final_measurements(inplace=False)
    return not {"measure", "reset", "if_else"} & set(unmeasured.count_ops())


def make_mqt_circuits() -> Iterator[tuple[str, QuantumCircuit]]:
    """Each unitary family at the first size it has, as written and as transpiled."""
    for name in get_available_benchmark_names():
        for size in (8, 9, 10, 13, 17, 18):
            with contextlib.suppress(ValueError):
                circuit = get_benchmark(name, BenchmarkLevel.ALG, size)
                break
        else:
            raise ValueError(f"{name} has none of the sizes tried")
        if is_unitary(circuit):
            yield name, circuit
            basis = ["rz", "sx", "x", "cx"]
            yield (
                f"{name} transpiled",
                transpile(circuit, basis_gates=basis, optimization_level=1),
            )


def make_gate_probes() -> Iterator[tuple[str, str]]:
    """Programs whose state is one gate's matrix: it acts on halves of Bell pairs."""
    rng = np.random.default_rng(0)

    def probe(version: int, gate: str, angles: int, qubits: int) -> tuple[str, str]:
        values = ", ".join(map(str, rng.uniform(-7, 7, angles)))
        operands = ", ".join(f"a[{k}]" for k in range(qubits))
        library = "qelib1" if version == 2 else "stdgates"
        return f"{gate} v{version}", (
            f'OPENQASM {version}.0; include "{library}.inc";\n'
            f"qreg a[{qubits}]; qreg b[{qubits}]; h a; cx a, b;\n"
            f"{gate}{f'({values})' if angles else ''} {operands};\n"
        )

    for gate in qasm2.LEGACY_CUSTOM_INSTRUCTIONS:
        if gate.name not in ("u0", "delay"):
            yield probe(2, gate.name, gate.num_params, gate.num_qubits)
    for gate in qasm3.STDGATES_INC_GATES:
        yield probe(3, gate.name, gate.num_params, gate.num_qubits)
    for modified, angles, qubits in [
        ("U", 3, 1),
        ("ctrl @ U", 3, 2),
        ("ctrl @ gphase", 1, 1),
        ("negctrl @ ctrl(2) @ rz", 1, 4),
        ("inv @ cu", 4, 2),
        ("pow(3) @ u3", 3, 1),
        ("pow(0.3) @ rx", 1, 1),
        ("pow(0.5) @ h", 0, 1),
        ("ctrl @ pow(0.25) @ swap", 0, 3),
    ]:
        yield probe(3, modified, angles, qubits)
