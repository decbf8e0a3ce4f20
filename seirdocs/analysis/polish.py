"""Last touches to a formula, from what a model says of its parameters."""

from collections.abc import Mapping

from sympy import Abs, Add, Dummy, Expr, Heaviside, Max, Min, Mul, Piecewise, Symbol, sign

from seirdocs.analysis.algebra.balls import number
from seirdocs.model.core import Model


def with_signs(formula: Expr, model: Model) -> Expr:
    """The formula without the bars and switches that the parameters' signs decide."""
    parts = formula.atoms(Abs, Heaviside, Piecewise, sign, Max, Min)
    if not parts:
        return formula
    signed = {
        name: Dummy(positive=True) if 0 not in p.domain else Dummy(nonnegative=True)
        for name, p in model.parameters.items()
        if p.domain.low >= 0
    }
    back = {dummy: name for name, dummy in signed.items()}
    decided = {part: part.func(*(a.xreplace(signed) for a in part.args)) for part in parts}
    changed = {old: new.xreplace(back) for old, new in decided.items() if new.func != old.func}
    return with_signs(formula.xreplace(changed), model) if changed else formula


def facing_up(formula: Expr, values: Mapping[Symbol, Expr]) -> Expr:
    """A positive product with each of its differences turned to be positive at these values."""
    if not formula.is_Mul:
        return formula
    parity, factors = 1, []
    for factor in formula.args:
        base, exponent = factor.as_base_exp()
        if base.is_Add and exponent.is_Integer and number(base, values) < 0:
            base, parity = -base, parity * (-1) ** exponent
        if base.is_Add and exponent.is_Integer:
            base = Add(*(facing_up(term, values) for term in base.args))
        factors.append(base**exponent)
    turned = Mul(parity, *factors)
    return formula if turned.as_coeff_Mul()[0] < 0 else turned
