"""Checks gradients against JAX's.

It fails if a derivative differs by more than 1e-10 of the largest, in double precision.
Needs JAX, and the package `tnc` with TNC_BINARY or installed.
"""

import sys
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import tnc
from ansatz import Gate, make_ansatz, spell_circuit, spell_observable

TOLERANCE = 1e-10


def simulate(qubits: int, gates: list[Gate], angles: jax.Array) -> jax.Array:
    state = jnp.zeros([2] * qubits).at[(0,) * qubits].set(1)
    for _, targets, angle in gates:
        if angle is None:
            matrix = jnp.eye(4)[jnp.array([0, 1, 3, 2])]
        else:
            c, s = jnp.cos(angles[angle] / 2), jnp.sin(angles[angle] / 2)
            matrix = jnp.array([[c, -s], [s, c]])
        front = tuple(range(len(targets)))
        state = jnp.moveaxis(state, targets, front)
        state = (matrix @ state.reshape(len(matrix), -1)).reshape(state.shape)
        state = jnp.moveaxis(state, front, targets)
    return jnp.sum(state**2 * (1 - 2 * np.indices(state.shape)).sum(0))


def measure_difference(ours: Any, theirs: Any) -> float:  # noqa: ANN401
    return float(np.abs(ours - theirs).max() / np.abs(theirs).max())


def compare_circuit(rng: np.random.Generator, qubits: int, turns: int) -> float:
    gates, angles = make_ansatz(qubits, turns, turns), rng.uniform(-3, 3, turns)
    text = spell_circuit(qubits, gates, turns)
    _, ours = tnc.value_and_grad(text, spell_observable(qubits))(angles)
    theirs = jax.jit(jax.grad(lambda each: simulate(qubits, gates, each)))(angles)
    return measure_difference(ours, theirs)


def compare_einsum(rng: np.random.Generator, extent: int, **options: Any) -> float:  # noqa: ANN401
    equation = "abc,cde,efb,fgg,ad->ag"
    shapes = [[extent] * len(term) for term in equation.replace("->", ",").split(",")]
    *arrays, cotangent = (rng.normal(size=s) + 1j * rng.normal(size=s) for s in shapes)
    ours = tnc.compile(equation, *arrays, **options).vjp(cotangent, *arrays)
    theirs = jax.vjp(lambda *each: jnp.einsum(equation, *each), *arrays)[1](cotangent)
    return max(map(measure_difference, ours, theirs))


def main() -> None:
    jax.config.update("jax_enable_x64", True)

    rng = np.random.default_rng(0)
    differences = {
        "circuit": compare_circuit(rng, qubits=10, turns=60),
        "einsum": compare_einsum(rng, extent=19),
        "sliced einsum": compare_einsum(rng, extent=19, min_slices=16),
    }
    for name, difference in differences.items():
        print(f"{name}: differs from JAX by {difference:.1e}")

    if not max(differences.values()) <= TOLERANCE:
        sys.exit(f"a difference exceeds {TOLERANCE}")


if __name__ == "__main__":
    main()
