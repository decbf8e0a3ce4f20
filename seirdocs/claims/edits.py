"""Finds one small change that makes a wrong formula right.

At a random point, the value that each part would need is found by working back from the right
total. If needed over printed, or needed minus printed, is the same short product of names at every
point, that product is the candidate. The caller checks it as an identity.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement, islice

import numpy as np
from flint import arb
from sympy import Add, Expr, Mul, Rational, S, Symbol, default_sort_key, exp

from seirdocs.analysis.algebra.balls import Point, precisely, to_float
from seirdocs.analysis.algebra.tidy import size
from seirdocs.analysis.charts import draws
from seirdocs.claims.setting import Setting
from seirdocs.claims.trees import Path

_POINTS = 4
_MOST_NAMES = 45
_MOST_PARTS = 600
_SAME = 1e-9
_LARGEST_COEFFICIENT = 1000


@dataclass(frozen=True)
class Edit:
    owner: Symbol | None
    """The named formula in which the change is made, if not in the printed one itself."""
    path: Path
    old: Expr
    new: Expr
    cost: float


def candidate_edits(printed: Expr, true: Expr, setting: Setting) -> list[Edit]:
    """The smallest first."""
    names = _names(printed, true, setting)
    symbols = sorted(printed.free_symbols.union(*(each.free_symbols for each in names)), key=str)
    located = {name: setting.locate(name) for name in symbols}
    target = setting.locate(true)
    region = setting.region(target, *located.values())
    wanted = target.free_symbols.union(*(each.free_symbols for each in located.values()))
    with precisely():
        drawn = [Point(values) for values in islice(draws(region, wanted, 500), 4 * _POINTS)]
        drawn = [at for at in drawn if at(target).is_finite()][-_POINTS:]
        if len(drawn) < _POINTS:
            return []
        points = [Point({name: at(x) for name, x in located.items()}) for at in drawn]
        products = _Products(names, points)
        sites = _sites(printed, None, (), [at(target) for at in drawn], points, setting)
        edits = [e for site in islice(sites, _MOST_PARTS) for e in _edits(*site, points, products)]
    return sorted(edits, key=lambda edit: (edit.cost, size(edit.old)))


def _names(printed: Expr, true: Expr, setting: Setting) -> list[Expr]:
    """What a missing factor or term may be made of: names, and the sums in either formula."""
    claim = setting.claim
    bodies = [printed, *claim.names.used(printed).values(), true]
    own = sorted(set().union(*(body.free_symbols for body in bodies)), key=str)
    if true.is_Symbol and not printed.has(true):
        # A formula for R0, or for a state, must not be mended with that very thing.
        bodies.append(claim.expand(true))
        own.remove(true)
    wholes = sorted(set().union(*(body.atoms(Add, exp) for body in bodies)), key=default_sort_key)
    short = sorted((each for each in wholes if size(each) <= 6), key=size)
    return list(
        dict.fromkeys([*own, *[*claim.model.parameters, *short][: max(0, _MOST_NAMES - len(own))]])
    )


def _sites(
    part: Expr,
    owner: Symbol | None,
    path: Path,
    needed: list[arb],
    points: list[Point],
    setting: Setting,
    is_factor: bool = False,
) -> Iterator[tuple[Symbol | None, Path, Expr, list[arb]]]:
    """Each term and sum, with the values that it needs. A factor is changed with its term."""
    if not is_factor or part.is_Add:
        yield owner, path, part, needed
    names = setting.claim.names
    if part in names.formulas:
        yield from _sites(names.meaning(part), part, (), needed, points, setting)
    for index, inner in enumerate(part.args):
        values = [_undone(part, index, value, at) for value, at in zip(needed, points, strict=True)]
        if all(value.is_finite() for value in values):
            yield from _sites(inner, owner, (*path, index), values, points, setting, part.is_Mul)


def _undone(part: Expr, index: int, needed: arb, at: Point) -> arb:
    """The value of one argument that gives the part the needed value."""
    own = at(part.args[index])
    if part.is_Add:
        return needed - at(part) + own
    if part.is_Mul:
        return needed / at(part) * own
    if part.is_Pow and index == 0:
        return own * (needed / at(part)) ** (1 / at(part.exp)) if part.exp != -1 else 1 / needed
    return needed.log() if isinstance(part, exp) else arb.nan()


def _edits(
    owner: Symbol | None,
    path: Path,
    old: Expr,
    needed: list[arb],
    points: list[Point],
    products: "_Products",
) -> Iterator[Edit]:
    if all(value.contains(0) for value in needed):
        yield Edit(owner, path, old, S.Zero, 1)
        return
    pairs = [(value, at(old)) for value, at in zip(needed, points, strict=True)]
    if (factor := products.equal_to([to_float(a / b) for a, b in pairs])) is not None:
        new = Mul(*Mul.make_args(old), *Mul.make_args(factor))
        yield Edit(owner, path, old, new, _length(factor))
    if (term := products.equal_to([to_float(a - b) for a, b in pairs])) is not None:
        yield Edit(owner, path, old, old + term, _length(term) + 0.5)


def _length(product: Expr) -> float:
    number, rest = product.as_coeff_Mul()
    parts = () if rest == 1 else Mul.make_args(rest)
    return max(1, (abs(number) != 1) + sum(1 + size(part) / 10 for part in parts))


class _Products:
    """Recognises a fraction times up to four names or their inverses, by meeting in the middle."""

    def __init__(self, names: Sequence[Expr], points: list[Point]) -> None:
        values = np.array([[to_float(at(name)) for at in points] for name in names])
        usable = np.all(np.isfinite(values) & (values != 0), axis=1)
        kept = [name for name, use in zip(names, usable, strict=True) if use]
        self.singles = [S.One, *kept, *(1 / name for name in kept)]
        self.values = np.vstack([np.ones(len(points)), values[usable], 1 / values[usable]])
        self.pairs = np.array([*combinations_with_replacement(range(len(self.singles)), 2)])
        keys = self._key(self.values[self.pairs].prod(axis=1))
        order = np.argsort(keys, kind="stable")
        self.pairs, self.keys = self.pairs[order], keys[order]
        self.sizes = np.array([size(each) / 10 + (each != 1) for each in self.singles])

    @staticmethod
    def _key(values: np.ndarray) -> np.ndarray:
        """Adds under products, and is the same for all constant multiples."""
        return np.log(np.abs(values[..., 1:] / values[..., :1])) @ np.sqrt(
            np.arange(2, _POINTS + 1)
        )

    def equal_to(self, numbers: list[float]) -> Expr | None:
        values = np.array(numbers)
        if not np.all(np.isfinite(values) & (values != 0)):
            return None
        wanted = self._key(values) - self.keys
        partners = np.searchsorted(self.keys, wanted - _SAME).clip(max=len(self.keys) - 1)
        found = np.flatnonzero(np.abs(self.keys[partners] - wanted) <= _SAME)
        options = np.hstack([self.pairs[found], self.pairs[partners[found]]])
        for option in options[np.argsort(self.sizes[options].sum(axis=1), kind="stable")][:20]:
            ratios = values / self.values[option].prod(axis=0)
            number = Fraction(ratios[0]).limit_denominator(_LARGEST_COEFFICIENT)
            if abs(number) <= _LARGEST_COEFFICIENT and np.allclose(ratios, float(number), _SAME, 0):
                return Mul(Rational(number), *(self.singles[index] for index in option))
        return None
