"""Measures tnc beside cotengra, one question at a time.

  slices    kernels: tnc's tree and slices of Sycamore circuits, on each back end
  networks  the same for networks of other shapes, with random values
  plans     search: the costs of the two tools' own plans

Run it on an idle machine.
"""

import importlib.util
import json
import math
import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import cotengra
import numpy as np
from isolation import call_apart
from speed_tools import CORES, PEERS, Bench, Executable, main, run, time_call
from workloads import Array, Network, read_amplitude_network, read_random_network

# The fields of a plan in JSON.
Plan = dict[str, Any]


@dataclass
class Timing:
    # For all slices.
    seconds: float
    is_projected: bool
    first_slice: Array
    is_retuned: bool = False

    def __str__(self) -> str:
        return f"{'~' * self.is_projected}{self.seconds:.3g} s{' †' * self.is_retuned}"


def build_tree(plan: Plan) -> cotengra.ContractionTree:
    # cotengra wants one character for each index.
    names = {old: cotengra.get_symbol(n) for n, old in enumerate(plan["size_dict"])}
    tree = cotengra.ContractionTree.from_path(
        [[names[old] for old in indices] for indices in plan["inputs"]],
        [names[old] for old in plan["output"]],
        {names[old]: extent for old, extent in plan["size_dict"].items()},
        ssa_path=plan["ssa_path"],
    )
    for old in plan["sliced_inds"]:
        tree.remove_ind_(names[old])
    return tree


def prepare_slice(
    tree: cotengra.ContractionTree, arrays: list[Array], peer: str
) -> Callable[[], Any]:
    """A function for the first slice. What can be done once is done here."""
    operands = tree.slice_arrays(arrays, 0)
    if peer == "jax":
        import jax

        operands = list(map(jax.numpy.asarray, operands))
        compiled = jax.jit(tree.contract_core).lower(operands).compile()
        return lambda: compiled(operands).block_until_ready()
    if peer == "torch":
        import torch

        operands = list(map(torch.tensor, operands))
    options = {"implementation": peer} if peer == "pytblis" else {}
    return partial(tree.contract_core, operands, **options)


def time_peer(plan: Plan, arrays: list[Array], peer: str, width: int) -> list[Timing]:
    """On the tree as it is, and after retuning it for tools that do not fuse."""
    tree = build_tree(plan)
    retuned = tree.subtree_reconfigure(minimize="combo-256")
    timings = []
    # Twice the memory is let pass, which is in the peer's favour.
    for each in [tree, retuned] if retuned.max_size() <= 2 << width else [tree]:
        contract = prepare_slice(each, arrays, peer)
        results: list[Any] = []
        times: list[float] = []
        while len(times) < 2 or sum(times) < 0.5:
            times.append(time_call(partial(keep_result, contract, results)))
        seconds, value = min(times) * each.nslices, np.asarray(results[0])
        timings.append(Timing(seconds, each.nslices > 1, value, each is retuned))
    return timings


def keep_result(action: Callable[[], Any], results: list[Any]) -> None:
    results[:] = [action()]


def time_tnc(bench: Bench, program: Executable, plan: Plan) -> Timing:
    program.measure("--slices", "0:1")
    first = tuple(0 if i in plan["sliced_inds"] else np.s_[:] for i in plan["output"])
    value = program.get_values()[first]
    slices = program.count_slices_in(bench.run_seconds)
    repeats = 3 if program.report["predicted_seconds"] < 1 else 1
    runs = [program.measure("--slices", f"0:{slices}") for _ in range(repeats)]
    seconds = min(map(program.project_seconds, runs))
    return Timing(seconds, slices < program.report["slices"], value)


def plan_flat(bench: Bench, name: str, *source: object) -> tuple[Path, Plan]:
    """A plan whose every loop runs to the root, as cotengra's do: in IR and in JSON."""
    search = ["--width", bench.width, "--search-time", bench.search_seconds]
    saved = bench.plan(f"{name}-w{bench.width}", *source, *search, "--flat-loops")
    exported = saved.with_suffix(".plan.json")
    run(bench.tnc, "plan", saved, "-o", exported)
    return saved, json.loads(exported.read_text())


