"""Takes recordings in: analyses, labels and equalises them, and appends them to the audio."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from unitsel.builder.alignment.acoustic_model import AcousticModel
from unitsel.builder.alignment.agreement import DISAGREEMENT, SHIFT, is_wrong
from unitsel.builder.alignment.labelling import Clip, label_clips, measure_colours, transcribe
from unitsel.builder.audio.analysis import (
    CHECKSUM,
    MEASURES,
    analyse_file,
    file_checksum,
    load_analysis,
    load_arrays,
)
from unitsel.builder.audio.equalisation import average_spectra, corrections, equalise
from unitsel.builder.audio.signals import AudioWriter, Signals
from unitsel.builder.corpus import Take
from unitsel.builder.screening.suspects import mark_misheard
from unitsel.builder.screening.wrong_rows import find_shift
from unitsel.dsp.frames import pack_frames
from unitsel.dsp.spectrum import MEL_BANDS, cepstra, energy, mel_spectrum
from unitsel.errors import CorpusError
from unitsel.formats.labels.files import read_labels
from unitsel.language import FrontEnd
from unitsel.runtime.arrays import Floats, Integers, from_pcm16, to_pcm16
from unitsel.runtime.parallel import map_parallel
from unitsel.voice.recordings import Recording


@dataclass
class _Source:
    """An analysed take, and the filter that it is to get."""

    path: Path
    measures: dict[str, float]
    gains: Floats = field(default_factory=lambda: np.zeros(MEL_BANDS))

    def load_mel(self) -> Floats:
        [mel] = load_arrays(self.path, "mel")
        return mel + self.gains.astype(np.float32)

    def finish(self, sample_rate: int) -> tuple[Integers, Signals]:
        analysis = load_analysis(self.path)
        samples = equalise(from_pcm16(analysis.samples), sample_rate, self.gains)
        mel = mel_spectrum(samples, sample_rate)
        frames = pack_frames(cepstra(mel)[:, 1:], energy(mel), analysis.f0)
        return to_pcm16(samples), Signals(analysis.marks, analysis.voiced, frames)


@dataclass
class RecordingImporter:
    front_end: FrontEnd
    sample_rate: int
    work: Path
    show_progress: bool
    skipped: dict[str, str] = field(default_factory=dict)
    varies: bool = True
    _sources: dict[str, _Source] = field(default_factory=dict)
    _misread: dict[str, Sequence[int]] = field(default_factory=dict)

    def analyse(self, takes: Sequence[Take]) -> list[Clip]:
        rows = [(take.audio.absolute(), self.sample_rate, self.work.absolute()) for take in takes]
        clips = []
        for take, result in zip(
            takes, map_parallel(_try_analysis, rows, "Analysing", self.show_progress), strict=True
        ):
            try:
                if isinstance(result, CorpusError):
                    raise result
                clips.append(self._clip(take, result))
            except CorpusError as error:
                self.skipped[take.name] = str(error)
        self._require(clips)
        return clips

    def equalise(
        self, clips: Sequence[Clip], aligner: AcousticModel, spectra: Floats | None = None
    ) -> tuple[Floats, bool]:
        """Plan the filter that gives each clip the phone `spectra`, by default their own average.

        Returns the spectra, and whether many clips change colour.
        """
        colours = measure_colours(clips, aligner, self.front_end.phone_set, self.show_progress)
        spectra = average_spectra(colours) if spectra is None else spectra
        gains = corrections(colours, spectra)
        for clip, own in zip(clips, gains, strict=True):
            self._sources[clip.name].gains = own
        return spectra, bool(np.mean(np.ptp(gains, axis=1) > 0.01) > 0.2)

    def store(
        self, clips: Sequence[Clip], aligner: AcousticModel, writer: AudioWriter
    ) -> list[Recording]:
        recordings = []
        labelled = label_clips(clips, aligner, self.front_end, self.sample_rate, self.show_progress)
        for row, (clip, result) in enumerate(zip(clips, labelled, strict=True)):
            if isinstance(result, str):
                self.skipped[clip.name] = result
            else:
                if is_wrong(result.measures.get(DISAGREEMENT)):
                    result.measures[SHIFT] = find_shift(clips, row, aligner)
                mark_misheard(result, self._misread[clip.name])
                recordings.append(result)
        self._require(recordings)
        sources = [self._sources[recording.name] for recording in recordings]
        rows = [(source, self.sample_rate) for source in sources]
        finished = map_parallel(_Source.finish, rows, "Storing", self.show_progress)
        for recording, source, sound in zip(recordings, sources, finished, strict=True):
            recording.start, recording.measures = (
                writer.append(*sound),
                source.measures | recording.measures,
            )
        return recordings

    def _clip(self, take: Take, path: Path) -> Clip:
        analysis = load_analysis(path)
        source = _Source(
            path, dict(zip(MEASURES, analysis.measures.round(5).tolist(), strict=True))
        )
        source.measures[CHECKSUM] = file_checksum(take.audio)
        self._misread[take.name] = take.misread
        count, labels = len(analysis.samples), None
        if take.labels:
            labels = read_labels(
                take.labels, int(source.measures["sample_rate"]), count / self.sample_rate
            )
        self._sources[take.name] = source
        transcript = transcribe(take.text, self.front_end, self.varies)
        return Clip(take.name, take.text, transcript, count, source.load_mel, labels)

    def _require(self, survivors: Sequence[object]) -> None:
        if not survivors:
            name, reason = next(iter(self.skipped.items()))
            raise CorpusError(f"no recording can be used; the first, {name}: {reason}")


def _try_analysis(audio: Path, sample_rate: int, work: Path) -> Path | CorpusError:
    try:
        return analyse_file(audio, sample_rate, work)
    except CorpusError as error:
        return error
