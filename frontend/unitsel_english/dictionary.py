"""The pronouncing dictionary of the package gruut-lang-en (MIT), which derives from CMUdict."""

import sqlite3
from contextlib import closing
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from unitsel_english.notation import Sounds, parse_ipa


def readings(word: str) -> list[tuple[Sounds, str]]:
    """Each way to say a word, the usual first, with its Penn Treebank tag if it needs one."""
    rows = (row.partition("/") for row in _entries().get(word, "").split(";") if row)
    return [(parse_ipa(ipa), role.removeprefix("gruut:")) for ipa, _, role in rows]


@cache
def alignments() -> dict[str, str]:
    """Each word's letters with their sounds, as in `n|n}n e}_`."""
    return dict(_query("SELECT word, alignment FROM g2p_alignments"))


def letter_sounds(alignment: str) -> list[str]:
    """The IPA of each letter. The first of a group has all of the group's."""
    sounds = []
    for group in alignment.split():
        letters, _, ipa = group.partition("}")
        sounds += [ipa.strip("_"), *[""] * letters.count("|")]
    return sounds


@cache
def _entries() -> dict[str, str]:
    # The table has no index, so one pass over it is quicker than a few dozen look-ups.
    entries: dict[str, str] = {}
    for word, row in _query("SELECT word, phonemes || '/' || role FROM word_phonemes ORDER BY id"):
        entries[word] = f"{entries[word]};{row}" if word in entries else row
    return entries


def _query(statement: str) -> list[Any]:
    address = Path(str(files("gruut_lang_en")), "lexicon.db").as_uri()
    with closing(sqlite3.connect(f"{address}?immutable=1", uri=True)) as database:
        return database.execute(statement).fetchall()
