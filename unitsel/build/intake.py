"""Takes recordings in: analyses, labels and equalises them, and appends them to the audio."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from unitsel.arrays import Floats, Integers
from unitsel.build.acoustic_model import AcousticModel
from unitsel.build.analysis import analyse_file, load_analysis
from unitsel.build.corpus import Take
from unitsel.build.labelling import Clip, label_clips, transcribe
from unitsel.build.progress import map_parallel
from unitsel.build.signals import AudioWriter, Signals
from unitsel.dsp.frames import pack_frames
from unitsel.dsp.spectrum import cepstra, energy
from unitsel.errors import CorpusError
from unitsel.formats.label_files import read_labels
from unitsel.language import FrontEnd
from unitsel.voice.recordings import Recording


@dataclass
class Intake:
    front_end: FrontEnd
    sample_rate: int
    work: Path
    show_progress: bool
    skipped: dict[str, str] = field(default_factory=dict)
    _analyses: dict[str, Path] = field(default_factory=dict)

    def analyse(self, takes: Sequence[Take]) -> list[Clip]:
        rows = [(take.audio, self.sample_rate, self.work) for take in takes]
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

    def store(
        self, clips: Sequence[Clip], aligner: AcousticModel, writer: AudioWriter
    ) -> list[Recording]:
        recordings = []
        labelled = label_clips(clips, aligner, self.front_end, self.sample_rate, self.show_progress)
        for clip, result in zip(clips, labelled, strict=True):
            if isinstance(result, str):
                self.skipped[clip.name] = result
            else:
                recordings.append(result)
        self._require(recordings)
        rows = [(self._analyses[recording.name],) for recording in recordings]
        finished = map_parallel(_finish, rows, "Storing", self.show_progress)
        for recording, (samples, signals) in zip(recordings, finished, strict=True):
            recording.start = writer.append(samples, signals)
        return recordings

    def _clip(self, take: Take, path: Path) -> Clip:
        analysis = load_analysis(path)
        count, labels = len(analysis.samples), None
        if take.labels:
            labels = read_labels(take.labels, int(analysis.source_rate), count / self.sample_rate)
        self._analyses[take.name] = path
        transcript = transcribe(take.text, self.front_end)
        return Clip(take.name, take.text, transcript, count, partial(_load_mel, path), labels)

    def _require(self, survivors: Sequence[object]) -> None:
        if not survivors:
            name, reason = next(iter(self.skipped.items()))
            raise CorpusError(f"no recording can be used; the first, {name}: {reason}")


def _try_analysis(audio: Path, sample_rate: int, work: Path) -> Path | CorpusError:
    try:
        return analyse_file(audio, sample_rate, work)
    except CorpusError as error:
        return error


def _load_mel(path: Path) -> Floats:
    with np.load(path) as arrays:
        mel: Floats = arrays["mel"]
    return mel


def _finish(path: Path) -> tuple[Integers, Signals]:
    analysis = load_analysis(path)
    frames = pack_frames(cepstra(analysis.mel)[:, 1:], energy(analysis.mel), analysis.f0)
    return analysis.samples, Signals(analysis.marks, analysis.voiced, frames)
