"""The right formula for a wrong one: as near to the printed form as it can be written."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from sympy import Add, Basic, Expr, Mul, Pow, S, Symbol

from seirdocs.analysis.algebra.ratios import Ratio, Ring, TooLarge, coefficients, product
from seirdocs.analysis.algebra.tidy import neater, size, tidy, written
from seirdocs.analysis.budget import within
from seirdocs.analysis.charts import Region, charts, pivots, vanishing_factors
from seirdocs.analysis.closed_forms import endemic_forms
from seirdocs.claims.results import Cause
from seirdocs.claims.setting import Setting
from seirdocs.claims.trees import Path, part_at, parts, replaced
from seirdocs.document import Text
from seirdocs.model.core import symbol
from seirdocs.notation.abbreviations import abbreviate

_SECONDS = 5
_LARGEST_EDIT = 5
"""In printed symbols. Beyond it, the formula is simply another one."""
_MOST_PARTS = 150
_MOST_TERMS = 10
_HOLE = symbol("#hole")


@dataclass(frozen=True)
class Mend:
    printed: Expr
    correct: Expr
    difference: Expr
    marked: frozenset[Basic] = frozenset()
    cause: Cause | None = None


@dataclass(frozen=True)
class _Edit:
    owner: Symbol | None
    """The named formula in which the change is made, if not in the printed one itself."""
    path: Path
    old: Expr
    new: Expr
    cost: int


def mend(printed: Expr, true: Expr, setting: Setting) -> Mend:
    names = setting.claim.names
    while printed in names.formulas:
        printed = names.meaning(printed)
    located, target = setting.locate(printed), setting.locate(true)
    gap = within(_SECONDS, lambda: _simplest(target - located, located, setting))
    gap = target - located if gap is None else gap
    if setting.has_stars([target, located]):
        target = located + gap
    difference = _abbreviated(gap, printed, setting)
    edit = within(_SECONDS, lambda: _smallest_edit(printed, target, setting))
    if edit is None:
        whole = _abbreviated(neater(target), printed, setting)
        shown = setting.shown(printed)
        correct = (
            whole
            if size(whole) < size(shown) + 2 and not setting.is_starred
            else shown + difference
        )
        correct = (
            whole
            if 2 * size(whole) < size(correct) or size(whole) <= size(difference) + 2
            else correct
        )
        return Mend(shown, correct, difference, _unshared(shown, correct))
    body = printed if edit.owner is None else names.meaning(edit.owner)
    mended = replaced(body, edit.path, edit.new)
    if edit.owner is not None:
        printed, mended = (
            _opened(printed, edit.owner, body, setting),
            _opened(printed, edit.owner, mended, setting),
        )
    old, new = setting.shown(edit.old), setting.shown(edit.new)
    marked = _unshared(old, new) if old.is_Add else frozenset({old, new} - {S.Zero})
    return Mend(setting.shown(printed), setting.shown(mended), difference, marked, _cause(old, new))


def _opened(expression: Expr, owner: Symbol, body: Expr, setting: Setting) -> Expr:
    """The expression with one formula, and those that lead to it, written out."""
    names = setting.claim.names
    inner = {
        name: _opened(names.meaning(name), owner, body, setting)
        for name in expression.free_symbols
        if name != owner and name in names.formulas and owner in names.used(name)
    }
    return expression.xreplace(inner | {owner: body})


def _unshared(first: Expr, second: Expr) -> frozenset[Basic]:
    """The terms, or factors, that only one of two formulas has, if they have any in common."""
    for split in (Add.make_args, Mul.make_args):
        ours, theirs = set(split(first)), set(split(second))
        if ours & theirs:
            return frozenset(ours ^ theirs)
    return frozenset()


def _cause(old: Expr, new: Expr) -> Cause:
    if old.could_extract_minus_sign() and not old.is_Add:
        old, new = -old, -new
    added = new - old
    if new == 0:
        summary = Text("The term {old} does not belong.", old=old)
    elif new == -old:
        summary = Text("The term {old} has the wrong sign.", old=old)
    elif old == 0 or set(Add.make_args(old)) < set(Add.make_args(new)):
        summary = Text("The term {term} is missing from {old}.", term=added, old=old)
        summary = (
            Text("The term {term} is missing.", term=added) if not 0 < size(old) < 6 else summary
        )
    elif set(Mul.make_args(new)) < set(Mul.make_args(old)):
        summary = Text("The factor {factor} does not belong in {old}.", factor=old / new, old=old)
    else:
        summary = Text("{old} is printed where {new} belongs.", old=old, new=new)
    return Cause(f"{old} for {new}", summary)


def _abbreviated(expression: Expr, printed: Expr, setting: Setting) -> Expr:
    names = setting.claim.names
    if not setting.is_starred:
        return abbreviate(expression, names.abbreviations(printed))
    plain = expression.xreplace({star: state for state, star in names.stars.items()})
    return setting.shown(abbreviate(plain, names.abbreviations(printed)))


def _simplest(gap: Expr, printed: Expr, setting: Setting) -> Expr:
    """The shortest form of a difference that the equilibrium equations allow."""
    region = setting.region(gap, printed)
    stated = charts(Region(region.model, region.when))
    solved = stated[0].solved if len(stated) == 1 else {}
    gap = tidy(gap.xreplace(solved))
    if not setting.has_stars([gap]):
        return gap
    stars = setting.claim.names.stars
    unwanted = set(stars.values()) - printed.free_symbols

    def cost(form: Expr) -> tuple[int, int]:
        return len(form.free_symbols & unwanted) if bare else 0, size(form)

    # A formula for a state must not be mended with that state itself.
    bare = any(gap.diff(star) == 1 for star in unwanted if gap.has(star))
    equations = [each.xreplace(solved) for each in region.equations]
    forms = [gap, *_eliminations(gap, equations, region, cost)]
    closed = endemic_forms(region.model) if bare else None
    for form in closed.forms[:1] if closed else ():
        states = {stars[s]: x.xreplace(stars).xreplace(solved) for s, x in form.states.items()}
        forms.append(tidy(gap.xreplace(states)))
    return min((form for form in forms if not form.has(S.NaN)), key=cost)


def _eliminations(
    gap: Expr, equations: list[Expr], region: Region, cost: Callable
) -> Iterator[Expr]:
    """The difference as the states are eliminated one by one, the most helpful first."""
    while True:
        try:
            factors = [vanishing_factors(each, region) for each in equations]
        except (TooLarge, ZeroDivisionError):
            return
        changes = [
            {pivot.unknown: pivot.value}
            for each in factors
            if len(each) == 1 and each[0] != 0
            for pivot in pivots(each[0], region)
            if pivot.unknown not in region.model.parameters and gap.has(pivot.unknown)
        ]
        if not changes:
            return
        gap, change = min(((tidy(gap.xreplace(c)), c) for c in changes), key=lambda o: cost(o[0]))
        equations = [each.xreplace(change) for each in equations]
        yield gap


def _smallest_edit(printed: Expr, target: Expr, setting: Setting) -> _Edit | None:
    names = setting.claim.names
    owners = [name for name in names.used(printed) if name in names.formulas]
    bodies = [(None, printed), *((name, names.meaning(name)) for name in owners)]
    sites = [(owner, body, path) for owner, body in bodies for path in _sites(body)]
    located, edits = setting.locate(printed), []
    # Squaring removes a square root, so that a slip under it can be solved for.
    power = 2 if any(part.exp == S.Half for part in located.atoms(Pow)) else 1
    for owner, body, path in sites[:_MOST_PARTS]:
        holed = replaced(body, path, _HOLE)
        whole = setting.locate(holed if owner is None else _opened(printed, owner, holed, setting))
        old = part_at(body, path)
        with suppress(TooLarge, ZeroDivisionError, TypeError):
            for cost, new in _changes(whole**power, target**power, old, printed, setting):
                edits.append(_Edit(owner, path, old, new, cost))
    best = min(edits, key=lambda e: (e.cost, size(e.old) + size(e.new)), default=None)
    return best if best and best.cost <= min(_LARGEST_EDIT, max(size(target), 1)) else None


def _sites(body: Expr) -> list[Path]:
    """A change to a single factor is told as one to its term."""
    return [
        path
        for path, part in parts(body)
        if not path or part.is_Add or not part_at(body, path[:-1]).is_Mul
    ]


def _changes(
    holed: Expr, target: Expr, old: Expr, printed: Expr, setting: Setting
) -> Iterator[tuple[int, Expr]]:
    """What can fill the hole, by a short factor or term more, with the length of each change."""
    located = setting.locate(old)
    ring = Ring([holed, target, located], first=[_HOLE])
    if any(part.has(_HOLE) for part in ring.generators[1:]):
        return
    ours, theirs = ring.ratio(holed), ring.ratio(target)
    linear = coefficients(product(ours.top, theirs.bottom) - product(theirs.top, ours.bottom), 0)
    if len(linear) != 2:
        return
    filling, before = Ratio.of(-linear[0], linear[1]), ring.ratio(located)
    if not filling:
        yield 1, S.Zero
        return
    if before and (factor := _short(filling / before, ring, printed, setting)) is not None:
        yield max(size(factor), 1), Mul(*Mul.make_args(old), *Mul.make_args(factor))
    if (term := _short(filling - before, ring, printed, setting)) is not None:
        yield size(term) + 1 + term.is_Add, old + term


def _short(change: Ratio, ring: Ring, printed: Expr, setting: Setting) -> Expr | None:
    if len(change.top) + len(change.bottom) > _MOST_TERMS:
        return None
    found = _abbreviated(written(change, ring), printed, setting)
    stars = setting.claim.names.stars if setting.is_starred else {}
    return found.xreplace({star: state for state, star in stars.items()})
