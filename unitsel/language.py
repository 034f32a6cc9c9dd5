"""What the engine asks of a language, and how it finds one. See docs/extending.md.

`FrontEnd` is all that building and speaking need. The other protocols are parts that a front end
may have as well.
"""

import re
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any, Literal, NamedTuple, Protocol, TypeVar

from unitsel.errors import TextError, UnitselError, UnitselWarning, VoiceError
from unitsel.headings import find_headings
from unitsel.phones import PhoneSet
from unitsel.runtime.textfile import read_text
from unitsel.utterance import Pause, Phrase, Syllable, Tone, Utterance, Word

DEFAULT_LANGUAGE = "pl"
VERSE_BREAK = "\u2028"  # in a text, it ends a line that is to be heard as one
LONGEST_TEXT, LONGEST_TOKEN = 10_000_000, 1000  # characters
_OVERLONG_TOKEN = re.compile(rf"(?<!\S)\S{{{LONGEST_TOKEN + 1}}}")
# Adobe's fonts put these in the area for private use, and text that is copied from them keeps that.
OLD_STYLE_DIGITS = {0xF730 + digit: str(digit) for digit in range(10)}
HintKind = Literal["alias", "phones", "say-as", "passage"]
LETTER_READING: HintKind = "passage"  # the kind keeps the name under which it was released
_ENTRY_POINTS = "unitsel.frontends"
_MOST_NAMED, _MOST_COUNTED, _LONGEST_NAMED = 8, 1000, 24  # of the pieces that are skipped
_MEMBERS: dict[type, list[str]] = {}
_Part = TypeVar("_Part")


class Hint(NamedTuple):
    """How markup asks for a span of the text to be read. Its words all get that span."""

    span: tuple[int, int]
    kind: HintKind
    value: str  # the text to say instead, its phones, or what to interpret the span as
    format: str = ""


class Item(NamedTuple):
    """A sentence or a word of a listening test."""

    id: str
    text: str
    level: str = ""  # a reading level, a sentence pattern or a word list


class PhraseCommand(NamedTuple):
    """An impulse of Fujisaki's model. Times are seconds, and alpha and beta are in 1/s."""

    time: float
    size: float
    alpha: float


class AccentCommand(NamedTuple):
    """A step of Fujisaki's model, up or down, and back."""

    start: float
    end: float
    size: float
    onset_beta: float
    offset_beta: float


class Tune(NamedTuple):
    """A phrase's intonation. Sizes are shares of a voice's range in log F0."""

    phrase: PhraseCommand
    accents: tuple[AccentCommand, ...]


class Skipped:
    """Collects what cannot be spoken, for one warning."""

    def __init__(self) -> None:
        self.pieces: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self.pieces)

    def add(self, piece: str) -> None:
        if len(self.pieces) < _MOST_NAMED + _MOST_COUNTED:
            is_long = len(piece) > _LONGEST_NAMED
            self.pieces[piece[:_LONGEST_NAMED] + "…" if is_long else piece] = None

    def message(self) -> str:
        named = ", ".join(map(repr, list(self.pieces)[:_MOST_NAMED]))
        if (rest := len(self.pieces) - _MOST_NAMED) > 0:
            named += f" and {'at least ' if rest == _MOST_COUNTED else ''}{rest} more"
        return f"skipped what cannot be spoken: {named}"

    def warn(self) -> None:
        if self.pieces:
            warnings.warn(self.message(), UnitselWarning, stacklevel=3)


class FrontEnd(Protocol):
    """Turns text into utterances. It must be safe to share between threads.

    Its entry point is called with one argument: the path of the user's lexicon, or None.
    """

    phone_set: PhoneSet

    def analyse(self, text: str, hints: Sequence[Hint] = ()) -> Iterator[Utterance]:
        """Yield the sentences of `text`, with pauses where punctuation calls for them.

        The hints are in the order of the text and do not overlap.
        """
        ...


class Rephrasing(Protocol):
    """Without this, a change of pauses changes nothing else."""

    def rephrase(self, utterance: Utterance, pauses: Sequence[Pause]) -> Utterance:
        """Say the same words with `pauses[i]` after word i.

        A medium or heavy pause ends a phrase. So does phrase punctuation, even with no pause.
        Accents, tones and assimilation between words are worked out anew.
        """
        ...


