"""Phrases and displays that several sections share."""

from collections.abc import Iterable, Sequence
from typing import Any

from sympy import Expr, Symbol

from seirdocs.document import Formula, Inline, Math, Tex, Text, Typed
from seirdocs.errors import InputError, NotApplicable, SolveError
from seirdocs.model.core import Model, did_you_mean, symbol
from seirdocs.notation.abbreviations import abbreviate
from seirdocs.notation.numbers import format_number
from seirdocs.notation.tex import formula_lines, tex
from seirdocs.site.blocks import Box
from seirdocs.site.source import BadRequest

R0 = symbol("R0")
DASH = "—"
UNAVAILABLE = (NotApplicable, SolveError, InputError)
"""The ways in which a sound model can lack a result. An InputError here is a missing value."""

STABILITY = {True: "stable", False: "unstable", None: "not decided by its eigenvalues"}


def reason(error: Exception) -> str:
    if isinstance(error, InputError):
        return f"{error.cause.rstrip('.')}. {error.mend}".strip()
    return str(error)


def rounded(number: float | complex, digits: int = 4) -> Math:
    if isinstance(number, complex) and number.imag:
        return complex(*(float(f"{part:.{digits}g}") for part in (number.real, number.imag)))
    return Typed(format_number(number, digits))


def listed(items: Iterable[Inline], last: str = "and") -> Text:
    """A, B and C."""
    parts = list(items)
    if len(parts) < 2:
        return Text.join(parts)
    return Text.join([Text.join(parts[:-1]), parts[-1]], f" {last} ")


def equals(left: Math, right: Math, model: Model | None = None, relation: str = "=") -> Tex:
    return Tex(f"{tex(left, model)} {relation} {tex(right, model)}", "")


def starred(state: Symbol) -> Symbol:
    return symbol(f"{state.name}*")


def short(formula: Any, model: Model) -> Any:
    return abbreviate(formula, model)


def aligned(formulas: Sequence[Formula], model: Model, tag: str = "") -> Formula:
    """Several formulas as one display, aligned at their relations."""
    rows = []
    for formula in formulas:
        left, lines = formula_lines(formula, model)
        rows.append(f"{left} &" + r" \\ &\quad ".join(lines))
    body = " \\\\\n".join(rows)
    return Formula(None, Tex(f"\\begin{{aligned}}\n{body}\n\\end{{aligned}}", ""), tag=tag)


def rate_of(quantity: Expr, model: Model) -> Tex:
    name = tex(quantity, model)
    if quantity.is_Symbol:
        return Tex(rf"\frac{{d{name}}}{{dt}}", "")
    return Tex(rf"\frac{{d}}{{dt}}{bracketed(name)}", "")


def bracketed(source: str) -> str:
    return rf"\left({source}\right)" if r"\frac" in source else f"({source})"


def meaning(*sentences: Text) -> Box:
    return Box("meaning", "What it means", (Text.join(sentences, " "),))


def strength(level: str, detail: Inline) -> Box:
    """How strong a result is: proved, computed or searched."""
    return Box(
        f"strength {level.lower()}", "", (Text("{level}. {detail}", level=level, detail=detail),)
    )


def described(name: Symbol, model: Model) -> Inline:
    """A symbol with its meaning, if the file gives one."""
    about = model.parameters[name].about if name in model.parameters else model.labels.get(name)
    return Text("{name} ({about})", name=name, about=about) if about else name


def named(name: str, model: Model) -> Symbol:
    """A name in a section's arguments. A wrong one is the prose's fault, not the model's."""
    if name not in model.names:
        raise BadRequest(f"The model has no name '{name}'", did_you_mean(name, model.names))
    return model.names[name]
