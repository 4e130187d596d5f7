"""Measures gradients beside other tools, and compares the answers.

  qaoa     100 gradients of a 100-qubit QAOA circuit, against tools under jax.jit
  ansatz   one of 24 qubits and 200 angles, against PennyLane Lightning's adjoint method
  cost     the value with its gradient, against the value alone

All are in double precision. Run it on an idle machine.
"""

import json
import os
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx
import numpy as np
from ansatz import make_ansatz, spell_circuit, spell_observable
from isolation import call_apart
from qaoa import (
    Edge,
    Edges,
    Terms,
    find_touching,
    get_cotengra_energies,
    merge_equal_terms,
    write_qaoa,
)
from speed_tools import Bench, main, run
from workloads import Array

Gradient = Callable[[Array], Any]
# The seconds until the first gradient, those for all points after it, and the values.
Timing = tuple[float, float, Array]


def time_gradients(prepare: Callable[[], Gradient], points: Array) -> Timing:
    start = time.perf_counter()
    gradient = prepare()
    np.asarray(gradient(points[0]))
    ready = time.perf_counter()
    values = np.array([gradient(point) for point in points])
    return ready - start, time.perf_counter() - ready, values


def time_tnc(bench: Bench, circuit: str, observable: str, points: Array) -> Timing:
    tnc = bench.import_package()
    os.environ["TNC_CACHE_DIR"] = str(bench.folder / f"cold-{time.time_ns()}")

    def prepare() -> Gradient:
        energy = tnc.value_and_grad(circuit, observable)
        return lambda point: energy(point)[1]

    return time_gradients(prepare, points)


def time_under_jit(energy: Callable[[Array], Any], points: Array) -> Timing:
    import jax

    jax.config.update("jax_enable_x64", True)
    return time_gradients(lambda: jax.jit(jax.grad(energy)), points)


def time_cotengra(edges: Edges, terms: Terms, points: Array) -> Timing:
    import jax.numpy as jnp

    return time_under_jit(
        lambda angles: get_cotengra_energies(edges, terms, angles[None], jnp)[0], points
    )


def time_tensorcircuit(edges: Edges, terms: Terms, points: Array) -> Timing:
    import tensorcircuit

    tensorcircuit.set_backend("jax")
    tensorcircuit.set_dtype("complex128")

    def get_term(term: Edge, angles: Array) -> Any:  # noqa: ANN401
        # Its own search for light cones does not know that the rzz commute.
        last = find_touching(edges, set(term))
        inner = set().union(*last)
        first = find_touching(edges, inner)
        place = {qubit: at for at, qubit in enumerate(set().union(*first))}
        circuit = tensorcircuit.Circuit(len(place))
        circuit.h(range(len(place)))
        for layer, (pairs, mixed) in enumerate([(first, inner), (last, set(term))]):
            for a, b in pairs:
                circuit.rzz(place[a], place[b], theta=angles[2 * layer])
            for qubit in mixed:
                circuit.rx(place[qubit], theta=angles[2 * layer + 1])
        return circuit.expectation_ps(z=[place[qubit] for qubit in term]).real

    return time_under_jit(
        lambda angles: sum(n * get_term(term, angles) for term, n in terms.items()),
        points,
    )


def time_lightning(qubits: int, turns: int, points: Array) -> Timing:
    import pennylane

    def build_circuit(angles: Array) -> object:
        for _, targets, angle in make_ansatz(qubits, turns, turns):
            if angle is None:
                pennylane.CNOT(targets)
            else:
                pennylane.RY(angles[angle], targets)
        terms = [pennylane.Z(qubit) for qubit in range(qubits)]
        return pennylane.expval(pennylane.Hamiltonian([1.0] * qubits, terms))

    def prepare() -> Gradient:
        device = pennylane.device("lightning.qubit", wires=qubits)
        node = pennylane.QNode(build_circuit, device, diff_method="adjoint")
        return lambda point: pennylane.grad(node)(pennylane.numpy.array(point))

    return time_gradients(prepare, points)


