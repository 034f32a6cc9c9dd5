"""Finds a name's nominative where an ending changes its stem, and declines its respelling alike."""

import re
from collections.abc import Iterator

from unitsel_polish.resources import read_rows

_SHORTEST_STEM = 2


def nominatives(word: str) -> Iterator[tuple[str, str]]:
    """Each spelling that the name may have in a lexicon, and the case that `word` is in then."""
    for ending, originals, case in read_rows("pronunciation/declined_names.tsv"):
        if word.endswith(ending) and len(stem := word.removesuffix(ending)) >= _SHORTEST_STEM:
            yield from ((stem + original.strip("-"), case) for original in originals.split())


def declined(respelling: str, case: str) -> str | None:
    for own, end, replacement in read_rows("pronunciation/softenings.tsv"):
        if own == case and re.search(f"(?:{end})$", respelling):
            return re.sub(f"(?:{end})$", replacement, respelling)
    return None
