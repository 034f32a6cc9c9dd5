"""Renders more takes of the prompts that came out worst, and keeps the clearest of each."""

from pathlib import Path

import click
import numpy as np
import soundfile
from tqdm import tqdm

from benchmarks.recogniser import Recogniser
from unitsel.atomic import replacing
from unitsel.language import load_front_end
from unitsel.voice.recordings import read_recordings
from unitsel.voice.store import StoredVoice
from voices.recipe.kokoro import SAMPLE_RATE, Kokoro
from voices.recipe.render import FOLDER, encode, fingerprint_of, read_settings
from voices.recipe.sentence import render_sentence
from voices.recipe.transcription import transcribe

BATCH = 5  # prompts that share the recogniser's 30 s window
LEAST_GAIN = 0.5  # nats


@click.command(help=__doc__)
@click.argument("corpus", type=FOLDER)
@click.option("--voice", type=FOLDER, required=True, help="A voice built from the corpus.")
@click.option("--model", type=FOLDER, required=True, help="Folder of Kokoro's files.")
@click.option("--recogniser", type=FOLDER, required=True, help="Folder of a faster-whisper model.")
@click.option("--count", default=120, show_default=True, help="How many prompts to retake.")
def main(corpus: Path, voice: Path, model: Path, recogniser: Path, count: int) -> None:
    settings, front_end = read_settings(), load_front_end()
    kokoro, judge = Kokoro(model), Recogniser(recogniser)
    sentences = [r for r in read_recordings(StoredVoice.open(voice)) if 20 < len(r.text) < 75]
    worst = sorted(sentences, key=lambda recording: -np.mean(recording.misfit))[:count]

    def render(text: str, changes: dict) -> np.ndarray:
        own = settings | changes
        parts = (transcribe(utterance, own) for utterance in front_end.analyse(text))
        return np.concatenate([render_sentence(kokoro, part, own) for part in parts])

    replaced = 0
    for start in tqdm(range(0, len(worst), BATCH), unit="batch"):
        texts = [recording.text for recording in worst[start : start + BATCH]]
        paths = [corpus / "audio" / f"{r.name}.flac" for r in worst[start : start + BATCH]]
        takes = [[soundfile.read(path, dtype="float32")[0] for path in paths]]
        takes += [[render(text, changes) for text in texts] for changes in settings["retakes"]]
        surprise = np.array([judge.surprise(texts, clips, SAMPLE_RATE) for clips in takes])
        surprise[0] -= LEAST_GAIN
        for place, (path, best) in enumerate(zip(paths, surprise.argmin(axis=0), strict=True)):
            if best:
                replaced += 1
                with replacing(path) as draft:
                    draft.write_bytes(encode(takes[best][place], fingerprint_of(path) or ""))
    click.echo(f"Replaced {replaced} of {len(worst)} takes")


if __name__ == "__main__":
    main()