class Variants(Protocol):
    """Without this, the aligner expects each word as the front end says it."""

    def variants(self, word: Word) -> Iterator[tuple[tuple[str, ...], ...]]:
        """Other ways to say a word: the phones of each of its syllables."""
        ...


class BoundaryTones(Protocol):
    """Without this, a phrase ends as its units and the voice's norms have it."""

    rising_tones: Collection[Tone]  # the last vowel is raised above the voice's middle pitch
    falling_tones: Collection[Tone]  # it is kept below


class RuleProsody(Protocol):
    """For `prosody="rules"` and formant voices."""

    def durations(self, utterance: Utterance) -> list[float]:
        """Seconds by rule for each phone, and for the pause after each word that has one."""
        ...

    def tunes(self, utterance: Utterance, times: Sequence[float]) -> list[Tune]:
        """The tune of each phrase, given when each of those phones and pauses starts."""
        ...


class SoundingOut(Protocol):
    """For `mode="sounds"`."""

    def sounds(self, word: Word) -> list[Syllable]:
        """The sounds of a word as a teacher says them one by one, each with its letters."""
        ...


class SchoolSounds(Protocol):
    """For `mode="school-sounds"`."""

    def school_sounds(self, word: Word) -> list[Syllable]:
        """The sounds of a word as school grammar counts them, where that differs."""
        ...


class LetterReadings(Protocol):
    """For `literal=True`, and for lone letters in the modes that sound words out.

    A `LETTER_READING` hint leaves its span cut into the usual tokens. Its value is "literal",
    "sounds" (a lone letter is its sound) or "blend" (and letters joined by hyphens are a word).
    """

    passage_readings: Collection[str]


Passages = LetterReadings  # its earlier name


class Chapters(Protocol):
    """Attributes of the class. Without them, only a Roman numeral is a heading in plain text."""

    chapter_words: Collection[str]  # one of these opens a chapter's line
    chapter_numerals: Collection[str]  # patterns of the number after it, in words


class Skipping(Protocol):
    """Without this, a long text has a warning for each passage in which something is skipped."""

    def analyse_noting(
        self, text: str, hints: Sequence[Hint], skipped: Skipped
    ) -> Iterator[Utterance]:
        """As `analyse`, but what cannot be spoken is added to `skipped`, with no warning."""
        ...


class Editions(Protocol):
    """Without this, a batch does not notice that a dictionary was installed or removed."""

    edition: str  # names what, beside the package's version, decides how a text is read


class DirectSpeech(Protocol):
    """For `dialogue_voice`."""

    def direct_speech(self, text: str) -> Iterator[tuple[int, int]]:
        """The spans that characters say, in order, without the narrator's insertions."""
        ...


class Visible(Protocol):
    """Without this, every phone's mark has viseme 0 and the span of its whole syllable."""

    visemes: Mapping[str, int]  # each phone's number in SAPI's set of mouth shapes
    spellings: Mapping[str, Collection[str]]  # the letters that may stand for each phone


class SymbolNames(Protocol):
    """Without this, a screen reader hears no punctuation, and keys by their English names."""

    def symbol_name(self, symbol: str) -> tuple[str, int] | None:
        """What a character or a key is called, and the punctuation mode that first names it.

        The modes are 1 for some, 2 for most and 3 for all; with 4 it is named only when alone.
        """
        ...


class Lexicons(Protocol):
    """Without this, a user's lexicon takes the place of a voice's, rather than adding to it."""

    def add_lexicon(self, lexicon: Path) -> None:
        """Read more entries, which win. It is called before the first text."""
        ...

    def lexicon_lines(self) -> list[str]:
        """All the entries, as the lines of one file."""
        ...


class Examples(Protocol):
    """Without this, a voice's verdict names a missing phone by its symbol."""

    examples: Mapping[str, tuple[str, str]]  # for a phone, its letters in a word, and that word


class Guesses(Protocol):
    """Without this, `unitsel inspect` lists no names."""

    def is_guessed(self, word: Word) -> bool:
        """Whether a name is in no list, so that its pronunciation comes from a guess."""
        ...


class Tracing(Protocol):
    """For `phonemize --trace`."""

    def trace(self, spoken: str) -> list[str]:
        """One line for each rule that shapes the pronunciation of a spoken word."""
        ...


