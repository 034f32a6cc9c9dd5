"""Builds each real speaker's voice with and without borrowing, and scores both."""

import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import click
import numpy as np
import soundfile

import unitsel
from benchmarks.judges.likeness import Clip, SpeakerEncoder
from benchmarks.judges.naturalness import NaturalnessPredictor
from benchmarks.judges.recogniser import Recogniser, character_error_rate, model_option
from benchmarks.material import FOLDER, print_table
from unitsel.formats.audio import read_audio
from unitsel.renderers.units.explanation import borrowed_share
from unitsel.runtime.textfile import read_text

MINUTES = (1, 3, 10, 26)
CORPORA = ("actor-man", "actor-woman", *(f"artikulate-{minutes}" for minutes in MINUTES))
HELD_OUT = LIKENESS_SENTENCES = 20
Take = tuple[Path, str]


def takes_of(corpus: Path) -> list[Take]:
    audio = {path.stem: path for path in (corpus / "audio").iterdir()}
    rows = (row.split("|", 1) for row in read_text(corpus / "metadata.csv").splitlines())
    return [(audio[name], text) for name, text in rows]


def split(data: Path, name: str) -> tuple[list[Take], list[Take]]:
    """The takes to build from, and those that likeness is judged by.

    A shorter cut of artikulate is a random draw of her takes, and part of every longer one.
    """
    if name.startswith("actor"):
        return takes_of(data / name), takes_of(data / f"{name}-test")
    takes = takes_of(data / "artikulate")
    random.Random(0).shuffle(takes)
    held_out = [take for take in takes if len(take[1].split()) >= 5][:HELD_OUT]
    takes = [take for take in takes if take not in held_out]
    ends = np.cumsum([soundfile.info(audio).duration for audio, _ in takes])
    return sorted(takes[: ends.searchsorted(60 * int(name.split("-")[1]))]), held_out


def write_corpus(takes: Sequence[Take], folder: Path) -> Path:
    (folder / "audio").mkdir(parents=True)
    for audio, _ in takes:
        shutil.copy(audio, folder / "audio")
    rows = "".join(f"{audio.stem}|{text}\n" for audio, text in takes)
    (folder / "metadata.csv").write_text(rows, "utf-8")
    return folder


def build(takes: Sequence[Take], folder: Path, *options: str) -> None:
    """A voice that is there already is kept."""
    if not (folder / "voice.yaml").exists():
        with tempfile.TemporaryDirectory() as scratch:
            command = [sys.executable, "-c", "from unitsel.cli.main import main; main()", "voice"]
            corpus, start = write_corpus(takes, Path(scratch)), time.perf_counter()
            arguments = ["build", corpus, "-o", folder, "-q", *options]
            subprocess.run([*command, *arguments], stdout=sys.stderr, check=True)
            click.echo(f"Built {folder.name} in {time.perf_counter() - start:.0f} s", err=True)


class Judge:
    HEADER = ("CER", "NISQA-TTS", "Likeness", "Own units")

    def __init__(self, data: Path, model: str) -> None:
        self._texts = read_text(data / "text" / "test-sentences.txt").splitlines()
        self._recogniser, self._predictor = Recogniser(model), NaturalnessPredictor(data)
        self._encoder = SpeakerEncoder()

    def cells(self, folder: Path, held_out: Sequence[Take]) -> list[str]:
        voice = unitsel.Voice.load(folder)
        speeches = [voice.synthesize(text, explain=True) for text in self._texts]
        clips: list[Clip] = [(speech.samples, speech.sample_rate) for speech in speeches]
        heard = [self._recogniser.transcribe(*clip) for clip in clips]
        person = self._encoder.embed([read_audio(audio) for audio, _ in held_out])
        units = [unit for speech in speeches for unit in speech.units]
        return [
            f"{character_error_rate(zip(self._texts, heard, strict=True)):.1%}",
            f"{np.mean([self._predictor.score(*clip) for clip in clips]):.2f}",
            f"{person @ self._encoder.embed(clips[:LIKENESS_SENTENCES]):.3f}",
            f"{abs(1 - borrowed_share(units)):.0%}",
        ]


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@model_option
@click.option("--corpus", "corpora", type=click.Choice(CORPORA), multiple=True, default=CORPORA)
@click.option("--voices", type=click.Path(path_type=Path), help="Keep the voices here for reuse.")
def main(data: Path, model: str, corpora: Sequence[str], voices: Path | None) -> None:
    def rows(parent: Path) -> Iterator[list[str]]:
        for name in corpora:
            takes, held_out = split(data, name)
            for kind, options in (("own", ()), ("borrowed", ("--borrow", "auto"))):
                build(takes, folder := parent / f"{name}-{kind}", *options)
                yield [name, kind, *judge.cells(folder, held_out)]

    judge = Judge(data, model)
    with tempfile.TemporaryDirectory() as scratch:
        print_table(["Corpus", "Voice", *Judge.HEADER], rows(voices or Path(scratch)))


if __name__ == "__main__":
    main()
