"""Adds up the cues and the fitted weights of each candidate."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from unitsel_polish.normalisation.agreement import model
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.reading import Candidate
from unitsel_polish.resources import read_rows

# `scores`, or a function that also traces them or learns from them.
Score = Callable[[Context, Sequence[Candidate]], list[float]]
_TRACED_CANDIDATES, _TRACED_FEATURES = 4, 6


class Cue(NamedTuple):
    tags: frozenset[str]
    weight: float
    conditions: list[str]


@cache
def all_cues() -> list[Cue]:
    return [
        Cue(frozenset(tags.split()), float(weight), "".join(conditions).split())
        for tags, weight, *conditions in read_rows("normalisation/cues.tsv")
    ]


@lru_cache(maxsize=4096)
def _cues_of(tags: frozenset[str]) -> list[Cue]:
    return [cue for cue in all_cues() if cue.tags <= tags]


@lru_cache(maxsize=1024)
def _by_first_condition(tags: frozenset[str]) -> list[tuple[tuple[str, ...], list[Cue]]]:
    """So that one test rules out many cues."""
    groups: dict[tuple[str, ...], list[Cue]] = {}
    for cue in _cues_of(tags):
        groups.setdefault(tuple(cue.conditions[:1]), []).append(cue)
    return list(groups.items())


def scores(context: Context, candidates: Sequence[Candidate]) -> list[float]:
    tags, holds = [frozenset(each.tags) for each in candidates], context.holds
    totals = [
        each.prior + fitted
        for each, fitted in zip(candidates, model.scores(context, candidates), strict=True)
    ]
    for first, cues in _by_first_condition(frozenset().union(*tags)):
        for wanted, weight, conditions in cues if holds(first) else ():
            if holds(conditions):
                totals = [
                    t + weight if wanted <= own else t for t, own in zip(totals, tags, strict=True)
                ]
    return totals


def best(context: Context, candidates: Sequence[Candidate], score: Score) -> Candidate:
    """Of equals, the first."""
    if len(candidates) == 1:
        return candidates[0]
    found = score(context, candidates)
    return candidates[found.index(max(found))]


def explain(context: Context, candidates: Sequence[Candidate]) -> Iterator[str]:
    """The best candidates, each with the features that set it apart from the others."""
    ranked = sorted(zip(scores(context, candidates), candidates, strict=True), key=lambda p: -p[0])
    ranked = [pair for pair in ranked if pair[1].verbalise()][:_TRACED_CANDIDATES]
    if len(ranked) < 2:
        return
    yield context.sentence.written(context.index)
    features = [dict(_evidence(context, each)) for _, each in ranked]
    for (score, candidate), own in zip(ranked, features, strict=True):
        words = " ".join(word.text for word in candidate.verbalise())
        yield f"  {score:+.1f} {' '.join(candidate.tags)}: {words}"
        deciding = [name for name in own if not all(name in other for other in features)]
        for name in sorted(deciding, key=lambda each: -abs(own[each]))[:_TRACED_FEATURES]:
            yield f"      {own[name]:+.1f} {name}"


def _evidence(context: Context, candidate: Candidate) -> Iterator[tuple[str, float]]:
    for tags, weight, conditions in _cues_of(frozenset(candidate.tags)):
        if context.holds(conditions):
            yield f"cue for {' '.join(sorted(tags))}: {' '.join(conditions) or 'always'}", weight
    yield from model.evidence(context, candidate)
