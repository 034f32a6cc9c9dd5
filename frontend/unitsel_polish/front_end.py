"""Runs the stages that turn Polish text into utterances."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from unitsel.language import Hint, Item, Tune
from unitsel.utterance import PartOfSpeech, Pause, Stress, Syllable, Tone, Utterance, Word
from unitsel_polish import resources
from unitsel_polish.draft import WordDraft
from unitsel_polish.materials import material
from unitsel_polish.morphology import analyse
from unitsel_polish.morphology.analyser import has_dictionary
from unitsel_polish.normalisation import SpokenWord, normalise, sentences
from unitsel_polish.normalisation.agreement.choice import explain, scores
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.reading import Candidate, lower
from unitsel_polish.pronunciation import Pronouncer, connect, read_literally
from unitsel_polish.prosody import intone, place_pauses
from unitsel_polish.prosody.durations import durations
from unitsel_polish.prosody.tunes import tunes
from unitsel_polish.sounds import soften, sound_out
from unitsel_polish.tagging import is_content, tag
from unitsel_polish.text import Skipped, Token
from unitsel_polish.text.dialogue import direct_speech
from unitsel_polish.variants import pronunciation_variants
from unitsel_polish.word_lists import word_list


class PolishFrontEnd:
    """Turns Polish text into utterances. Safe to share between threads.

    `lexicon` is a file of pronunciations that override the built-in ones.
    """

    rising_tones = (Tone.YES_NO_QUESTION,)
    falling_tones = (Tone.STATEMENT, Tone.WH_QUESTION, Tone.EXCLAMATION)
    passage_readings = ("literal", "sounds", "blend")
    chapter_words = word_list("text/speech.tsv", "chapter")
    chapter_numerals = (r"(?:[^\W\d_]+(?:ty|ta|gi|ga|ci|cia|szy|sza|my|ma|tni|tnia) ?){1,2}",)

    def __init__(self, lexicon: Path | None = None) -> None:
        self.phone_set = resources.phone_set()
        self._pronouncer = Pronouncer(lexicon)
        rows = resources.read_rows("visible.tsv")
        self.visemes = {phone: int(viseme) for phone, viseme, _ in rows}
        self.spellings = {phone: letters.split() for phone, _, letters in rows}
        self.examples = {row[0]: row[1:] for row in resources.read_rows("examples.tsv")}

    def add_lexicon(self, lexicon: Path) -> None:
        self._pronouncer.add_lexicon(lexicon)

    def lexicon_lines(self) -> list[str]:
        return self._pronouncer.lexicon_lines()

    def analyse(self, text: str, hints: Sequence[Hint] = ()) -> Iterator[Utterance]:
        """Yield the sentences of `text` one by one, with pauses where punctuation calls for them.

        `hints` say how to read spans of it; they are in order and do not overlap.
        After the last one, a single `UnitselWarning` names whatever could not be spoken.
        """
        yield from self.analyse_noting(text, hints, skipped := Skipped())
        skipped.warn()

    def analyse_noting(
        self, text: str, hints: Sequence[Hint], skipped: Skipped
    ) -> Iterator[Utterance]:
        for tokens in sentences(text, skipped, hints):
            if words := self._words(tokens, skipped):
                place_pauses(words)
                yield _utterance(words)

    @property
    def edition(self) -> str:
        return "Morfeusz" if has_dictionary() else "built-in morphology"

    def rephrase(self, utterance: Utterance, pauses: Sequence[Pause]) -> Utterance:
        """Say the same words with `pauses[i]` after word i. The last pause is always heavy."""
        words = utterance.words
        if len(pauses) != len(words):
            raise ValueError(f"{len(words)} words need as many pauses, not {len(pauses)}")
        return _utterance(
            list(map(WordDraft.reopen, words, [*map(Pause, pauses[:-1]), Pause.HEAVY]))
        )

    def durations(self, utterance: Utterance) -> list[float]:
        """Seconds by rule for each phone, and for the pause after each word that has one."""
        return durations(utterance)

    def tunes(self, utterance: Utterance, times: Sequence[float]) -> list[Tune]:
        """The tune of each phrase, given when each of those phones and pauses starts."""
        return tunes(utterance, times)

    def variants(self, word: Word) -> Iterator[tuple[tuple[str, ...], ...]]:
        """Other ways to say a word: the phones of each of its syllables."""
        return pronunciation_variants(word)

    def sounds(self, word: Word) -> list[Syllable]:
        """The sounds of a word as a teacher says them one by one, each with its letters."""
        return sound_out(word, self._pronouncer.trace(word.spoken))

    def school_sounds(self, word: Word) -> list[Syllable]:
        """The same, but a consonant and the "i" that softens it are one sound."""
        return soften(self.sounds(word), word)

    def direct_speech(self, text: str) -> Iterator[tuple[int, int]]:
        """The spans that characters say, without the narrator's insertions."""
        return direct_speech(text)

    def symbol_name(self, symbol: str) -> tuple[str, int] | None:
        """What a character or a key is called, and the punctuation mode that first names it."""
        key = {"#": "hash", " ": "space", "\t": "tab", "\n": "enter"}.get(symbol, symbol)
        rows = resources.read_rows("symbol_names.tsv")
        return next(((name, int(level)) for own, name, level in rows if own == key), None)

    def is_guessed(self, word: Word) -> bool:
        """Whether a name is in no list, so that its pronunciation comes from a guess."""
        return (
            word.is_capitalized
            and len(word.spoken) > 2
            and word.spoken.isalpha()
            and not self._pronouncer.is_listed(word.spoken)
            and (
                analyse(word.spoken.capitalize()).is_guessed
                or [s.phones for s in word.citation]
                != [s.phones for s in read_literally(word.spoken)]
            )
        )

    def trace(self, spoken: str) -> list[str]:
        """One line for each rule that shapes the pronunciation of a spoken word."""
        return [
            f"{step.letters or '-'} -> {' '.join(step.phones) or '-'}: {step.rule} ({step.source})"
            for step in self._pronouncer.trace(lower(spoken), spoken[:1].isupper())
        ]

    def trace_choices(self, text: str) -> list[str]:
        """For each choice that the normaliser makes, the best candidates and their evidence."""
        lines: list[str] = []

        def score(context: Context, candidates: Sequence[Candidate]) -> list[float]:
            lines.extend(explain(context, candidates))
            return scores(context, candidates)

        for tokens in sentences(text, Skipped(), score=score):
            normalise(tokens, self._pronouncer.overrides, score=score)
        return lines

    def material(self, name: str, count: int | None = None, seed: int = 0) -> list[Item]:
        """The items of a set made for listening tests, or the first `count` of them."""
        return material(name, count, seed)

    def _words(self, tokens: Sequence[Token], skipped: Skipped) -> list[WordDraft]:
        spoken: list[SpokenWord] = []
        citations = []
        for word in normalise(tokens, self._pronouncer.overrides, skipped):
            is_name = _is_name(word, is_first=not spoken)
            if citation := word.syllables or self._pronouncer.pronounce(word.text, is_name):
                spoken.append(word)
                citations.append(_weakened(citation) if word.is_weak else citation)
            else:
                skipped.add(word.text)

        words: list[WordDraft] = []
        for word, citation, part_of_speech in zip(spoken, citations, tag(spoken), strict=True):
            draft = WordDraft(
                word.text,
                word.span,
                citation,
                citation,
                part_of_speech,
                is_content(part_of_speech),
                word.is_capitalized,
                word.prepunctuation,
                word.punctuation,
                durations=word.durations,
            )
            if words and words[-1].span == word.span:  # no marks inside one written token
                words[-1].punctuation = draft.prepunctuation = ""
            words.append(draft)
        for word, draft in zip(spoken, words, strict=True):
            if word.is_cut_off:
                draft.punctuation = "…" + draft.punctuation
        return words


def _is_name(word: SpokenWord, is_first: bool) -> bool:
    """A capital at the start of a sentence does not make an ordinary word a name."""
    if not word.is_capitalized or word.is_spelt:
        return False
    if not is_first and not word.prepunctuation:
        return True
    analysis = analyse(word.text.capitalize())
    return analysis.is_guessed or analysis.classes == (PartOfSpeech.PROPN,)


def _weakened(syllables: tuple[Syllable, ...]) -> tuple[Syllable, ...]:
    return tuple(replace(each, stress=min(each.stress, Stress.SECONDARY)) for each in syllables)


def _utterance(words: Sequence[WordDraft]) -> Utterance:
    start = 0
    for stop, word in enumerate(words, 1):
        if word.pause:
            connect(words[start:stop])
            start = stop
    return Utterance(intone(words))
