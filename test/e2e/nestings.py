"""Seeded random plans whose loops close below the root."""

from collections import Counter

from generators import sample


def random_path(rng, tensors):
    live, path = list(range(tensors)), []
    while len(live) > 1:
        path.append([live.pop(rng.integers(len(live))) for _ in range(2)])
        live.append(tensors + len(path) - 1)
    return path


def list_indices(inputs, output, path):
    """Those of each tensor, in SSA numbering."""
    tensors = [set(indices) for indices in inputs]
    holders = Counter([*output, *(index for each in tensors for index in each)])
    for lhs, rhs in path:
        holders.subtract([*tensors[lhs], *tensors[rhs]])
        tensors.append({i for i in tensors[lhs] | tensors[rhs] if holders[i]})
        holders.update(tensors[-1])
    return tensors


def random_loops(rng, inputs, output, path, picked=(), shared=0, depth=4):
    """For each step, some of its user's loops, and some over indices of its own."""
    tensors = list_indices(inputs, output, path)
    first = len(inputs)
    lists = [None] * len(path)

    def extend(loops, step):
        own = sorted(set().union(*(tensors[o] for o in path[step])) - set(loops))
        return (loops + sample(rng, own, rng.integers(4)))[:depth]

    lists[-1] = extend(sample(rng, list(picked), 2), len(path) - 1)
    lists[-1] = sample(rng, lists[-1], None)
    for step in reversed(range(len(path))):
        for operand in (o for o in path[step] if o >= first):
            loops = lists[step]
            is_per_row = picked and len(tensors[operand] & set(picked)) > shared
            if not is_per_row and rng.random() < 0.6:
                loops = extend(loops[: rng.integers(len(loops) + 1)], operand - first)
            lists[operand - first] = loops
    return lists


def nested_plan(path, loops):
    """The members that a network in JSON needs for that plan."""
    nested = {"ssa_path": path, "loops": loops}
    return {"format": "tnc-plan", "format_version": 2, "nested": nested}
