"""voice.yaml: the one file that says which others make up a voice."""

import re
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import get_args, get_origin

import yaml

from unitsel.atomic import flush_to_disk, replacing
from unitsel.errors import TextError, VoiceError
from unitsel.formats.yamlfile import read_mapping

FORMAT_VERSION = 1
MANIFEST = "voice.yaml"
SETTINGS = "settings.yaml"
AUDIO_NAME = re.compile(r"audio-[0-9a-f]{12}(\.pcm|-\d+\.ogg)")
INDEX_NAME = re.compile(r"index-[0-9a-f]{12}")


@dataclass(frozen=True)
class Manifest:
    name: str
    language: str
    sample_rate: int
    sample_count: int
    audio: list[str]  # one .pcm file, or .ogg parts in order
    index: str = ""
    phones: list[str] = field(default_factory=list)
    features: list[str] = field(default_factory=list)
    checksums: dict[str, int] = field(default_factory=dict)
    description: str = ""

    def save(self, folder: Path) -> None:
        content = {"format": FORMAT_VERSION, **asdict(self)}
        text = yaml.safe_dump(content, allow_unicode=True, sort_keys=False, default_flow_style=None)
        with replacing(folder / MANIFEST) as draft:
            draft.write_bytes(text.encode("utf-8"))
            flush_to_disk(draft)


def read_manifest(folder: Path, *, needs_recordings: bool = True) -> Manifest:
    """The manifest of a formant voice, which only some callers can use, lists no audio."""
    path = folder / MANIFEST
    if not path.is_file():
        raise VoiceError(f"{folder} is not a voice: it has no {MANIFEST}")
    try:
        content = read_mapping(path)
    except TextError as error:
        raise VoiceError(str(error)) from error
    version = content.get("format")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise VoiceError(
            f"{folder} has voice format {version} and this unitsel reads up to {FORMAT_VERSION}:"
            " upgrade unitsel"
        )
    if version != FORMAT_VERSION:
        raise VoiceError(f"{path}: `format` is missing or wrong")
    content.setdefault("description", "")
    is_formant = content.get("synthesizer") == "formant"
    if is_formant:
        if needs_recordings:
            raise VoiceError(f"{folder} is a formant voice: it has no recordings")
        content = asdict(Manifest("", "", 0, 0, [])) | content | {"sample_count": 0, "audio": []}
    for entry in fields(Manifest):
        if not _has_type(content.get(entry.name), entry.type):
            raise VoiceError(f"{path}: `{entry.name}` is missing or wrong")
    manifest = Manifest(**{entry.name: content[entry.name] for entry in fields(Manifest)})
    sound = {
        "sample_rate": 8000 <= manifest.sample_rate <= 48000,
        "sample_count": manifest.sample_count > 0,
        "audio": manifest.audio and all(map(AUDIO_NAME.fullmatch, manifest.audio)),
        "index": INDEX_NAME.fullmatch(manifest.index),
    }
    for name, holds in sound.items():
        if not holds and not is_formant:
            raise VoiceError(f"{path}: `{name}` is missing or wrong")
    return manifest


def _has_type(value: object, expected: object) -> bool:
    if get_origin(expected) is list:
        return isinstance(value, list) and all(_has_type(v, get_args(expected)[0]) for v in value)
    return type(value) is (get_origin(expected) or expected)
