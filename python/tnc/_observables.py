"""Other libraries' sums of Pauli operators, as the text that the compiler reads.

No library is imported here: each object is known by its class's module.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from tnc._tool import Error

# A letter for each qubit, by its position in the circuit, and a coefficient.
Term = tuple[Iterable[tuple[int, str]], complex]


def find_libraries(value: object) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(value).__mro__}


def _read_qiskit(observable: Any, circuit: Any) -> Iterator[Term]:
    from qiskit.quantum_info import SparsePauliOp

    if type(observable).__name__ == "SparseObservable":
        observable = SparsePauliOp.from_sparse_observable(observable)
    operator = SparsePauliOp(observable)
    if (
        "qiskit" in find_libraries(circuit)
        and operator.num_qubits != circuit.num_qubits
    ):
        raise Error(
            f"the observable has {operator.num_qubits} qubits, but the circuit has "
            f"{circuit.num_qubits}; after transpiling, use its apply_layout"
        )
    for letters, qubits, coefficient in operator.to_sparse_list():
        yield zip(qubits, letters, strict=True), coefficient


def _place(terms: Iterable[Any], positions: dict[Any, int]) -> Iterator[Term]:
    """A qubit that a Cirq circuit does not mention is 0."""
    for factors, coefficient in terms:
        if all(qubit in positions or letter == "Z" for qubit, letter in factors):
            kept = [(positions[q], letter) for q, letter in factors if q in positions]
            yield kept, coefficient


def _read_cirq(observable: Any, circuit: Any) -> Iterable[Term]:
    import cirq

    total = cirq.PauliSum.wrap(observable)
    terms = [
        ([(qubit, str(gate)) for qubit, gate in term.items()], term.coefficient)
        for term in total
    ]
    if "cirq" in find_libraries(circuit):
        qubits = sorted(circuit.all_qubits())
        if total.qubits and not set(total.qubits) & set(qubits):
            raise Error("the observable acts on none of the circuit's qubits")
        return _place(terms, {qubit: at for at, qubit in enumerate(qubits)})
    if not all(isinstance(q, cirq.LineQubit) and q.x >= 0 for q in total.qubits):
        raise Error("without a Cirq circuit, the observable must be on LineQubits")
    return _place(terms, {qubit: qubit.x for qubit in total.qubits})


def _read_openfermion(observable: Any, circuit: Any) -> Iterable[Term]:
    if not hasattr(observable, "terms") or not all(
        isinstance(factor, tuple) and factor[1] in ("X", "Y", "Z")
        for term in observable.terms
        for factor in term
    ):
        raise Error("the observable must be a QubitOperator; jordan_wigner makes one")
    terms = observable.terms.items()
    qubits = sorted(circuit.all_qubits()) if "cirq" in find_libraries(circuit) else []
    # OpenFermion's qubit n is Cirq's LineQubit(n).
    if qubits and all(type(qubit).__name__ == "LineQubit" for qubit in qubits):
        return _place(terms, {qubit.x: at for at, qubit in enumerate(qubits)})
    return list(terms)


def _spell(terms: Iterable[Term]) -> str:
    sums: defaultdict[str, complex] = defaultdict(complex)
    for factors, coefficient in terms:
        name = " ".join(f"{letter}{qubit}" for qubit, letter in sorted(factors))
        try:
            sums[name or "I"] += complex(coefficient)
        except TypeError:
            raise Error(f"the observable has the symbol {coefficient}") from None
    rounding = 1e-10 * max(map(abs, sums.values()), default=0)
    for name, value in sums.items():
        if abs(value.imag) > rounding:
            raise Error(f"the observable is not Hermitian: {name} has {value}")
    return "\n".join(f"{value.real!r} {name}" for name, value in sums.items()) or "0 I"


def spell_observable(observable: object, circuit: object) -> str:
    if isinstance(observable, str):
        return observable
    libraries = find_libraries(observable)
    for library, read in [
        ("qiskit", _read_qiskit),
        ("cirq", _read_cirq),
        ("openfermion", _read_openfermion),
    ]:
        if library in libraries:
            return _spell(read(observable, circuit))
    raise TypeError(f"a {type(observable).__name__} is not an observable")
