"""tnc's search, for other libraries' contractions."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from tnc._tool import Option, call, spell_options, temporary_folder

if TYPE_CHECKING:
    PathOptimizer = object
else:
    try:
        # opt_einsum takes any other object for a finished path.
        from opt_einsum.paths import PathOptimizer
    except ImportError:
        PathOptimizer = object

Inputs = Sequence[Iterable[Hashable]]
_UNBOUNDED = 1000


def _to_positions(ssa_path: Sequence[Sequence[int]]) -> list[tuple[int, ...]]:
    alive = list(range(len(ssa_path) + 1))
    path = []
    for result, step in enumerate(ssa_path, len(alive)):
        path.append(tuple(sorted(map(alive.index, step))))
        alive = [tensor for tensor in alive if tensor not in step] + [result]
    return path or [(0,)]


class Optimizer(PathOptimizer):
    """The ``optimize=`` of opt_einsum, cotengra and quimb.

    It minimises flops unless `objective` is "time". With `width`, cotengra and quimb
    get a tree that is sliced to 2**width elements; opt_einsum cannot slice.
    """

    def __init__(
        self, *, width: int | None = None, objective: str = "flops", **options: Option
    ) -> None:
        self._width = _UNBOUNDED if width is None else width
        self._options = {"objective": objective} | options

    def _plan(
        self,
        inputs: Inputs,
        output: Iterable[Hashable],
        size_dict: Mapping[Any, int],
        width: int,
    ) -> tuple[list[list[int]], list[Hashable]]:
        """The steps in SSA numbering, and the sliced indices."""
        indices = list(size_dict)
        numbers = {index: str(number) for number, index in enumerate(indices)}
        network = {
            "inputs": [sorted({numbers[index] for index in each}) for each in inputs],
            "output": sorted(numbers[index] for index in output),
            "size_dict": {numbers[index]: int(size_dict[index]) for index in indices},
        }
        with temporary_folder() as folder:
            source, saved = folder / "network.json", folder / "plan.json"
            source.write_text(json.dumps(network))
            options = spell_options({"width": width} | self._options)
            call("plan", source, "--no-simplify", "--flat-loops", *options, "-o", saved)
            plan = json.loads(saved.read_text())
        return plan["ssa_path"], [indices[int(name)] for name in plan["sliced_inds"]]

    def __call__(
        self,
        inputs: Inputs,
        output: Iterable[Hashable],
        size_dict: Mapping[Any, int],
        memory_limit: int | None = None,
    ) -> list[tuple[int, ...]]:
        """A path in opt_einsum's form. It cannot heed `memory_limit`."""
        return _to_positions(self._plan(inputs, output, size_dict, _UNBOUNDED)[0])

    def search(
        self, inputs: Inputs, output: Iterable[Hashable], size_dict: Mapping[Any, int]
    ) -> Any:
        """A `cotengra.ContractionTree`."""
        import cotengra

        steps, sliced = self._plan(inputs, output, size_dict, self._width)
        tree = cotengra.ContractionTree.from_path(
            inputs, output, size_dict, ssa_path=steps
        )
        for index in sliced:
            tree.remove_ind_(index)
        return tree
