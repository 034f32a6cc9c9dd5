"""Close copy: speech with the timing and the melody of a recording."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from unitsel.api import Voice
from unitsel.builder.alignment.adaptation import align_text
from unitsel.builder.corpus.companions import Companions, holds_text
from unitsel.dsp.coupling import Source
from unitsel.dsp.frames import frame_f0
from unitsel.dsp.source import analyse_source
from unitsel.errors import CorpusError, UnitselError
from unitsel.formats.labels.files import format_labels
from unitsel.formats.labels.pho import HERTZ_RANGE, LONGEST_SECONDS, format_pho
from unitsel.formats.labels.segments import Segment, contour, respell, with_contour
from unitsel.language import load_front_end
from unitsel.phones import SILENCE, PhoneSet
from unitsel.phonetics.resynthesis import resynthesize
from unitsel.phonetics.takes import labels_for, read_recording, with_pitch_of
from unitsel.phonetics.warping import LIMITS, Warp, apply_warp, steps_between
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import PathLike, new_folder, write_text
from unitsel.runtime.textfile import read_text
from unitsel.synthesis.speech import Speech
from unitsel.tables.cells import format_table
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
from unitsel.voice.manifest import Manifest, read_manifest
from unitsel.voice.store import StoredVoice

_PERCENTILES = (10, 50, 90)
_POINTS = {1: (50,), 2: (33, 66)}  # percent of a phone
# With no preference for units near the wanted prosody, every variant gets the same units.
_SAME_UNITS = {"prosody_targets": {"duration": 0, "pitch": 0}}


class _Original:
    """A recording with its labels as they were read."""

    def __init__(self, speech: Speech, segments: Sequence[Segment], name: Path) -> None:
        self.speech, self.name = speech, name
        self.segments = with_pitch_of(segments, speech.samples, speech.sample_rate)

    @cached_property
    def source(self) -> Source:
        return analyse_source(self.speech.samples, self.speech.sample_rate)


@dataclass(frozen=True)
class CloseCopy:
    """The phones, durations and melody of a recording. Get one from `CloseCopy.of`."""

    _original: _Original
    _segments: Sequence[Segment]
    _phone_set: PhoneSet

    @classmethod
    def of(
        cls,
        recording: PathLike,
        *,
        labels: PathLike | None = None,
        text: str | None = None,
        aligner: PathLike | None = None,
        lexicon: PathLike | None = None,
    ) -> "CloseCopy":
        """With neither `labels` nor `text`, a label or .txt file beside the recording is used.

        Text is aligned with the model of the voice `aligner`, by default the bundled one, which
        also stands in for a formant voice. The text and the labels are in that voice's language.
        """
        if labels is not None and text is not None:
            raise UnitselError("give labels or text, not both")
        path = Path(recording)
        samples, rate = read_recording(path)
        file = path if text is not None else Path(labels or _beside(path))
        if text is None and holds_text(file):
            text = read_text(file)
        front_end = load_front_end(
            _manifest(aligner).language, None if lexicon is None else Path(lexicon)
        )
        if text is None:
            segments = labels_for(file, rate, len(samples) / rate)
        else:
            try:
                segments = align_text(samples, rate, text, _aligner(aligner), front_end)
            except CorpusError as error:
                raise CorpusError(f"{path}: {error}") from error
        if all(segment.symbol == SILENCE for segment in segments):
            raise CorpusError(f"{file} labels nothing but silence")
        original = _Original(Speech(samples, rate), segments, file)
        return cls(original, original.segments, front_end.phone_set)

    def transferred(self, voice: PathLike | None = None, *, by: str = "ratio") -> "CloseCopy":
        """Move the melody to a voice's median pitch; `by="range"` also gives it that spread."""
        if by not in ("ratio", "range"):
            raise UnitselError(f"unknown transfer {by!r}: choose ratio or range")
        times, hertz = contour(self._segments)
        wanted = _pitch_levels(voice)
        if not len(hertz) or wanted is None:
            return self
        low, middle, high = np.percentile(np.log(hertz), _PERCENTILES)
        new_low, new_middle, new_high = wanted
        scale = min((new_high - new_low) / (high - low + 1e-9), 4) if by == "range" else 1
        hertz = np.exp(new_middle + scale * (np.log(hertz) - middle)).clip(*HERTZ_RANGE)
        return replace(self, _segments=with_contour(self._segments, times, hertz))

    def stylised(self, points: int) -> "CloseCopy":
        """With one pitch point in the middle of each voiced phone, or two at its thirds."""
        if points not in _POINTS:
            raise UnitselError(f"a phone may get 1 or 2 pitch points, not {points!r}")
        melody = contour(self._segments)

        def point(segment: Segment, percent: int) -> tuple[float, float]:
            time = segment.start + (segment.end - segment.start) * percent / 100
            return percent, float(np.interp(time, *melody))

        segments = [
            replace(own, pitch=tuple(point(own, at) for at in _POINTS[points] if own.pitch))
            for own in self._segments
        ]
        return replace(self, _segments=segments)

    def warped(self, warp: Warp) -> "CloseCopy":
        segments = apply_warp(self._segments, warp, self._phone_set)
        if segments[-1].end > LONGEST_SECONDS:
            raise UnitselError(f"the copy would last more than {LONGEST_SECONDS} s")
        return replace(self, _segments=segments)

    def pho(self, sampa: int | None = None) -> str:
        """The text of a .pho file, with all the language's phones or its set of `sampa`."""
        return format_pho(respell(self._segments, self._phone_set, self._original.name, sampa))

    def textgrid(self) -> str:
        """The text of a TextGrid with the copy's own times."""
        return format_labels(self._segments, Path("copy.TextGrid"), 0)

    def render(self, voice: Voice | None) -> Speech:
        """Speak with a voice. With None, the recording itself is changed, in any language."""
        if voice is not None:
            return voice.synthesize_pho(self.pho())
        original, rate = self._original, self._original.speech.sample_rate
        return Speech(resynthesize(original.source, rate, original.segments, self._segments), rate)

    def plot(self, speech: Speech, path: PathLike) -> None:
        """Draw the original above `speech`, its copy, as .png, .svg or .pdf."""
        from unitsel.phonetics.plot import plot_copy

        original = self._original
        plot_copy(original.speech, original.segments, speech, self._segments, Path(path))

    def continuum(
        self,
        first: Warp,
        last: Warp,
        steps: int,
        folder: PathLike,
        *,
        voice: PathLike | None = DEFAULT_VOICE,
        sampa: int | None = None,
    ) -> None:
        """Write 01.wav, 02.wav… and steps.csv. `voice=None` changes the recording itself."""
        warps = steps_between(first, last, steps)
        if first == last:
            raise UnitselError("the two ends of the continuum are the same")
        speaker = None if voice is None else Voice.load(voice, settings=_SAME_UNITS)
        rows: list[Sequence[object]] = [["file", "step", *LIMITS, "word", "syllable", "seconds"]]
        with new_folder(folder) as draft:
            for step, warp in enumerate(warps, 1):
                copy, file = self.warped(warp), draft / f"{step:02}.wav"
                speech = copy.render(speaker)
                speech.save(file)
                write_text(file.with_suffix(".TextGrid"), copy.textgrid())
                if speaker:
                    write_text(file.with_suffix(".pho"), copy.pho(sampa))
                values = [getattr(warp, name) for name in (*LIMITS, "word", "syllable")]
                rows.append([file.name, step, *values, round(speech.duration, 4)])
            write_text(draft / "steps.csv", format_table(rows))


def _locate(voice: PathLike | None) -> Path:
    return locate_voice(DEFAULT_VOICE if voice is None else voice)


def _manifest(voice: PathLike | None) -> Manifest:
    return read_manifest(_locate(voice), needs_recordings=False)


def _aligner(voice: PathLike | None) -> StoredVoice:
    manifest = _manifest(voice)
    borrows = not manifest.audio and manifest.language == _manifest(None).language
    return StoredVoice.open(_locate(None if borrows else voice))


def _pitch_levels(voice: PathLike | None) -> Floats | None:
    """A voice's low, middle and high log pitch; none if it only whispers."""
    folder = _locate(voice)
    if _manifest(voice).audio:
        f0 = frame_f0(StoredVoice.open(folder).index.frames)
    else:
        register = Voice.load(folder)._engine.renderer.register
        f0 = np.geomspace(register.floor, register.top)
    return np.percentile(np.log(f0[f0 > 0]), _PERCENTILES) if f0.any() else None


def _beside(recording: Path) -> Path:
    companions = Companions.beside(recording)
    if file := companions.labels(recording) or companions.text(recording):
        return file
    raise CorpusError(f"{recording} has no label or .txt file beside it: give labels or text")
