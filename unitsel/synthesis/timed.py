"""Renders phones whose durations and pitch are given, as in a .pho file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from unitsel.errors import TextError
from unitsel.formats.labels.pho import parse_pho
from unitsel.formats.labels.segments import Segment, contour, respell
from unitsel.phones import SILENCE, PhoneSet
from unitsel.renderers.protocol import Melody, Renderer, Request
from unitsel.runtime.arrays import Floats
from unitsel.runtime.textfile import LINE_END
from unitsel.selection.targets.description import Describer
from unitsel.selection.targets.features import COLUMNS, Tier
from unitsel.selection.targets.target import Target
from unitsel.synthesis.speech import PhoneMark, Speech, SyllableMark, WordMark
from unitsel.utterance import Pause, Phrase, Syllable, Utterance, Word

SOURCE = "pho"  # stands for the file's name in errors
LONGEST_RUN = 2000  # phones without a silence
_SHORTEST_PHONE = 0.0005  # seconds; a shorter one is left out
# A .pho file tells nothing of syllables and words. This value matches no unit, so it favours none.
_UNKNOWN = 254
_UNKNOWN_COLUMNS = [
    number
    for number, column in enumerate(COLUMNS)
    if column.feature.tier != Tier.SEGMENT or column.name == "position_in_syllable"
]


def render_pho(
    pho_text: str,
    renderer: Renderer,
    describer: Describer,
    phone_set: PhoneSet,
    visemes: Mapping[str, int],
    rate: float,
    pitch: float,
    explain: bool,
) -> Speech:
    """Each run of phones between silences is one word of the marks, spanning its lines."""
    written = [
        replace(segment, start=segment.start / rate, end=segment.end / rate)
        for segment in parse_pho(pho_text, SOURCE)
    ]
    segments = respell(written, phone_set, SOURCE)
    runs = _runs(segments)
    times, hertz = contour(segments)
    symbols = {segment.line: segment.symbol for segment in written}
    offsets = [0, *(match.end() for match in LINE_END.finditer(pho_text)), len(pho_text)]
    sample_rate = renderer.sample_rate
    speech = Speech(np.zeros(max(1, round(written[-1].end * sample_rate)), np.float32), sample_rate)
    for run in runs:
        edges = np.array([*(segment.start for segment in run), run[-1].end])
        ones = np.ones(len(run) + 2)
        request = Request(
            _target(run, describer),
            *(ones, pitch * ones, ones, "diphone"),
            explain=explain,
            durations=np.pad(np.diff(edges), 1),
            melody=_melody(edges, times, hertz) if len(times) else None,
        )
        sound = renderer.render(request)
        # Boundaries fall on pitch marks, so share their small errors out evenly.
        origin = round(float(np.mean(edges * sample_rate - sound.boundaries[1:-1])))
        _add(speech.samples, sound.samples, origin)
        for unit in sound.units:
            start, end = (
                min(max(time + origin / sample_rate, 0.0), speech.duration)
                for time in (unit.start, unit.end)
            )
            speech.units.append(replace(unit, start=start, end=end))
        earliest = speech.words[-1].end if speech.words else 0.0
        heard = ((origin + sound.boundaries[1:-1]) / sample_rate).clip(earliest, speech.duration)
        span = offsets[run[0].line - 1], offsets[run[-1].line]
        speech.words.append(_mark(run, heard.tolist(), symbols, span, offsets, visemes))
    speech.samples.clip(-1, 1, out=speech.samples)
    return speech


def _runs(segments: Sequence[Segment]) -> list[list[Segment]]:
    heard = (s for s in segments if s.end - s.start >= _SHORTEST_PHONE)
    runs = [list(run) for quiet, run in groupby(heard, lambda s: s.symbol == SILENCE) if not quiet]
    for run in runs:
        if len(run) > LONGEST_RUN:
            line = run[LONGEST_RUN].line
            raise TextError(f"{SOURCE}:{line}: over {LONGEST_RUN} phones without a silence")
    return runs


def _target(run: Sequence[Segment], describer: Describer) -> Target:
    syllables = (Syllable(tuple(segment.symbol for segment in run)),)
    word = Word("", (0, 0), syllables, syllables, pause=Pause.HEAVY)
    target = describer.describe([Utterance((Phrase((word,)),))])
    target.features[:, _UNKNOWN_COLUMNS] = _UNKNOWN
    return target


def _melody(edges: Floats, times: Floats, hertz: Floats) -> Melody:
    """Places are not linear in time, so every boundary gets a point too."""
    first, end = times.searchsorted(edges[[0, -1]])
    moments = np.union1d(edges, np.r_[times[first:end], times[first:end] - 1e-6].clip(edges[0]))
    places = np.interp(moments, edges, np.arange(1, len(edges) + 1))
    return Melody(places, np.interp(moments, times, hertz))


def _add(whole: Floats, part: Floats, origin: int) -> None:
    """What sticks out of the file is cut off, with a fade against clicks."""
    first, end = max(0, -origin), min(len(part), len(whole) - origin)
    kept = part[first : max(first, end)].copy()
    fade = np.linspace(0, 1, min(48, len(kept)), dtype=np.float32)
    if first:
        kept[: len(fade)] *= fade
    if end < len(part):
        kept[len(kept) - len(fade) :] *= fade[::-1]
    whole[origin + first : origin + first + len(kept)] += kept


def _mark(
    run: Sequence[Segment],
    times: Sequence[float],
    symbols: dict[int, str],
    span: tuple[int, int],
    offsets: Sequence[int],
    visemes: Mapping[str, int],
) -> WordMark:
    """One phone mark for each line, in the file's own spelling."""
    phones: dict[int, PhoneMark] = {}
    for segment, start, end in zip(run, times, times[1:], strict=False):
        line, viseme = segment.line, visemes.get(segment.symbol, 0)
        mark = PhoneMark(symbols[line], start, end, viseme, offsets[line - 1], offsets[line])
        phones.setdefault(line, mark).end = end
    text = " ".join(phone.symbol for phone in phones.values())
    syllable = SyllableMark(text, *span, times[0], times[-1], list(phones.values()))
    return WordMark(text, *span, times[0], times[-1], [syllable], text)
