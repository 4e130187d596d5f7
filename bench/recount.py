"""Recounts a plan in JSON, with nothing but the file and Python's own library.

    python3 bench/recount.py plan.json

It prints the executed cost in multiply-adds, the width, and the most bytes that
intermediate tensors take at once. docs/networks.md defines what is counted.
"""

import json
import math
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

ELEMENT_BYTES = {"float32": 4, "float64": 8, "complex64": 8, "complex128": 16}
# Stands for the loop over rows, in a list of indices.
ROWS = None

# A loop is its index and the tensor after which it closes, so that loops over
# one index in different places are told apart.
Loop = tuple[str | None, int]
Place = tuple[Loop, ...]


@dataclass
class Tensor:
    indices: set[str]
    operands: list[int] = field(default_factory=list)
    is_per_row: bool = False
    # The loops around its step, and those that stay open for its user.
    place: Place = ()
    home: Place = ()


def build_tree(plan: dict[str, Any], path: list[list[int]]) -> list[Tensor]:
    """A step keeps the indices that the output or another tensor still has."""
    picked = set(plan.get("list", {}).get("qubits", ()))
    tensors = [Tensor(set(indices)) for indices in plan["inputs"]]
    holders = Counter(plan["output"])
    for tensor in tensors:
        holders.update(tensor.indices)
    for lhs, rhs in path:
        holders.subtract([*tensors[lhs].indices, *tensors[rhs].indices])
        kept = {i for i in tensors[lhs].indices | tensors[rhs].indices if holders[i]}
        holders.update(kept)
        is_per_row = bool(picked) and len(kept & picked) > plan["list"]["shared_picks"]
        tensors.append(Tensor(kept, [lhs, rhs], is_per_row))
    return tensors


def hoist(tensors: list[Tensor], sliced: list[str]) -> list[list[str]]:
    """The loops of a flat plan, down to the last whose index a step depends on."""
    depths: list[int] = []
    for tensor in tensors:
        own = [depth for depth, i in enumerate(sliced, 1) if i in tensor.indices]
        below = [depths[operand] for operand in tensor.operands]
        depths.append(len(sliced) if tensor.is_per_row else max([0, *own, *below]))
    return [sliced[:d] for d, t in zip(depths, tensors, strict=True) if t.operands]


def place_steps(tensors: list[Tensor], lists: list[list[str]]) -> None:
    root = len(tensors) - 1
    first = len(tensors) - len(lists)
    tensors[root].home = tuple((index, root) for index in lists[-1])
    for number in range(root, first - 1, -1):
        tensor, loops = tensors[number], lists[number - first]
        shared = 0
        for (index, _), own in zip(tensor.home, loops, strict=False):
            if index != own:
                break
            shared += 1
        tensor.home = tensor.home[:shared]
        if tensor.is_per_row:
            tensor.home += ((ROWS, root),)
            tensor.place = tensor.home
        else:
            tensor.place = tensor.home + tuple((i, number) for i in loops[shared:])
        for operand in tensor.operands:
            if operand >= first:
                tensors[operand].home = tensor.place


class Count:
    def __init__(self, plan: dict[str, Any]) -> None:
        nested = plan.get("nested")
        self.tensors = build_tree(plan, (nested or plan)["ssa_path"])
        self.steps = [n for n, tensor in enumerate(self.tensors) if tensor.operands]
        self.extents: dict[str, int] = plan["size_dict"]
        self.picked = set(plan.get("list", {}).get("qubits", ()))
        self.rows: int = plan.get("list", {}).get("rows", 1)
        if self.steps:
            flat = plan.get("sliced_inds", [])
            lists = nested["loops"] if nested else hoist(self.tensors, flat)
            place_steps(self.tensors, lists)

    def size(self, indices: set[str], place: Place) -> int:
        fixed = {index for index, _ in place}
        if ROWS in fixed:
            fixed |= self.picked
        return math.prod(self.extents[index] for index in indices - fixed)

    def trips(self, place: Place) -> int:
        """A row takes part in one trip of each loop over a picked index."""
        indices = [index for index, _ in place if index is not None]
        if len(indices) == len(place):
            return math.prod(self.extents[index] for index in indices)
        summed = [index for index in indices if index not in self.picked]
        return self.rows * math.prod(self.extents[index] for index in summed)

    def executed_cost(self) -> int:
        cost = 0
        for step in (self.tensors[number] for number in self.steps):
            lhs, rhs = (self.tensors[operand].indices for operand in step.operands)
            cost += self.trips(step.place) * self.size(lhs | rhs, step.place)
        return cost

    def width(self) -> float:
        """A result counts as it is stored, and a leaf as it is read."""
        sizes = [1]
        for step in (self.tensors[number] for number in self.steps):
            sizes.append(self.size(step.indices, step.home))
            shared = tuple(loop for loop in step.place if loop[0] is not ROWS)
            for operand in (self.tensors[number] for number in step.operands):
                if not operand.operands:
                    sizes.append(self.size(operand.indices, shared))
        return math.log2(max(sizes))

    def order(self) -> list[int]:
        """A body runs its steps and loops in the order of their last steps."""
        return sorted(
            self.steps, key=lambda n: [*(last for _, last in self.tensors[n].place), n]
        )

    def kept_elements(self) -> int:
        order = self.order()
        spans: dict[Place, tuple[int, int]] = {}
        for time, number in enumerate(order):
            place = self.tensors[number].place
            for depth in range(len(place) + 1):
                spans[place[:depth]] = spans.get(place[:depth], (time, 0))[0], time
        time_of = {number: time for time, number in enumerate(order)}

        def span(number: int, body: Place) -> tuple[int, int]:
            """When `body` is busy with a step, or with the loop that holds it."""
            place = self.tensors[number].place
            if place == body:
                return time_of[number], time_of[number]
            return spans[place[: len(body) + 1]]

        alive = [0] * len(order)

        def hold(first: int, last: int, elements: int) -> None:
            for time in range(first, last + 1):
                alive[time] += elements

        users = {o: n for n in self.steps for o in self.tensors[n].operands}
        for number in self.steps:
            tensor, user = self.tensors[number], users.get(number, number)
            whole = self.size(tensor.indices, tensor.home)
            hold(span(number, tensor.home)[0], span(user, tensor.home)[1], whole)
            if tensor.place != tensor.home:
                hold(
                    *span(number, tensor.place), self.size(tensor.indices, tensor.place)
                )
            body = self.tensors[user].place
            while body != tensor.home and body[-1][0] not in tensor.indices:
                body = body[:-1]
            if body != tensor.home:
                hold(*span(user, body), self.size(tensor.indices, body))
        return max(alive, default=0)


def recount(plan: dict[str, Any]) -> dict[str, float]:
    count = Count(plan)
    element = ELEMENT_BYTES[plan.get("dtype", "float64")]
    return {
        "executed_cost": float(count.executed_cost()),
        "width": count.width(),
        "tensor_bytes": float(count.kept_elements() * element),
    }


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(json.dumps(recount(json.loads(Path(sys.argv[1]).read_text())), indent=2))
