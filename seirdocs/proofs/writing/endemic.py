"""Proofs about endemic equilibria."""

from collections.abc import Iterator, Sequence

from sympy import Add, Eq, Expr, Mul, S, log

from seirdocs.analysis.algebra.tidy import neater, size, tidy
from seirdocs.analysis.derivatives import derivative
from seirdocs.analysis.stability import hurwitz_conditions
from seirdocs.document import Block, Formula, Text
from seirdocs.model.core import symbol
from seirdocs.proofs.certificates import (
    Bound,
    Distance,
    Dulac,
    EndemicLyapunov,
    Invasion,
    Mean,
    ScalarEquation,
    Square,
)
from seirdocs.proofs.checks.attraction import core_rates, divergence, lasalle
from seirdocs.proofs.checks.endemic import reduction
from seirdocs.proofs.checks.matrices import characteristic_factors, determinant, ordered_blocks
from seirdocs.proofs.setting import Setting
from seirdocs.proofs.writing.notation import brief, fresh, listed, primed
from seirdocs.proofs.writing.solutions import region

# A formula with more symbols than this is described rather than printed.
MAX_SYMBOLS = 90

_INTERIOR = Text(
    "At an endemic equilibrium every state is positive, since one that is zero forces the infected to zero."
)


def invasion(setting: Setting, certificate: Invasion) -> Iterator[Block]:
    yield from region(setting, certificate.region)
    yield Text(
        "Add a small inflow to every state. By Brouwer's theorem the convex region then holds an "
        "equilibrium. Under the condition, a few infected multiply at the disease-free "
        "equilibrium, and any other disease-free equilibrium is invaded by the uninfected, so this "
        "one stays away from them as the inflow tends to zero. Its limit is an endemic equilibrium."
    )


def scalar_equation(setting: Setting, certificate: ScalarEquation) -> Iterator[Block]:
    (solved, function), unknown, model = (
        reduction(setting, certificate),
        certificate.unknown,
        setting.model,
    )
    yield _INTERIOR
    if solved:
        yield Text("The equilibrium equations give the other states in terms of {x}:", x=unknown)
    yield from (Formula(s, brief(solved[s], model)) for s in setting.states if s in solved)
    name = fresh(model, "HhG")
    yield Text("What remains is {name} = 0, where", name=name)
    yield Formula(name, brief(function, model))
    if certificate.shape == "decreasing":
        yield Text("For positive {x}, its derivative in {x} is negative:", x=unknown)
        yield Formula(primed(name), brief(neater(derivative(function, unknown)), model))
    else:
        yield Text(
            "It is concave in {x}, and under the condition it is positive at {x} = 0.", x=unknown
        )
    yield Text("So it has at most one positive root, and the endemic equilibrium is unique.")


def _relations(setting: Setting) -> Iterator[Block]:
    yield _INTERIOR
    solved = {name: tidy(value) for name, value in setting.endemic.solved.items()}
    yield Text("Mark its states with a star. The equilibrium equations then say that")
    yield from (Formula(name, brief(value, setting.model)) for name, value in solved.items())


def positive_determinant(setting: Setting, _: object) -> Iterator[Block]:
    yield from _relations(setting)
    value = tidy(determinant(-setting.endemic.reduced(setting.jacobian(setting.stars))))
    yield Text("With these, the determinant of minus the Jacobian has been proved positive.")
    if size(value) <= MAX_SYMBOLS:
        yield Formula(None, value)
    yield Text(
        "So each endemic equilibrium has index 1. In the region the indices add up to 1, to which the disease-free equilibria add nothing, so there is exactly one."
    )


def endemic_hurwitz(setting: Setting, _: object) -> Iterator[Block]:
    yield from _relations(setting)
    matrix, x = (
        setting.endemic.reduced(setting.jacobian(setting.stars)),
        fresh(setting.model, ("lambda", "z", "xi")),
    )
    parts = (matrix.extract(block, block) for block in ordered_blocks(matrix))
    found = sorted((f for part in parts for f in characteristic_factors(part)), key=len)
    yield Text("With these, the characteristic polynomial of the Jacobian has these factors.")
    for factor in found:
        degree = len(factor) - 1
        letters = [symbol(f"{_free_letter(setting)}{k}") for k in range(1, degree + 1)]
        names = [S.One, *letters] if degree > 1 else [S.One, tidy(factor[1])]
        yield Formula(None, Add(*(a * x ** (degree - k) for k, a in enumerate(names))))
        if degree > 1:
            yield from _coefficients(names, factor)
    yield Text(
        "By the Routh–Hurwitz criterion, in the form of Liénard and Chipart, every eigenvalue has a negative real part."
    )


