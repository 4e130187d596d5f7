"""Kraus operators, and no more of them than a channel needs."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray


def factor_choi(choi: ArrayLike) -> list[NDArray[Any]]:
    """Operators whose stacked columns v give `choi` as the sum of v v'.

    Unlike eigenvectors, Cholesky's factors keep the zeros that light cones depend on.
    """
    rest = np.array(choi, dtype=complex)
    dimension = round(len(rest) ** 0.5)
    noise = 1e-14 * rest.diagonal().real
    operators = []
    while (weights := rest.diagonal().real * (rest.diagonal().real > noise)).any():
        pivot = weights.argmax()
        column = rest[:, pivot] * (weights > 0) / np.sqrt(weights[pivot])
        rest -= np.outer(column, column.conj())
        operators.append(column.reshape(dimension, dimension).T)
    return operators


def reduce_operators(operators: Sequence[ArrayLike]) -> list[NDArray[Any]]:
    given = [np.asarray(each, dtype=complex) for each in operators if np.any(each)]
    if not given or len(given) <= given[0].size:
        return given
    columns = np.array([each.T.ravel() for each in given])
    return factor_choi(columns.T @ columns.conj())
