"""Reads phones that a user wrote, in extended SAMPA or IPA."""

import unicodedata
from functools import cache
from itertools import pairwise

from unitsel.errors import TextError
from unitsel.utterance import Stress, Syllable
from unitsel_polish.pronunciation.stress import stress_pattern
from unitsel_polish.pronunciation.syllables import VOWELS, coda_length
from unitsel_polish.pronunciation.tables import rows
from unitsel_polish.resources import phone_set

_STRESSES = {'"': Stress.PRIMARY, "ˈ": Stress.PRIMARY, "%": Stress.SECONDARY, "ˌ": Stress.SECONDARY}
_BREAKS = ".#ˈˌ"


@cache
def _symbols(ipa: bool) -> dict[str, tuple[str, ...]]:
    symbols: dict[str, tuple[str, ...]] = {mark: (mark,) for mark in (*_STRESSES, *_BREAKS)}
    if not ipa:
        return symbols | {phone.symbol: (phone.symbol,) for phone in phone_set().phones[1:]}
    for _, (symbol, *phones) in rows("ipa.txt"):
        symbols[unicodedata.normalize("NFD", symbol)] = () if phones == ["-"] else tuple(phones)
    return symbols


def _read_symbols(text: str, is_ipa: bool) -> list[str]:
    ipa = is_ipa or not text.isascii()
    symbols = _symbols(ipa)
    found: list[str] = []
    for chunk in unicodedata.normalize("NFD", text).split():
        while chunk:
            symbol = next((chunk[:size] for size in (4, 3, 2, 1) if chunk[:size] in symbols), None)
            if symbol is None:
                notation = "IPA" if ipa else "SAMPA"
                raise TextError(f"{chunk[0]!r} in {text!r} is not a Polish phone in {notation}")
            found += symbols[symbol]
            chunk = chunk[len(symbol) :]
    return found


def parse_phones(text: str, is_ipa: bool = False) -> tuple[Syllable, ...]:
    """Syllables without letters, from `phonemize` notation or IPA.

    Spaces, syllable marks and stress marks are optional: missing ones follow the usual rules.
    Raises `TextError` for an unknown symbol or no phones.
    """
    phones: list[str] = []
    breaks: set[int] = set()
    stresses: list[Stress] = []
    pending = Stress.NONE
    for symbol in _read_symbols(text.strip().strip("/[]"), is_ipa):
        if symbol in _BREAKS or symbol in _STRESSES:
            pending = _STRESSES.get(symbol, pending)
            if symbol in _BREAKS:
                breaks.add(len(phones))
            continue
        phones.append(symbol)
        if symbol in VOWELS:
            stresses.append(pending)
            pending = Stress.NONE
    if not phones:
        raise TextError(f"there are no phones in {text!r}")
    if pending:
        raise TextError(f"no vowel follows a stress mark in {text!r}")
    if not stresses:
        return (Syllable(tuple(phones)),)
    if Stress.PRIMARY not in stresses:
        usual = stress_pattern(len(stresses))
        stresses = [max(pair) for pair in zip(stresses, usual, strict=True)]
    cuts = [0]
    for left, right in pairwise(index for index, phone in enumerate(phones) if phone in VOWELS):
        usual_cut = left + 1 + coda_length(tuple(phones[left + 1 : right]))
        cuts.append(min((cut for cut in breaks if left < cut <= right), default=usual_cut))
    spans = pairwise([*cuts, len(phones)])
    return tuple(
        Syllable(tuple(phones[start:end]), stress=stress)
        for (start, end), stress in zip(spans, stresses, strict=True)
    )
