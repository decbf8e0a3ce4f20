"""Other sound ways to count new infections, for a paper whose R0 follows one of them.

Each gives an R0 with the same threshold as ours but another value: the square for a host and its
vector, say. Such a paper has made no mistake, and its other claims are read with its own R0.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import combinations
from math import gcd

from sympy import Expr, S, Symbol
from sympy.core.relational import Relational

from seirdocs.analysis.flows import flows
from seirdocs.analysis.infection import vanishes
from seirdocs.analysis.threshold import Threshold, threshold
from seirdocs.claims.claim import Claim
from seirdocs.claims.dispatch import checked_alone, kind_of
from seirdocs.claims.entries import read_entry
from seirdocs.claims.kinds.next_generation import MATRICES, VECTORS
from seirdocs.claims.reader import read_claims
from seirdocs.claims.results import Verdict
from seirdocs.claims.wording import listing
from seirdocs.document import Text
from seirdocs.errors import InputError, NotApplicable
from seirdocs.model.core import Model

_MOST_SOURCES = 3
_TELLING_DIGITS = 3
"""A shorter number could match another convention by chance."""


@dataclass(frozen=True)
class _Convention:
    new_infections: Mapping[Symbol, Expr]
    words: Text


def as_the_paper_counts(claims: Sequence[Claim]) -> tuple[list[Claim], dict[str, Text]]:
    """The claims in the paper's convention, and by id a sentence for those that show it."""
    read = {claim.id: claim for claim in claims}
    notes: dict[str, Text] = {}
    for variant in dict.fromkeys(claim.variant for claim in claims):
        own = [claim for claim in claims if claim.variant == variant]
        if followed := _followed(own):
            convention, theirs = followed
            read |= {claim.id: _chosen(claim, theirs[claim.id]) for claim in own}
            shown = (c for c in own if _tells(c) and read[c.id] is theirs[c.id])
            notes |= {claim.id: convention.words for claim in shown}
    return list(read.values()), notes


def _tells(claim: Claim) -> bool:
    return "printed" in claim.keys and kind_of(claim) in ("R0", *VECTORS, *MATRICES)


def _followed(claims: Sequence[Claim]) -> tuple[_Convention, dict[str, Claim]] | None:
    """The first claim that holds in some convention decides; failing that, one nearly right."""
    telling = sorted(filter(_tells, claims), key=_rank)
    telling = [claim for claim in telling if _rank(claim) < 3]
    options = list(_conventions(claims[0].system)) if telling else []
    readings: list[tuple[_Convention, dict[str, Claim]]] = []
    nearly = []
    for claim in telling if options else ():
        ours = checked_alone(claim)
        if ours.verdict == Verdict.CONFIRMED:
            return None
        readings = readings or [(option, _read_with(option, claim)) for option in options]
        for reading in readings:
            with suppress(InputError):
                theirs = checked_alone(reading[1][claim.id])
                if theirs.verdict == Verdict.CONFIRMED:
                    return reading
                nearly += [reading] if theirs.cause and not ours.cause else []
    return nearly[0] if nearly else None


def _rank(claim: Claim) -> int:
    """Formulas for R0 first, then its numbers, then matrices; last, what tells nothing."""
    if kind_of(claim) != "R0":
        return 2
    number = read_entry(claim, claim.printed).number
    return 0 if number is None else 1 if number.digits >= _TELLING_DIGITS else 3


def _read_with(convention: _Convention, claim: Claim) -> dict[str, Claim]:
    source = replace(claim.system, new_infections=convention.new_infections)
    if claim.variant:
        source = replace(claim.source, variants={**claim.source.variants, claim.variant: source})
    return {each.id: each for each in read_claims(source)}


def _chosen(ours: Claim, theirs: Claim) -> Claim:
    """Ours where it does as well: for its own matrices, and for a theorem about the threshold."""
    if ours.node("statement"):
        r0 = ours.names.r0
        limits = [each for each in ours.when.atoms(Relational) if each.has(r0)]
        if all(set(each.args) == {r0, S.One} for each in limits):
            return replace(ours, steps=theirs.steps)
    is_matrix = _tells(ours) and kind_of(ours) != "R0"
    return ours if is_matrix and checked_alone(ours).verdict == Verdict.CONFIRMED else theirs


def _conventions(model: Model) -> Iterator[_Convention]:
    with suppress(NotApplicable, InputError):
        found = threshold(model)
        yield from _whole_cycles(found)
        if model.new_infections is None:
            yield from _with_births(model, found)


def _whole_cycles(found: Threshold) -> Iterator[_Convention]:
    """Where infection must alternate between kinds of host, one round of it is a generation."""
    entered = [i for i, state in enumerate(found.infected) if found.new_infections[state] != 0]
    edges = [(j, i) for i in entered for j in entered if found.next_generation[i, j] != 0]
    steps = [(*edge, 1) for edge in edges] + [(i, j, -1) for j, i in edges]
    level: dict[int, int] = {}
    for start in entered:
        level.setdefault(start, 0)
        while more := {b: level[a] + d for a, b, d in steps if a in level and b not in level}:
            level |= more
    period = gcd(*(level[j] + 1 - level[i] for j, i in edges))
    if period > 1:
        kept = [found.infected[i] for i in entered if level[i] % period == 0]
        words = Text(
            "The paper counts a whole round of transmission as one generation, so its R0 is the "
            "{power} of the usual one. Both have their threshold at 1.",
            power={2: "square", 3: "cube"}.get(period, f"{period}th power"),
        )
        yield _Convention({state: found.new_infections[state] for state in kept}, words)


def _with_births(model: Model, found: Threshold) -> Iterator[_Convention]:
    """Shedding and infected births drain no infected state, so they may count as new."""
    births = [
        flow
        for flow in flows(model)
        if flow.target in found.infected and flow.source not in found.infected
        if not flow.infection
        if vanishes(model.expand(flow.rate), found.infected)
    ]
    sizes = range(len(births), 0, -1) if len(births) <= _MOST_SOURCES else [len(births)]
    for group in (group for size in sizes for group in combinations(births, size)):
        new = dict(found.new_infections)
        for flow in group:
            new[flow.target] += flow.rate
        words = Text(
            "The paper also counts {rates} among the new infections, which gives another R0 with "
            "the same threshold.",
            rates=listing(flow.rate for flow in group),
        )
        yield _Convention({state: rate for state, rate in new.items() if rate != 0}, words)
