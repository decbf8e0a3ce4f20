"""Proofs about the disease-free equilibrium."""

from collections.abc import Iterator

from sympy import Add, Expr, Gt, ImmutableMatrix, Le, Lt, Mul, factor_terms

from seirdocs.analysis.algebra.tidy import neater, size, tidy
from seirdocs.analysis.derivatives import derivative
from seirdocs.analysis.terms import summands
from seirdocs.document import Block, Formula, Text
from seirdocs.model.core import symbol
from seirdocs.proofs.certificates import LinearComparison, Linearisation, LinearLyapunov
from seirdocs.proofs.checks.disease_free import (
    check_recovery,
    healthy_jacobian,
    healthy_rates,
    linear_infection,
    shortfalls,
)
from seirdocs.proofs.checks.matrices import is_hurwitz, leading_minors, ordered_blocks
from seirdocs.proofs.checks.region import check_region
from seirdocs.proofs.setting import Setting
from seirdocs.proofs.writing.notation import brief, fresh, listed, primed
from seirdocs.proofs.writing.solutions import region

_LASALLE = (
    "By LaSalle's invariance principle, a solution approaches a set of solutions that lie in the "
    "region for all time and have {slope} = 0. On such a solution either every state is positive "
    "or nobody is infected, because a state that stays at zero forces the infected to zero. The "
    "first is impossible, so every infected state tends to zero."
)


def _point(setting: Setting) -> Formula:
    values = tuple(brief(value, setting.model) for value in setting.disease_free.values())
    return Formula(setting.states, values)


def linearisation(setting: Setting, certificate: Linearisation) -> Iterator[Block]:
    model, threshold = setting.model, setting.threshold
    yield Text("The disease-free equilibrium is")
    yield _point(setting)
    yield Text(
        "Infection does not arise from nothing, so the Jacobian there is block triangular. The block of {names} is",
        names=listed(setting.infected),
    )
    if certificate.by_threshold:
        yield Formula(
            symbol("F") - symbol("V") if not {"F", "V"} & set(model.names) else None,
            brief(linear_infection(setting), model),
        )
        yield Text(
            "The matrix of new infections is non-negative, and that of transfers is a non-singular "
            "M-matrix. By the next-generation theorem of van den Driessche and Watmough, {result} when {side}.",
            result="all eigenvalues of this block have negative real parts"
            if certificate.stable
            else "this block has a positive eigenvalue",
            side=(Lt if certificate.stable else Gt)(setting.r0, 1),
        )
        if threshold.formula is not None:
            yield Formula(setting.r0, brief(threshold.formula, model))
    else:
        yield Formula(None, brief(linear_infection(setting), model))
        yield Text(
            "Under the condition it satisfies the Routh–Hurwitz conditions."
            if certificate.stable
            else "Under the condition, a factor of its characteristic polynomial has a negative coefficient, and so a root with a positive real part."
        )
    if certificate.stable and (others := healthy_jacobian(setting)):
        yield Text(
            "The block of {names} satisfies the Routh–Hurwitz conditions too:",
            names=listed(list(healthy_rates(setting))),
        )
        yield Formula(None, brief(others, model))


def recovery(setting: Setting, _: object) -> Iterator[Block]:
    if rates := healthy_rates(setting):
        yield Text("Once nobody is infected, the other states follow")
        for state, rate in rates.items():
            yield Formula(primed(state), brief(rate, setting.model))
        start = " from a positive start" if check_recovery(setting) else ""
        yield Text("Taken in turn, they tend{start} to the disease-free equilibrium", start=start)
        yield _point(setting)
    yield Text(
        "So that equilibrium attracts every positive solution. It is also stable, because no solution that is bounded for all time leads away from it."
    )


