"""The arrows of a model's compartment diagram."""

from dataclasses import dataclass

from sympy import Expr, Symbol

from seirdocs.analysis.algebra.tidy import shortest, tidy
from seirdocs.analysis.infection import infection
from seirdocs.analysis.terms import summands
from seirdocs.analysis.transfers import transfers
from seirdocs.cache import remembered
from seirdocs.errors import NotApplicable
from seirdocs.model.core import Model


@dataclass(frozen=True)
class Flow:
    """A movement at `rate`, which may use definitions. None is the world outside the model."""

    source: Symbol | None
    target: Symbol | None
    rate: Expr
    infection: bool = False


@remembered(lambda model: model.key)
def flows(model: Model) -> tuple[Flow, ...]:
    """The flows, whose signed sum at each state is its rate.

    Flows between the same two compartments are added together. Those into or out of the system
    stay apart, since a birth, a death and shedding are different things.
    """
    new = _new_infections(model)
    rates: dict[tuple[Symbol | None, Symbol | None, bool, int], Expr] = {}
    for index, move in enumerate(transfers(model)):
        parts = set(summands(model.expand(move.rate)))
        infects = move.target in new and parts <= new[move.target]
        apart = 0 if move.source is not None and move.target is not None else index
        key = (move.source, move.target, infects, apart)
        total = rates.get(key, 0) + move.rate
        rates[key] = shortest([total, tidy(total)]) if key in rates else total
    return tuple(Flow(key[0], key[1], rate, key[2]) for key, rate in rates.items())


def _new_infections(model: Model) -> dict[Symbol, set[Expr]]:
    found: dict[Symbol, set[Expr]] = {}
    try:
        for term in infection(model).gains:
            found.setdefault(term.state, set()).update(summands(model.expand(term.rate)))
    except NotApplicable:
        return {}
    return found
