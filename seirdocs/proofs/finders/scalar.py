"""Reduces the equilibrium equations to one equation in one infected state."""

from collections.abc import Iterator
from contextlib import suppress

from sympy import Expr, Mul, S, Symbol, default_sort_key, exp

from seirdocs.analysis.algebra.tidy import size, tidy
from seirdocs.analysis.derivatives import derivative
from seirdocs.proofs.certificates import ScalarEquation
from seirdocs.proofs.checks.endemic import combination, solved_for
from seirdocs.proofs.finders.region import groups
from seirdocs.proofs.setting import Rejected, Setting, State, inside, require

MAX_POWER = 3

Weights = tuple[Expr, ...]


def scalar_equations(setting: Setting) -> Iterator[ScalarEquation]:
    drivers = [s for i, s in enumerate(setting.infected) if any(setting.threshold.F[:, i])]
    for unknown in drivers[:2]:
        with suppress(Rejected):
            yield from _in_terms_of(setting, unknown)


def _combinations(setting: Setting) -> list[Weights]:
    count = len(setting.equations)
    single = [tuple(S(int(i == j)) for j in range(count)) for i in range(count)]
    padding = (S.Zero,) * len(setting.totals)
    sums = [
        (*(derivative(form, state) for state in setting.states), *padding)
        for form in (*groups(setting, by_contact=True), *groups(setting))
    ]
    return list(dict.fromkeys([*single, *sums]))


def _in_terms_of(setting: Setting, unknown: Symbol) -> Iterator[ScalarEquation]:
    steps, options = [], _combinations(setting)
    solved: State = {}
    while len(solved) < len(setting.states) - 1:
        weights, state, solved = _next_step(setting, options, solved, unknown)
        steps.append((weights, state))
    equations = ((weights, combination(setting, weights, solved)) for weights in options)
    last, equation = next((pair for pair in equations if pair[1] != 0), ((), S.Zero))
    require(last, "The equilibria are not isolated.")
    known = inside(setting.known, [unknown])
    top = equation.as_numer_denom()[0]
    live = Mul(*(f for f in top.as_ordered_factors() if f.has(unknown) and not known.nonzero(f)))
    divisors = [unknown**power for power in range(MAX_POWER + 1)]
    growths = sorted((e for e in live.atoms(exp) if e.has(unknown)), key=default_sort_key)
    for shape, choices in (("decreasing", divisors), ("concave", [S.One, *growths])):
        for multiplier in (sign * live / equation / d for d in choices for sign in (1, -1)):
            yield ScalarEquation(tuple(steps), last, unknown, tidy(multiplier), shape)


def _next_step(
    setting: Setting, options: list[Weights], solved: State, unknown: Symbol
) -> tuple[Weights, Symbol, State]:
    """The step with the simplest equation, which keeps the last one's degree low."""
    states = [state for state in setting.states if state not in solved]

    def difficulty(pair: tuple[Weights, Expr]) -> tuple[bool, int, int]:
        top = pair[1].as_numer_denom()[0]
        curved = any(derivative(top, state).has(*states) for state in states)
        return curved, sum(top.has(state) for state in states), size(top)

    equations = [(weights, combination(setting, weights, solved)) for weights in options]
    for weights, equation in sorted(equations, key=difficulty):
        for state in (s for s in reversed(states) if s != unknown and equation.has(s)):
            with suppress(Rejected):
                return weights, state, solved_for(setting, equation, state, solved)
    raise Rejected("The equilibrium equations were not reduced to one.")