def compare(name: str, ours: Timing, theirs: Timing | None, limit: float) -> list[str]:
    """The cells of a peer's row. Ends the run if the answers differ."""
    if theirs is None:
        return [name, f"over {limit:g} s", "", "", "", ""]
    error = np.abs(ours[2] - theirs[2]).max() / np.abs(ours[2]).max()
    if not error < 1e-10:
        sys.exit(f"{name} differs by {error:.1e}")
    ratios = (theirs[0] + theirs[1]) / (ours[0] + ours[1]), theirs[1] / ours[1]
    cells = [f"{seconds:.3g} s" for seconds in theirs[:2]]
    return [name, *cells, *(f"{ratio:.3g}" for ratio in ratios), f"{error:.0e}"]


def publish(
    bench: Bench, table: str, ours: Timing, peers: dict[str, Callable[[], Timing]]
) -> None:
    limit = 120 if bench.is_quick else 900
    rows = [["tnc", f"{ours[0]:.3g} s", f"{ours[1]:.3g} s", "1", "1", ""]]
    rows += [
        compare(name, ours, call_apart(limit, peer), limit)
        for name, peer in peers.items()
    ]
    header = "Tool | To the first gradient | Then | Ratio of both | Of the second"
    bench.publish(table, header + " | Difference", rows)


def measure_qaoa(bench: Bench) -> None:
    edges = list(networkx.random_regular_graph(3, 100, seed=0).edges)
    points = np.random.default_rng(0).uniform(-1, 1, (100, 4))
    circuit = bench.folder / "qaoa.qasm"
    write_qaoa(circuit, 100, edges)
    # JAX would compile all 150 terms for minutes.
    terms = merge_equal_terms(edges)
    energy = " + ".join(f"{n} Z{a} Z{b}" for (a, b), n in terms.items())
    peers: dict[str, Callable[[], Timing]] = {
        "cotengra": partial(time_cotengra, edges, terms, points),
        "TensorCircuit-NG": partial(time_tensorcircuit, edges, terms, points),
    }
    ours = time_tnc(bench, circuit.read_text(), energy, points)
    publish(bench, "gradient-qaoa", ours, peers)


def measure_ansatz(bench: Bench) -> None:
    qubits, turns = 24, 200
    points = np.random.default_rng(0).uniform(-3, 3, (1, turns))
    circuit = spell_circuit(qubits, make_ansatz(qubits, turns, turns), turns)
    ours = time_tnc(bench, circuit, spell_observable(qubits), points)
    peer = partial(time_lightning, qubits, turns, points)
    publish(bench, "gradient-ansatz", ours, {"Lightning": peer})


def measure_cost(bench: Bench) -> None:
    qubits, turns = 20, 2000
    rows = []
    for angles in 2, turns:
        circuit, table = bench.folder / "ansatz.qasm", bench.folder / "ansatz.txt"
        gates = make_ansatz(qubits, turns, angles)
        circuit.write_text(spell_circuit(qubits, gates, angles))
        np.savetxt(table, np.random.default_rng(0).uniform(-3, 3, (1, angles)))
        query = [circuit, "--expect", spell_observable(qubits), "--memory", "1GiB"]
        query += ["--precision", "double"]
        value, both = (
            run_thrice(bench, [*query, *flags], table) for flags in ([], ["--gradient"])
        )
        ratios = [both[key] / value[key] for key in ("seconds", "executed_cost")]
        rows.append(
            [
                angles,
                *(f"{each['seconds']:.3g} s" for each in (value, both)),
                *(f"{ratio:.1f}" for ratio in ratios),
                f"{both['peak_bytes'] / 2**20:.0f} MiB",
            ]
        )
    header = "Angles | Value | With the gradient | Ratio | Of multiply-adds | Memory"
    bench.publish("gradient-cost", header, rows)


def run_thrice(bench: Bench, query: list[object], angles: Path) -> dict[str, float]:
    """The statistics of the fastest run."""
    program, stats = bench.folder / "ansatz", bench.folder / "ansatz.json"
    run(bench.tnc, *query, "-o", program)
    runs: list[dict[str, float]] = []
    for _ in range(3):
        run(program, "--params", angles, "--stats", stats)
        runs.append(json.loads(stats.read_text()))
    return min(runs, key=lambda each: each["seconds"])


if __name__ == "__main__":
    parts = {"qaoa": measure_qaoa, "ansatz": measure_ansatz, "cost": measure_cost}
    main(__doc__, parts)
