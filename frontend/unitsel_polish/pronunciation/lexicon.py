"""The user's lexicon: on each line a word, then a respelling or /phones/."""

import re
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import TextError
from unitsel.textfile import read_text
from unitsel.utterance import Stress, Syllable
from unitsel_polish.pronunciation.notation import parse_phones

_ENTRY = re.compile(r"""([^\s,;=]+)[\s,;=]+(.*?)[\s,;]*""")
_RESPELLING = re.compile(r"""(?:[^\W\d_]|[\s'"-])+""")
Reader = Callable[[str], tuple[Syllable, ...]]


class Entry(NamedTuple):
    syllables: tuple[Syllable, ...]
    reading: str
    source: str


def lexicon_key(written: str) -> str:
    return unicodedata.normalize("NFC", written).lower().replace("’", "'")


def read_lexicon(path: Path, read_word: Reader) -> dict[str, Entry]:
    """Entries by `lexicon_key`; the last for a word wins. `read_word` applies the rules."""
    entries = {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
        line = unicodedata.normalize("NFC", line).strip()
        if not line or line.startswith("#"):
            continue
        source = f"{path}:{number}"
        try:
            match = _ENTRY.fullmatch(line)
            if not match or not match[2]:
                raise TextError(f"{line!r} needs a respelling or /phones/ after the word")
            word, reading = match.groups()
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
