"""Intelligibility as the character error rate (CER) of a Whisper model."""

import re
import tempfile
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path

import click
import jiwer
import librosa
import numpy as np
from faster_whisper import WhisperModel
from faster_whisper.audio import pad_or_trim
from faster_whisper.tokenizer import Tokenizer

from unitsel.errors import UnitselError
from unitsel.runtime.folders import cache_folder

QUICK_MODEL = "openai/whisper-base"
SAMPLE_RATE = 16_000
PEAK = 0.7
# Whisper sometimes repeats itself without end, which would swamp every other sentence.
LONGEST_HYPOTHESIS = 1.5

model_option = click.option(
    "--model", default=QUICK_MODEL, show_default=True, help="A Whisper model on Hugging Face."
)


def plain_words(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).lower()))


def character_error_rate(pairs: Iterable[tuple[str, str]]) -> float:
    """Edits per reference character, pooled over (reference, hypothesis) pairs."""
    return float(jiwer.cer(*_comparable(pairs)))


def word_error_rate(pairs: Iterable[tuple[str, str]]) -> float:
    return float(jiwer.wer(*_comparable(pairs)))


def _comparable(pairs: Iterable[tuple[str, str]]) -> tuple[list[str], list[str]]:
    references, hypotheses = [], []
    for reference, hypothesis in pairs:
        references.append(plain_words(reference))
        hypotheses.append(plain_words(hypothesis)[: int(LONGEST_HYPOTHESIS * len(references[-1]))])
    return references, hypotheses


def standardise(samples: np.ndarray, sample_rate: int, peak: float = PEAK) -> np.ndarray:
    """Mono audio at the rate and level that the measure prescribes."""
    audio = librosa.resample(samples.astype(np.float32), orig_sr=sample_rate, target_sr=SAMPLE_RATE)
    return audio * (peak / max(float(np.abs(audio).max(initial=0)), 1e-9))


def converted(name: str) -> Path:
    """A Whisper model from Hugging Face in faster-whisper's format, converted on first use."""
    folder = cache_folder() / "recognisers" / name.replace("/", "--")
    if not folder.is_dir():
        from ctranslate2.converters import TransformersConverter

        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            converter = TransformersConverter(
                name, copy_files=["tokenizer.json", "preprocessor_config.json"]
            )
            try:
                Path(converter.convert(f"{scratch}/model", quantization="int8")).rename(folder)
            except OSError as error:
                raise UnitselError(f"cannot fetch {name}: {error}".splitlines()[0]) from error
    return folder


class Recogniser:
    """Transcribes Polish with the Whisper model that has this name on Hugging Face."""

    def __init__(self, model: str = QUICK_MODEL, threads: int = 1) -> None:
        self.model = WhisperModel(
            str(converted(model)), device="cpu", compute_type="int8", cpu_threads=threads
        )

    def transcribe(self, samples: np.ndarray, sample_rate: int, prompt: str | None = None) -> str:
        segments, _ = self.model.transcribe(
            standardise(samples, sample_rate),
            language="pl",
            beam_size=1,
            temperature=0,
            without_timestamps=True,
            initial_prompt=prompt,
            max_new_tokens=200 if prompt else None,
        )
        return "".join(segment.text for segment in segments).strip()

    def surprise(
        self, texts: Sequence[str], clips: Sequence[np.ndarray], sample_rate: int
    ) -> list[float]:
        """How unlikely the model finds each clip's right text, in nats.

        It is far steadier than CER, and the clips, 30 s together at most, take one pass.
        """
        tokenizer = Tokenizer(self.model.hf_tokenizer, True, task="transcribe", language="pl")
        gap = (0, SAMPLE_RATE // 5)
        audio = np.concatenate([np.pad(standardise(clip, sample_rate), gap) for clip in clips])
        features = self.model.feature_extractor(audio[: 30 * SAMPLE_RATE])
        tokens = [tokenizer.encode(" " + text) for text in texts]
        [result] = self.model.model.align(
            self.model.encode(pad_or_trim(features)),
            tokenizer.sot_sequence,
            [[token for own in tokens for token in own]],
            min(3000, features.shape[-1]),
        )
        costs = iter(-np.log(np.array(result.text_token_probs) + 1e-3))
        return [
            sum(next(costs) * bool(plain_words(tokenizer.decode([t]))) for t in own)
            for own in tokens
        ]
