"""The right formula for a wrong one: as near to the printed form as it can be written."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from sympy import Add, Basic, Expr, Mul, S, Symbol

from seirdocs.analysis.algebra.ratios import Ratio, Ring, TooLarge, coefficients
from seirdocs.analysis.algebra.tidy import neater, shortest, size, tidy, written
from seirdocs.analysis.budget import within
from seirdocs.analysis.charts import Region, charts, pivots, vanishing_factors
from seirdocs.analysis.closed_forms import endemic_forms
from seirdocs.claims.results import Cause
from seirdocs.claims.setting import Setting
from seirdocs.claims.trees import Path, part_at, parts, replaced
from seirdocs.document import Text
from seirdocs.model.core import symbol
from seirdocs.notation.abbreviations import abbreviate

_SECONDS = 3
_LARGEST_EDIT = 5
"""In printed symbols. Beyond it, the formula is simply another one."""
_MOST_PARTS = 400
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
        correct = shortest([whole, setting.shown(printed) + difference])
        shown = setting.shown(printed)
        return Mend(shown, correct, difference, _unshared(shown, correct))
    body = printed if edit.owner is None else names.meaning(edit.owner)
    mended = replaced(body, edit.path, edit.new)
    if edit.owner is not None:
        printed, mended = _opened(printed, edit.owner, body, setting), _opened(printed, edit.owner, mended, setting)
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
        summary = Text("The term {term} is missing.", term=added) if not 0 < size(old) < 6 else summary
    elif new == 1:
        summary = Text("The factor {old} does not belong.", old=old)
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


def _eliminations(gap: Expr, equations: list[Expr], region: Region, cost: Callable) -> Iterator[Expr]:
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
    sites = [(owner, body, path) for owner, body in bodies for path, _ in parts(body)]
    edits = []
    for owner, body, path in sites[:_MOST_PARTS]:
        holed = replaced(body, path, _HOLE)
        whole = holed if owner is None else _opened(printed, owner, holed, setting)
        filling = _filling(setting.locate(whole), target)
        if filling is not None:
            edits.append(_edit(owner, path, part_at(body, path), filling, printed, setting))
    best = min(edits, key=lambda e: (e.cost, size(e.old) == 0, size(e.old) + size(e.new)), default=None)
    return best if best and best.cost <= min(_LARGEST_EDIT, size(target)) else None


def _filling(holed: Expr, target: Expr) -> Expr | None:
    """What must stand in the hole, if the formula or its square is a simple fraction in that."""
    for power in (1, 2):
        equation = holed**power - target**power
        try:
            ring = Ring([equation], first=[_HOLE])
            if any(part.has(_HOLE) for part in ring.generators[1:]):
                continue
            found = coefficients(ring.ratio(equation).top, 0)
            return written(Ratio.of(-found[0], found[1]), ring) if len(found) == 2 else None
        except (TooLarge, ZeroDivisionError, TypeError):
            return None
    return None


def _edit(
    owner: Symbol | None, path: Path, old: Expr, filling: Expr, printed: Expr, setting: Setting
) -> _Edit:
    """The shortest way to say the change: anew, by a term more, or by a factor more."""
    located = setting.locate(old)

    def short(expression: Expr) -> Expr:
        found = _abbreviated(tidy(expression), printed, setting)
        stars = setting.claim.names.stars if setting.is_starred else {}
        return found.xreplace({star: state for state, star in stars.items()})

    term, anew = short(filling - located), short(filling)
    options = [(size(term) + 1 + term.is_Add, old + term), (size(old) + size(anew), anew)]
    if located != 0 and filling != 0:
        factor = short(filling / located)
        options.insert(0, (size(factor) + (factor != -1), Mul(*Mul.make_args(old), factor)))
    cost, new = min(options, key=lambda option: option[0])
    return _Edit(owner, path, old, new, cost)
