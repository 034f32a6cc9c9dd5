"""Word stress: on the last syllable but one, with the exceptions of stress.txt."""

from functools import cache, lru_cache

from unitsel.utterance import Stress
from unitsel_polish.pronunciation.letters import Step
from unitsel_polish.pronunciation.tables import compiled, rows

_PENULTIMATE = 2


@cache
def _rules() -> dict[str, list[tuple[int, str, str, str]]]:
    by_end: dict[str, list[tuple[int, str, str, str]]] = {}
    for source, (place, before, *endings) in rows("stress.txt"):
        for ending in endings:
            pattern = "" if before == "-" else f"(?:{before})$"
            by_end.setdefault(ending[-2:], []).append((int(place), pattern, ending, source))
    return by_end


def stress_place(word: str) -> tuple[int, Step | None]:
    """The stressed syllable, counted from the end, and the row that says so."""
    for place, before, ending, source in _rules().get(word[-2:], ()):
        if word.endswith(ending) and compiled(before).search(word, 0, len(word) - len(ending)):
            return place, Step("", (), f"stress on syllable {place} from the end", source)
    return _PENULTIMATE, None


@lru_cache(maxsize=64)
def stress_pattern(count: int, place: int = _PENULTIMATE) -> tuple[Stress, ...]:
    """A long word also has a secondary stress on its first syllable."""
    pattern = [Stress.NONE] * count
    primary = max(count - place, 0)
    if primary > 1:
        pattern[0] = Stress.SECONDARY
    pattern[primary] = Stress.PRIMARY
    return tuple(pattern)
