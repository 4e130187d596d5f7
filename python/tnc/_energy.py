"""An expectation value and its gradient, for optimisers."""

import functools
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tnc._circuits import _compile_in, _store_circuit
from tnc._contraction import Contraction
from tnc._library import Code, Library, prepare
from tnc._messages import warn
from tnc._observables import find_libraries, spell_observable
from tnc._parameters import list_parameters, read_parameters
from tnc._tool import Error, Option, spell_options, temporary_folder

# About how many calls an optimisation makes.
_EXPECTED_CALLS = 200


class _CircuitProgram(Contraction):
    """Its one operand is the angles."""

    def _adopt(self, code: Code) -> None:
        super()._adopt(code)
        # The circuit's file is gone by the time of the calls.
        self._runs_to_compile = math.inf
        run = self._einsum_run
        self._einsum_run = lambda instance, operands, _bits, _angles, result: run(
            instance, None, None, operands[0], result
        )


class Energy:
    """A function from angles to an energy and its gradient. `value_and_grad` makes one.

    `parameters` names the angles. A copy or a pickle is compiled again.
    """

    def __init__(
        self,
        program: Contraction,
        parameters: list[str],
        rebuild: Callable[[], "Energy"],
    ) -> None:
        self.parameters = parameters
        self._program = program
        self._rebuild = rebuild

    def __reduce__(self) -> tuple[Callable[[], "Energy"], tuple[()]]:
        return self._rebuild, ()

    def __call__(self, angles: ArrayLike) -> tuple[float, NDArray[np.float64]]:
        values, count = np.asarray(angles), self._program.result_shape[0] - 1
        if values.shape != (count,) or values.dtype.kind not in "iuf":
            raise Error(
                f"the angles must be {count} real numbers, not {values.dtype} of "
                f"shape {values.shape}"
            )
        row, warning = self._program.contract([values])
        if warning:
            warn(warning)
        return float(row[0]), row[1:]


def value_and_grad(
    circuit: object,
    observable: object,
    *,
    parameters: Mapping[Any, ArrayLike] | None = None,
    threads: int = 0,
    **options: Option,
) -> Energy:
    """Compiles a function for ``scipy.optimize.minimize(function, start, jac=True)``.

    Its angles are the circuit's parameters in their order, but for those that
    `parameters` fixes. The precision is double, unless another is given.
    """
    libraries = find_libraries(circuit)
    if "cirq" in libraries:
        raise Error(
            "the values of Cirq's symbols are compiled in, and have no gradient"
        )
    fixed = read_parameters(circuit, parameters)
    # Qiskit's parameters have other names in the file, which these values reveal.
    own = map(str, list_parameters(circuit)) if "qiskit" in libraries else ()
    given: dict[str, ArrayLike] = {**dict.fromkeys(own, 0.0), **fixed}
    with temporary_folder() as folder:
        file, values = _store_circuit(folder, circuit, given)
        names = dict(zip(values, given, strict=True))
        terms = folder / "observable"
        terms.write_text(spell_observable(observable, circuit), encoding="utf-8")
        arguments = [
            str(file),
            *_compile_in({key: values[key] for key in values if names[key] in fixed}),
            *spell_options({"expect": terms, "precision": "double", **options}),
            "--gradient",
        ]
        code = prepare(arguments)
        if code.break_even < _EXPECTED_CALLS:
            code = Library.build(arguments)
        declared = [names.get(str(key), str(key)) for key in list_parameters(file)]
    keywords: dict[str, Any] = {"parameters": fixed, "threads": threads} | options
    return Energy(
        _CircuitProgram(code, [()], threads),
        [name for name in declared if name not in fixed],
        functools.partial(value_and_grad, circuit, observable, **keywords),
    )
