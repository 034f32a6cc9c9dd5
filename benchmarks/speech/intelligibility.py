"""How well Whisper understands each voice, and how natural NISQA-TTS finds it."""

import io
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from pathlib import Path

import click
import numpy as np
import soundfile
from tqdm import tqdm

import unitsel
from benchmarks.judges.naturalness import NaturalnessPredictor
from benchmarks.judges.recogniser import (
    SAMPLE_RATE,
    Recogniser,
    character_error_rate,
    model_option,
    standardise,
    word_error_rate,
)
from benchmarks.material import FOLDER
from unitsel.errors import UnitselError
from unitsel.formats.audio import read_audio

Speaker = Callable[[str], tuple[np.ndarray, int]]

ESPEAK_WORDS_PER_MINUTE = 175


def voice_speaker(name: str, rate: float, encoded: str | None = None) -> Speaker:
    voice = unitsel.Voice.load(name)

    def speak(text: str) -> tuple[np.ndarray, int]:
        speech = voice.synthesize(text, rate=rate)
        if not encoded:
            return speech.samples, speech.sample_rate
        with tempfile.TemporaryDirectory() as folder:
            speech.save(path := Path(folder, f"speech.{encoded}"))
            return read_audio(path)

    return speak


def espeak_speaker(rate: float) -> Speaker:
    if not shutil.which("espeak-ng"):
        raise UnitselError("espeak-ng is not installed")
    speed = str(round(ESPEAK_WORDS_PER_MINUTE * rate))
    command = ["espeak-ng", "-v", "pl", "-s", speed, "--stdin", "--stdout"]

    def speak(text: str) -> tuple[np.ndarray, int]:
        wav = subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout
        return soundfile.read(io.BytesIO(wav), dtype="float32")

    return speak


def read_sentences(path: Path) -> list[str]:
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except (OSError, UnicodeDecodeError) as error:
        raise UnitselError(f"cannot read {path}: {error}") from error
    sentences = [line.strip() for line in lines if line.strip()]
    if not sentences:
        raise UnitselError(f"{path} has no sentences")
    return sentences


def mean_dnsmos(clips: Sequence[tuple[np.ndarray, int]]) -> float:
    """A model's prediction of overall quality. It hears noise, but not accent or prosody."""
    from speechmos import dnsmos

    scores = [dnsmos.run(standardise(*clip), SAMPLE_RATE)["ovrl_mos"] for clip in clips]
    return float(np.mean(scores))


def measure(
    speak: Speaker,
    sentences: Sequence[str],
    recogniser: Recogniser,
    predictor: NaturalnessPredictor,
    dnsmos: bool,
    show: bool,
) -> list[str]:
    """The cells of one system's row."""
    speak(sentences[0])  # loading and compilation are not speaking
    start = time.perf_counter()
    clips = [speak(sentence) for sentence in sentences]
    elapsed = time.perf_counter() - start
    seconds = sum(len(samples) / sample_rate for samples, sample_rate in clips)
    heard = [recogniser.transcribe(*clip) for clip in tqdm(clips, leave=False, disable=None)]
    pairs = list(zip(sentences, heard, strict=True))
    if show:
        for pair in pairs:
            click.echo(f"{character_error_rate([pair]):6.1%} {pair[0]}\n{'':6} {pair[1]}", err=True)
    naturalness = np.mean([predictor.score(*clip) for clip in clips])
    cells = [
        f"{character_error_rate(pairs):.1%}",
        f"{word_error_rate(pairs):.1%}",
        f"{naturalness:.2f}",
        f"{seconds / elapsed:.0f}",
    ]
    return [*cells, f"{mean_dnsmos(clips):.2f}"] if dnsmos else cells


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@model_option
@click.option("--voice", "voices", multiple=True, help="A voice's name or folder. Repeatable.")
@click.option("--espeak", is_flag=True, help="Measure espeak-ng too.")
@click.option("--dnsmos", is_flag=True, help="Add DNSMOS, a predicted quality score.")
@click.option("--sentences", type=click.Path(path_type=Path), help="Other sentences, one a line.")
@click.option("--count", type=click.IntRange(min=1), help="Use only the first N sentences.")
@click.option("--rate", type=click.FloatRange(min=0, min_open=True), default=1.0, help="Tempo.")
@click.option("--encoded", type=click.Choice(["mp3", "opus", "m4b"]), help="Through this format.")
@click.option("--show", is_flag=True, help="Print each sentence and what was heard.")
def main(
    data: Path,
    model: str,
    voices: tuple[str, ...],
    espeak: bool,
    dnsmos: bool,
    sentences: Path | None,
    count: int | None,
    rate: float,
    encoded: str | None,
    show: bool,
) -> None:
    if not voices and not espeak:
        raise click.UsageError("give --voice or --espeak")
    try:
        texts = read_sentences(sentences or data / "text" / "test-sentences.txt")[:count]
        speakers = {name: voice_speaker(name, rate, encoded) for name in voices}
        if espeak:
            speakers["espeak-ng"] = espeak_speaker(rate)
        recogniser, predictor = Recogniser(model), NaturalnessPredictor(data)
        rows = [
            [name, *measure(speak, texts, recogniser, predictor, dnsmos, show)]
            for name, speak in speakers.items()
        ]
    except UnitselError as error:
        raise click.ClickException(str(error)) from error
    header = [
        "System",
        f"CER, {len(texts)} sentences",
        "WER",
        "NISQA-TTS",
        "× real time",
        *(["DNSMOS"] if dnsmos else []),
    ]
    for row in [header, ["---"] * len(header), *rows]:
        click.echo(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
