"""What a recording should say, and what it turned out to say."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from unitsel.builder.alignment.aligner import Alignment, Gap, Graph, Slot, make_graph
from unitsel.language import FrontEnd, Variants, optional_part, rephrase
from unitsel.runtime.arrays import Floats
from unitsel.utterance import Pause, Phrase, Utterance, Word

Pronunciation = tuple[tuple[str, ...], ...]  # the phones of each syllable
_MOST_VARIANTS = 12


@dataclass
class Realisation:
    """The words as said. Segments are laid out as in `Recording`."""

    pronunciations: list[Pronunciation]
    paused: list[bool]  # after each word
    boundaries: list[int]  # samples
    excluded: list[int] = field(default_factory=list)

    def symbols(self, silence: str) -> list[str]:
        symbols = [silence]
        for pronunciation, paused in zip(self.pronunciations, self.paused, strict=True):
            symbols += [phone for syllable in pronunciation for phone in syllable]
            symbols += [silence] if paused else []
        return symbols

    def pause_lengths(self) -> list[int]:
        """Samples of silence after each word."""
        lengths, segment = [], 1
        for pronunciation, paused in zip(self.pronunciations, self.paused, strict=True):
            segment += sum(map(len, pronunciation))
            lengths.append(self.boundaries[segment + 1] - self.boundaries[segment] if paused else 0)
            segment += paused
        return lengths


def pronunciation_of(word: Word) -> Pronunciation:
    return tuple(syllable.phones for syllable in word.syllables)


@dataclass(frozen=True)
class Transcript:
    utterances: list[Utterance]
    variants: list[list[Pronunciation]]  # for each word
    slots: list[Slot]
    graph: Graph

    @classmethod
    def of(
        cls, utterances: Sequence[Utterance], front_end: FrontEnd, varies: bool = True
    ) -> "Transcript":
        variants, slots = [], []
        numbers, varying = front_end.phone_set.numbers, optional_part(front_end, Variants)
        for utterance in utterances:
            words = utterance.words
            # The speaker may pause anywhere or nowhere, which changes how words end.
            run_on = rephrase(front_end, utterance, [Pause.NONE] * len(words)).words
            for word, joined in zip(words, run_on, strict=True):
                alone = tuple(syllable.phones for syllable in word.citation)
                forms = [pronunciation_of(word), pronunciation_of(joined), alone]
                forms += varying.variants(word) if varying and varies else ()
                variants.append(list(dict.fromkeys(forms))[:_MOST_VARIANTS])
                gap = {Pause.NONE: Gap.POSSIBLE, Pause.HEAVY: Gap.CERTAIN}.get(
                    word.pause, Gap.LIKELY
                )
                slots.append(
                    Slot([[numbers[p] for s in form for p in s] for form in variants[-1]], gap)
                )
        return cls(list(utterances), variants, slots, make_graph(slots))

    def realise(self, alignment: Alignment, samples: Floats, sample_count: int) -> Realisation:
        """`samples` are the alignment's boundaries in the audio."""
        is_speech = alignment.phone > 0
        chosen = dict(zip(alignment.word[is_speech], alignment.variant[is_speech], strict=True))
        silences = set(alignment.word[~is_speech])
        times = np.clip(np.round(samples), 0, sample_count).astype(int).tolist()
        times[-1] = sample_count
        count = len(self.variants)
        return Realisation(
            [forms[chosen[word]] for word, forms in enumerate(self.variants)],
            [word in silences or word == count - 1 for word in range(count)],
            ([0] if is_speech[0] else []) + times + ([sample_count] if is_speech[-1] else []),
        )


def as_spoken(
    utterances: Sequence[Utterance],
    pronunciations: Sequence[Pronunciation],
    pauses: Sequence[Pause],
    front_end: FrontEnd,
) -> list[Utterance]:
    """The utterances with each word's phones and following pause as they were recorded."""
    result, first = [], 0
    said = iter(pronunciations)
    for utterance in utterances:
        own = list(pauses[first : first + len(utterance.words)])
        first += len(own)
        if own != [word.pause for word in utterance.words]:
            utterance = rephrase(front_end, utterance, own)
        phrases = (
            Phrase(tuple(_said_as(word, next(said)) for word in phrase.words), phrase.tone)
            for phrase in utterance.phrases
        )
        result.append(Utterance(tuple(phrases)))
    return result


def _said_as(word: Word, pronunciation: Pronunciation) -> Word:
    if pronunciation == pronunciation_of(word):
        return word
    pairs = zip(word.syllables, pronunciation, strict=True)
    return replace(word, syllables=tuple(replace(s, phones=phones) for s, phones in pairs))
