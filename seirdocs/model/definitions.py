"""Puts definitions in order, and bounds what writing them out can cost."""

from collections.abc import Mapping
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter

from sympy import Basic, Expr, Symbol

from seirdocs.errors import InputError, Place
from seirdocs.model import limits


def ordered(
    definitions: Mapping[Symbol, Expr], places: Mapping[Symbol, Place]
) -> dict[Symbol, Expr]:
    """The definitions in their own order, except that each follows those that it uses."""
    position = {name: index for index, name in enumerate(definitions)}
    uses = {
        name: sorted(meaning.free_symbols & position.keys(), key=position.__getitem__)
        for name, meaning in definitions.items()
    }
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise InputError(
            f"The definitions are circular: {' uses '.join(name.name for name in cycle)}",
            "Define one of them without the others.",
            places[cycle[0]],
        ) from None
    done: dict[Symbol, Expr] = {}
    pending = list(reversed(definitions))
    while pending:
        if missing := [name for name in uses[pending[-1]] if name not in done]:
            pending += reversed(missing)
        else:
            name = pending.pop()
            done[name] = definitions[name]
    return done


@dataclass(frozen=True)
class _Extent:
    size: int = 1
    depth: int = 0
    degree: float = 1


class Growth:
    """Measures expressions as they would be with definitions written out, without doing so."""

    def __init__(self) -> None:
        self._extents: dict[Basic, _Extent] = {}

    def define(self, name: Symbol, meaning: Expr, place: Place) -> None:
        self.check(meaning, place)
        self._extents[name] = self._extent(meaning)

    def check(self, expression: Basic, place: Place) -> None:
        extent = self._extent(expression)
        for found, most, unit in (
            (extent.size, limits.EXPANDED_SIZE, "names and operations"),
            (extent.depth, limits.EXPANDED_DEPTH, "levels of nesting"),
            (extent.degree, limits.EXPONENT, "for an exponent"),
        ):
            if found > most:
                raise InputError(
                    f"With its definitions written out, this exceeds the limit of {most:,} {unit}",
                    "Simplify the definitions that it uses.",
                    place,
                )

    def _extent(self, expression: Basic) -> _Extent:
        if not expression.args:
            return self._extents.get(expression, _Extent())
        parts = [self._extent(part) for part in expression.args]
        degree = max(part.degree for part in parts)
        if expression.is_Mul:
            degree = sum(
                p.degree for p, a in zip(parts, expression.args, strict=True) if not a.is_Number
            )
        elif expression.is_Pow and expression.exp.is_Rational:
            degree *= max(1, abs(float(expression.exp)))
        return _Extent(1 + sum(p.size for p in parts), 1 + max(p.depth for p in parts), degree)
