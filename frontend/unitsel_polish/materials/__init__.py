"""Model-written sentences and words for listening tests."""

from unitsel.errors import UnitselError
from unitsel.language import Item
from unitsel_polish.materials.unpredictable import unpredictable_sentences
from unitsel_polish.resources import read_rows

_USUAL_COUNT = 50


def material(name: str, count: int | None = None, seed: int = 0) -> list[Item]:
    if name == "unpredictable":
        return unpredictable_sentences(count or _USUAL_COUNT, seed)
    if name == "graded":
        rows = enumerate(read_rows("materials/graded.tsv"), 1)
        items = [Item(f"g{number:02}", text, level) for number, (level, text) in rows]
    elif name == "monosyllables":
        items = [
            Item(f"m{int(level):02}-{number:02}", word, level)
            for level, words in read_rows("materials/monosyllables.tsv")
            for number, word in enumerate(words.split(), 1)
        ]
    else:
        raise UnitselError(
            f"unknown material {name!r}: choose graded, unpredictable, monosyllables"
        )
    if count and count > len(items):
        raise UnitselError(f"the material {name!r} has only {len(items)} items")
    return items[:count]
