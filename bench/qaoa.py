"""Depth-2 QAOA for the largest cut of a graph, for tnc and for cotengra.

The angles come in the order gamma0, beta0, gamma1, beta1.
"""

import operator
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import cotengra
import networkx
import numpy as np
from workloads import Array

Edge = tuple[int, int]
Edges = list[Edge]
# The coefficient of ZZ on each edge.
Terms = dict[Edge, int]


def write_qaoa(path: Path, qubits: int, edges: Edges) -> None:
    lines = ["OPENQASM 3;", f"qubit[{qubits}] q;", "h q;"]
    for layer in range(2):
        lines += [f"input float gamma{layer};", f"input float beta{layer};"]
        lines += [f"rzz(gamma{layer}) q[{a}], q[{b}];" for a, b in edges]
        lines += [f"rx(beta{layer}) q;"]
    path.write_text("\n".join(lines))


def find_touching(edges: Edges, qubits: set[int]) -> Edges:
    return [edge for edge in edges if qubits & set(edge)]


def merge_equal_terms(edges: Edges) -> Terms:
    """One term for each shape of light cone, since all of that shape are equal."""
    cones: dict[Edge, networkx.Graph] = {}
    terms: Terms = {}
    is_alike = partial(networkx.is_isomorphic, node_match=operator.eq)
    for term in edges:
        inner = set().union(*find_touching(edges, set(term)))
        cone = cones[term] = networkx.Graph(find_touching(edges, inner))
        cone.add_nodes_from(term, is_measured=True)
        first = next((other for other in terms if is_alike(cone, cones[other])), term)
        terms[first] = terms.get(first, 0) + 1
    return terms


def get_cotengra_energies(
    edges: Edges, terms: Terms, angles: Array, xp: ModuleType = np
) -> Array:
    """One compiled expression for each term's light cone, over all rows of angles.

    `xp` is NumPy or JAX's likeness of it.
    """
    sign = xp.array([1, -1])
    gammas, betas = (angles[:, first::2].T[..., None, None] for first in (0, 1))
    phases = xp.exp(-0.5j * gammas * xp.outer(sign, sign))
    mixers = xp.cos(betas / 2) * np.eye(2) - 1j * xp.sin(betas / 2) * np.eye(2)[::-1]
    energies: Array = xp.zeros(len(angles))
    for term, weight in terms.items():
        # A wire is a qubit, a layer, and a side unless ket and bra share it.
        factors: list[tuple[Any, list[Any]]] = [(sign, [(q, 2, None)]) for q in term]
        cone = set(term)
        for layer in 1, 0:
            touching = find_touching(edges, cone)
            wider = cone.union(*touching)
            ket = mixers[layer], phases[layer]
            sides = [ket, (ket[0].conj(), ket[1].conj())]
            for side, (mixer, phase) in enumerate(sides):
                wires = {q: (q, layer, side if q in cone else None) for q in wider}
                for q in cone:
                    is_split = layer == 0 and q in term
                    later = (q, layer + 1, side if is_split else None)
                    factors.append((mixer, ["set", later, wires[q]]))
                for a, b in touching:
                    factors.append((phase, ["set", wires[a], wires[b]]))
            cone = wider
        arrays, inputs = zip(*factors, strict=True)
        expression = cotengra.array_contract_expression(
            inputs, ["set"], shapes=[array.shape for array in arrays], optimize="greedy"
        )
        energies += weight * expression(*arrays).real / 2 ** len(cone)
    return energies
