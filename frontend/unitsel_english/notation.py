"""Phones with their stress, as the dictionary and as users write them."""

import re
from functools import cache
from typing import NamedTuple

from unitsel.errors import TextError
from unitsel.utterance import Stress
from unitsel_english.resources import phone_set, read_rows

_STRESSES = {"ˈ": Stress.PRIMARY, '"': Stress.PRIMARY, "ˌ": Stress.SECONDARY, "%": Stress.SECONDARY}


class StressedPhone(NamedTuple):
    phone: str
    stress: Stress = Stress.NONE


Sounds = tuple[StressedPhone, ...]


def parse_phones(written: str) -> Sounds:
    """IPA if anything in it is outside ASCII, and else the notation of `unitsel phonemize`."""
    if written.isascii():
        return _stressed(re.findall(r'["%]|[^\s"%.#]+', written), None)
    return parse_ipa(written)


def parse_ipa(written: str) -> Sounds:
    table, pattern = _ipa()
    return _stressed(pattern.findall(written), table)


def _stressed(tokens: list[str], ipa: dict[str, str] | None) -> Sounds:
    """A stress mark belongs to the next vowel."""
    sounds, stress, phones = [], Stress.NONE, phone_set()
    for token in tokens:
        if token in _STRESSES:
            stress = _STRESSES[token]
            continue
        phone = ipa.get(token, "") if ipa else token
        if not phones.numbers.get(phone):
            raise TextError(f"{token[:20]!r} is not an English phone")
        if phones[phone].is_vowel:
            sounds.append(StressedPhone(phone, stress))
            stress = Stress.NONE
        else:
            sounds.append(StressedPhone(phone))
    return tuple(sounds)


@cache
def _ipa() -> tuple[dict[str, str], re.Pattern[str]]:
    table = {ipa: row[0] for row in read_rows("phones.tsv") for ipa in row[1].split()}
    return table, re.compile("|".join([*sorted(table, key=len, reverse=True), r"[^\s.ː|_#]"]))
