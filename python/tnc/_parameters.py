"""The ways in which callers give the values of a circuit's parameters."""

import os
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tnc._observables import find_libraries
from tnc._tool import Error

# A mapping's keys are names, anything that prints as one, or vectors of those. A
# cirq.ParamResolver will do too. An array has all parameters along its last axis.
Parameters = Mapping[Any, ArrayLike] | ArrayLike


def list_parameters(circuit: Any) -> list[object]:
    libraries = find_libraries(circuit)
    if "qiskit" in libraries:
        return list(circuit.parameters)
    if "cirq" in libraries:
        import cirq

        return sorted(cirq.parameter_names(circuit))
    if isinstance(circuit, os.PathLike) or not {";", "\n"} & set(circuit):
        try:
            circuit = Path(circuit).read_text(encoding="utf-8", errors="replace")
        except OSError as error:
            raise Error(f"cannot read {circuit}: {error.strerror}") from None
    text = re.sub(r"//.*|/\*[\s\S]*?\*/", "", circuit)
    return re.findall(r"\binput\s[^;]*?(\w+)\s*;", text)


def _unpack(names: Sequence[object], values: Any, what: str) -> dict[str, ArrayLike]:
    array = np.asarray(values)
    if array.dtype.kind not in "iuf" or array.shape[-1:] != (len(names),):
        raise Error(
            f"{what} must be real numbers with {len(names)} along the last axis, "
            f"not {array.dtype} of shape {array.shape}"
        )
    return {str(name): array[..., at] * 1.0 for at, name in enumerate(names)}


def read_parameters(circuit: object, parameters: Any) -> dict[str, ArrayLike]:
    """The values by the names that the circuit itself has for them."""
    if parameters is None:
        return {}
    if type(parameters).__name__ == "ParamResolver":
        return {str(key): parameters.value_of(key) for key in parameters.param_dict}
    if not isinstance(parameters, Mapping):
        return _unpack(list_parameters(circuit), parameters, "parameters")
    values: dict[str, ArrayLike] = {}
    for key, value in parameters.items():
        if type(key).__name__ == "ParameterVector" or isinstance(key, tuple):
            values |= _unpack(list(key), value, f"the values of {key}")
        else:
            values[str(key)] = value
    return values
