"""Reads the language's data files."""

from functools import cache
from pathlib import Path

from unitsel.phones import Phone, PhoneSet
from unitsel.utterance import PartOfSpeech


@cache
def read_rows(name: str) -> list[list[str]]:
    """The rows of a tab-separated file, without the lines that start with `#`."""
    lines = (Path(__file__).parent / "data" / name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if line and line[0] != "#"]


@cache
def members(name: str) -> frozenset[str]:
    return frozenset(next(row[1] for row in read_rows("word_lists.tsv") if row[0] == name).split())


@cache
def phone_set() -> PhoneSet:
    """Its aliases are IPA, ARPAbet in capitals, and Festival's `pau`."""
    phones, aliases = [], {"pau": ["_"]}
    for symbol, ipa, manner, place, voicing, nearest in read_rows("phones.tsv"):
        phones.append(Phone(symbol, manner, place, voicing == "voiced", tuple(nearest.split())))
        spellings = [*ipa.split(), *(symbol.upper() + stress for stress in ("", *"012"))]
        aliases |= {spelling: [symbol] for spelling in spellings}
    return PhoneSet(phones, aliases)


@cache
def function_words() -> dict[str, PartOfSpeech]:
    rows = read_rows("function_words.tsv")
    return {word: PartOfSpeech[tag] for tag, words in rows for word in words.split()}
