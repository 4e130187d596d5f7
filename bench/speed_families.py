"""Measures einsums of many operands beside cotengra, and compares the answers.

  families  model counting, graphical models and language models, as in the
            Einsum Benchmark (Blacher et al., 2024)

The language models come from that benchmark's generator. It has none for the other two
families, whose files it converts, so these are drawn here. Run it on an idle machine.
"""

import importlib.util
import math
import statistics
import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import cotengra
import networkx
import numpy as np
from einsum_benchmark.generators import language_model
from isolation import call_apart
from speed_tools import CORES, PEERS, Bench, main, time_call
from workloads import Array

# An equation and its operands, in double precision.
Einsum = tuple[str, list[Array]]


def spell(terms: Iterable[Iterable[int]]) -> str:
    return ",".join("".join(map(cotengra.get_symbol, term)) for term in terms) + "->"


def draw_formula(variables: int, clauses: int, reach: int) -> Einsum:
    """The number of solutions of 3-SAT, each clause within `reach` variables."""
    rng = np.random.default_rng(0)
    solution = rng.integers(0, 2, variables)
    terms, arrays = [], []
    for start in rng.integers(0, variables - reach, clauses, endpoint=True):
        terms.append(start + rng.choice(reach, 3, replace=False))
        arrays.append(np.ones(8))
        # No clause forbids the planted solution, so that the count is not zero.
        arrays[-1][(solution[terms[-1]] @ [4, 2, 1] + rng.integers(1, 8)) % 8] = 0
    return spell(terms), [array.reshape(2, 2, 2) for array in arrays]


def draw_field(graph: networkx.Graph, states: int) -> Einsum:
    """The partition function of a Markov random field."""
    rng = np.random.default_rng(0)
    graph = networkx.convert_node_labels_to_integers(graph)
    terms = [*([node] for node in graph), *graph.edges]
    shapes = [[states] * len(term) for term in terms]
    return spell(terms), [rng.uniform(0.3, 1.3, shape) for shape in shapes]


def fill(equation: str, shapes: list[tuple[int, ...]]) -> Einsum:
    rng = np.random.default_rng(0)
    # The generator has digits among its indices, which numpy.einsum refuses too.
    indices = sorted(set(equation) - set(",->"))
    equation = equation.translate(
        {ord(old): cotengra.get_symbol(at) for at, old in enumerate(indices)}
    )
    return equation, [rng.random(shape) / math.prod(shape) ** 0.4 for shape in shapes]


def list_cases() -> Iterator[tuple[str, Einsum]]:
    yield "3-SAT, 200 variables", draw_formula(200, 500, 24)
    yield "3-SAT, 60 variables", draw_formula(60, 100, 60)
    yield "Grid of 20 x 20, 2 states", draw_field(networkx.grid_2d_graph(20, 20), 2)
    yield "Grid of 9 x 9, 5 states", draw_field(networkx.grid_2d_graph(9, 9), 5)
    regular = networkx.random_regular_graph(3, 90, seed=0)
    yield "3-regular of 90, 3 states", draw_field(regular, 3)
    yield "MERA, two tokens", fill(*language_model.p_first_and_last(3, 6, 11))
    yield "MERA, likelihood", fill(*language_model.sliding_likelihood(3, 5, 11, 100))


def time_best(call: Callable[[], Any]) -> tuple[float, Array]:
    value = np.asarray(call())
    times = [time_call(call)]
    while sum(times) < 0.5:
        times.append(time_call(call))
    return min(times), value


def search_path(einsum: Einsum, seconds: float) -> list[tuple[int, ...]]:
    optimizer = cotengra.HyperOptimizer(
        minimize="combo",
        reconf_opts={},
        max_time=seconds,
        max_repeats=10**6,
        parallel=CORES,
    )
    shapes = [array.shape for array in einsum[1]]
    return list(cotengra.einsum_tree(einsum[0], *shapes, optimize=optimizer).get_path())


def time_peer(
    einsum: Einsum, paths: list[list[tuple[int, ...]]], peer: str
) -> tuple[float, Array]:
    """On the tree that moves less memory, after tuning both for that."""
    equation, arrays = einsum
    shapes = [array.shape for array in arrays]
    trees = [cotengra.einsum_tree(equation, *shapes, optimize=path) for path in paths]
    tree = min(
        (each.subtree_reconfigure(minimize="combo") for each in trees),
        key=lambda each: each.combo_cost(),
    )
    if peer == "jax":
        import jax

        jax.config.update("jax_enable_x64", True)
        operands = list(map(jax.numpy.asarray, arrays))
        compiled = jax.jit(tree.contract_core).lower(operands).compile()
        return time_best(lambda: compiled(operands).block_until_ready())
    if peer == "torch":
        import torch

        return time_best(partial(tree.contract_core, list(map(torch.tensor, arrays))))
    options = {"implementation": peer} if peer == "pytblis" else {}
    return time_best(partial(tree.contract_core, arrays, **options))


def measure_families(bench: Bench) -> None:
    tnc = bench.import_package()
    rows, ratios = [], []
    for name, einsum in list_cases():
        equation, arrays = einsum
        ours, answer = time_best(partial(tnc.compile(equation, *arrays), *arrays))
        shapes = [array.shape for array in arrays]
        lent = cotengra.einsum_tree(equation, *shapes, optimize=tnc.Optimizer())
        own = call_apart(None, search_path, einsum, bench.search_seconds)
        times, error = {}, 0.0
        for peer in filter(importlib.util.find_spec, bench.peers):
            times[peer], value = call_apart(
                None, time_peer, einsum, [own, lent.get_path()], peer
            )
            error = max(error, np.abs(value - answer).max() / np.abs(answer).max())
            if not error < 1e-9:
                sys.exit(f"{name}: {peer} differs by {error:.1e}")
        best = min(times, key=times.__getitem__)
        ratios.append(times[best] / ours)
        cells = [f"{1000 * seconds:.3g} ms" for seconds in (ours, times[best])]
        rows.append(
            [
                name,
                len(arrays),
                *cells,
                PEERS[best],
                f"{ratios[-1]:.3g}",
                f"{error:.0e}",
            ]
        )
    mean = f"{statistics.geometric_mean(ratios):.3g}"
    rows.append(["Geometric mean", "", "", "", "", mean, ""])
    header = "Case | Operands | tnc | Best peer | Which | Speed-up | Difference"
    bench.publish("families", header, rows)


if __name__ == "__main__":
    main(__doc__, {"families": measure_families})
