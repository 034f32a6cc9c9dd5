"""Where a voice loses against its speaker: her own held-out sentences, one stage at a time."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

from benchmarks.material import FOLDER, print_table
from benchmarks.speech.english import Judge, build, held_out, read_corpus_rows
from unitsel.formats.audio import read_audio
from unitsel.language import load_front_end
from unitsel.renderers.protocol import Request
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.runtime.arrays import from_pcm16
from unitsel.selection.costs import acoustics
from unitsel.selection.costs.settings import voice_settings
from unitsel.selection.selector import Selection
from unitsel.selection.targets.target import Target
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice

PROSODY = [acoustics.POINT_SIZE - 1, 2 * acoustics.POINT_SIZE - 1, acoustics.DURATION]
UNCORRECTED = {"correction": dict.fromkeys(("duration", "level", "pitch", "question_rise"), 0)}


def stages(
    voice: StoredVoice, renderers: list[Concatenator], first: int, last: int
) -> Iterator[tuple[str, np.ndarray]]:
    """The recording whose outer silences are these phones of the corpus."""
    index, ones = voice.index, np.ones(last - first + 1)
    corpus = Target(index.phones, index.opens, index.features)
    target = Target(*(array.copy() for array in corpus.between(first, last)))
    request = Request(target, ones, ones, ones, "multilevel")
    own = Selection.whole(np.arange(2 * first + 1, 2 * last + 1))
    usual, symbolic, plain = renderers
    yield "With the engine's edges", usual.join(request._replace(recording=0), own).samples
    yield "With its corrections by PSOLA", usual.join(request, own).samples

    true, predictor = (
        voice.array("acoustic_units")[2 * first : 2 * last + 2],
        plain.selector.predictor,
    )
    predicted = predictor.targets(target.features)
    for name, columns in (
        ("spectra, durations and F0", slice(None)),
        ("durations and F0", PROSODY),
    ):
        wanted = predicted.wanted.copy()
        wanted[:, columns] = true[:, columns]
        selection = plain.selector.select(target, acoustics=predicted._replace(wanted=wanted))
        yield f"Selected for her true {name}", plain.join(request, selection).samples
    yield "Selected for predicted ones", usual.render(request).samples
    yield "Selected by symbolic costs", symbolic.render(request).samples


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", type=click.Path(path_type=Path), help="Keep the voice here for reuse.")
def main(data: Path, voice: Path | None) -> None:
    rows = held_out(read_corpus_rows(data / "arctic-slt"))
    with tempfile.TemporaryDirectory() as scratch:
        folder = build(data / "arctic-slt", voice or Path(scratch, "slt"), banned=list(rows))
        stored, clips, texts, first = StoredVoice.open(folder), {}, [], 0
        renderers = [
            Concatenator(stored, load_front_end("en"), voice_settings(folder, changes))
            for changes in ({}, {"acoustic": {"share": 0}}, UNCORRECTED)
        ]
        for recording in read_recordings(stored):
            last = first + len(recording.misfit) - 1
            if recording.name in rows:
                audio = stored.audio[recording.start : recording.start + recording.boundaries[-1]]
                raw = read_audio(data / "arctic-slt" / "audio" / f"{recording.name}.flac")[0]
                sounds = [("Her recordings", raw), ("Cleaned", from_pcm16(audio))]
                for name, samples in [*sounds, *stages(stored, renderers, first, last)]:
                    clips.setdefault(name, []).append((samples, stored.manifest.sample_rate))
                texts.append(recording.text)
            first = last + 1
    judge = Judge(data)
    print_table(
        ["Stage", *Judge.HEADER], ([name, *judge.cells(texts, clips[name])] for name in clips)
    )


if __name__ == "__main__":
    main()
