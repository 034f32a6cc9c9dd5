"""The user's lexicon: on each line a word, then a respelling or /phones/."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from unitsel.errors import TextError, UnitselWarning
from unitsel.language import read_lexicon_lines
from unitsel.utterance import Stress, Syllable
from unitsel_polish.pronunciation.notation import parse_phones
from unitsel_polish.pronunciation.tables import members
from unitsel_polish.resources import read_rows

_QUOTED = r'''"(?:[^"]|"")+"'''  # a cell as a spreadsheet writes it
_ENTRY = re.compile(rf"({_QUOTED}|[^\s,;=]+)([\s,;=]+)(.+)")
_QUOTED_READING = re.compile(rf"({_QUOTED})(?: *[\t,;].*|\s+#.*)?")
_NO_ENTRY = re.compile(r"""(?:[\s,;]|"")*(?:"?#.*)?|sep=[,;]?""")
_LATER_COLUMN = re.compile(r"[^#/]*[\t,;]\s*[^\s#]")
_PLAIN_QUOTES = str.maketrans("„”“", '"""')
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
    is_reversed = False
    for number, line in enumerate(read_lexicon_lines(path), 1):
        line = unicodedata.normalize("NFC", line).strip()
        if _NO_ENTRY.fullmatch(line):
            continue
        source = f"{path}:{number}"
        try:
            is_backwards = is_reversed and " = " not in line
            word, reading = ("", "") if is_backwards else _columns(line.strip(",; \t"))
            if not entries and _is_header(reading, word):
                is_reversed = True
                continue
            if is_backwards:
                word, reading = _reversed_columns(line)
            if " " in word:
                problem = (
                    f"{source}: {line!r} has several words in its first column, and is ignored"
                )
                warnings.warn(problem, UnitselWarning, stacklevel=2)
            elif entries or not _is_header(word, reading):
                entries[lexicon_key(word)] = Entry(_read(reading, read_word), reading, source)
        except TextError as error:
            raise TextError(f"{source}: {error}") from None
    return entries


def _columns(line: str) -> tuple[str, str]:
    """The word and its reading. Any further columns are the writer's notes."""
    match = _ENTRY.fullmatch(line)
    if not match:
        raise TextError(f"{line!r} needs a respelling or /phones/ after the word")
    word, gap, reading = match.groups()
    word = _unquoted(word).strip()
    if not gap.strip(" ") and (_LATER_COLUMN.match(reading) or _is_surname(word, reading)):
        return line, ""  # the space lies inside the first column
    if quoted := _QUOTED_READING.fullmatch(reading):
        reading = _unquoted(quoted[1])
    elif separator := re.search(r"[\t,;]", gap):
        reading = reading.partition(separator[0])[0]
    return word, reading.strip().translate(_PLAIN_QUOTES)


def _is_surname(word: str, reading: str) -> bool:
    """Whether "Anna Smith ana smit" has a second name where its respelling should start."""
    first, *rest = reading.partition("#")[0].split() or [""]
    return word.istitle() and first.istitle() and len(rest) > 1 and rest[-1].islower()


def _reversed_columns(line: str) -> tuple[str, str]:
    """Under a header that puts the reading first."""
    cells = [
        _unquoted(cell.strip()) for cell in re.findall(rf"{_QUOTED}(?=[\t,;]|$)|[^\t,;=]+", line)
    ]
    cells = cells if len(cells) > 1 else line.rsplit(None, 1)
    if len(cells) < 2:
        raise TextError(f"{line!r} needs the word after its reading, as the header has it")
    return cells[1], cells[0].translate(_PLAIN_QUOTES)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if re.fullmatch(_QUOTED, cell) else cell


def _is_header(word: str, reading: str) -> bool:
    return word.lower() in members("word-column") and reading.lower() in members("reading-column")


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
