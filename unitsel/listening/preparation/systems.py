"""The three sources of audio: a voice, a folder and a command."""

import tempfile
import unicodedata
from pathlib import Path
from typing import Any, Protocol

import scipy.signal

import unitsel
from unitsel.errors import CorpusError, UnitselError
from unitsel.formats.audio import AUDIO_SUFFIXES, read_audio
from unitsel.formats.yaml_values import Value
from unitsel.language import Item
from unitsel.listening.design import natural_order
from unitsel.listening.preparation.commands import read_command, run_command
from unitsel.options import SHARED_OPTIONS, OptionSpec
from unitsel.runtime.arrays import Floats
from unitsel.voice.locate import locate_voice, named_voices

_KEYS = {
    "voice": ("voice", *SHARED_OPTIONS, "lexicon", "settings"),
    "folder": ("folder",),
    "command": ("command", "timeout"),
}


class System(Protocol):
    def say(self, item: Item) -> tuple[Floats, int]:
        """Mono samples and their rate."""
        ...


def audio_files(place: Value) -> dict[str, Path]:
    """A folder's audio by name without suffix, with numbers in their natural order."""
    folder = place.path()
    if not folder.is_dir():
        raise place.error(f"{folder} is not a folder")
    found = [
        path
        for path in sorted(folder.iterdir())
        if path.suffix.lower() in AUDIO_SUFFIXES and not path.name.startswith(".")
    ]
    if not found:
        raise place.error(f"{folder} has no audio files")
    found.sort(key=lambda path: -AUDIO_SUFFIXES.index(path.suffix.lower()))  # the best comes last
    files = {unicodedata.normalize("NFC", path.stem): path for path in found}
    return {name: files[name] for name in sorted(files, key=natural_order)}


class FolderSystem:
    def __init__(self, files: dict[str, Path]) -> None:
        self.files = files

    def say(self, item: Item) -> tuple[Floats, int]:
        if item.id not in self.files:
            raise UnitselError(f"the folder has no file like {item.id}.wav")
        return read_audio(self.files[item.id])


def _option(value: Value, spec: OptionSpec) -> Any:
    if spec.limits:
        return value.number(*spec.limits)
    if spec.choices:
        return value.choice(spec.choices)
    if spec.kind is bool:
        return value.flag()
    return value.integer(0, 10**6) if spec.kind is int else value.text()


def _voice_folder(voice: Value) -> Path:
    with voice.blamed():
        return locate_voice(voice.text() if voice.text() in named_voices() else voice.path())


class VoiceSystem:
    def __init__(self, keys: dict[str, Value]) -> None:
        # The engine is imported only for an experiment that uses it.
        from unitsel.selection.costs.settings import voice_settings

        self._options = {
            name: _option(keys[name], SHARED_OPTIONS[name])
            for name in SHARED_OPTIONS
            if name in keys
        }
        if "dialogue_voice" in keys:
            self._options["dialogue_voice"] = _voice_folder(keys["dialogue_voice"])
        if "strategy" in keys:
            with keys["strategy"].blamed():
                unitsel.Options(strategy=self._options["strategy"])
        voice, settings = keys["voice"], None
        if "settings" in keys:
            keys["settings"].mapping()
            settings = keys["settings"].data()
        lexicon = keys["lexicon"].path() if "lexicon" in keys else None
        if lexicon and not lexicon.is_file():
            raise keys["lexicon"].error(f"there is no file {lexicon}")
        folder = _voice_folder(voice)
        with voice.blamed():
            if settings:
                with keys["settings"].blamed():
                    voice_settings(folder, settings)
            self._voice = unitsel.Voice.load(folder, lexicon=lexicon, settings=settings)
        self.language = self._voice.language

    def say(self, item: Item) -> tuple[Floats, int]:
        speech = self._voice.synthesize(item.text, **self._options)
        return speech.samples, speech.sample_rate


class LowPass:
    def __init__(self, source: System, hertz: int) -> None:
        self._source, self._hertz = source, hertz

    def say(self, item: Item) -> tuple[Floats, int]:
        samples, rate = self._source.say(item)
        if 2 * self._hertz >= rate:
            raise UnitselError(f"the reference has nothing above {self._hertz} Hz: set `anchors`")
        # 25 dB down at 8/7 of the cut-off, and flat below it, as ITU-R BS.1534 asks.
        sections = scipy.signal.cheby1(8, 0.05, self._hertz, output="sos", fs=rate)
        return scipy.signal.sosfiltfilt(sections, samples, padtype=None).astype("f4"), rate


class CommandSystem:
    """Runs without a shell. Text goes to `{text}` or stdin; audio to `{output}` or stdout."""

    def __init__(self, keys: dict[str, Value]) -> None:
        command = keys["command"]
        self._arguments = read_command(command)
        if any("{text}" in each and each != "{text}" for each in self._arguments):
            raise command.error('"{text}" must be an argument of its own')
        if self._arguments[0] == "{text}":
            raise command.error("the first argument must name a program")
        self._folder = command.file.resolve().parent
        self._timeout = keys["timeout"].number(0.1, 3600) if "timeout" in keys else 120

    def say(self, item: Item) -> tuple[Floats, int]:
        program = self._arguments[0]
        # A leading space keeps a line of dialogue from being taken for an option.
        text = f" {item.text}" if item.text.startswith("-") else item.text
        with tempfile.TemporaryDirectory() as scratch:
            output = Path(scratch) / "speech.wav"
            arguments = [
                text if each == "{text}" else each.replace("{output}", str(output))
                for each in self._arguments
            ]
            given = b"" if "{text}" in self._arguments else f"{item.text}\n".encode()
            printed = run_command(arguments, self._folder, given, self._timeout)
            if not any("{output}" in each for each in self._arguments):
                output.write_bytes(printed)
            try:
                return read_audio(output)
            except CorpusError as error:
                problem = f'{program} wrote no audio to standard output or "{{output}}"'
                raise UnitselError(problem) from error


def read_system(place: Value) -> System:
    keys = place.mapping([*(key for own in _KEYS.values() for key in own), "snr"])
    kinds = [kind for kind in _KEYS if kind in keys]
    if len(kinds) != 1:
        raise place.error("give exactly one of voice, folder and command")
    for key, value in keys.items():
        if key not in (*_KEYS[kinds[0]], "snr"):
            raise value.error(f"it does not apply to a {kinds[0]}")
    if "folder" in keys:
        return FolderSystem(audio_files(keys["folder"]))
    return VoiceSystem(keys) if "voice" in keys else CommandSystem(keys)
