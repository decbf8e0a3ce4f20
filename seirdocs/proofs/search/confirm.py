"""Whether exact parameter values are a counterexample. The search's own numbers play no part."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import isclose

from flint import arb
from sympy import Expr, S, Symbol
from sympy.logic.boolalg import Boolean

from seirdocs.analysis.algebra.balls import Point, number, precisely
from seirdocs.analysis.conservation import constant_sums
from seirdocs.analysis.disease_free import disease_free_values
from seirdocs.analysis.equilibria import Equilibria, Equilibrium, equilibria
from seirdocs.analysis.population import UNKNOWN_SIZE
from seirdocs.analysis.relaxation import cases
from seirdocs.analysis.spectrum import eigenvalues, evaluated, is_finite, within_totals
from seirdocs.analysis.stability import jacobian
from seirdocs.analysis.threshold import r0_value
from seirdocs.model.core import Model
from seirdocs.proofs.setting import Setting, State

# Without a formula R0 is a double-precision eigenvalue, and is trusted no further than this.
R0_ERROR = 1e-9
# Only exact inputs give a ball this small, and only then is "contains zero" taken for zero.
EXACT = 1e-100


@dataclass(frozen=True)
class Instance:
    """A model at exact values. Its analyses may raise NotApplicable."""

    setting: Setting
    base: Model
    values: Mapping[Symbol, Expr]

    @cached_property
    def model(self) -> Model:
        return self.base.with_values(self.values)

    @cached_property
    def r0(self) -> float:
        return r0_value(self.model)

    def satisfies(self, condition: Boolean, state: State | None = None) -> bool:
        with precisely():
            values = {UNKNOWN_SIZE: S.One, **self.values, **(state or {})}
            if condition.has(self.setting.r0):
                values[self.setting.r0] = arb(self.r0, R0_ERROR * self.r0)
            point = Point(values)
            return any(
                all(_holds(point(claim.expression), claim.strict) for claim in case)
                for case in cases(condition)
                if case or condition is S.true
            )

    def is_admissible(self, state: State | None = None) -> bool:
        """Whether the values lie in their domains, and satisfy the constraints and `when`."""
        setting, domains = self.setting, self.setting.known.domains
        if not all(x.is_real and x in domains[name] for name, x in self.values.items()):
            return False
        conditions = (setting.condition, *map(self.base.expand, self.base.constraints))
        if not all(self.satisfies(condition, state) for condition in conditions):
            return False
        return not setting.when.has(setting.r0) or self.has_its_r0()

    def has_its_r0(self) -> bool:
        """Whether the formula for R0 still holds: other values may have another disease-free state."""
        formula = self.setting.threshold.formula
        values = {UNKNOWN_SIZE: S.One, **self.values}
        return formula is None or isclose(number(formula, values), self.r0, rel_tol=R0_ERROR)

    @cached_property
    def disease_free(self) -> State:
        return disease_free_values(self.model)[0]

    @cached_property
    def disease_free_spectrum(self) -> tuple[complex, ...]:
        """Empty unless the state is an equilibrium with a Jacobian."""
        model = self.model
        totals = constant_sums(self.setting.rates, self.values)
        with precisely():
            point = Point({**self.values, **self.disease_free})
            matrix = evaluated(jacobian(model), point)
            rests = all(point(rate).is_finite() and point(rate).contains(0) for rate in model.rhs)
            if not rests or not is_finite(matrix):
                return ()
            return eigenvalues(within_totals(matrix, model.states, totals))

    @cached_property
    def equilibria(self) -> Equilibria | None:
        """None if they would be those of another population than R0 speaks of."""
        found = equilibria(self.model)
        sizes = ((number(total, self.disease_free), size) for total, size in found.totals.items())
        return found if all(isclose(a, b, rel_tol=R0_ERROR) for a, b in sizes) else None


def _holds(value: arb, strict: bool) -> bool:
    if not value.is_finite():
        return False
    return bool(value > 0) or (not strict and value.contains(0) and bool(value.rad() < EXACT))


def is_interior(point: Equilibrium) -> bool:
    return all(value > 0 for value in point.state.values())


def grows(spectrum: tuple[complex, ...]) -> bool:
    return bool(spectrum) and spectrum[0].real > 0
