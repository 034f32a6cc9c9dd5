"""A stored recording's alignment as labels."""

from collections.abc import Collection

from unitsel.formats.labels.segments import Segment
from unitsel.formats.labels.textgrid import Interval, format_textgrid, phone_tier
from unitsel.phones import SILENCE, PhoneSet
from unitsel.utterance import STRESS_MARKS
from unitsel.voice.recordings import Recording


def segments_of(
    recording: Recording, phone_set: PhoneSet, sample_rate: int, excluded: Collection[int]
) -> list[Segment]:
    """One segment for each of the recording's, the empty ones too."""
    rows = [(SILENCE, False, False, "")]
    for utterance in recording.utterances:
        for word in utterance.words:
            for s, syllable in enumerate(word.syllables):
                for p, phone in enumerate(syllable.phones):
                    stress = STRESS_MARKS[syllable.stress] if phone_set[phone].is_vowel else ""
                    rows.append((phone, s == p == 0, p == 0, stress))
            rows += rows[:1] if word.pause else []
    times = [sample / sample_rate for sample in recording.boundaries]
    return [
        Segment(symbol, times[i], times[i + 1], opens_word, opens_syllable, stress, i in excluded)
        for i, (symbol, opens_word, opens_syllable, stress) in enumerate(rows)
    ]


def textgrid_of(recording: Recording, segments: list[Segment]) -> str:
    """The text of a TextGrid with tiers of words, syllables and phones."""
    words: list[Interval] = []
    syllables: list[Interval] = []
    first = 1
    for utterance in recording.utterances:
        for word in utterance.words:
            start = segments[first].start
            for syllable in word.syllables:
                end = first + len(syllable.phones)
                syllables.append((segments[first].start, segments[end - 1].end, syllable.letters))
                first = end
            words.append((start, segments[first - 1].end, word.spoken))
            first += bool(word.pause)
    tiers = {"words": words, "syllables": syllables, "phones": phone_tier(segments)}
    return format_textgrid(tiers, segments[-1].end)