def linear_lyapunov(setting: Setting, certificate: LinearLyapunov) -> Iterator[Block]:
    model, name = setting.model, fresh(setting.model, "LUW")
    yield from region(setting, certificate.region)
    yield Text("Weight each infected state by the infections that it will go on to cause:")
    yield Formula(name, brief(certificate.function, model))
    weights = ImmutableMatrix([[derivative(certificate.function, s) for s in setting.infected]])
    factors = (weights * certificate.matrix).applyfunc(tidy)
    gaps = zip(weights, shortfalls(setting, certificate.matrix).values(), strict=True)
    rest = Add(*(weight * _gathered(gap, setting) for weight, gap in gaps))
    linear = _with_threshold(setting, list(factors))
    yield Formula(primed(name), brief(linear, model) - brief(rest, model))
    plain = Add(*(factor * state for factor, state in zip(factors, setting.infected, strict=True)))
    if setting.known.nonnegative(-plain) and check_region(setting, certificate.region).nonnegative(
        rest
    ):
        yield Text(
            "Under the condition {linear} is not positive, and in the region what is taken from it is not negative.",
            linear=brief(linear, model),
        )
    yield Text(
        "On a solution in the region with every state positive, {slope} < 0.", slope=primed(name)
    )
    yield Text(_LASALLE, slope=primed(name))


def _gathered(gap: Expr, setting: Setting) -> Expr:
    """The gap with each infected state taken out, as in β I (S0 - S)."""
    parts = [term for term in summands(gap) if term != 0]
    total = []
    for state in setting.infected:
        own = [term for term in parts if state in Mul.make_args(term)]
        parts = [term for term in parts if term not in own]
        inner = Add(*(term / state for term in own))
        total.append(state * (factor_terms(inner) if tidy(inner) != 0 else 0))
    return min([tidy(gap), Add(*total, *parts)], key=size)


def _with_threshold(setting: Setting, factors: list[Expr]) -> Expr:
    """The linear form, with R0 - 1 or R0^2 - 1 taken out if that is shorter."""
    options = [Add(*(f * state for f, state in zip(factors, setting.infected, strict=True)))]
    formula = setting.threshold.formula
    for power in (1, 2) if formula is not None else ():
        shares = [tidy(factor / (formula**power - 1)) for factor in factors]
        rest = neater(Add(*(s * state for s, state in zip(shares, setting.infected, strict=True))))
        options.append((setting.r0**power - 1) * rest)
    return min(options, key=size)


def linear_comparison(setting: Setting, certificate: LinearComparison) -> Iterator[Block]:
    model, matrix, name = setting.model, certificate.matrix, fresh(setting.model, "LUW")
    yield from region(setting, certificate.region)
    yield Text(
        "In the region, {names} grow no faster than in the cooperative linear system with the matrix",
        names=listed(setting.infected),
    )
    yield Formula(None, brief(matrix, model))
    yield Text(
        "Their rates fall short of that system's by these amounts, none of which is negative:"
    )
    for gap in shortfalls(setting, matrix).values():
        if tidy(gap) != 0:
            yield Formula(None, brief(_gathered(gap, setting), model))
    if is_hurwitz(matrix, setting.known):
        yield Text(
            "Under the condition, the leading principal minors of minus this matrix are positive, so it is stable."
        )
    else:
        side = (Lt if setting.r0_is(Lt) else Le)(setting.r0, 1)
        yield Text(
            "This matrix is new infections less transfers, so none of its eigenvalues has a positive real part when {side}.",
            side=side,
        )
    yield Text(
        "For each irreducible block in turn, let {name} weight its states by the positive left "
        "eigenvector that the Perron–Frobenius theorem gives. On a solution in the region with "
        "those states positive, {slope} < 0. By LaSalle's invariance principle they tend to zero.",
        name=name,
        slope=primed(name),
    )


def no_balance(setting: Setting, _: object) -> Iterator[Block]:
    yield Text("At an equilibrium all of these are zero:")
    yield from (Formula(None, brief(equation, setting.model)) for equation in setting.equations)
    yield Text(
        "With an infected state positive, exact elimination turns these equations and the condition into a sum of positive terms that would have to be zero or negative. So there is no such equilibrium."
    )
