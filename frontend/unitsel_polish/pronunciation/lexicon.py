"""The user's lexicon: on each line a word, then a respelling or /phones/."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import TextError
from unitsel.language import lexicon_entries
from unitsel.utterance import Stress, Syllable
from unitsel_polish.pronunciation.notation import parse_phones
from unitsel_polish.pronunciation.tables import members
from unitsel_polish.resources import read_rows

_RESPELLING = re.compile(r"""(?:[^\W\d_]|[\s'"-])+""")
Reader = Callable[[str], tuple[Syllable, ...]]


class Entry(NamedTuple):
    syllables: tuple[Syllable, ...]
    reading: str
    source: str

    @property
    def spelling(self) -> str:
        """The reading, if it is one word in Polish spelling, without its stress."""
        plain = lexicon_key(self.reading).replace('"', "").replace("-", "|")
        return plain if plain.replace("|", "").isalpha() else ""


def spelling_of(syllables: Sequence[Syllable]) -> str:
    """Polish spelling that is read as these phones, so that an ending can be added to it."""
    letters = {
        phones: own
        for own, phones, *_ in reversed(read_rows("sounds.tsv"))
        if len(own) == 1 or own[-1] != "i"
    }
    letters |= dict(pair.split("/") for pair in members("phone-spelling"))
    joined = "|".join(letters[phone] for syllable in syllables for phone in syllable.phones)
    return re.sub(r"(?<=[rscd])\|(?=[zżź])|(?<=c)\|(?=h)|(?<=[scz])\|(?=i)", "'", joined).replace(
        "|", ""
    )


def lexicon_key(written: str) -> str:
    return unicodedata.normalize("NFC", written).lower().replace("’", "'")


def read_lexicon(path: Path, read_word: Reader) -> dict[str, Entry]:
    """Entries by `lexicon_key`; the last for a word wins. `read_word` applies the rules."""
    entries: dict[str, Entry] = {}
    for word, reading, source in lexicon_entries(path):
        try:
            entries[lexicon_key(word)] = Entry(_read(reading, read_word), reading, source)
        except TextError as error:
            raise TextError(f"{source}: {error}") from None
    return entries


def _read(reading: str, read_word: Reader) -> tuple[Syllable, ...]:
    if reading.startswith("/"):
        phones = re.fullmatch(r"/([^/]*)/(?:\s+#.*)?", reading)
        if not phones:
            raise TextError(f"phones must stand between two slashes, not as in {reading!r}")
        return parse_phones(phones[1])
    reading = lexicon_key(re.sub(r"\s+#.*", "", reading))
    if not _RESPELLING.fullmatch(reading):
        raise TextError(f"a respelling is made of letters, not {reading!r}; put phones in slashes")
    words = [read_word(word.replace("-", "|")) for word in reading.split()]
    if not all(words):
        raise TextError(f"the respelling {reading!r} cannot be read in Polish")
    return _join(words)


def _join(words: list[tuple[Syllable, ...]]) -> tuple[Syllable, ...]:
    """Several words as one, whose main stress is the last word's."""
    if len(words) == 1:
        return words[0]
    marks = {Stress.PRIMARY: "%", Stress.SECONDARY: "", Stress.NONE: ""}
    parts = []
    for number, word in enumerate(words, 1):
        if number == len(words):
            marks[Stress.PRIMARY] = '"'
        parts += [marks[syllable.stress] + " ".join(syllable.phones) for syllable in word]
    return parse_phones(" . ".join(parts))
