"""Unsliced trees against cotengra and omeco, at equal wall time.

The peers get the simplified network that tnc exports, so that all three count the
same steps, and cotengra counts every tree. Needs cotengra, kahypar, cotengrust,
cmaes and omeco. Run it on an idle machine. Prints log2 of each cost as Markdown; the
exit status is 1 if a peer wins.
"""

import math
import os
import sys
import time
from typing import Any

import cotengra
import omeco
from isolation import call_apart
from search_tools import (
    UNBOUNDED,
    Network,
    make_parser,
    print_header,
    print_row,
    run_plan,
)

# A peer finishes its trial, but is given up at this multiple of its time.
OVERTIME = 3


def cotengra_cost(network: Network, seconds: float, threads: int) -> float:
    optimizer = cotengra.HyperOptimizer(
        methods=["kahypar", "greedy", "random-greedy"],
        minimize="flops",
        reconf_opts={},
        max_time=seconds,
        max_repeats=10**9,
        parallel=threads if threads > 1 else False,
    )
    tree = optimizer.search(network.inputs, network.output, network.size_dict)
    return float(tree.contraction_cost())


def append_steps(node: dict[str, Any], leaves: int, path: list[list[int]]) -> int:
    """Adds omeco's nested `node` to the SSA `path`, and returns its number."""
    if "tensor_index" in node:
        return int(node["tensor_index"])
    operands = [append_steps(child, leaves, path) for child in node["args"]]
    if len(operands) == 1:
        return operands[0]
    path.append(operands)
    return leaves + len(path) - 1


def omeco_cost(network: Network, seconds: float, threads: int) -> float:
    """TreeSA has no time limit: each run sizes a longer one, while time remains."""
    numbers = {index: number for number, index in enumerate(network.size_dict)}
    arguments = (
        [[numbers[index] for index in indices] for indices in network.inputs],
        [numbers[index] for index in network.output],
        {numbers[index]: extent for index, extent in network.size_dict.items()},
    )
    score = omeco.ScoreFunction(sc_weight=0.0, sc_target=UNBOUNDED)

    def anneal(sweeps: int) -> omeco.NestedEinsum:
        optimizer = omeco.TreeSA(ntrials=threads, niters=sweeps, score=score)
        return omeco.optimize_code(*arguments, optimizer)

    def cost_of(code: omeco.NestedEinsum) -> float:
        path: list[list[int]] = []
        append_steps(code.to_dict(), len(network.inputs), path)
        return float(network.tree(path).contraction_cost())

    sys.setrecursionlimit(100_000)
    deadline = time.monotonic() + seconds
    codes = []
    sweeps = previous_sweeps = 1
    while sweeps >= previous_sweeps:
        start = time.monotonic()
        codes.append(anneal(sweeps))
        end = time.monotonic()
        affordable = int(sweeps * (deadline - end) / (end - start))
        # A short run is mostly set-up, so it says little about a much longer one.
        previous_sweeps, sweeps = sweeps, min(affordable, 16 * sweeps)
    return min(map(cost_of, codes))


def main() -> int:
    parser = make_parser(__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", default="*", help="a pattern for the file names")
    args = parser.parse_args()
    os.environ["RAYON_NUM_THREADS"] = str(args.threads)

    print_header(
        "Network", "Tensors", "tnc", "cotengra", "omeco", "Their seconds", "No higher"
    )
    lost = False
    for source in sorted((args.data / "networks").glob(f"{args.only}.json")):
        plan = run_plan(
            args, source, "--search-time", args.seconds, "--width", UNBOUNDED
        )
        ours = float(plan.tree.contraction_cost())
        peers, used = [], []
        for search in (cotengra_cost, omeco_cost):
            start = time.monotonic()
            job = (plan.network, args.seconds, args.threads)
            cost = call_apart(OVERTIME * args.seconds, search, *job)
            peers.append(math.inf if cost is None else cost)
            used.append(f"{time.monotonic() - start:.0f}")
        lost |= ours > min(peers)
        print_row(
            source.stem,
            len(plan.network.inputs),
            *(f"{math.log2(cost):.3f}" for cost in (ours, *peers)),
            ", ".join(used),
            "yes" if ours <= min(peers) else "no",
        )
    return int(lost)


if __name__ == "__main__":
    sys.exit(main())
