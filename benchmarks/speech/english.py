"""Builds the voice slt, and scores it beside her own recordings, Festival and Flite."""

import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import click
import numpy as np

import unitsel
from benchmarks.judges.english_recogniser import EnglishRecogniser
from benchmarks.judges.naturalness import NaturalnessPredictor
from benchmarks.judges.recogniser import plain_words, word_error_rate
from benchmarks.material import FOLDER, interval, print_table
from unitsel.builder.draft import VoiceDraft
from unitsel.formats.audio import read_audio
from unitsel.language import load_front_end
from unitsel.runtime.textfile import read_text
from unitsel.voice.store import StoredVoice

Clip = tuple[np.ndarray, int]
# Debian's festival, festvox-us-slt-hts and flite.
RIVALS = {
    "Festival (HTS)": (
        "text2wave",
        "-eval",
        "(voice_cmu_us_slt_arctic_hts)",
        "{text}",
        "-o",
        "{wav}",
    ),
    "Flite": ("flite", "-voice", "slt", "-f", "{text}", "-o", "{wav}"),
}


def read_corpus_rows(corpus: Path) -> dict[str, str]:
    return dict(row.split("|", 1) for row in read_text(corpus / "metadata.csv").splitlines())


def held_out(rows: dict[str, str], count: int = 60) -> dict[str, str]:
    """Rows of the building corpus to tune on, so that the test sentences stay unseen."""
    spread = list(rows.items())[7 :: len(rows) // count]
    return dict([row for row in spread if not any(map(str.isdigit, row[1]))][:count])


def build(corpus: Path, folder: Path, banned: Sequence[str] = ()) -> Path:
    """A voice that is there already is kept. Banned recordings are only aligned."""
    if not (folder / "voice.yaml").exists():
        with tempfile.TemporaryDirectory() as scratch:
            command = [sys.executable, "-c", "from unitsel.cli.main import main; main()", "voice"]
            made, start = Path(scratch, folder.name), time.perf_counter()
            subprocess.run(
                [*command, "build", corpus, "-o", made, "--language=en", "-q"],
                stdout=sys.stderr,
                check=True,
            )
            click.echo(f"Built in {time.perf_counter() - start:.0f} s", err=True)
            if banned:
                draft = VoiceDraft.of(StoredVoice.open(made))
                for number, recording in enumerate(draft.recordings):
                    if recording.name in banned:
                        everything = list(range(len(recording.misfit)))
                        draft.recordings[number] = replace(recording, excluded=everything)
                draft.commit(made, load_front_end("en").phone_set)
            shutil.move(made, folder)
    return folder


class Judge:
    HEADER = ("NISQA-TTS (95% interval)", "WER, % (95% interval)")

    def __init__(self, data: Path) -> None:
        self._predictor, self._recogniser = NaturalnessPredictor(data), EnglishRecogniser()

    def scores(self, texts: Sequence[str], clips: Sequence[Clip]) -> np.ndarray:
        """Rows of naturalness, of the percentage of words wrong, and of the number of words."""
        pairs = zip(texts, clips, strict=True)
        errors = [word_error_rate([(text, self._recogniser.transcribe(*c))]) for text, c in pairs]
        naturalness = [self._predictor.score(*clip) for clip in clips]
        return np.array(
            [naturalness, 100 * np.array(errors), [len(plain_words(t).split()) for t in texts]]
        )

    def cells(self, texts: Sequence[str], clips: Sequence[Clip]) -> list[str]:
        naturalness, errors, words = self.scores(texts, clips)
        return [interval(naturalness, ".2f"), interval(errors, ".1f", words)]


def speak(voice: unitsel.Voice, text: str, **options: str) -> Clip:
    return voice.synthesize(text, **options).samples, voice.sample_rate


def speak_by(command: Sequence[str], text: str) -> Clip:
    with tempfile.TemporaryDirectory() as scratch:
        files = {"text": Path(scratch, "text.txt"), "wav": Path(scratch, "speech.wav")}
        files["text"].write_text(text, "utf-8")
        subprocess.run([part.format(**files) for part in command], check=True)
        return read_audio(files["wav"])


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", type=click.Path(path_type=Path), help="Keep the voice here for reuse.")
def main(data: Path, voice: Path | None) -> None:
    if missing := [command[0] for command in RIVALS.values() if not shutil.which(command[0])]:
        raise click.ClickException(f"{missing[0]} is not installed")
    rows = read_corpus_rows(data / "arctic-slt-test")
    texts, audio = list(rows.values()), data / "arctic-slt-test" / "audio"
    clips = {"Her recordings": [read_audio(audio / f"{name}.flac") for name in rows]}
    with tempfile.TemporaryDirectory() as scratch:
        ours = unitsel.Voice.load(build(data / "arctic-slt", voice or Path(scratch, "slt")))
        clips["unitsel"] = [speak(ours, text) for text in texts]
    clips |= {
        name: list(map(partial(speak_by, command), texts)) for name, command in RIVALS.items()
    }
    judge = Judge(data)
    print_table(
        ["System", *Judge.HEADER], ([name, *judge.cells(texts, clips[name])] for name in clips)
    )


if __name__ == "__main__":
    main()
