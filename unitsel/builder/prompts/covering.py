"""Chooses few sentences that hold many diphones. Each method returns places in `sentences`."""

import heapq
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

Diphone = tuple[str, str]
Counts = Counter[Diphone]

_FIRST_THRESHOLD = 10
# Each further instance of a diphone is worth this power of its rank less than the first.
_DIMINISHING = 2


class Cover(NamedTuple):
    chosen: list[int]
    is_optimal: bool = False


def demand(sentences: Sequence[Counts], instances: int = 1, known: Counts | None = None) -> Counts:
    """What to collect so that each diphone has `instances`, as far as the sentences allow."""
    supply: Counts = Counter()
    for sentence in sentences:
        supply.update(sentence)
    return (Counter(dict.fromkeys(supply, instances)) - (known or Counter())) & supply


def cover_by_threshold(sentences: Sequence[Counts], wanted: Counts) -> Cover:
    """Bachan's method: longest first, take the sentences with 10 new diphones, then 9, to 1."""
    order = sorted(range(len(sentences)), key=lambda place: -sentences[place].total())
    missing, chosen = wanted.copy(), []
    for threshold in range(_FIRST_THRESHOLD, 0, -1):
        remaining = []
        for place in order:
            gain = _gain(sentences[place], missing)
            if gain >= threshold:
                chosen.append(place)
                missing -= sentences[place]
            elif gain:
                remaining.append(place)
        order = remaining
    return Cover(chosen)


def cover_greedily(sentences: Sequence[Counts], wanted: Counts, costs: Sequence[float]) -> Cover:
    """Always take the sentence that adds most for its cost."""
    missing, chosen = wanted.copy(), []
    queue = [(-_gain(s, missing) / costs[place], place) for place, s in enumerate(sentences)]
    heapq.heapify(queue)
    # A gain only falls, so one that is still on top after an update is the best.
    while queue and missing:
        stale, place = heapq.heappop(queue)
        fresh = -_gain(sentences[place], missing) / costs[place]
        if fresh and fresh == stale:
            chosen.append(place)
            missing -= sentences[place]
        elif fresh:
            heapq.heappush(queue, (fresh, place))
    return Cover(chosen)


def cover_exactly(
    sentences: Sequence[Counts], wanted: Counts, costs: Sequence[float], seconds: float
) -> Cover:
    """Solve the integer program, or give the best cover found in time. The richest come first."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csc_matrix

    if not wanted:
        return Cover([], is_optimal=True)
    rows = {diphone: row for row, diphone in enumerate(wanted)}
    cells = np.array(
        [
            (min(count, wanted[diphone]), rows[diphone], place)
            for place, sentence in enumerate(sentences)
            for diphone, count in sentence.items()
            if diphone in rows
        ],
        dtype=np.int32,
    ).T
    matrix = csc_matrix((cells[0], (cells[1], cells[2])), shape=(len(rows), len(sentences)))
    result = milp(
        costs,
        integrality=np.ones(len(sentences)),
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(matrix, lb=list(wanted.values())),
        options={"time_limit": seconds, "mip_rel_gap": 0},
    )
    covers = [] if result.x is None else [np.flatnonzero(result.x > 0.5).tolist()]
    if not result.success:
        covers.append(cover_greedily(sentences, wanted, costs).chosen)
    best = min(
        (_without_redundant(cover, sentences, wanted) for cover in covers),
        key=lambda cover: sum(costs[place] for place in cover),
    )
    order = cover_greedily([sentences[p] for p in best], wanted, [costs[p] for p in best]).chosen
    return Cover([best[place] for place in order], bool(result.success))


def fill_budget(sentences: Sequence[Counts], costs: Sequence[float], budget: float) -> list[int]:
    """Spend the budget on covering every diphone, and what is left on more of the scarce ones."""
    chosen = []
    have: Counts = Counter()

    def take(place: int) -> None:
        nonlocal budget
        if costs[place] <= budget:
            budget -= costs[place]
            chosen.append(place)
            have.update(sentences[place])

    def worth(place: int) -> float:
        return sum((have[d] + 1) ** -_DIMINISHING for d in sentences[place]) / costs[place]

    for place in cover_greedily(sentences, demand(sentences), costs).chosen:
        take(place)
    queue = [(-worth(place), place) for place in set(range(len(sentences))) - set(chosen)]
    heapq.heapify(queue)
    while queue:
        place = heapq.heappop(queue)[1]
        if costs[place] > budget:
            continue
        # Every choice lowers every worth a little; the slack saves updating them all each time.
        if queue and (fresh := -worth(place)) > 0.95 * queue[0][0]:
            heapq.heappush(queue, (fresh, place))
        else:
            take(place)
    return chosen


def _gain(sentence: Counts, missing: Counts) -> int:
    return sum(min(sentence[d], missing[d]) for d in sentence.keys() & missing.keys())


def _without_redundant(cover: list[int], sentences: Sequence[Counts], wanted: Counts) -> list[int]:
    have: Counts = Counter()
    for place in cover:
        have.update(sentences[place])
    kept = []
    for place in reversed(cover):
        if all(have[d] - count >= wanted[d] for d, count in sentences[place].items()):
            have.subtract(sentences[place])
        else:
            kept.append(place)
    return kept[::-1]
