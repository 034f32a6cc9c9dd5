"""How well a spelling fits each language, by models of runs of letters."""

from functools import cache
from operator import add

from unitsel_polish.resources import read_rows

ORIGINS = ("pl", "en", "de", "fr", "it", "es", "other")
ORDER, EDGE = 4, "_"
STEP, ZERO = 0.2, ord("0")  # a cost is stored as a character; the step is in nats


@cache
def _table() -> dict[str, str]:
    return dict(read_rows("pronunciation/foreign/origins.tsv"))  # type: ignore[arg-type]


def word_costs(word: str) -> list[list[float]]:
    """For each beginning of a word, the whole last: its cost in nats as a word of each language."""
    padded, total, costs = EDGE + word, [0.0] * len(ORIGINS), []
    for end in range(2, len(padded) + 1):
        total = list(map(add, total, _last_letter(padded[:end])))
        costs.append(list(map(add, total, _last_letter(padded[:end] + EDGE))))
    return costs


def _last_letter(letters: str) -> list[float]:
    table = _table()
    for size in range(ORDER, 0, -1):
        if found := table.get(letters[-size:]):
            return [(ord(cost) - ZERO) * STEP for cost in found]
    return [0.0] * len(ORIGINS)