class ChoiceTracing(Protocol):
    """For `normalize --trace`."""

    def trace_choices(self, text: str) -> list[str]:
        """Lines that show the candidate readings of each token, and the evidence that decided."""
        ...


class Materials(Protocol):
    """For the `material` of a listening experiment."""

    def material(self, name: str, count: int | None = None, seed: int = 0) -> list[Item]:
        """The items of a set made for listening tests, or the first `count` of them."""
        ...


def load_front_end(
    language: str = DEFAULT_LANGUAGE, lexicon: Path | None = None, *, beneath: Path | None = None
) -> FrontEnd:
    """The front end whose entry point in the group `unitsel.frontends` is named `language`.

    `beneath` is a second lexicon, for the words that `lexicon` lacks.
    """
    for entry in entry_points(group=_ENTRY_POINTS, name=language):
        front_end: FrontEnd = entry.load()(beneath or lexicon)
        if not (beneath and lexicon):
            return front_end
        if layered := optional_part(front_end, Lexicons):
            layered.add_lexicon(lexicon)
            return front_end
        return load_front_end(language, lexicon)
    installed = ", ".join(sorted(entry_points(group=_ENTRY_POINTS).names))
    raise VoiceError(f"no front end is installed for the language {language!r}, only {installed}")


def headings_in(text: str) -> Iterator[tuple[int, int, int]]:
    """As `find_headings`, in any installed language: a document does not say which it is in."""
    return find_headings(text, *_chapter_vocabulary()) if "\n" in text else iter(())


@cache
def _chapter_vocabulary() -> tuple[list[str], list[str]]:
    classes = (entry.load() for entry in entry_points(group=_ENTRY_POINTS))
    parts = [part for each in classes if (part := optional_part(each, Chapters))]
    words = [word for part in parts for word in part.chapter_words]
    return words, [numeral for part in parts for numeral in part.chapter_numerals]


def check_size(text: str, *others: str) -> None:
    """Refuse a text past the limits. `others` are said in place of its parts."""
    if len(text) > LONGEST_TEXT:
        raise TextError(f"the text is longer than {LONGEST_TEXT:,} characters")
    for part in (text, *others):
        if token := _OVERLONG_TOKEN.search(part):
            raise TextError(
                f"a token is longer than {LONGEST_TOKEN:,} characters: {token[0][:20]!r}..."
            )


def lexicon_entries(path: Path) -> Iterator[tuple[str, str, str]]:
    """Each word of a user's list or table, its reading, and FILE:LINE for errors."""
    from unitsel.tables import lexicons

    return lexicons.lexicon_entries(path)


def read_lexicon_lines(path: Path) -> list[str]:
    """The lines of a user's file, in whatever encoding it was saved."""
    return read_text(path).splitlines()


def optional_part(front_end: FrontEnd, part: type[_Part]) -> _Part | None:
    """The front end, if it has all the members of this protocol."""
    whole: Any = front_end
    return whole if all(hasattr(whole, name) for name in _members(part)) else None


def required_part(front_end: FrontEnd, part: type[_Part], purpose: str) -> _Part:
    """The same, or an error that says what the user cannot have."""
    if (found := optional_part(front_end, part)) is None:
        raise UnitselError(
            f"{purpose} is not available in this language: {type(front_end).__name__} has no"
            f" {' and '.join(f'`{name}`' for name in _members(part))}"
        )
    return found


def rephrase(front_end: FrontEnd, utterance: Utterance, pauses: Sequence[Pause]) -> Utterance:
    """The utterance with `pauses[i]` after word i. The last pause is always heavy."""
    if rephrasing := optional_part(front_end, Rephrasing):
        return rephrasing.rephrase(utterance, pauses)
    following = iter([*pauses[:-1], Pause.HEAVY])
    return Utterance(
        tuple(
            Phrase(tuple(replace(word, pause=next(following)) for word in p.words), p.tone)
            for p in utterance.phrases
        )
    )


def _members(part: type) -> list[str]:
    if part not in _MEMBERS:
        names = (*part.__annotations__, *vars(part))
        _MEMBERS[part] = [name for name in names if not name.startswith("_")]
    return _MEMBERS[part]
