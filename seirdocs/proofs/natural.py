"""Conditions that a model's author took for granted, such as p <= 1 beside a factor 1 - p."""

from contextlib import suppress

from sympy import Expr, Mul, S

from seirdocs.analysis.algebra.balls import number
from seirdocs.analysis.algebra.tidy import tidy
from seirdocs.analysis.signs import admissible
from seirdocs.analysis.terms import terms
from seirdocs.analysis.transfers import known_values
from seirdocs.cache import remembered
from seirdocs.model.core import TIME, Model
from seirdocs.proofs.setting import Rejected, setting_of


@remembered(lambda model: model.key)
def unstated_factors(model: Model) -> tuple[Expr, ...]:
    """Factors of flows and of the disease-free state that only the file's values keep positive."""
    products = [model.expand(term.rate) for term in terms(model)]
    with suppress(Rejected):
        products += map(tidy, setting_of(model, S.true).disease_free.values())
    bases = (factor.as_base_exp()[0] for part in products for factor in Mul.make_args(part))
    known, found = admissible(model), []
    for base in dict.fromkeys(base for base in bases if base.is_Add):
        factor = _oriented(base, model)
        ranged = all(s in model.parameters and model.parameters[s].range for s in base.free_symbols)
        if not ranged and not known.nonnegative(factor) and not known.nonnegative(-factor):
            found.append(factor)
    return tuple(dict.fromkeys(found))


def unstated_ranges(model: Model) -> tuple[Expr, ...]:
    """Those of them that are about parameters alone."""
    return tuple(f for f in unstated_factors(model) if not f.has(TIME, *model.states))


def _oriented(factor: Expr, model: Model) -> Expr:
    """The factor or its opposite, whichever the file's values make positive."""
    values = known_values(model)
    return -factor if factor.free_symbols <= set(values) and number(factor, values) < 0 else factor
