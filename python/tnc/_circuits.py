"""The questions that can be asked of a circuit.

A circuit is a path, the text of a circuit file, or a circuit of Qiskit or Cirq.
Qubit 0 comes first in every bitstring and along every array. It is
``circuit.qubits[0]`` for Qiskit, whose own strings run the other way, and the first of
``sorted(circuit.all_qubits())`` for Cirq.
"""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tnc._tool import Error, Option, compute, spell_options, temporary_folder

# The keys are names, or anything that prints as one.
Parameters = Mapping[Any, ArrayLike]


def _write(path: Path, text: str) -> Path:
    path.write_text(text, encoding="utf-8")
    return path


def _store_circuit(
    folder: Path,
    circuit: object,
    parameters: Parameters | None,
    as_reported: bool = False,
) -> tuple[Path, dict[str, ArrayLike]]:
    """Returns a file, and the parameters by the names that they have in it.

    `as_reported` asks about the results of measurements, which Cirq may invert.
    """
    values = {str(name): value for name, value in (parameters or {}).items()}
    libraries = {kind.__module__.partition(".")[0] for kind in type(circuit).__mro__}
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
    folder: Path, values: Mapping[str, ArrayLike], *arguments: object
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


def amplitudes(
    circuit: object,
    bitstrings: str | Iterable[str] | None = None,
    *,
    parameters: Parameters | None = None,
    **options: Option,
) -> NDArray[Any]:
    """The amplitude of one bitstring, by default of all zeros, or of each in a list.

    Each `x` in a bitstring gives the result an axis of 2. A list, or parameters that
    are arrays, give it leading axes.
    """
    with temporary_folder() as folder:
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
    with temporary_folder() as folder:
        file, values = _store_circuit(folder, circuit, parameters, as_reported=True)
        query = spell_options({"samples": count, "seed": seed} | options)
        return compute(folder, file, *query, *_compile_in(values))


def expectation(
    circuit: object,
    observable: str,
    *,
    parameters: Parameters | None = None,
    **options: Option,
) -> float | NDArray[np.float64]:
    """The expectation of a Pauli sum, such as ``"Z0 Z1 - 0.5 X2"``.

    Parameters that are arrays broadcast against each other, and give an array.
    """
    with temporary_folder() as folder:
        file, values = _store_circuit(folder, circuit, parameters)
        query = ["--expect", _write(folder / "observable", observable)]
        result = _sweep(folder, values, file, *query, *spell_options(options))
    return result if result.ndim else float(result)
