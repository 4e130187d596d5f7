"""The questions that can be asked of a circuit.

A circuit is a path, the text of a circuit file, or a circuit of Qiskit or Cirq.
Qubit 0 comes first in every bitstring and along every array. It is
``circuit.qubits[0]`` for Qiskit, whose own strings run the other way, and the first of
``sorted(circuit.all_qubits())`` for Cirq.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tnc._observables import find_libraries, spell_observable
from tnc._parameters import Parameters, read_parameters
from tnc._tool import Error, Folder, Option, compute, memory_folder, spell_options


def _write(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8")
    return path


def _store_circuit(
    folder: Folder,
    circuit: object,
    parameters: Parameters | None,
    as_reported: bool = False,
) -> tuple[Path, dict[str, ArrayLike]]:
    """Returns a file, and the parameters by the names that they have in it.

    `as_reported` asks about the results of measurements, which Cirq may invert.
    """
    values = read_parameters(circuit, parameters)
    libraries = find_libraries(circuit)
    if isinstance(circuit, str) and {";", "\n"} & set(circuit):
        text = circuit
    elif isinstance(circuit, str | os.PathLike):
        return Path(circuit).absolute(), values
    elif "qiskit" in libraries:
        # Each library is imported only once one of its circuits is at hand.
        from tnc._export.from_qiskit import export_qiskit

        text, names = export_qiskit(circuit)
        if missing := names.keys() - values.keys():
            raise Error(f"the parameter '{min(missing)}' has no value")
        values = {names.get(name, name): value for name, value in values.items()}
    elif "cirq" in libraries:
        from tnc._export.from_cirq import export_cirq

        text, values = export_cirq(circuit, values, as_reported=as_reported), {}
    else:
        raise TypeError(f"a {type(circuit).__name__} is not a circuit")
    return _write(folder / "circuit", text), values


def _compile_in(values: Mapping[str, ArrayLike]) -> list[str]:
    if any(map(np.ndim, values.values())):
        raise Error("this query takes one value for each parameter")
    return [
        f"--param={name}={np.asarray(value).item()}" for name, value in values.items()
    ]


def _sweep(
    folder: Folder, values: Mapping[str, ArrayLike], *arguments: object
) -> NDArray[Any]:
    """Leaves the angles to run time, so that other values find the program cached."""
    counts = {name: value for name, value in values.items() if isinstance(value, int)}
    angles = {name: value for name, value in values.items() if name not in counts}
    arguments = (*arguments, *_compile_in(counts))
    if not angles:
        return compute(folder, *arguments)
    sets = np.stack(np.broadcast_arrays(*angles.values()), axis=-1).astype(
        float, casting="same_kind"
    )
    table = folder / "parameters"
    np.savetxt(
        table,
        sets.reshape(-1, len(angles)),
        header=" ".join(angles),
        comments="",
        encoding="utf-8",
    )
    result = compute(folder, *arguments, "--params", table)
    return result.reshape(sets.shape[:-1] + result.shape[1:])


def _sweep_cirq(
    circuit: object, parameters: Parameters | None, ask: Callable[[Parameters], Any]
) -> NDArray[Any] | None:
    """Cirq's values are compiled in, so arrays of them take a call for each set."""
    if "cirq" not in find_libraries(circuit):
        return None
    values = read_parameters(circuit, parameters)
    if not any(map(np.ndim, values.values())):
        return None
    sets = np.broadcast(*values.values(), 0)
    answers = np.array([ask(dict(zip(values, each, strict=False))) for each in sets])
    return answers.reshape(sets.shape + answers.shape[1:])


def _spell_bitstrings(bitstrings: Any) -> str | list[str] | None:
    """Takes rows of bits too, such as those of `sample`."""
    if bitstrings is None or isinstance(bitstrings, str):
        return bitstrings
    rows = bitstrings if isinstance(bitstrings, np.ndarray) else list(bitstrings)
    if all(isinstance(row, str) for row in rows):
        return list(rows)
    try:
        bits = np.asarray(rows)
    except ValueError:
        raise Error("the rows of bitstrings differ in length") from None
    if bits.ndim > 2 or not np.isin(bits, (0, 1)).all():
        raise Error("bitstrings must be strings, or one row or several of 0 and 1")
    spelt = [row.tobytes().decode() for row in np.atleast_2d(bits).astype("u1") + 48]
    return spelt if bits.ndim == 2 else spelt[0]


