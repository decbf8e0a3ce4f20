"""Counterexamples, found by a seeded search and confirmed at exact values."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

from sympy import Add, And, Expr, Lt, Rel, S

from seirdocs.analysis.budget import within
from seirdocs.analysis.derivatives import derivative
from seirdocs.analysis.signs import above_zero, admissible
from seirdocs.model.core import TIME, Model
from seirdocs.proofs import statements as says
from seirdocs.proofs.checks.field import check_inward
from seirdocs.proofs.decision import Counterexample
from seirdocs.proofs.finders.parts import by_shape
from seirdocs.proofs.finders.region import groups
from seirdocs.proofs.prover import prove
from seirdocs.proofs.search import flaws, hunts
from seirdocs.proofs.search.confirm import Instance
from seirdocs.proofs.search.points import Witness, violation
from seirdocs.proofs.setting import Setting, State, passes, setting_of
from seirdocs.proofs.writing import counterexamples as write
from seirdocs.proofs.writing.rerun import Origin

SECONDS = 12.0

_PLANS = {
    says.FREE_LOCAL: ((flaws.invaded,), (hunts.above_threshold,)),
    says.FREE_UNSTABLE: ((flaws.resists,), (hunts.below_threshold,)),
    says.FREE_GLOBAL: ((flaws.invaded, flaws.rival), (hunts.above_threshold, hunts.with_endemic)),
    says.DIES_OUT: ((flaws.rival,), (hunts.above_threshold, hunts.with_endemic)),
    says.NO_ENDEMIC: ((flaws.endemic,), (hunts.above_threshold, hunts.with_endemic)),
    says.EXISTS: ((), ()),
    says.UNIQUE: ((flaws.several,), (hunts.two_strains, hunts.with_saddle, hunts.above_threshold)),
    says.ENDEMIC_LOCAL: ((flaws.unstable,), (hunts.with_oscillation, hunts.with_saddle)),
    says.ENDEMIC_GLOBAL: (
        (flaws.competing, flaws.unstable),
        (hunts.with_oscillation, hunts.with_saddle),
    ),
}
"""For each statement, the flaws that refute it and where to look for them."""


def refute(
    model: Model, setting: Setting, statement: str, origin: Origin, search: bool
) -> Counterexample | None:
    """A counterexample at the file's own values, or with `search` anywhere."""

    def work() -> Counterexample | None:
        if statement in _PLANS:
            flaw = next(filter(None, _flaws(model, setting, statement, search)), None)
            return write.flawed_equilibria(flaw, origin) if flaw else None
        finder = {says.POSITIVE: _escape, says.COOPERATIVE: _rivalry, says.BOUNDED: _growth}
        usable = search and statement in finder
        return finder[statement](model, setting, origin) if usable else None

    with suppress(*hunts.UNUSABLE):
        return within(SECONDS, work)
    return None


def is_searched(statement: str) -> bool:
    return statement != says.WELL_POSED


def _flaws(
    model: Model, setting: Setting, statement: str, search: bool
) -> Iterator[flaws.Flaw | None]:
    space, (tests, sources) = hunts.space_of(model, setting), _PLANS[statement]
    absent = (flaws.none, _never_endemic) * asserts_existence(setting, statement)
    if not search:
        yield hunts.first_flaw(space, hunts.own, (*tests, *absent))
        return
    if absent and not prove(setting, says.EXISTS).proof:
        for source in (hunts.below_threshold, hunts.on_boundaries, hunts.anywhere):
            yield hunts.first_flaw(space, source, (*tests, *absent))
    for source in sources:
        yield hunts.first_flaw(space, source, tests)
    if statement == says.FREE_UNSTABLE:
        yield hunts.first_flaw(space, hunts.on_boundaries, (_stable_at_threshold,))


def asserts_existence(setting: Setting, statement: str) -> bool:
    """Unless its condition is a threshold, "the endemic equilibrium" may mean "if it exists"."""
    if statement not in says.ASSERT_ENDEMIC:
        return False
    if statement == says.EXISTS or setting.when.has(setting.r0):
        return True
    with suppress(*hunts.UNUSABLE):
        threshold, known = setting.threshold, admissible(setting.model)
        others = threshold.V.free_symbols.union(
            *(x.free_symbols for x in setting.disease_free.values())
        )
        rates = sorted(threshold.F.free_symbols - others, key=str)
        bounds = [part for part in setting.condition.atoms(Rel) if part.rel_op not in ("==", "!=")]
        # A threshold fails without transmission. A condition such as d < μ is only a restriction.
        gaps = [(part.lts - part.gts).xreplace(dict.fromkeys(rates, S.Zero)) for part in bounds]
        gaps += [(part.lts - part.gts).xreplace({x: S.Zero}) for part in bounds for x in rates]
        return any(map(known.nonnegative, gaps))
    return False


def _never_endemic(instance: Instance) -> flaws.Flaw | None:
    """Where the equilibria form a continuum, a proof may show what no list of them can."""
    with suppress(*hunts.UNUSABLE):
        if instance.equilibria and (instance.equilibria.complete or instance.equilibria.endemic):
            return None
    proved = prove(instance.setting, says.NO_ENDEMIC).proof
    return flaws.Flaw("none", instance) if proved else None


def _stable_at_threshold(instance: Instance) -> flaws.Flaw | None:
    """At R0 = 1 the eigenvalues say nothing, but a Lyapunov function may."""
    pinned = And(*(Rel(name, value, "==") for name, value in instance.values.items()))
    proof = prove(setting_of(instance.base, pinned), says.FREE_GLOBAL).proof
    return flaws.Flaw("resists", instance) if proof else None


def _negative(model: Model, setting: Setting, value: Expr, fixed: State) -> Witness | None:
    if setting.known.nonnegative(value):
        return None
    return violation(model, setting, Lt(value, 0, evaluate=False), fixed)


def _escape(model: Model, setting: Setting, origin: Origin) -> Counterexample | None:
    for state, rate in setting.rates.items():
        fixed = {state: S.Zero, TIME: S.Zero}
        edge = rate.xreplace(fixed)
        if found := _negative(model, setting, edge, fixed):
            return write.escape(*found, state, origin)
    return None


def _rivalry(model: Model, setting: Setting, origin: Origin) -> Counterexample | None:
    for state, other in permutations(model.states, 2):
        slope = derivative(setting.rates[state], other)
        if found := _negative(model, setting, slope, {}):
            return write.rivalry(*found, state, other, slope, origin)
    return None


def _growth(model: Model, setting: Setting, origin: Origin) -> Counterexample | None:
    """A sum of states whose derivative is at least a positive multiple of it, or a constant."""
    if not passes(check_inward, setting):
        return None
    for total in dict.fromkeys([*groups(setting), Add(*model.states)]):
        parts = by_shape(setting.flow(total), model.states)
        members = [state for state in model.states if total.has(state)]
        for driving in (members, [S.One]):
            if all(shape in parts for shape in driving):
                failure = And(*map(above_zero, parts.values()))
                found = None if failure.has(TIME) else violation(model, setting, failure, {})
                if found and _are_nonnegative(setting, list(parts)):
                    return write.growth(found[0], total, parts, origin)
    return None


def _are_nonnegative(setting: Setting, shapes: list[Expr]) -> bool:
    return all(map(setting.known.nonnegative, shapes))
