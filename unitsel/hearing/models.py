"""Fetches a Whisper model, and converts it once to 8-bit CTranslate2, without PyTorch."""

import hashlib
import json
import logging
import shutil
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.errors import UnitselError
from unitsel.hearing import DEFAULT_MODEL
from unitsel.runtime.atomic import new_folder
from unitsel.runtime.folders import cache_folder

_FILES = ("config.json", "generation_config.json", "tokenizer.json", "model.safetensors")
_TIMESTAMPS = 1501
_REVISIONS = {DEFAULT_MODEL: "973afd24965f72e36ca33b3055d56a652f456b4d"}  # as it was measured
_log = logging.getLogger(__name__)


class FetchError(UnitselError):
    """The model cannot be downloaded."""


def converted_model(name: str) -> Path:
    """`name` is a name on Hugging Face, or a folder in its layout or in CTranslate2's."""
    given, key = Path(name), name
    if (given / "model.bin").is_file() and (given / "tokenizer.json").is_file():
        return given
    if given.is_dir():
        if missing := [file for file in _FILES if not (given / file).is_file()]:
            raise UnitselError(f"{name} is no Whisper model: it lacks {missing[0]}")
        key = f"{given.resolve()} {(given / _FILES[-1]).stat().st_mtime_ns}"
    digest = hashlib.sha256(key.encode("utf-8", "replace")).hexdigest()[:12]
    folder = cache_folder() / f"whisper-{digest}"
    if not folder.is_dir():
        source = given if given.is_dir() else _download(name)
        _log.info("Preparing the recogniser %s in %s (first use only)", name, folder)
        try:
            with new_folder(folder) as draft:
                _convert(source, draft)
        except OSError as error:
            if not folder.is_dir():  # else another process has won
                raise UnitselError(f"cannot write {folder}: {error.strerror}") from error
        except UnitselError as error:
            if not folder.is_dir():
                raise UnitselError(f"{name}: {error}") from error
        except Exception as error:
            raise UnitselError(
                f"{name} is no Whisper model, or is damaged: {error!r:.100}"
            ) from error
    return folder


def _download(name: str) -> Path:
    from huggingface_hub import hf_hub_download

    revision = _REVISIONS.get(name)
    _log.info("Fetching the recogniser %s from Hugging Face (first use only)", name)
    try:
        return [Path(hf_hub_download(name, file, revision=revision)) for file in _FILES][-1].parent
    except Exception as error:  # the hub's own, and those of its HTTP library
        cause = str(error).strip().partition("\n")[0][:160]
        raise FetchError(f"cannot fetch the Whisper model {name!r}: {cause}") from error


def _convert(source: Path, folder: Path) -> None:
    from ctranslate2.specs import WhisperSpec
    from safetensors import safe_open
    from tokenizers import Tokenizer

    config, generation = (json.loads((source / file).read_bytes()) for file in _FILES[:2])
    sizes = [
        config[f"{s}_{n}"] for s in ("encoder", "decoder") for n in ("layers", "attention_heads")
    ]
    spec = WhisperSpec(*sizes)
    with safe_open(source / _FILES[-1], "np") as weights:
        _Filler(weights).fill(spec)
    tokenizer = Tokenizer.from_file(str(source / "tokenizer.json"))
    tokens = [tokenizer.id_to_token(number) for number in range(config["vocab_size"])]
    times = [f"<|{0.02 * step:.2f}|>" for step in range(_TIMESTAMPS)]
    spec.register_vocabulary([*tokens[:-_TIMESTAMPS], *times])
    spec.config.suppress_ids = generation.get("suppress_tokens", [])
    spec.config.suppress_ids_begin = generation.get("begin_suppress_tokens", [])
    spec.config.lang_ids = sorted(generation.get("lang_to_id", {}).values())
    late_heads = [[n, head] for n in range(sizes[2] // 2, sizes[2]) for head in range(sizes[3])]
    spec.config.alignment_heads = generation.get("alignment_heads", late_heads)
    spec.validate()
    spec.optimize(quantization="int8")
    folder.mkdir(exist_ok=True)
    spec.save(str(folder))
    shutil.copyfile(source / "tokenizer.json", folder / "tokenizer.json")


class _Filler:
    """Copies weights from their names in Hugging Face's layout to CTranslate2's."""

    def __init__(self, weights: Any) -> None:
        self._weights = weights

    def fill(self, spec: Any) -> None:
        for name in ("conv1", "conv2"):
            self._linear(getattr(spec.encoder, name), f"encoder.{name}")
        spec.decoder.embeddings.weight = self._get("decoder.embed_tokens.weight")
        spec.decoder.projection.weight = self._get("decoder.embed_tokens.weight")
        for side, stack in (("encoder", spec.encoder), ("decoder", spec.decoder)):
            stack.position_encodings.encodings = self._get(f"{side}.embed_positions.weight")
            self._norm(stack.layer_norm, f"{side}.layer_norm")
            for number, layer in enumerate(stack.layer):
                name = f"{side}.layers.{number}"
                self._attention(layer.self_attention, f"{name}.self_attn", ("qkv", ["out"]))
                if side == "decoder":
                    self._attention(layer.attention, f"{name}.encoder_attn", ("q", "kv", ["out"]))
                self._linear(layer.ffn.linear_0, f"{name}.fc1")
                self._linear(layer.ffn.linear_1, f"{name}.fc2")
                self._norm(layer.ffn.layer_norm, f"{name}.final_layer_norm")

    def _attention(self, spec: Any, name: str, groups: tuple[Any, ...]) -> None:
        for linear, group in zip(spec.linear, groups, strict=True):
            self._linear(linear, *(f"{name}.{part}_proj" for part in group))
        self._norm(spec.layer_norm, f"{name}_layer_norm")

    def _linear(self, spec: Any, *names: str) -> None:
        weights = [self._get(f"{name}.weight") for name in names]
        biases = [
            np.zeros(len(weight), np.float32)
            if name.endswith("k_proj")
            else self._get(f"{name}.bias")
            for name, weight in zip(names, weights, strict=True)
        ]
        spec.weight, spec.bias = np.concatenate(weights), np.concatenate(biases)

    def _norm(self, spec: Any, name: str) -> None:
        spec.gamma, spec.beta = self._get(f"{name}.weight"), self._get(f"{name}.bias")

    def _get(self, name: str) -> Any:
        if self._weights.get_slice(f"model.{name}").get_dtype() == "BF16":
            raise UnitselError("its weights are in bfloat16: save them as float16 or float32")
        return self._weights.get_tensor(f"model.{name}").astype(np.float32)