def _free_letter(setting: Setting) -> str:
    numbered = {name.rstrip("0123456789") for name in setting.model.names if name[-1].isdigit()}
    return next((letter for letter in "abcpqu" if letter not in numbered), "A")


def _coefficients(names: Sequence[Expr], factor: Sequence[Expr]) -> Iterator[Block]:
    values = [tidy(c) if size(c) <= 20 * MAX_SYMBOLS else c for c in factor[1:]]
    if max(map(size, values)) <= MAX_SYMBOLS:
        yield from (Formula(name, value) for name, value in zip(names[1:], values, strict=True))
    conditions = [*names[1:], *hurwitz_conditions(names)[-2:0:-2]]
    yield Text(
        "Multiplied out, each of {conditions} has been proved positive.",
        conditions=listed(conditions),
    )


def _levels(setting: Setting, levels: Sequence[Bound]) -> Iterator[Block]:
    if levels:
        sizes = [Eq(brief(b.form, setting.model), b.limit, evaluate=False) for b in levels]
        yield Text(
            "In the long run {sizes}, so it is enough to follow the solutions on which this holds exactly.",
            sizes=listed(sizes),
        )


def _distance(setting: Setting, distance: Distance) -> Expr:
    x = brief(distance.form, setting.model)
    star = symbol(f"{x.name}*") if x.is_Symbol else x.xreplace(setting.stars)
    shape = x - star - star * log(x / star) if distance.shape == "volterra" else (x - star) ** 2 / 2
    return _times(brief(distance.weight, setting.model), shape)


def _times(weight: Expr, total: Expr) -> Expr:
    """The product with its bracket kept, even after a number."""
    if total.is_Add and weight.is_Number:
        return Mul(weight, total, evaluate=False)
    return weight * total


def _piece(setting: Setting, piece: Mean | Square) -> Expr:
    if isinstance(piece, Square):
        return brief(piece.value, setting.model)
    if len(set(piece.weights)) > 1:
        return piece.value
    return _times(brief(piece.weights[0], setting.model), len(piece.ratios) - Add(*piece.ratios))


def endemic_lyapunov(setting: Setting, certificate: EndemicLyapunov) -> Iterator[Block]:
    name = fresh(setting.model, "VLUW")
    yield _INTERIOR
    yield from _levels(setting, certificate.levels)
    yield Text("Mark its states with a star, and measure the distance from it by")
    yield Formula(
        name, Add(*(_distance(setting, d) for d in certificate.distances), evaluate=False)
    )
    yield Text("With the equilibrium equations, the derivative along solutions is")
    yield Formula(
        primed(name), Add(*(_piece(setting, p) for p in certificate.pieces), evaluate=False)
    )
    means = [piece for piece in certificate.pieces if isinstance(piece, Mean)]
    if any(len(set(piece.weights)) > 1 for piece in means):
        yield Text(
            "The equilibrium equations also make the weighted geometric mean of the fractions equal to 1. Their weighted arithmetic mean is at least that, so their terms add up to at most zero."
        )
    elif means:
        yield Text(
            "In each bracket the fractions have product 1. Their arithmetic mean is at least their geometric mean, so the bracket is at most zero, and is zero only if each fraction is 1."
        )
    yield Text("No weight is negative, so {slope} ≤ 0.", slope=primed(name))
    pinned = lasalle(setting, certificate)
    equal = [Eq(s, setting.stars[s], evaluate=False) for s in pinned]
    yield Text(
        "On a solution with {slope} = 0 throughout, the equations leave only {equal}.",
        slope=primed(name),
        equal=listed(equal),
    )
    if rest := [state for state in setting.states if state not in pinned]:
        yield Text("That leaves a stable system for {rest}.", rest=listed(rest))
    yield Text(
        "By LaSalle's invariance principle the equilibrium is stable and attracts every positive solution, so it is also the only endemic one."
    )


def dulac(setting: Setting, certificate: Dulac) -> Iterator[Block]:
    yield from _levels(setting, certificate.levels)
    rates = core_rates(setting, certificate)
    yield Text("The other states follow {core}, which obey", core=listed(certificate.core))
    yield from (Formula(primed(s), brief(rate, setting.model)) for s, rate in rates.items())
    yield Text(
        "Times {multiplier}, this field has the divergence", multiplier=certificate.multiplier
    )
    yield Formula(None, brief(tidy(divergence(rates, certificate.multiplier)), setting.model))
    yield Text(
        "This is negative, so by Dulac's criterion there is no closed orbit. No positive solution "
        "tends to the disease-free equilibrium, so by the Poincaré–Bendixson theorem each tends to "
        "an endemic one. It remains to show that these are stable: their indices add up to 1, so "
        "there is then only one."
    )
