"""The citation form of one word."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from unitsel.utterance import Syllable
from unitsel_polish.draft import shared_syllable
from unitsel_polish.morphology.analyser import analyse, has_dictionary
from unitsel_polish.pronunciation.alignment import with_letters
from unitsel_polish.pronunciation.declined_names import declined, nominatives
from unitsel_polish.pronunciation.foreign import respell_foreign
from unitsel_polish.pronunciation.foreign.respelling import inflected, splits
from unitsel_polish.pronunciation.letters import BOUNDARY, Step, read_letters
from unitsel_polish.pronunciation.lexicon import lexicon_key, read_lexicon, spelling_of
from unitsel_polish.pronunciation.morphemes import mark_boundaries, respell
from unitsel_polish.pronunciation.stress import stress_pattern, stress_place
from unitsel_polish.pronunciation.syllables import VOWELS, split
from unitsel_polish.pronunciation.voicing import assimilate

_CACHED_WORDS = 20_000
_STRESS_MARK = '"'


class Pronouncer:
    """Pronounces words by rule, or as a user's lexicon says. Threads may share one.

    Raises `TextError`, naming file and line, if the lexicon cannot be read.
    """

    def __init__(self, lexicon: Path | None = None) -> None:
        self._lexicon = {} if lexicon is None else read_lexicon(Path(lexicon), _read_spelling)
        self.pronounce = lru_cache(maxsize=_CACHED_WORDS)(self._pronounce)

    def add_lexicon(self, lexicon: Path) -> None:
        self._lexicon |= read_lexicon(lexicon, _read_spelling)

    def lexicon_lines(self) -> list[str]:
        return [f"{word} = {entry.reading}" for word, entry in self._lexicon.items()]

    def overrides(self, written: str) -> bool:
        """Whether the lexicon has this token, in any case."""
        return bool(self._lexicon) and lexicon_key(written) in self._lexicon

    def is_listed(self, spoken: str) -> bool:
        tables = ("names.txt", "loanwords.txt")
        is_own = self.overrides(spoken) or self._listed_form(spoken, True)
        return bool(is_own) or any(respell(spoken, table)[1] for table in tables)

    def trace(self, spoken: str, is_name: bool = False) -> list[Step]:
        """The rules that fired. The steps' phones, joined, are those of `pronounce`."""
        if entry := self._lexicon.get(lexicon_key(spoken)):
            said = tuple(phone for syllable in entry.syllables for phone in syllable.phones)
            return [Step(spoken, said, f"lexicon: {entry.reading}", entry.source)]
        spelling, loan = self._listed_form(spoken, is_name) or _polish_spelling(spoken, is_name)
        plain = spelling.replace(_STRESS_MARK, "")
        marked, notes = mark_boundaries(plain)
        steps = read_letters(marked)
        phones = iter(_assimilated(steps))
        trace = [loan, *notes] if loan else notes
        for step in steps:
            said = tuple(next(phones) for _ in step.phones)
            if said != step.phones:
                trace.append(step._replace(phones=said, rule=f"{step.rule}, then voicing"))
            elif step.letters != BOUNDARY:
                trace.append(step)
        if plain == spelling and (stress := stress_place(plain.replace(BOUNDARY, ""))[1]):
            trace.append(stress)
        return trace

    def _listed_form(self, spoken: str, is_name: bool) -> tuple[str, Step] | None:
        """The spelling of a name or an unknown word whose nominative is in the user's lexicon."""
        if not self._lexicon or not (is_name or (has_dictionary() and analyse(spoken).is_guessed)):
            return None
        word = lexicon_key(spoken)
        for nominative, case in nominatives(word):
            entry = self._lexicon.get(nominative)
            if entry and (said := declined(entry.spelling or spelling_of(entry.syllables), case)):
                return said, Step("", (), f"lexicon: {entry.reading}", entry.source)
        for form in sorted(splits(word), key=lambda form: form.cost):
            if entry := self._lexicon.get(form.stem + form.softened):
                note = Step("", (), f"lexicon: {entry.reading}", entry.source)
                return inflected(entry.spelling or spelling_of(entry.syllables), form), note
        return None

    def _pronounce(self, spoken: str, is_name: bool = False) -> tuple[Syllable, ...]:
        """A lower-case NFC word as said alone; empty if nothing in it can be said.

        `is_name` says that it was written with a capital, so that it is more readily foreign.
        """
        if self._lexicon and (entry := self._lexicon.get(lexicon_key(spoken))):
            return with_letters(spoken, entry.syllables)
        spelling, _ = self._listed_form(spoken, is_name) or _polish_spelling(spoken, is_name)
        syllables = _read_spelling(spelling)
        if syllables and (spelling != spoken or BOUNDARY in spoken or _STRESS_MARK in spoken):
            return with_letters(spoken, syllables)
        return syllables


def _polish_spelling(spoken: str, is_name: bool) -> tuple[str, Step | None]:
    word = spoken.replace("’", "'")
    if is_name and (listed := respell(word, "names.txt"))[1]:
        return listed
    listed = respell(word, "loanwords.txt")
    if is_name and not listed[1] and word[-1:] in ("ę", "ą"):  # as in the nominative
        spelling, step = _polish_spelling(word[:-1] + "a", is_name)
        if not step or spelling.endswith(("a", "e")):
            return spelling[:-1] + word[-1], step
    if listed[1] or not (foreign := respell_foreign(word, is_name)):
        return listed
    sounds = [[p for s in _read_spelling(each) for p in s.phones] for each in (word, foreign[0])]
    return listed if sounds[0] == sounds[1] and _STRESS_MARK not in foreign[0] else foreign


def literal_steps(word: str) -> list[Step]:
    """The rules of native spelling alone: no lexicon, no loans and no guess at a foreign word."""
    return read_letters(mark_boundaries(word)[0], is_literal=True)


def read_literally(word: str, is_cut_off: bool = False) -> tuple[Syllable, ...]:
    """The end of a word that `is_cut_off` is no word's end, so it keeps its voice."""
    steps = literal_steps(word)
    phones = [phone for step in steps for phone in step.phones] + (["a"] if is_cut_off else [])
    assimilate(phones)
    return _syllables(word, steps, phones[: len(phones) - is_cut_off], None)


def _assimilated(steps: Sequence[Step]) -> list[str]:
    phones = [phone for step in steps for phone in step.phones]
    assimilate(phones)
    return phones


def _read_spelling(spelling: str) -> tuple[Syllable, ...]:
    """Read Polish spelling, in which `|` is a boundary and `"` precedes the stressed vowel."""
    head, stress_mark, tail = spelling.partition(_STRESS_MARK)
    steps, place = read_letters(mark_boundaries(head + tail)[0]), None
    if stress_mark:
        place = sum(phone in VOWELS for phone in _assimilated(read_letters(tail))) or 1
    return _syllables(spelling, steps, _assimilated(steps), place)


def _syllables(
    spelling: str, steps: Sequence[Step], phones: list[str], place: int | None
) -> tuple[Syllable, ...]:
    """`place` is that of the stress, counted from the end, if the rules are not to find it."""
    if VOWELS.isdisjoint(phones):
        return (Syllable(tuple(phones), spelling),) if phones else ()
    sounds, letters = split(steps, phones)
    if place is None:
        place, _ = stress_place(spelling.replace(BOUNDARY, ""))
    return tuple(map(shared_syllable, sounds, letters, stress_pattern(len(sounds), place)))
