"""Respells foreign stems and marks the morpheme boundaries that change how letters are read."""

from functools import cache

from unitsel_polish.pronunciation.letters import BOUNDARY, Step
from unitsel_polish.pronunciation.tables import compiled, rows

_KEY_LENGTH = 3


@cache
def _stems() -> dict[str, list[tuple[str, str, str, str]]]:
    by_start: dict[str, list[tuple[str, str, str, str]]] = {}
    for source, (stem, respelling, *ending) in rows("loanwords.txt"):
        entry = stem, respelling, ending[0] if ending else "<ending>?$", source
        by_start.setdefault(stem[:_KEY_LENGTH], []).append(entry)
    for entries in by_start.values():
        entries.sort(key=lambda entry: -len(entry[0]))
    return by_start


def respell(word: str) -> tuple[str, Step | None]:
    """The word in Polish spelling, and the row that gave it."""
    for stem, respelling, ending, source in _stems().get(word[:_KEY_LENGTH], ()):
        if word.startswith(stem) and compiled(ending).match(word, len(stem)):
            rest = word[len(stem) :].lstrip("'")
            return respelling + rest, Step("", (), f"{stem} is read {respelling}", source)
    return word, None


@cache
def _boundaries() -> dict[str, list[tuple[str, str, str]]]:
    by_pair: dict[str, list[tuple[str, str, str]]] = {}
    for source, (lefts, firsts, *rest) in rows("boundaries.txt"):
        before, _, last = lefts.rpartition("+")
        for first in firsts:
            entry = f"(?:{before}){last}$", rest[0] if rest else "", source
            by_pair.setdefault(last[-1] + first, []).append(entry)
    return by_pair


def mark_boundaries(word: str) -> tuple[str, list[Step]]:
    """The word with `|` at its boundaries, and the rows that put them there."""
    boundaries = _boundaries()
    marked, done, notes = "", 0, []
    for cut in range(1, len(word)):
        for before, after, source in boundaries.get(word[cut - 1 : cut + 1], ()):
            if compiled(before).search(word, 0, cut) and compiled(after).match(word, cut + 1):
                marked += word[done:cut] + BOUNDARY
                done = cut
                notes.append(Step("", (), f"boundary after {word[:cut]}", source))
                break
    return marked + word[done:], notes
