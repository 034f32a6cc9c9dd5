"""Renders the prompts in the voice of SPEAKER, a settings file. Run it again to resume."""

import hashlib
import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import click
import numpy as np
import soundfile
from tqdm import tqdm

from unitsel.errors import CorpusError, UnitselError
from unitsel.formats.labels.lab import format_lab
from unitsel.formats.labels.segments import Segment
from unitsel.formats.yamlfile import read_mapping
from unitsel.language import load_front_end
from unitsel.runtime.atomic import replacing, write_text
from unitsel.utterance import Utterance
from voices.recipe.adapter import Adapter
from voices.recipe.articulation import articulated
from voices.recipe.kokoro import FRAME_RATE, SAMPLE_RATE, Kokoro, Plan
from voices.recipe.native import read_native
from voices.recipe.planning import MARGIN, devoiced, plan_sentence
from voices.recipe.sentence import render_together
from voices.recipe.styles import style_of
from voices.recipe.timing import Timing, paced
from voices.recipe.transcription import Transcription, transcribe

RECIPE = Path(__file__).parent
SHORTEST_BREATH = 2.5 * FRAME_RATE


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
    prompts: Mapping[str, str], corpus: Path, native: str, speaker: Path, threads: int
) -> None:
    settings, front_end, adapter_file = (
        read_settings(speaker),
        load_front_end(),
        adapter_path(speaker),
    )
    adapter = Adapter.load(adapter_file, front_end.phone_set)
    timing = Timing(front_end, [(each.utterance, each.seconds) for each in read_native(native)])
    kokoro = Kokoro(style_of(settings), threads)
    utterances = {name: list(front_end.analyse(text)) for name, text in prompts.items()}
    paths = {name: corpus / "audio" / f"{name}.flac" for name in prompts}
    sound = [settings, hashlib.sha256(adapter_file.read_bytes()).hexdigest()]
    fingerprints = {name: _digest([sound, repr(utterances[name])]) for name in prompts}
    done = {name for name in prompts if fingerprint_of(paths[name]) == fingerprints[name]}

    def timed(utterance: Utterance) -> tuple[Transcription, np.ndarray]:
        transcription = transcribe(utterance, settings)
        return transcription, paced(
            timing.seconds(utterance)[:-1], utterance, transcription, settings
        )

    def plan(utterance: Utterance) -> tuple[Transcription, Plan]:
        transcription, seconds = timed(utterance)
        planned = plan_sentence(kokoro, transcription, seconds, settings)
        return transcription, devoiced(planned, transcription, front_end.phone_set)

    def write_metadata() -> None:
        rows = (f"{name}|{text}\n" for name, text in prompts.items() if name in done)
        write_text(corpus / "metadata.csv", "".join(rows))

    (corpus / "audio").mkdir(parents=True, exist_ok=True)
    write_metadata()
    for name, own in utterances.items():
        if len(own) == 1 == len(own[0].words):
            write_text(paths[name].with_suffix(".lab"), labels(*timed(own[0])))
    # In order of hash, so that a partial corpus has all kinds of sentence. Lone words come last.
    pending = sorted(prompts.keys() - done, key=lambda n: (" " not in prompts[n], _digest(n)))
    breath: dict[str, list[tuple[Transcription, Plan]]] = {}
    for name in tqdm(pending, unit="prompt", mininterval=5):
        if not utterances[name]:
            raise CorpusError(f"the prompt {prompts[name]!r} has no words")
        breath[name] = [plan(utterance) for utterance in utterances[name]]
        sentences = [sentence for own in breath.values() for sentence in own]
        if sum(len(plan.f0) for _, plan in sentences) < SHORTEST_BREATH and name != pending[-1]:
            continue
        clips = iter(render_together(kokoro, adapter, settings, sentences))
        for said, own in breath.items():
            samples = np.concatenate(
                [articulated(next(clips), *each, front_end.phone_set, settings) for each in own]
            )
            with replacing(paths[said]) as draft:
                draft.write_bytes(encode(samples, fingerprints[said]))
        done.update(breath)
        breath.clear()
        write_metadata()


def labels(transcription: Transcription, seconds: np.ndarray) -> str:
    """Of a lone word. An aligner that learnt from sentences takes a held sound for a misreading."""
    edges = np.cumsum([0, MARGIN, *seconds, MARGIN]).tolist()
    spans = zip(transcription.segments, edges, edges[1:], strict=False)
    return format_lab([Segment(segment.phone, start, end) for segment, start, end in spans])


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


def read_settings(speaker: Path) -> dict[str, Any]:
    return read_mapping(RECIPE / "settings.yaml") | read_mapping(speaker)


def adapter_path(speaker: Path) -> Path:
    return speaker.with_suffix(".safetensors")


FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
speaker_argument = click.argument(
    "speaker", type=click.Path(exists=True, dir_okay=False, path_type=Path)
)
native_option = click.option(
    "--native", metavar="NAME|DIR", required=True, help="A voice with native Polish sounds."
)
threads_option = click.option("--threads", type=click.IntRange(1), default=1, show_default=True)


@click.command(help=__doc__)
@speaker_argument
@click.argument("corpus", type=click.Path(file_okay=False, path_type=Path))
@native_option
@click.option("--prompts", type=FOLDER, default=RECIPE / "prompts", help="Folder of .txt files.")
@threads_option
def main(speaker: Path, corpus: Path, native: str, prompts: Path, threads: int) -> None:
    try:
        render_corpus(read_prompts(prompts), corpus, native, speaker, threads)
    except (UnitselError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
