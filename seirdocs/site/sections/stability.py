"""The Jacobian, and the conditions under which the disease-free state is stable."""

from collections.abc import Iterator

from sympy import Expr, ImmutableMatrix, S

from seirdocs.analysis import stability
from seirdocs.analysis.algebra.tidy import tidy
from seirdocs.analysis.signs import sign
from seirdocs.analysis.threshold import threshold
from seirdocs.document import Formula, Tex, Text
from seirdocs.model.core import Model, symbol
from seirdocs.notation.tex import tex, tex_width
from seirdocs.site.blocks import Box, Part
from seirdocs.site.sections.wording import R0, aligned, bracketed, equals, listed, meaning, short

_WIDEST_MATRIX = 75
_MOST_STATES = 12


def jacobian(model: Model) -> Iterator[Part]:
    yield Text(
        "Near an equilibrium, small changes follow the Jacobian. Its rows are the rates of"
        " {states}, and its columns the derivatives by the same states.",
        states=listed(model.states),
    )
    yield from _matrix(Tex("J", "J"), stability.jacobian(model), model, "jacobian")


def _matrix(name: Tex, matrix: ImmutableMatrix, model: Model, tag: str = "") -> Iterator[Part]:
    """A matrix too wide to read is a list of its entries, folded away."""
    if matrix.rows > _MOST_STATES:
        yield Text("With {n} rows it is too large to print.", n=str(matrix.rows))
        return
    matrix = short(matrix, model)
    columns = (matrix.col(j) for j in range(matrix.cols))
    width = sum(2 + max(tex_width(tex(entry, model)) for entry in column) for column in columns)
    if width <= _WIDEST_MATRIX:
        yield Formula(name, matrix, tag=tag)
        return
    entries = [
        Formula(
            Tex(
                f"({name.source})_{{{i + 1},{j + 1}}}"
                if "_" in name.source
                else f"J_{{{i + 1},{j + 1}}}",
                "",
            ),
            entry,
        )
        for (i, j), entry in sorted(matrix.todok().items())
    ]
    yield Box(
        "proof", "Its entries, other than zeros", (aligned(entries, model, tag),), folded=True
    )


def disease_free_stability(model: Model) -> Iterator[Part]:
    found = stability.disease_free_stability(model)
    yield Text("At the disease-free state the Jacobian is")
    yield from _matrix(Tex("J_0", "J0"), found.jacobian, model)
    variable = next(n for n in ("lambda", "z", "xi", "zeta", "w") if n not in model.names)
    root = tex(symbol(variable), model)
    long = [factor for factor in dict.fromkeys(found.factors) if len(factor.coefficients) > 2]
    names = {factor: f"p_{{{k}}}({root})" for k, factor in enumerate(long, 1)}
    yield Text("Its characteristic polynomial, in factors, is")
    yield _product(found.factors, names, variable, model)
    for factor, name in names.items():
        yield from _polynomial(factor, name, root, model)
    yield from _conditions(found, model)


def _product(
    factors: tuple[stability.Factor, ...],
    names: dict[stability.Factor, str],
    variable: str,
    model: Model,
) -> Formula:
    root = tex(symbol(variable), model)
    lines = [""]
    for factor in dict.fromkeys(factors):
        constant = short(factor.coefficients[-1], model)
        written = tex(constant, model)
        linear = bracketed(f"{root} {'' if written.startswith('-') else '+'} {written}")
        text = names.get(factor) or (root if constant == 0 else linear)
        text += f"^{{{factors.count(factor)}}}" * (factors.count(factor) > 1)
        if lines[-1] and tex_width(lines[-1] + text) > 44:
            lines.append(r"{}\times ")
        lines[-1] += text + r"\,"
    left = Tex(rf"\det({root} \mathbf{{1}} - J_0)", "")
    return aligned([Formula(left, Tex(r" \\ &\quad ".join(lines), ""))], model, "characteristic")


def _polynomial(factor: stability.Factor, name: str, root: str, model: Model) -> Iterator[Part]:
    degree = len(factor.coefficients) - 1
    powers = ["", root, *(f"{root}^{{{k}}}" for k in range(2, degree + 1))]
    terms = [powers[degree], *(f"c_{{{k}}} {powers[degree - k]}" for k in range(1, degree + 1))]
    yield Text("where {p}, with", p=Tex(f"{name} = {' + '.join(terms)}", ""))
    coefficients = [
        Formula(Tex(f"c_{{{k}}}", ""), short(factor.coefficients[k], model))
        for k in range(1, degree + 1)
    ]
    yield aligned(coefficients, model)


def _conditions(found: stability.Linearisation, model: Model) -> Iterator[Part]:
    neutral = [f for f in found.factors if f.coefficients == (1, 0)]
    if neutral:
        yield Text(
            "A zero root belongs to a conserved total or to a line of equilibria, along which"
            " nothing moves. The rest of this concerns the other roots."
        )
    others = (factor for factor in found.factors if factor not in neutral)
    conditions = list(dict.fromkeys(c for factor in others for c in factor.conditions))
    if not all(factor.conditions for factor in found.factors if factor not in neutral):
        yield Text("The Routh–Hurwitz conditions are too long to write out.")
        return
    needed = [c for c in conditions if sign(c, model) != "positive"]
    if not needed:
        yield meaning(Text("These roots have negative real parts for all parameter values."))
        return
    lead = Text(
        "By the Routh–Hurwitz criterion, every root has a negative real part exactly when these"
        " hold. Conditions that hold for all parameter values are left out."
    )
    shown: list[Part] = []
    for condition in needed:
        shown.append(Formula(short(condition, model), S.Zero, ">"))
        if _is_threshold(condition, model):
            shown.append(Text("This is the same as {r}.", r=equals(R0, 1, relation="<")))
    yield Box("result", "Local stability of the disease-free state", (lead, *shown))
    yield meaning(
        Text("When they hold, a few cases die out. They say nothing of a large outbreak.")
    )


def _is_threshold(condition: Expr, model: Model) -> bool:
    """Whether the condition is proved to be a positive multiple of 1 - R0."""
    r0 = threshold(model).formula
    return r0 not in (None, 1) and sign(tidy(condition / (1 - r0)), model) == "positive"
