"""Exact tensor-network contraction, by the tnc compiler.

Keyword arguments that a function does not name are the compiler's options:
``memory="8GiB"`` is ``--memory 8GiB``, and ``no_fuse=True`` is ``--no-fuse``.
"""

from tnc._circuits import amplitudes, density_matrix, expectation, marginal, sample
from tnc._contraction import Contraction, compile
from tnc._einsum import contract, einsum
from tnc._energy import Energy, value_and_grad
from tnc._optimizer import Optimizer
from tnc._tool import Error

__all__ = [
    "Contraction",
    "Energy",
    "Error",
    "Optimizer",
    "amplitudes",
    "compile",
    "contract",
    "density_matrix",
    "einsum",
    "expectation",
    "marginal",
    "sample",
    "value_and_grad",
]
