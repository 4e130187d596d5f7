"""Checks gradients against JAX's, and measures their cost over that of the value.

It fails if a derivative differs by more than 1e-10 of the largest, in double precision.
Needs JAX, and the package `tnc` with TNC_BINARY or installed.
"""

import argparse
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import tnc
from tnc._tool import find_compiler

TOLERANCE = 1e-10
# A gate's name, its qubits, and the position of its angle if it has one.
Gate = tuple[str, tuple[int, ...], int | None]


def make_ansatz(qubits: int, turns: int, angles: int) -> list[Gate]:
    """Layers of ry with ladders of cx between. The turns take the angles in turn."""
    gates: list[Gate] = []
    for turn in range(turns):
        if turn and turn % qubits == 0:
            gates += [("cx", pair, None) for pair in itertools.pairwise(range(qubits))]
        gates.append(("ry", (turn % qubits,), turn % angles))
    return gates


def spell_circuit(qubits: int, gates: list[Gate], angles: int) -> str:
    lines = ["OPENQASM 3;", *(f"input float t{i};" for i in range(angles))]
    lines.append(f"qubit[{qubits}] q;")
    for name, targets, angle in gates:
        head = name if angle is None else f"{name}(t{angle})"
        lines.append(f"{head} {', '.join(f'q[{target}]' for target in targets)};")
    return "\n".join(lines)


def spell_observable(qubits: int) -> str:
    return " + ".join(f"Z{qubit}" for qubit in range(qubits))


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


def run_ansatz(
    folder: Path, qubits: int, turns: int, angles: int, options: list[str]
) -> dict[str, float]:
    """The statistics of the fastest of three runs."""
    gates = make_ansatz(qubits, turns, angles)
    (folder / "circuit").write_text(spell_circuit(qubits, gates, angles))
    values = np.random.default_rng(0).uniform(-3, 3, (1, angles))
    names = " ".join(f"t{i}" for i in range(angles))
    np.savetxt(folder / "angles", values, header=names, comments="")
    query = ["circuit", "--expect", spell_observable(qubits), "--quiet", *options]
    subprocess.run([find_compiler(), *query, "-o", "program"], cwd=folder, check=True)
    runs: list[dict[str, float]] = []
    for _ in range(3):
        command = ["./program", "--params", "angles", "--stats", "stats", "--quiet"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        runs.append(json.loads((folder / "stats").read_text()))
    return min(runs, key=lambda run: run["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--qubits", type=int, default=20)
    parser.add_argument("--turns", type=int, default=2000, help="gates with an angle")
    parser.add_argument("--extent", type=int, default=19, help="of the einsum's axes")
    parser.add_argument("--memory", default="2GiB")
    arguments = parser.parse_args()
    qubits, turns = arguments.qubits, arguments.turns
    jax.config.update("jax_enable_x64", True)

    rng = np.random.default_rng(0)
    differences = {
        "circuit": compare_circuit(rng, min(qubits, 10), min(turns, 60)),
        "einsum": compare_einsum(rng, arguments.extent),
        "sliced einsum": compare_einsum(rng, arguments.extent, min_slices=16),
    }
    for name, difference in differences.items():
        print(f"{name}: differs from JAX by {difference:.1e}")

    print("\n| Angles | Value, s | With gradient, s | Time | Cost | Peak, MiB |")
    print("|---|---|---|---|---|---|")
    for angles in 2, turns:
        with tempfile.TemporaryDirectory() as folder:
            value, both = (
                run_ansatz(Path(folder), qubits, turns, angles, options)
                for flags in ([], ["--gradient"])
                for options in [["--memory", arguments.memory, *flags]]
            )
        print(
            f"| {angles} | {value['seconds']:.3g} | {both['seconds']:.3g} "
            f"| {both['seconds'] / value['seconds']:.1f}x "
            f"| {both['executed_cost'] / value['executed_cost']:.1f}x "
            f"| {both['peak_bytes'] / 2**20:.0f} |"
        )
    if not max(differences.values()) <= TOLERANCE:
        sys.exit(f"a difference exceeds {TOLERANCE}")


if __name__ == "__main__":
    main()
