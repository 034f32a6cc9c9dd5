"""Ordered context rules from letters to phones."""

import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from unitsel_polish.pronunciation.tables import compiled, rows

BOUNDARY = "|"
_POLISH = "letters.txt"
_LOAN = "(loan)"


class Step(NamedTuple):
    """One rule's work. `source` is its file and line, empty for a step that is not a row."""

    letters: str
    phones: tuple[str, ...]
    rule: str
    source: str


class _Rule(NamedTuple):
    letters: str
    before: str
    after: str
    step: Step


@cache
def _rules(table: str, is_literal: bool = False) -> dict[str, list[_Rule]]:
    by_letter: dict[str, list[_Rule]] = {}
    for source, (before, letters, after, *phones) in rows(table):
        if phones[-1] == _LOAN:
            if is_literal:
                continue
            phones.pop()
        said = () if phones == ["-"] else tuple(phones)
        step = Step(letters, said, f"{before} [{letters}] {after}".strip("- "), source)
        before = "" if before == "-" else f"(?:{before})$"
        after = "" if after == "-" else after
        by_letter.setdefault(letters[0], []).append(_Rule(letters, before, after, step))
    return by_letter


@lru_cache(maxsize=8192)
def _candidates(table: str, window: str, is_literal: bool) -> tuple[_Rule, ...]:
    """The rules that may fire where these two letters (or a word's last letter) stand."""
    rules = _rules(table, is_literal).get(window[0], ())
    return tuple(rule for rule in rules if window.startswith(rule.letters[:2]))


def _unlisted(letter: str) -> Step:
    """A letter with no rule is read without its accent, if that leaves anything to read."""
    parts = unicodedata.normalize("NFKD", letter).lower()
    bases = [base for base in parts if base in _rules(_POLISH)]
    phones = tuple(phone for step in read_letters("".join(bases)) for phone in step.phones)
    return Step(letter, phones, "accent dropped" if phones else "no rule", "")


def read_letters(word: str, table: str = _POLISH, is_literal: bool = False) -> list[Step]:
    """Steps that spell out `word`, which may hold boundaries. Voicing is not yet assimilated."""
    steps = []
    start, length = 0, len(word)
    while start < length:
        for letters, before, after, step in _candidates(table, word[start : start + 2], is_literal):
            end = start + len(letters)
            if end - start > 2 and not word.startswith(letters, start):
                continue
            if after and not compiled(after).match(word, end):
                continue
            if before and not compiled(before).search(word, 0, start):
                continue
            steps.append(step)
            start = end
            break
        else:
            letter = word[start]
            steps.append(_unlisted(letter) if table == _POLISH else Step(letter, (letter,), "", ""))
            start += 1
    return steps
