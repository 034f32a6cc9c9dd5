"""Turns Speech Dispatcher's texts, characters and keys into sound and index marks."""

import html
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from unitsel.api import Voice
from unitsel.errors import NothingToSay, TextError, VoiceError
from unitsel.language import SymbolNames, load_front_end, optional_part
from unitsel.options import PITCH_RANGE, RATE_RANGE
from unitsel.runtime.arrays import Floats
from unitsel.synthesis.speech import Speech
from unitsel.voice.locate import locate_voice, named_voices
from unitsel.voice.manifest import read_manifest

_MARKUP = re.compile(r"(<[^<>]*>)")
_PUNCTUATION_LEVELS = ("none", "some", "most", "all")
_CAPITAL_PITCH = 1.3
_SILENCE = 10 ** (-50 / 20)
_MARGIN = 0.002  # seconds of silence kept beside a sound

Piece = tuple[Floats | str, int]  # samples or the name of a mark, and the sample rate


class MessageSpeaker:
    def __init__(self, default: str, lexicon: Path | None = None) -> None:
        self._folders = named_voices()
        self._default = default if default in self._folders else Path(default).name
        self._folders = {self._default: locate_voice(default)} | self._folders
        self.languages: dict[str, str] = {}
        for name, folder in self._folders.items():
            with suppress(VoiceError):
                self.languages[name] = read_manifest(folder, needs_recordings=False).language
        self._voice = cache(lambda name: Voice.load(self._folders[name], lexicon=lexicon))
        self._names = cache(lambda own: optional_part(load_front_end(own), SymbolNames))
        self._echo = lru_cache(maxsize=256)(lambda *order: _trimmed(list(self._pieces(*order))))

    def warm_up(self) -> None:
        self._voice(self._default).synthesize("Start programu, 21.", rate=1.2)
        list(self.speak("KEY", "shift_a", {}))

    def speak(self, kind: str, text: str, settings: Mapping[str, str]) -> Iterator[Piece]:
        voice = self._choose(settings)
        names = self._names(self.languages[voice])
        rate = RATE_RANGE[1] ** _share(settings, "rate", 0)
        pitch = PITCH_RANGE[1] ** _share(settings, "pitch", 0)
        if kind == "SPEAK":
            pieces = self._pieces(voice, _prepared(text, settings, names), rate, pitch)
        else:
            is_capital = len(text) == 1 and text.isupper()
            is_named = is_capital and settings.get("cap_let_recogn") == "spell"
            pitch = min(pitch * _CAPITAL_PITCH, PITCH_RANGE[1]) if is_capital else pitch
            parts = re.findall("_(?=_|$)|[^_]+", text[:100]) if kind == "KEY" else [text[:100]]
            said = " ".join(_character(part, names) for part in ["capital"] * is_named + parts)
            pieces = iter(self._echo(voice, f"<speak>{said}</speak>", rate, pitch))
        gain = np.float32((_share(settings, "volume", 100) + 1) / 2)
        return ((own if isinstance(own, str) else own * gain, hertz) for own, hertz in pieces)

    def _choose(self, settings: Mapping[str, str]) -> str:
        language = settings.get("language", "")[:2].lower()
        fitting = (name for name, own in self.languages.items() if own == language)
        asked = settings.get("synthesis_voice", "")
        return asked if asked in self.languages else next(fitting, self._default)

    def _pieces(self, name: str, ssml: str, rate: float, pitch: float) -> Iterator[Piece]:
        voice = self._voice(name)
        try:
            chunks = voice.stream(ssml, ssml=True, rate=rate, pitch=pitch)
        except TextError:  # broken markup, or a token too long to be a word
            plain = re.sub(r"(\S{500})", r"\1 ", html.unescape(_MARKUP.sub(" ", ssml)))
            chunks = voice.stream(plain, rate=rate, pitch=pitch)
        try:
            for chunk in chunks:
                yield from _cut_at_marks(chunk)
        except NothingToSay:
            for mark in re.findall(r'<mark name="([^"]*)"', ssml):
                yield html.unescape(mark), voice.sample_rate


def _cut_at_marks(chunk: Speech) -> Iterator[Piece]:
    """The silence before a message's first sound is dropped."""
    rate = chunk.sample_rate
    done = _silent_start(chunk.samples, rate) if chunk.words and not chunk.start else 0
    for mark in chunk.bookmarks:
        at = max(done, round((mark.start - chunk.start) * rate))
        yield chunk.samples[done:at], rate
        yield mark.name, rate
        done = at
    yield chunk.samples[done:], rate


def _silent_start(samples: Floats, rate: int) -> int:
    sounding = np.flatnonzero(np.abs(samples) > _SILENCE)
    return max(0, int(sounding[0]) - round(_MARGIN * rate)) if len(sounding) else 0


def _trimmed(pieces: list[Piece]) -> list[Piece]:
    """Without the silence at the end, for which the next key would wait."""
    if pieces and not isinstance(last := pieces[-1][0], str):
        rate = pieces[-1][1]
        pieces[-1] = last[: len(last) - _silent_start(last[::-1], rate)], rate
    return pieces


def _share(settings: Mapping[str, str], name: str, usual: int) -> float:
    value = settings.get(name, "")
    return min(max(int(value) if re.fullmatch("-?[0-9]{1,4}", value) else usual, -100), 100) / 100


def _character(key: str, names: SymbolNames | None) -> str:
    if named := names and (names.symbol_name(key) or names.symbol_name(key.lower())):
        return html.escape(named[0])
    if len(key) > 1:
        return html.escape(key.removeprefix("kp-"))
    spelt = f"U{ord(key):X}" if key and not re.match(r"[0-9A-Za-zÀ-ɏ]", key) else html.escape(key)
    return f'<say-as interpret-as="characters">{spelt}</say-as>'


def _prepared(ssml: str, settings: Mapping[str, str], names: SymbolNames | None) -> str:
    """With the names of the punctuation that is asked for. A lone symbol is always named."""
    parts = _MARKUP.split(ssml)
    parts[::2] = [re.sub("[\0-\x08\x0b\x0c\x0e-\x1f]", " ", html.unescape(p)) for p in parts[::2]]
    is_spelt = settings.get("spelling_mode") == "on" or len("".join(parts[::2]).strip()) == 1
    mode = settings.get("punctuation_mode", "none")
    level = _PUNCTUATION_LEVELS.index(mode) if mode in _PUNCTUATION_LEVELS else 0

    def said(match: re.Match[str]) -> str:
        if is_spelt:
            return f" {_character(match[0], names)} "
        named = names.symbol_name(match[0]) if names else None
        if not named or named[1] > level:
            return html.escape(match[0], quote=False)
        return f" {html.escape(named[0])}{match[0] * (match[0] in ',;:.!?')} "

    parts[::2] = [re.sub(r"\S" if is_spelt else r"[^\w\s]|_", said, part) for part in parts[::2]]
    return "".join(parts)
