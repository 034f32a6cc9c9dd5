"""Respells foreign stems and marks the morpheme boundaries that change how letters are read."""

from functools import cache

from unitsel_polish.pronunciation.letters import BOUNDARY, Step
from unitsel_polish.pronunciation.tables import compiled, rows

_KEY_LENGTH = 3
_ENDINGS = {"": "'?<ending>$|$", "*": "", "$": "$"}


@cache
def _stems(table: str) -> dict[str, list[tuple[str, str, str, str]]]:
    """Stem, respelling, pattern of the ending and source, by the stem's first letters."""
    entries = []
    for source, (stem, respelling, *kind) in rows(table):
        ending = _ENDINGS["".join(kind)]
        if stem.endswith("(e)"):
            entries.append((stem[:-3], respelling, "(?:ie|ze|u|y|ow.+)$", source))
            stem = stem[:-3] + "e"
        if stem[-1] == respelling[-1] == "t" and ending != "$":
            entries.append((stem[:-1] + "c", respelling[:-1] + "c", "ie$", source))
        entries.append((stem, respelling, ending, source))
    by_start: dict[str, list[tuple[str, str, str, str]]] = {}
    for entry in sorted(entries, key=lambda entry: -len(entry[0])):
        by_start.setdefault(entry[0][:_KEY_LENGTH], []).append(entry)
    return by_start


def respell(word: str, table: str) -> tuple[str, Step | None]:
    """The word in Polish spelling, and the row that gave it."""
    prefix = compiled("<prefix>").match(word)
    for start in (0, prefix.end()) if prefix else (0,):
        entries = _stems(table).get(word[start : start + _KEY_LENGTH], ())
        for stem, respelling, ending, source in entries:
            if (start and ending) or not word.startswith(stem, start):
                continue
            end = start + len(stem)
            if compiled(ending).match(word, end):
                head = word[:start] + BOUNDARY if start else ""
                note = Step("", (), f"{stem} is read {respelling}", source)
                if word[end:].isalpha() and stem[-1] in "td" and respelling[-1] in "aeoąn":
                    respelling += stem[-1]  # an ending makes a silent consonant heard
                return head + with_ending(respelling, word[end:].lstrip("'")), note
    return word, None


def with_ending(spelling: str, ending: str) -> str:
    if ending and spelling.endswith("ą"):
        spelling = spelling[:-1] + "on"
    if spelling.endswith(("k", "g")) and ending == "em":
        return spelling + "iem"
    return spelling + ending.removeprefix("i" if spelling.endswith("i") else "")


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