def amplitudes(
    circuit: object,
    bitstrings: str | Iterable[str] | ArrayLike | None = None,
    *,
    parameters: Parameters | None = None,
    **options: Option,
) -> NDArray[Any]:
    """The amplitude of one bitstring, by default of all zeros, or of each in a list.

    Each `x` in a bitstring gives the result an axis of 2. A list, or parameters that
    are arrays, give it leading axes. A row of bits will do for a string.
    """
    bitstrings = _spell_bitstrings(bitstrings)
    swept = _sweep_cirq(
        circuit,
        parameters,
        lambda each: amplitudes(circuit, bitstrings, parameters=each, **options),
    )
    if swept is not None:
        return swept
    with memory_folder() as folder:
        file, values = _store_circuit(
            folder, circuit, parameters, as_reported=bool(options.get("measured"))
        )
        if bitstrings is None or isinstance(bitstrings, str):
            query = spell_options({"bitstring": bitstrings} | options)
            return _sweep(folder, values, file, *query)
        # A header line keeps a bad first bitstring from passing for one.
        listing = _write(folder / "bitstrings", "\n".join(["bitstrings", *bitstrings]))
        query = ["--bitstrings", str(listing), *_compile_in(values)]
        return compute(folder, file, *query, *spell_options(options))


def sample(
    circuit: object,
    count: int,
    *,
    seed: int = 0,
    parameters: Parameters | None = None,
    **options: Option,
) -> NDArray[np.uint8]:
    """Independent, exactly distributed bitstrings, as `count` rows of bits."""
    with memory_folder() as folder:
        file, values = _store_circuit(folder, circuit, parameters, as_reported=True)
        query = spell_options({"samples": count, "seed": seed} | options)
        return compute(folder, file, *query, *_compile_in(values))


def expectation(
    circuit: object,
    observable: object,
    *,
    parameters: Parameters | None = None,
    **options: Option,
) -> float | NDArray[np.float64]:
    """The expectation of a Pauli sum, such as ``"Z0 Z1 - 0.5 X2"``.

    It may also be one of Qiskit, Cirq or OpenFermion. Parameters that are arrays
    broadcast against each other, and give an array.
    """
    text = spell_observable(observable, circuit)
    swept = _sweep_cirq(
        circuit,
        parameters,
        lambda each: expectation(circuit, text, parameters=each, **options),
    )
    if swept is not None:
        return swept
    with memory_folder() as folder:
        file, values = _store_circuit(folder, circuit, parameters)
        query = ["--expect", _write(folder / "observable", text)]
        result = _sweep(folder, values, file, *query, *spell_options(options))
    return result if result.ndim else float(result)


def _reduce(
    circuit: object,
    option: str,
    qubits: list[int],
    parameters: Parameters | None,
    options: Mapping[str, Option],
) -> NDArray[Any]:
    swept = _sweep_cirq(
        circuit,
        parameters,
        lambda each: _reduce(circuit, option, qubits, each, options),
    )
    if swept is not None:
        return swept
    query = spell_options({option: ",".join(map(str, qubits)), **options})
    with memory_folder() as folder:
        file, values = _store_circuit(
            folder, circuit, parameters, as_reported=bool(options.get("measured"))
        )
        return _sweep(folder, values, file, *query)


def marginal(
    circuit: object,
    qubits: Iterable[int],
    *,
    parameters: Parameters | None = None,
    **options: Option,
) -> NDArray[np.floating]:
    """The probabilities of the values of `qubits`, with an axis of 2 for each.

    With ``measured=True`` the numbers are those of classical bits.
    """
    return _reduce(circuit, "marginal", list(qubits), parameters, options)


def density_matrix(
    circuit: object,
    qubits: Iterable[int],
    *,
    parameters: Parameters | None = None,
    **options: Option,
) -> NDArray[np.complexfloating]:
    """The reduced density matrix of `qubits`. The first is the most significant."""
    chosen = list(qubits)
    entries = _reduce(circuit, "density_matrix", chosen, parameters, options)
    return entries.reshape(entries.shape[: -2 * len(chosen)] + (2 ** len(chosen),) * 2)
