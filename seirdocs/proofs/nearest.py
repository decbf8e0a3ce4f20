"""The true statement that is nearest to one that could not be proved."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import And, Lt, S
from sympy.logic.boolalg import Boolean

from seirdocs.analysis.algebra.tidy import tidy
from seirdocs.analysis.budget import within
from seirdocs.analysis.spectral_radius import radius
from seirdocs.model.core import Model
from seirdocs.proofs import statements as says
from seirdocs.proofs.certificates import Proof
from seirdocs.proofs.checks.region import above_zero, at_least_zero
from seirdocs.proofs.finders.extinction import majorants
from seirdocs.proofs.natural import unstated_factors, unstated_ranges
from seirdocs.proofs.prover import prove
from seirdocs.proofs.search.hunts import UNUSABLE, example
from seirdocs.proofs.setting import Setting, setting_of

SECONDS = 10.0

_WEAKER = {
    says.FREE_GLOBAL: (says.DIES_OUT, says.FREE_LOCAL),
    says.FREE_LOCAL: (says.DIES_OUT,),
    says.ENDEMIC_GLOBAL: (says.ENDEMIC_LOCAL, says.UNIQUE, says.EXISTS),
    says.ENDEMIC_LOCAL: (says.UNIQUE, says.EXISTS),
    says.UNIQUE: (says.EXISTS,),
}


def nearest(model: Model, setting: Setting, statement: str) -> tuple[str, Setting, Proof] | None:
    """The same statement under another condition if possible, and otherwise a weaker one."""

    def work() -> tuple[str, Setting, Proof] | None:
        for claim in (statement, *_WEAKER.get(statement, ())):
            for when in _conditions(model, setting, claim):
                if claim == statement and when == setting.when:
                    continue
                other = setting_of(model, when)
                if (proof := prove(other, claim).proof) and example(model, other):
                    return claim, other, proof
        return None

    return within(SECONDS, work)


def taken_for_granted(model: Model, statement: str) -> Boolean:
    factors = (unstated_factors if statement == says.COOPERATIVE else unstated_ranges)(model)
    sign = at_least_zero if statement in says.ABOUT_SOLUTIONS else above_zero
    return And(*map(sign, factors))


def _conditions(model: Model, setting: Setting, statement: str) -> Iterator[Boolean]:
    granted, r0 = taken_for_granted(model, statement), setting.r0
    if granted is not S.true:
        yield And(setting.when, granted)
    if statement in says.ABOUT_SOLUTIONS:
        return
    if statement in (*says.ASSERT_ENDEMIC, says.FREE_UNSTABLE):
        yield And(r0 > 1, granted)
        return
    yield And(r0 < 1, granted)
    if statement != says.FREE_LOCAL:
        with suppress(*UNUSABLE):
            for _, split in majorants(setting_of(model, granted)):
                if (formula := radius(*split).formula) is not None:
                    yield And(Lt(formula, 1, evaluate=False), granted)
