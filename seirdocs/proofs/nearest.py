"""The true statement that is nearest to one that could not be proved."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import And, Lt, S
from sympy.logic.boolalg import Boolean

from seirdocs.analysis.budget import within
from seirdocs.analysis.polish import with_signs
from seirdocs.analysis.signs import above_zero
from seirdocs.analysis.spectral_radius import radius
from seirdocs.model.core import Model
from seirdocs.proofs import statements as says
from seirdocs.proofs.certificates import Proof
from seirdocs.proofs.finders.extinction import majorants
from seirdocs.proofs.natural import at_most, shares, unstated_factors, unstated_ranges
from seirdocs.proofs.prover import prove
from seirdocs.proofs.search.confirm import Instance
from seirdocs.proofs.search.hunts import UNUSABLE
from seirdocs.proofs.search.points import is_satisfiable
from seirdocs.proofs.setting import Setting, State, setting_of, without_root

SECONDS = 6.0

_WEAKER = {
    says.FREE_GLOBAL: (says.DIES_OUT, says.FREE_LOCAL),
    says.FREE_LOCAL: (says.DIES_OUT,),
    says.ENDEMIC_GLOBAL: (says.ENDEMIC_LOCAL, says.UNIQUE, says.EXISTS),
    says.ENDEMIC_LOCAL: (says.UNIQUE, says.EXISTS),
    says.UNIQUE: (says.EXISTS,),
}


def nearest(
    model: Model, setting: Setting, statement: str, refuting: State | None
) -> tuple[str, Setting, Proof] | None:
    """The same statement under another condition if possible, and otherwise a weaker one."""

    def is_refuted(other: Setting) -> bool:
        if refuting is not None and statement not in says.ABOUT_SOLUTIONS:
            with suppress(*UNUSABLE):
                return Instance(other, model, refuting).is_admissible()
        return False

    def work() -> tuple[str, Setting, Proof] | None:
        for claim, when in _neighbours(model, setting, statement):
            other = setting_of(model, when)
            if claim == statement and (when == setting.when or is_refuted(other)):
                continue
            if (proof := prove(other, claim).proof) and is_satisfiable(model, other):
                return claim, other, proof
        return None

    return within(SECONDS, work)


def _neighbours(model: Model, setting: Setting, statement: str) -> Iterator[tuple[str, Boolean]]:
    for claim in (statement, *_WEAKER.get(statement, ())):
        yield from ((claim, when) for when in _conditions(model, setting, claim))
    if statement in says.ASSERT_ENDEMIC:
        yield says.NO_ENDEMIC, _taken_for_granted(model, says.NO_ENDEMIC)


def _taken_for_granted(model: Model, statement: str) -> Boolean:
    factors = (unstated_factors if statement == says.COOPERATIVE else unstated_ranges)(model)
    if statement in says.ABOUT_SOLUTIONS:
        return And(*map(at_most, factors))
    return And(*(at_most(factor, strict=True) for factor in (*factors, *shares(model))))


def _conditions(model: Model, setting: Setting, statement: str) -> Iterator[Boolean]:
    granted, r0 = _taken_for_granted(model, statement), setting.r0
    optional = [name for name, p in model.parameters.items() if p.domain.low == 0 and 0 in p.domain]
    optional = [name for name in optional if not setting.when.has(name)]
    present = And(*map(above_zero, optional))
    if granted is not S.true or optional:
        yield And(setting.when, granted)
        yield And(setting.when, granted, present)
    if statement in says.ABOUT_SOLUTIONS:
        return
    side = r0 > 1 if statement in (*says.ASSERT_ENDEMIC, says.FREE_UNSTABLE) else r0 < 1
    yield And(side, granted)
    yield And(side, granted, present)
    if statement in (says.FREE_GLOBAL, says.DIES_OUT, says.NO_ENDEMIC):
        with suppress(*UNUSABLE):
            for _, split in majorants(setting_of(model, granted)):
                if (formula := radius(*split).formula) is not None:
                    formula = with_signs(formula, model)
                    yield And(
                        Lt(without_root(formula, model) or formula, 1, evaluate=False), granted
                    )
