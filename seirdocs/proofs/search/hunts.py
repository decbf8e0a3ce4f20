"""Where to look for each kind of flaw."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np
from sympy import And, Eq, Expr, Ge, Le, Symbol, default_sort_key

from seirdocs.analysis.algebra.ratios import TooLarge
from seirdocs.analysis.numeric import Array
from seirdocs.analysis.signs import above_zero, at_least_zero
from seirdocs.errors import InputError, NotApplicable
from seirdocs.model.core import Model
from seirdocs.proofs.natural import unstated_ranges
from seirdocs.proofs.search import flaws
from seirdocs.proofs.search.confirm import Instance
from seirdocs.proofs.search.endemic import Equilibria
from seirdocs.proofs.search.evolution import Hunt, candidates
from seirdocs.proofs.search.space import Space
from seirdocs.proofs.setting import Rejected, Setting, setting_of

UNUSABLE = (NotApplicable, InputError, Rejected, TooLarge, ZeroDivisionError)
"""What an analysis raises at values, or for a model, that it cannot handle."""

Values = dict[Symbol, Expr]
Source = Callable[[Space], Iterator[Values]]


def space_of(model: Model, setting: Setting) -> Space:
    return Space(model, setting, [above_zero(factor) for factor in unstated_ranges(model)])


def first_flaw(space: Space, source: Source, tests: Sequence[flaws.Test]) -> flaws.Flaw | None:
    """The first confirmed flaw at any of the values that the source offers."""
    with suppress(*UNUSABLE):
        for instance in admissible_instances(space, source(space)):
            for test in tests:
                with suppress(*UNUSABLE):
                    if flaw := test(instance):
                        return flaw
    return None


def admissible_instances(space: Space, offers: Iterator[Values]) -> Iterator[Instance]:
    natural = [at_least_zero(factor) for factor in unstated_ranges(space.model)]
    for values in offers:
        instance, usable = Instance(space.setting, space.model, values), False
        with suppress(*UNUSABLE):
            usable = all(map(instance.satisfies, natural)) and instance.is_admissible()
        if usable:
            yield instance


def example(model: Model, setting: Setting) -> Instance | None:
    """Admissible values that satisfy the condition."""
    space = space_of(model, setting)
    with suppress(*UNUSABLE):
        offers = chain(own(space), anywhere(space), on_boundaries(space))
        return next(admissible_instances(space, offers), None)
    return None


def _offers(hunt: Hunt) -> Iterator[Values]:
    yield from (values for values, _ in candidates(hunt))


def own(space: Space) -> Iterator[Values]:
    return map(space.exact, space.own_values())


def anywhere(space: Space) -> Iterator[Values]:
    return _offers(Hunt(space, space.margin))


def on_boundaries(space: Space) -> Iterator[Values]:
    """Values at which a weak inequality of the condition, such as R0 >= 1, is an equality."""
    when = space.setting.when
    for part in sorted(when.atoms(Ge, Le), key=default_sort_key):
        edge = space_of(space.model, setting_of(space.model, And(when, Eq(*part.args))))
        yield from chain(own(edge), anywhere(edge))


def _threshold(sign: int, rank: int = 1) -> Source:
    """Values at which the infected, while few, multiply (1) or dwindle (-1), in `rank` ways."""

    def source(space: Space) -> Iterator[Values]:
        threshold = space.setting.threshold
        entries, size = space.compiled([*threshold.F, *threshold.V]), len(threshold.infected)

        def fitness(points: Array) -> Array:
            values = np.nan_to_num(space.evaluate(entries, points), posinf=0, neginf=0)
            new, transfer = values.T.reshape(-1, 2, size, size).transpose(1, 0, 2, 3)
            radii = np.sort(np.abs(np.linalg.eigvals(new @ np.linalg.pinv(transfer))))
            r0 = radii[:, -rank]
            return np.minimum(sign * (r0 - 1) / (r0 + 1), space.margin(points))

        possible = rank <= max(1, len(threshold.strains))
        return _offers(Hunt(space, fitness)) if possible else iter(())

    return source


def _at_equilibria(measure: Callable[[Equilibria, Array], Array]) -> Source:
    def source(space: Space) -> Iterator[Values]:
        equilibria, feasible = Equilibria(space), space.setting.feasible
        walls = [] if feasible.planes else [above_zero(wall) for wall in feasible.walls]

        def fitness(points: Array) -> Array:
            margin = np.min([space.margin(points), *(space.degree(w, points) for w in walls)], 0)
            steered = np.where(margin > 0, margin, margin / equilibria.depletion(points))
            return np.minimum(steered, measure(equilibria, points))

        return _offers(Hunt(space, fitness, equilibria.settle))

    return source


above_threshold = _threshold(1)
two_strains = _threshold(1, rank=2)
below_threshold = _threshold(-1)
with_endemic = _at_equilibria(lambda _, points: np.ones(points.shape[1]))
with_saddle = _at_equilibria(Equilibria.saddle)
with_oscillation = _at_equilibria(Equilibria.oscillation)
