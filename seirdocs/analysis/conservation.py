"""Sums of states that never change."""

from collections.abc import Mapping

from sympy import Add, Expr, Symbol

from seirdocs.analysis.algebra.matrices import dependencies
from seirdocs.analysis.algebra.ratios import Ring, TooLarge
from seirdocs.cache import remembered
from seirdocs.model.core import Model


@remembered(lambda model: model.structure)
def conserved_totals(model: Model) -> tuple[Expr, ...]:
    """A basis of the weighted sums of states that are constant for all parameter values."""
    if any(name in model.equations for event in model.events for name in event.assignments):
        return ()
    return constant_sums(dict(zip(model.states, model.rhs, strict=True)))


def constant_sums(
    rates: Mapping[Symbol, Expr], values: Mapping[Symbol, Expr] | None = None
) -> tuple[Expr, ...]:
    """The same for any rates. Given `values`, also those that are constant only at these.

    Each sum's first state has weight 1 and is in no other sum.
    """
    try:
        basis = dependencies(list(rates.values()), Ring(rates.values(), values=values))
    except (TooLarge, ZeroDivisionError):
        return ()
    return tuple(Add(*(w * s for w, s in zip(row, rates, strict=True))) for row in basis)
