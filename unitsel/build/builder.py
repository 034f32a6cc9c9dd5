"""Builds a voice from a corpus."""

import shutil
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
from threadpoolctl import threadpool_limits

from unitsel.arrays import Floats
from unitsel.build.analysis import analyse_file, load_analysis
from unitsel.build.corpus import Corpus, Take
from unitsel.build.indexing import make_index
from unitsel.build.labelling import Clip, label_clips, train_aligner, transcribe
from unitsel.build.progress import map_parallel
from unitsel.build.signals import AudioWriter, Signals
from unitsel.dsp.frames import hop_length, pack_frames
from unitsel.dsp.spectrum import cepstra, energy
from unitsel.errors import CorpusError
from unitsel.formats.label_files import read_labels
from unitsel.language import load_front_end
from unitsel.selection.targets import COLUMN_NAMES
from unitsel.voice.audio_store import compress_audio, map_samples
from unitsel.voice.manifest import Manifest
from unitsel.voice.recordings import encode_recordings
from unitsel.voice.store import commit_index


def build_voice(
    corpus: Corpus,
    folder: Path,
    *,
    name: str,
    language: str = "pl",
    compress: bool = False,
    shown: bool = False,
) -> None:
    front_end = load_front_end(language)
    work = folder / "work"
    work.mkdir(parents=True, exist_ok=True)
    sample_rate = min(
        24000,
        Counter(soundfile.info(t.audio).samplerate for t in corpus.takes).most_common(1)[0][0],
    )
    with threadpool_limits(1):
        clips, paths = [], []
        results = map_parallel(
            _analyse, [(t, sample_rate, work) for t in corpus.takes], "Analysing", shown
        )
        for take, result in zip(corpus.takes, results, strict=True):
            if isinstance(result, str):
                corpus.skipped[take.name] = result
                continue
            analysis = load_analysis(result)
            labels = (
                read_labels(
                    take.labels, int(analysis.source_rate), len(analysis.samples) / sample_rate
                )
                if take.labels
                else None
            )
            clips.append(
                Clip(
                    take.name,
                    take.text,
                    transcribe(take.text, front_end),
                    len(analysis.samples),
                    partial(_mel, result),
                    labels,
                )
            )
            paths.append(result)
        model = train_aligner(clips, front_end.phone_set, sample_rate, shown)
        writer = AudioWriter(folder, sample_rate)
        recordings = []
        for clip, path, recording in zip(
            clips, paths, label_clips(clips, model, front_end, sample_rate, shown), strict=True
        ):
            if isinstance(recording, str):
                corpus.skipped[clip.name] = recording
                continue
            a = load_analysis(path)
            frames = pack_frames(cepstra(a.mel)[:, 1:], energy(a.mel), a.f0)
            recording.start = writer.append(a.samples, Signals(a.marks, a.voiced, frames))
            recordings.append(recording)
        index = make_index(
            recordings, writer.finish(), front_end.phone_set, hop_length(sample_rate)
        )
    manifest = Manifest(
        name,
        language,
        sample_rate,
        writer.sample_count,
        [writer.name],
        "",
        [p.symbol for p in front_end.phone_set.phones],
        COLUMN_NAMES,
    )
    if compress:
        audio = map_samples(folder / writer.name, writer.sample_count)
        manifest = replace(
            manifest, audio=compress_audio(audio, sample_rate, folder, Path(writer.name).stem)
        )
    arrays = index._asdict() | {f"aligner_{k}": v for k, v in asdict(model).items()}
    arrays["recording_names"] = np.frombuffer(
        "\n".join(r.name for r in recordings).encode(), np.uint8
    )
    commit_index(folder, manifest, arrays, encode_recordings(recordings))
    shutil.rmtree(work)


def _mel(path: Path) -> Floats:
    with np.load(path) as arrays:
        return arrays["mel"]


def _analyse(take: Take, sample_rate: int, work: Path) -> Path | str:
    try:
        return analyse_file(take.audio, sample_rate, work)
    except CorpusError as error:
        return str(error)
