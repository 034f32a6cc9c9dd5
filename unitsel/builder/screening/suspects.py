"""Finds the words that were not said as written, and speech that was not written at all."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from unitsel.builder.alignment.agreement import CONTRAST, DISAGREEMENT, UNWRITTEN, is_wrong
from unitsel.voice.recordings import Recording

MISHEARD = "misheard "  # and a segment: the key of a measure, for a word that the recogniser faults
_LEAST_MISFIT = 3.5  # nats a frame; below it a word is trusted, however even the corpus is
_SPREADS = 4.5
_LIMITS = (0.14, 0.45)  # of the contrast between right and wrong phones: no corpus moves it further
_UNWRITTEN_SPREADS = 6.0  # from the median to the upper quartile
_UNWRITTEN_LIMITS = (4.0, 12.0)  # frames
_CONTRASTS = (20.0, 45.0)  # nats; between them the upper of those limits falls to the lower
_GRAVE = 1.8  # times the limit: another word, and not just another way to say this one
_SHORT_WORD = 2.0  # phones; a mean over so few is half believed
_WRONG_TEXT_SHARE = 0.4  # with so much of it misread, the rest of a text fits only by chance
_UNWRITTEN = "(speech that is not in the text)"


class Stretch(NamedTuple):
    """A word or a silence of a recording."""

    text: str
    segments: range
    misfit: float


class Suspect(NamedTuple):
    recording: int
    stretches: list[Stretch]
    is_grave: bool
    is_all_wrong: bool

    def ruled_out(self, recording: Recording) -> list[int]:
        if self.is_all_wrong:
            return list(range(len(recording.misfit)))
        return [segment for stretch in self.stretches for segment in stretch.segments]


def screen(
    recordings: Sequence[Recording], sample_rate: int, *, borrowed: bool = False
) -> list[Suspect]:
    """The speaker's recordings that do not say their text, or not all of it, or more; worst first.

    Those that do not say it at all have no part in setting the limits for the others. The
    `borrowed` ones were aligned with another model, and so are screened apart.
    """
    stretches = {
        number: list(_stretches(recording, sample_rate))
        for number, recording in enumerate(recordings)
        if recording.is_borrowed == borrowed and not recording.is_replaced
    }
    if not stretches:
        return []
    are_wrong = [is_wrong(recording.measures.get(DISAGREEMENT)) for recording in recordings]
    trusted = [n for n in stretches if not are_wrong[n]] or list(stretches)
    limit = _misfit_limit([recordings[n] for n in trusted], [stretches[n] for n in trusted])
    most = _unwritten_limit([recordings[n] for n in trusted])
    suspects = []
    for number, own in stretches.items():
        recording = recordings[number]
        wrong = [stretch for stretch in own if stretch.misfit > limit]
        share = sum(len(stretch.segments) for stretch in wrong) / len(recording.misfit)
        is_judged = DISAGREEMENT in recording.measures
        is_all_wrong = are_wrong[number] or (
            share > _WRONG_TEXT_SHARE and (len(wrong) > 2 or not is_judged)
        )
        is_grave = is_all_wrong or any(stretch.misfit > _GRAVE * limit for stretch in wrong)
        # The words on both sides of unwritten speech have taken some of it in.
        swollen = {
            at + i for at, size in _unwritten(recording).items() if size > most for i in (0, 1)
        }
        keys = (key for key in recording.measures if key.startswith(MISHEARD))
        swollen |= {int(key.removeprefix(MISHEARD)) for key in keys}
        wrong = [s for s in own if s.misfit > limit or not swollen.isdisjoint(s.segments)]
        if (wrong or is_all_wrong) and not recording.is_labelled:
            suspects.append(Suspect(number, wrong or own, is_grave or bool(swollen), is_all_wrong))
    return sorted(suspects, key=lambda s: -sum(w.misfit * len(w.segments) for w in s.stretches))


def mark_misheard(recording: Recording, offsets: Sequence[int]) -> None:
    segment = 1
    for word in (word for utterance in recording.utterances for word in utterance.words):
        if word.span[0] in offsets:
            recording.measures[f"{MISHEARD}{segment}"] = 1
        segment += word.segment_count


def _misfit_limit(recordings: Sequence[Recording], stretches: Sequence[list[Stretch]]) -> float:
    misfits = [s.misfit for own in stretches for s in own if s.text != _UNWRITTEN]
    middle, high = np.percentile(misfits, [50, 84])
    limit = middle + _SPREADS * (high - middle)
    if contrasts := [r.measures[CONTRAST] for r in recordings if CONTRAST in r.measures]:
        limit = np.clip(limit, *np.multiply(_LIMITS, np.median(contrasts)))
    return max(_LEAST_MISFIT, float(limit))


def _unwritten_limit(recordings: Sequence[Recording]) -> float:
    """Rows that lack a word raise the quartile, but not the cap: that rests on the contrast."""
    sizes = [max(_unwritten(recording).values(), default=0) for recording in recordings]
    middle, high = np.percentile(sizes, [50, 75])
    contrast = np.median([recording.measures.get(CONTRAST, 0) for recording in recordings])
    cap = np.interp(contrast, _CONTRASTS, _UNWRITTEN_LIMITS[::-1])
    return float(np.clip(middle + _UNWRITTEN_SPREADS * (high - middle), _UNWRITTEN_LIMITS[0], cap))


def _unwritten(recording: Recording) -> dict[int, float]:
    places = {k: v for k, v in recording.measures.items() if k.startswith(UNWRITTEN)}
    return {int(key.removeprefix(UNWRITTEN)): size for key, size in places.items()}


def _stretches(recording: Recording, sample_rate: int) -> Iterator[Stretch]:
    def silence(segment: int) -> Stretch:
        seconds = (recording.boundaries[segment + 1] - recording.boundaries[segment]) / sample_rate
        return Stretch(
            _UNWRITTEN,
            range(segment, segment + 1),
            recording.misfit[segment] * min(1.0, seconds / 0.3),
        )

    yield silence(0)
    first = 1
    for utterance in recording.utterances:
        for word in utterance.words:
            end = first + len(word.phones)
            yield Stretch(
                word.spoken,
                range(first, end),
                sum(recording.misfit[first:end]) / (end - first + _SHORT_WORD),
            )
            if word.pause:
                yield silence(end)
            first += word.segment_count
