"""A model at a glance."""

from collections.abc import Callable, Iterator

from seirdocs.analysis.conservation import conserved_totals
from seirdocs.analysis.direction import direction
from seirdocs.analysis.equilibria import equilibria
from seirdocs.analysis.ranges import suggested_range
from seirdocs.analysis.threshold import r0_value
from seirdocs.document import Inline, Text
from seirdocs.model.core import Model
from seirdocs.site.blocks import Facts, Part
from seirdocs.site.markup import count
from seirdocs.site.sections.equilibria import outcome
from seirdocs.site.sections.threshold import consequence, r0_formula, r0_is
from seirdocs.site.sections.wording import UNAVAILABLE, described, listed, reason

_MOST_NAMED = 12


def summary(model: Model) -> Iterator[Part]:
    found = facts(model, ("Compartments", "Threshold", "At these values", "Equilibria", "Long run"))
    # Where one reason answers several questions, it is given once.
    once = {repr(answer): (label, answer) for label, answer in reversed(found.items())}
    yield Facts(tuple(reversed(once.values())))


def facts(model: Model, labels: tuple[str, ...] = ()) -> dict[str, Inline]:
    """Short answers by label; a question that does not apply is answered with the reason."""
    answers = {}
    for label in labels or _QUESTIONS:
        try:
            answers[label] = _QUESTIONS[label](model)
        except UNAVAILABLE as error:
            answers[label] = reason(error)
    return answers


def _compartments(model: Model) -> Inline:
    if len(model.states) > _MOST_NAMED:
        return count(len(model.states), "compartment")
    return listed(described(state, model) for state in model.states)


def _population(model: Model) -> Inline:
    totals = conserved_totals(model)
    return Text("Conserves {totals}", totals=listed(totals)) if totals else "No total is conserved"


def _value(model: Model) -> Inline:
    value = r0_value(model)
    note = " (illustrative values)" * model.illustrative
    return Text("{r}, {so}{note}", r=r0_is(value), so=consequence(value), note=note)


def _equilibria(model: Model) -> Inline:
    found = equilibria(model)
    number = count(len(found.points), "equilibrium", "equilibria")
    if any(point.continuum for point in found.points):
        number = "A continuum of equilibria"
    elif any(point.disease_free for point in found.points):
        number += f", {len(found.endemic) or 'none'} of them endemic"
    return f"{number}; {'proved to be all' if found.complete else 'a search found no more'}"


def _direction(model: Model) -> Inline:
    found = direction(model, suggested_range(model)[0])
    if found.kind is None:
        return "Not decided"
    return f"{found.kind.capitalize()} {'for all values' if found.always else 'at these values'}"


_QUESTIONS: dict[str, Callable[[Model], Inline]] = {
    "Compartments": _compartments,
    "Parameters": lambda model: listed(model.parameters) if model.parameters else "None",
    "Population": _population,
    "Threshold": lambda model: r0_formula(model) or "No tidy formula was found",
    "At these values": _value,
    "Equilibria": _equilibria,
    "Long run": lambda model: outcome(equilibria(model)),
    "Bifurcation at the threshold": _direction,
}
