"""Lets PyTorch differentiate through a compiled einsum."""

from collections.abc import Callable
from typing import Any

import torch

from tnc._contraction import Contraction

__all__ = ["differentiable"]


def _to_numpy(tensor: Any) -> Any:
    return tensor.detach().resolve_conj().resolve_neg().cpu().numpy()


class _Contract(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, contraction: Contraction, *tensors: Any) -> Any:
        context.contraction = contraction
        context.save_for_backward(*tensors)
        result = contraction(*map(_to_numpy, tensors))
        return torch.from_numpy(result).to(tensors[0].device)

    @staticmethod
    @torch.autograd.function.once_differentiable  # type: ignore[untyped-decorator]
    def backward(context: Any, cotangent: Any) -> tuple[Any, ...]:
        tensors = context.saved_tensors
        wanted = [i for i, asked in enumerate(context.needs_input_grad[1:]) if asked]
        # PyTorch's gradients are the conjugates of tnc's derivatives.
        derivatives = context.contraction.vjp(
            _to_numpy(cotangent.conj()), *map(_to_numpy, tensors), by=wanted
        )
        gradients = [None] * len(tensors)
        for position, derivative in zip(wanted, derivatives, strict=True):
            tensor, gradient = tensors[position], torch.from_numpy(derivative)
            gradient = gradient.conj() if tensor.is_complex() else gradient.real
            gradients[position] = gradient.to(tensor)
        return None, *gradients


def differentiable(contraction: Contraction) -> Callable[..., Any]:
    """The same einsum as a function of PyTorch's tensors, with first derivatives."""
    return lambda *tensors: _Contract.apply(contraction, *tensors)