def compare_kernels(bench: Bench, name: str, network: Network) -> dict[str, Any]:
    """The cells of a row. Ends the run if any two answers differ."""
    source = network.save(bench.folder / f"{name}-network.json")
    saved, plan = plan_flat(bench, f"{name}-network", *source, "--no-simplify")
    if plan["inputs"] != network.inputs:
        sys.exit(f"{name}: the plan is not for the network as it was given")
    program = bench.compile(saved)
    program.options = source[1:]
    ours = time_tnc(bench, program, plan)
    best, errors = {}, []
    for peer in bench.peers:
        if not importlib.util.find_spec(peer):
            continue
        timings = call_apart(None, time_peer, plan, network.arrays, peer, bench.width)
        best[peer] = min(timings, key=lambda timing: timing.seconds)
        for timing in timings:
            gap = np.abs(timing.first_slice - ours.first_slice).max()
            errors.append(gap / np.abs(ours.first_slice).max())
            if not errors[-1] < 1e-3:
                sys.exit(f"{name}: {peer} differs by {errors[-1]:.1e}")
    if not best:
        sys.exit(f"none of these is installed: {' '.join(bench.peers)}")
    winner = min(best, key=lambda peer: best[peer].seconds)
    return {
        "Case": name,
        "Width": bench.width,
        "tnc": ours,
        **{title: best.get(peer, "not run") for peer, title in PEERS.items()},
        "Best peer": PEERS[winner],
        "Speed-up": f"{best[winner].seconds / ours.seconds:.3g}",
        "Sharing": f"{program.report['cost'] / program.report['executed_cost']:.2f}",
        "Difference": f"{max(errors):.0e}",
    }


def publish_rows(bench: Bench, table: str, rows: list[dict[str, Any]]) -> None:
    bench.publish(table, " | ".join(rows[0]), [list(row.values()) for row in rows])


def measure_slices(bench: Bench) -> None:
    rows = [
        compare_kernels(bench, f"m{m}", read_amplitude_network(bench.get_circuit(m)))
        for m in bench.cycles
    ]
    publish_rows(bench, "slices", rows)
    row = rows[0]
    bench.quote(
        "slices",
        f"The contraction of one of {bench.cycles[0]} cycles at width {bench.width}",
        f"{row['tnc']}",
        f"{row['Speed-up']} times as long for cotengra on {row['Best peer']}, "
        "[with the same tree](docs/performance.md#kernels-on-one-tree)",
    )


def measure_networks(bench: Bench) -> None:
    rows = [
        compare_kernels(bench, path.stem, read_random_network(path))
        for path in bench.list_networks()
    ]
    publish_rows(bench, "networks", rows)


def search_cost(plan: Plan, width: int, seconds: float) -> float:
    tree = build_tree(plan)
    optimizer = cotengra.HyperOptimizer(
        methods=["kahypar", "greedy"],
        minimize="flops",
        slicing_reconf_opts={"target_size": 2**width},
        max_time=seconds,
        max_repeats=10**6,
        parallel=CORES,
    )
    found = optimizer.search(tree.inputs, tree.output, tree.size_dict)
    return float(found.contraction_cost())


def measure_plans(bench: Bench) -> None:
    rows = []
    patience = bench.search_seconds * (8 if bench.is_quick else 40)
    for cycles in [10] if bench.is_quick else [10, 12, 14]:
        source = [bench.get_circuit(cycles), "--objective", "flops"]
        saved, plan = plan_flat(bench, f"m{cycles}-flat", *source)
        ours = json.loads(run(bench.tnc, "plan", saved, "--json"))["cost"]
        recount = build_tree(plan).contraction_cost()
        if not math.isclose(ours, recount, rel_tol=1e-9):
            sys.exit(f"tnc reports a cost of {ours}, and cotengra counts {recount}")
        theirs = call_apart(60 + 2 * patience, search_cost, plan, bench.width, patience)
        # Beyond this, a ratio would only say that the search was cut short.
        is_usable = theirs is not None and theirs < 30 * ours
        verdict = [f"{theirs:.2e}", f"{theirs / ours:.2g}"] if is_usable else []
        rows.append(
            [
                f"m{cycles}",
                bench.width,
                f"{bench.search_seconds:g} s",
                f"{ours:.2e}",
                f"{patience:g} s",
                *(verdict or ["needs longer", ""]),
            ]
        )
    header = "Case | Width | tnc's search | Its cost | cotengra's search | Its cost"
    bench.publish("plans", header + " | Ratio", rows)


if __name__ == "__main__":
    main(
        __doc__,
        {
            "slices": measure_slices,
            "networks": measure_networks,
            "plans": measure_plans,
        },
    )
