"""Fits given phone labels to the front end's words by dynamic time warping."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from unitsel.builder.alignment.transcript import Realisation
from unitsel.errors import CorpusError
from unitsel.formats.labels.segments import GLOTTAL_STOP, Segment
from unitsel.phones import SILENCE, PhoneSet
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel
from unitsel.utterance import Pause, Word

_UNMATCHED_COST = 0.8
_LEAST_AGREEMENT = 0.4  # below this share of equal phones, the labels are of some other text
_MOST_CELLS = 400_000_000


def reconcile(
    labels: Sequence[Segment],
    words: Sequence[Word],
    phone_set: PhoneSet,
    sample_rate: int,
    sample_count: int,
) -> Realisation:
    """The labels decide which phones were said and when; the words decide whose they are.

    A label outside the phone set takes the front end's phone.
    """
    if labels[-1].start * sample_rate > sample_count + 0.1 * sample_rate:
        raise CorpusError("the labels go on past the end of the audio")
    labels = in_phone_set(labels, phone_set)
    sounds = [i for i, label in enumerate(labels) if label.symbol != SILENCE]
    expected = [
        (w, s, phone)
        for w, word in enumerate(words)
        for s, syllable in enumerate(word.syllables)
        for phone in syllable.phones
    ]
    matches = _match(
        [labels[i].symbol for i in sounds], [phone for *_, phone in expected], phone_set
    )

    # The labels of each syllable, by their numbers, with the phone that each stands for.
    owned: list[list[list[tuple[int, str]]]] = [[[] for _ in word.syllables] for word in words]
    latest = 0
    for number, match in zip(sounds, matches, strict=True):
        label = labels[number]
        if match >= 0:
            latest = owner = match
        else:
            leads = label.opens_syllable or (number > 0 and labels[number - 1].symbol == SILENCE)
            is_first = not any(owned[0][0])
            owner = latest = min(latest + (leads and not is_first), len(expected) - 1)
        w, s, phone = expected[owner]
        if label.symbol in phone_set or match >= 0:
            owned[w][s].append((number, label.symbol if label.symbol in phone_set else phone))
    return _lay_out(labels, words, owned, sample_rate, sample_count)


def in_phone_set(labels: Sequence[Segment], phone_set: PhoneSet) -> list[Segment]:
    """Respell labels, split those that stand for two phones, and merge glottal stops forwards."""
    result: list[Segment] = []
    glottal = None
    for label in labels:
        if label.symbol == GLOTTAL_STOP:
            glottal = glottal or label
            continue
        if glottal:
            label = replace(glottal, symbol=label.symbol, end=label.end, stress=label.stress)
            glottal = None
        phones = phone_set.resolve(label.symbol) or (label.symbol,)
        step = (label.end - label.start) / len(phones)
        result.append(replace(label, symbol=phones[0], end=label.start + step))
        for i, phone in enumerate(phones[1:], 1):
            start = label.start + i * step
            result.append(Segment(phone, start, start + step, is_excluded=label.is_excluded))
    return result


def _match(found: Sequence[str], expected: Sequence[str], phone_set: PhoneSet) -> list[int]:
    """For each found phone, the number of the expected one that it stands for, or -1."""
    if len(found) * len(expected) > _MOST_CELLS:
        raise CorpusError("the labelled recording is too long: split it")
    phones = phone_set.phones
    distance = np.full((len(phones) + 1, len(phones)), 0.6)  # the last row is for unknown labels
    distance[:-1] = [
        [
            0.4 * (a != b) + 0.3 * (a.manner != b.manner) + 0.8 * (a.is_vowel != b.is_vowel)
            for b in phones
        ]
        for a in phones
    ]
    rows = np.array([phone_set.numbers.get(symbol, len(phones)) for symbol in found], np.int64)
    columns = np.array([phone_set.numbers[symbol] for symbol in expected], np.int64)
    matches = _warp(rows, columns, distance)
    agreeing = np.sum((matches >= 0) & (rows == columns[matches]))
    if agreeing < _LEAST_AGREEMENT * max(len(found), len(expected)):
        raise CorpusError("the labels do not match the text, or are not in a known phone set")
    return [int(match) for match in matches]


@kernel
def _warp(rows: Integers, columns: Integers, distance: Floats) -> Integers:
    steps = np.zeros((len(rows) + 1, len(columns) + 1), np.uint8)
    total = np.arange(len(columns) + 1) * _UNMATCHED_COST
    for i in range(1, len(rows) + 1):
        diagonal, total[0] = total[0], i * _UNMATCHED_COST
        for j in range(1, len(columns) + 1):
            best = diagonal + distance[rows[i - 1], columns[j - 1]]
            for step, cost in ((1, total[j]), (2, total[j - 1])):
                if cost + _UNMATCHED_COST < best:
                    best, steps[i, j] = cost + _UNMATCHED_COST, step
            diagonal, total[j] = total[j], best
    matches = np.full(len(rows), -1)
    i, j = len(rows), len(columns)
    while i > 0 and j > 0:
        step = steps[i, j]
        if step == 0:
            matches[i - 1] = j - 1
        i, j = i - (step != 2), j - (step != 1)
    return matches


def _lay_out(
    labels: Sequence[Segment],
    words: Sequence[Word],
    owned: list[list[list[tuple[int, str]]]],
    sample_rate: int,
    sample_count: int,
) -> Realisation:
    said = Realisation([], [], [0])
    last = -1  # the latest label that was laid out

    def add_segment(time: float, is_excluded: bool) -> None:
        if is_excluded:
            said.excluded.append(len(said.boundaries))
        said.boundaries.append(
            min(max(round(time * sample_rate), said.boundaries[-1]), sample_count)
        )

    for word, syllables in zip(words, owned, strict=True):
        pronunciation: list[tuple[str, ...]] = []
        for syllable, members in zip(word.syllables, syllables, strict=True):
            if not members:  # nothing of it was said; an empty segment keeps its place
                add_segment(labels[last].end if last >= 0 else 0.0, True)
            for number, _ in members:
                skipped = labels[last + 1 : number]
                is_inside = pronunciation or number != members[0][0]
                has_junk = any(s.is_excluded or s.symbol != SILENCE or is_inside for s in skipped)
                if has_junk:
                    said.excluded.append(len(said.boundaries) - 1)
                add_segment(labels[number].start, labels[number].is_excluded)
                last = number
            pronunciation.append(tuple(phone for _, phone in members) or syllable.phones[:1])
        ends_in_silence = last + 1 < len(labels) and labels[last + 1].symbol == SILENCE
        paused = word.pause == Pause.HEAVY or (ends_in_silence and any(syllables))
        if paused:
            add_segment(
                labels[last].end if last >= 0 else 0.0,
                ends_in_silence and labels[last + 1].is_excluded,
            )
        said.pronunciations.append(tuple(pronunciation))
        said.paused.append(paused)
    said.boundaries.append(sample_count)
    return said
