"""The model as written: its diagram, equations, symbols and flows."""

from collections.abc import Iterator

from sympy import Add, Expr, Symbol

from seirdocs.analysis.conservation import conserved_totals
from seirdocs.analysis.flows import flows
from seirdocs.analysis.pitfalls import pitfalls
from seirdocs.document import Formula, Inline, Table, Text
from seirdocs.model.core import TIME, Model
from seirdocs.site.blocks import Box, Drawing, Part
from seirdocs.site.diagram.drawing import compartment_diagram
from seirdocs.site.sections.wording import DASH, aligned, equals, listed, meaning, rate_of


def diagram(model: Model) -> Iterator[Part]:
    caption = "The compartments and the flows between them, drawn from the equations."
    if any(flow.infection for flow in flows(model)):
        caption += " Heavy arrows are new infections."
    yield Drawing("diagram", compartment_diagram(model), caption)


def system(model: Model) -> Iterator[Part]:
    rates = [Formula(rate_of(state, model), rate) for state, rate in model.equations.items()]
    yield aligned(rates, model, "system")
    if model.definitions:
        yield Text("where")
        yield aligned([Formula(*entry) for entry in model.definitions.items()], model)
    if model.constraints:
        yield Text("The parameters satisfy {rules}.", rules=listed(model.constraints))
    for event in model.events:
        jumps = (Text("{a} becomes {b}", a=a, b=b) for a, b in event.assignments.items())
        yield Text("At {when}, {jumps}.", when=equals(TIME, event.time, model), jumps=listed(jumps))


def symbols(model: Model) -> Iterator[Part]:
    states = [(s, model.labels.get(s, ""), model.initial.get(s, "")) for s in model.states]
    states += [(d, model.labels[d], "") for d in model.definitions if d in model.labels]
    yield _without_empty_columns(("Compartment", "Meaning", "At the start"), states)
    rows = [
        (name, p.about, "" if p.value is None else p.value, p.unit, _span(p.range))
        for name, p in model.parameters.items()
    ]
    if rows:
        yield _without_empty_columns(("Parameter", "Meaning", "Value", "Unit", "Range"), rows)
    if model.illustrative:
        yield Box("ours", "Illustrative values", (Text("They are not taken from the source."),))


def _span(ends: tuple[Expr, Expr] | None) -> Inline:
    return "" if ends is None else Text("{low} to {high}", low=ends[0], high=ends[1])


def _without_empty_columns(header: tuple[str, ...], rows: list[tuple[Inline, ...]]) -> Table:
    kept = [i for i in range(len(header)) if any(row[i] != "" for row in rows)]
    cells = (tuple(DASH if row[i] == "" else row[i] for i in kept) for row in rows)
    return Table(tuple(header[i] for i in kept), tuple(cells))


def flow_table(model: Model) -> Iterator[Part]:
    rows = [
        (_end(flow.source), _end(flow.target), flow.rate, "new infection" * flow.infection)
        for flow in flows(model)
    ]
    yield _without_empty_columns(("From", "To", "Rate", "Kind"), rows)


def _end(state: Symbol | None) -> Inline:
    return "outside" if state is None else state


def warnings(model: Model) -> Iterator[Part]:
    if found := pitfalls(model):
        yield Box("warning", "Worth a second look", found)
    else:
        yield Text("The equations show none of the usual modelling slips.")


def conservation(model: Model) -> Iterator[Part]:
    totals = conserved_totals(model)
    if totals:
        yield Text("Flows between compartments cancel in a sum. For all parameter values,")
        yield aligned([Formula(rate_of(total, model), 0) for total in totals], model, "total")
        yield meaning(
            Text(
                "Each such total keeps its initial value, so equilibria and their stability are"
                " taken among the states with that total."
            )
        )
        return
    yield Text("No sum of compartments is constant for all parameter values.")
    for group in _linked_groups(model)[:1]:
        yield Text("Flows between the compartments cancel in their sum, which leaves")
        yield Formula(rate_of(Add(*group), model), _net_flow(model, group), tag="total")


def _linked_groups(model: Model) -> list[set[Symbol]]:
    """The sets of compartments that flows join, largest first."""
    groups = [{state} for state in model.states]
    for flow in flows(model):
        joined = [group for group in groups if group & {flow.source, flow.target}]
        groups = [set().union(*joined), *(group for group in groups if group not in joined)]
    return sorted((group for group in groups if len(group) > 1), key=len, reverse=True)


def _net_flow(model: Model, group: set[Symbol]) -> Expr:
    return Add(*(f.rate * ((f.target in group) - (f.source in group)) for f in flows(model)))
