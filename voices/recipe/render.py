"""Renders the prompts to a corpus folder. Run it again to resume, or after any change."""

import hashlib
import io
import json
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click
import numpy as np
import soundfile
from tqdm import tqdm

from unitsel.atomic import replacing, write_text
from unitsel.errors import CorpusError, UnitselError
from unitsel.formats.yamlfile import read_mapping
from unitsel.language import load_front_end
from voices.recipe.kokoro import SAMPLE_RATE, Kokoro
from voices.recipe.sentence import render_sentence
from voices.recipe.transcription import transcribe

RECIPE = Path(__file__).parent
# The other settings act through the transcription.
SOUND_SETTINGS = ("speakers", "mixtures", "carrier", "voiceless", "melodies")


def read_prompts(folder: Path) -> dict[str, str]:
    """Texts by id. An id is made from the text, so adding a prompt changes no other."""
    prompts: dict[str, str] = {}
    for path in sorted(folder.glob("*.txt")):
        try:
            lines = path.read_text(encoding="utf-8-sig").splitlines()
        except UnicodeDecodeError as error:
            raise CorpusError(f"{path} is not in UTF-8") from error
        for number, line in enumerate(lines, 1):
            text = line.strip()
            if not text or text.startswith("#"):
                continue
            if "|" in text:
                raise CorpusError(f"{path}, line {number}: a prompt cannot contain '|'")
            prompts[f"{path.stem}-{_digest(text)[:8]}"] = text
    if not prompts:
        raise CorpusError(f"{folder} has no prompts")
    return prompts


def render_corpus(
    prompts: Mapping[str, str], corpus: Path, kokoro: Kokoro, settings: Mapping[str, Any]
) -> None:
    front_end = load_front_end()
    sentences = {
        name: [transcribe(utterance, settings) for utterance in front_end.analyse(text)]
        for name, text in prompts.items()
    }
    paths = {name: corpus / "audio" / f"{name}.flac" for name in prompts}
    sound = [settings[key] for key in SOUND_SETTINGS]
    fingerprints = {name: _digest([sound, *map(asdict, sentences[name])]) for name in prompts}
    done = {name for name in prompts if fingerprint_of(paths[name]) == fingerprints[name]}

    def write_metadata() -> None:
        rows = (f"{name}|{text}\n" for name, text in prompts.items() if name in done)
        write_text(corpus / "metadata.csv", "".join(rows))

    (corpus / "audio").mkdir(parents=True, exist_ok=True)
    write_metadata()
    # In order of hash, so that a partial corpus has some of every kind of prompt.
    pending = sorted(prompts.keys() - done, key=_digest)
    for name in tqdm(pending, unit="prompt", mininterval=2):
        if not sentences[name]:
            raise CorpusError(f"the prompt {prompts[name]!r} has no words")
        clips = [render_sentence(kokoro, sentence, settings) for sentence in sentences[name]]
        with replacing(paths[name]) as draft:
            draft.write_bytes(encode(np.concatenate(clips), fingerprints[name]))
        done.add(name)
        write_metadata()


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def fingerprint_of(path: Path) -> str | None:
    try:
        with soundfile.SoundFile(path) as file:
            return file.comment
    except soundfile.LibsndfileError:
        return None


def encode(samples: np.ndarray, fingerprint: str) -> bytes:
    buffer = io.BytesIO()
    with soundfile.SoundFile(buffer, "w", SAMPLE_RATE, 1, "PCM_16", format="FLAC") as file:
        file.comment = fingerprint
        file.write(samples)
    return buffer.getvalue()


def read_settings() -> dict[str, Any]:
    return read_mapping(RECIPE / "settings.yaml")


FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)


@click.command(help=__doc__)
@click.argument("corpus", type=click.Path(file_okay=False, path_type=Path))
@click.option("--model", type=FOLDER, required=True, help="Folder of Kokoro's files.")
@click.option("--prompts", type=FOLDER, default=RECIPE / "prompts", help="Folder of .txt files.")
@click.option("--threads", type=click.IntRange(min=1), default=1, show_default=True)
def main(corpus: Path, model: Path, prompts: Path, threads: int) -> None:
    try:
        render_corpus(read_prompts(prompts), corpus, Kokoro(model, threads), read_settings())
    except (UnitselError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
