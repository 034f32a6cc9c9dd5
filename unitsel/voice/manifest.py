"""voice.yaml: the one file that says which others make up a voice."""

import re
from dataclasses import asdict, dataclass, field
from pathlib import Path

import yaml

from unitsel.errors import VoiceError
from unitsel.formats.labels.seg import SAMPLE_RATE as DIPHONE_RATE
from unitsel.formats.yaml_values import Value, raising
from unitsel.language import DEFAULT_LANGUAGE
from unitsel.runtime.atomic import flush_to_disk, replacing
from unitsel.voice.messages import MESSAGES

FORMAT_VERSION = 1
MANIFEST = "voice.yaml"
PREVIOUS = "previous.yaml"  # the manifest before the last build or add
DIPHONES = "diphones.csv"  # a folder with this speaks with no manifest
SETTINGS, LEXICON = "settings.yaml", "lexicon.txt"
AUDIO_NAME = re.compile(r"audio-[0-9a-f]{12}(\.pcm|-\d+\.ogg)")
INDEX_NAME = re.compile(r"index-[0-9a-f]{12}")
_LARGEST = 2**64 - 1


@dataclass(frozen=True)
class Donor:
    """The voice whose speech another has borrowed."""

    name: str
    licence: str


@dataclass(frozen=True)
class Manifest:
    """The content of voice.yaml; docs/voices.md explains it."""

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
    donor: Donor | None = None

    def save(self, folder: Path) -> None:
        content = {"format": FORMAT_VERSION, **asdict(self)}
        if not self.donor:
            del content["donor"]
        text = yaml.safe_dump(content, allow_unicode=True, sort_keys=False, default_flow_style=None)
        with replacing(folder / MANIFEST) as draft:
            draft.write_bytes(text.encode("utf-8"))
            flush_to_disk(draft)


def is_diphone_folder(folder: Path) -> bool:
    return not (folder / MANIFEST).exists() and (folder / DIPHONES).is_file()


def own_lexicon(folder: Path) -> Path | None:
    return folder / LEXICON if (folder / LEXICON).is_file() else None


def deciding_files(folder: Path) -> list[Path]:
    """The small files whose content changes whenever the voice's sound does."""
    others = (folder / name for name in (LEXICON, MESSAGES, DIPHONES))
    return [*sorted(folder.glob("*.yaml")), *filter(Path.is_file, others)]


def read_manifest(folder: Path, name: str = MANIFEST, *, needs_recordings: bool = True) -> Manifest:
    """That of a formant or a diphone voice, which only some callers can use, lists no audio."""
    path = folder / name
    if is_diphone_folder(folder):
        if needs_recordings:
            raise VoiceError(f"{folder} is a folder of diphones: it can only speak")
        return Manifest(folder.resolve().name, DEFAULT_LANGUAGE, DIPHONE_RATE, 0, [])
    if not path.is_file():
        raise VoiceError(f"{folder} is not a voice: it has no {MANIFEST}")
    with raising(VoiceError):
        keys = Value.read(path, lenient=True).mapping()
        if (version := keys["format"].integer(1, _LARGEST)) > FORMAT_VERSION:
            raise VoiceError(
                f"{folder} has voice format {version} and this unitsel reads up to"
                f" {FORMAT_VERSION}: upgrade unitsel"
            )
        name, language = keys["name"].written(), keys["language"].text()
        sample_rate = keys["sample_rate"].integer(8000, 48000)
        description = keys["description"].written() if "description" in keys else ""
        if "synthesizer" in keys and keys["synthesizer"].written() == "formant":
            if needs_recordings:
                raise VoiceError(f"{folder} is a formant voice: it has no recordings")
            return Manifest(name, language, sample_rate, 0, [], description=description)
        if not (audio := [_file_name(file, AUDIO_NAME) for file in keys["audio"].sequence()]):
            raise keys["audio"].error("no file is listed")
        return Manifest(
            name,
            language,
            sample_rate,
            keys["sample_count"].integer(1, _LARGEST),
            audio,
            _file_name(keys["index"], INDEX_NAME),
            [phone.written() for phone in keys["phones"].sequence()],
            [feature.written() for feature in keys["features"].sequence()],
            {
                array: sum_.integer(0, _LARGEST)
                for array, sum_ in keys["checksums"].mapping().items()
            },
            description,
            _donor(keys["donor"]) if "donor" in keys else None,
        )


def _donor(value: Value) -> Donor:
    keys = value.mapping()
    return Donor(keys["name"].written(), keys["licence"].written())


def _file_name(value: Value, pattern: re.Pattern[str]) -> str:
    if not pattern.fullmatch(value.text()):
        raise value.error("this is not the name of a voice's file")
    return value.text()
