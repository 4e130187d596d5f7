"""Qiskit's primitives, computed by tnc.

Keyword arguments that a class does not name are the compiler's options.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from qiskit import primitives
from qiskit.primitives.containers.estimator_pub import EstimatorPub
from qiskit.primitives.containers.sampler_pub import SamplerPub

from tnc._circuits import expectation, sample
from tnc._tool import Error, Option

__all__ = ["EstimatorV2", "SamplerV2"]


def _start(answer: Any, pubs: list[Any], *columns: Iterable[Any]) -> Any:
    job = primitives.PrimitiveJob(
        lambda: primitives.PrimitiveResult(
            list(map(answer, pubs, *columns)), metadata={"version": 2}
        )
    )
    job._submit()
    return job


def _spell_observable(terms: Mapping[str, float]) -> str:
    """Qiskit's labels have qubit 0 last."""
    if letters := set("".join(terms)) - set("IXYZ"):
        raise Error(f"an observable must be a sum of Paulis, without '{min(letters)}'")
    return " ".join(
        f"{float(coefficient):+.17e} "
        + " ".join(
            f"{own}{qubit}" for qubit, own in enumerate(label[::-1]) if own != "I"
        )
        for label, coefficient in terms.items()
    )


class EstimatorV2(primitives.BaseEstimatorV2):  # type: ignore[misc]
    """Exact expectation values, by default in double precision.

    They meet any `precision` that is asked for, and their standard errors are 0.
    """

    def __init__(self, *, default_precision: float = 0.0, **options: Option) -> None:
        self.default_precision = default_precision
        self._options: dict[str, Any] = {"precision": "double"} | options

    def run(self, pubs: Iterable[Any], *, precision: float | None = None) -> Any:
        target = self.default_precision if precision is None else precision
        return _start(self._answer, [EstimatorPub.coerce(pub, target) for pub in pubs])

    def _answer(self, pub: Any) -> Any:
        names = pub.circuit.parameters
        angles = np.broadcast_to(
            pub.parameter_values.as_array(names), (*pub.shape, len(names))
        )
        sums = np.empty(pub.observables.shape, object)
        for place in np.ndindex(sums.shape):
            sums[place] = _spell_observable(pub.observables[place])

        # One program serves all the angles that an observable is paired with.
        values = np.zeros(pub.shape)
        for observable in dict.fromkeys(np.broadcast_to(sums, pub.shape).flat):
            chosen = np.broadcast_to(sums == observable, pub.shape)
            values[chosen] = expectation(
                pub.circuit,
                observable or "0",
                parameters=dict(zip(names, angles[chosen].T, strict=True)),
                **self._options,
            )
        return primitives.PubResult(
            primitives.DataBin(evs=values, stds=np.zeros(pub.shape), shape=pub.shape),
            metadata={
                "target_precision": pub.precision,
                "circuit_metadata": pub.circuit.metadata,
            },
        )


class SamplerV2(primitives.BaseSamplerV2):  # type: ignore[misc]
    """Independent, exactly distributed shots. Without a `seed`, runs differ."""

    def __init__(
        self,
        *,
        default_shots: int = 1024,
        seed: int | np.random.Generator | None = None,
        **options: Option,
    ) -> None:
        self.default_shots = default_shots
        self._generator = np.random.default_rng(seed)
        self._options: dict[str, Any] = options

    def run(self, pubs: Iterable[Any], *, shots: int | None = None) -> Any:
        count = self.default_shots if shots is None else shots
        coerced = [SamplerPub.coerce(pub, count) for pub in pubs]
        # Drawn here, since jobs run side by side.
        seeds = [self._generator.integers(2**63, size=pub.shape) for pub in coerced]
        return _start(self._answer, coerced, seeds)

    def _answer(self, pub: Any, seeds: Any) -> Any:
        circuit, names = pub.circuit, pub.circuit.parameters
        angles = pub.parameter_values.as_array(names)
        bits = np.zeros((*pub.shape, pub.shots, circuit.num_clbits), bool)
        for place in np.ndindex(pub.shape) if circuit.num_clbits else ():
            bits[place] = sample(
                circuit,
                pub.shots,
                seed=int(seeds[place]),
                parameters=dict(zip(names, angles[place], strict=True)),
                measured=True,
                **self._options,
            )
        registers = {
            register.name: primitives.BitArray.from_bool_array(
                bits[..., [circuit.find_bit(bit).index for bit in register]], "little"
            )
            for register in circuit.cregs
        }
        return primitives.SamplerPubResult(
            primitives.DataBin(**registers, shape=pub.shape),
            metadata={"shots": pub.shots, "circuit_metadata": circuit.metadata},
        )
