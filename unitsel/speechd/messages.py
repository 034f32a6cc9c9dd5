"""Turns Speech Dispatcher's texts, characters and keys into sound and index marks."""

import html
import re
import zlib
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
from unitsel.speechd.symbols import restore_symbols
from unitsel.synthesis.speech import Speech
from unitsel.voice.locate import locate_voice, named_voices
from unitsel.voice.manifest import read_manifest

_MARKUP = re.compile(r"(<[^<>]*>)")
_PUNCTUATION_LEVELS = ("none", "some", "most", "all")
_CAPITAL_PITCH = 1.3
_RATES = {-1.0: RATE_RANGE[0], 0.0: 1.0, 0.5: 2.5**0.5, 1.0: RATE_RANGE[1]}  # by the slider
_CAPITAL_ICON = "unitsel capital"  # the name of a mark that becomes a beep
_SILENCE, _USUAL_PEAK = 10 ** (-50 / 20), 0.15  # below that peak, silence is lower too
_BEEP_SECONDS, _BEEP_LEVEL = 0.05, 0.2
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
        slider = _share(settings, "rate", 0)
        rate = round(float(np.exp(np.interp(slider, [*_RATES], np.log([*_RATES.values()])))), 3)
        pitch = PITCH_RANGE[1] ** _share(settings, "pitch", 0)
        plain = html.unescape(_MARKUP.sub("", text)).strip() if kind == "SPEAK" else text
        if len(plain) == 1 and plain.isupper():
            pitch = min(pitch * _CAPITAL_PITCH, PITCH_RANGE[1])
        if kind == "SOUND_ICON":
            pieces: Iterator[Piece] = iter([_beep(text, self._voice(voice).sample_rate)])
        elif kind == "SPEAK":
            # The server sends the space bar as this word.
            text = _character(" ", names) if plain == "space" else text
            said = _prepared(restore_symbols(text), settings, names)
            pieces = self._pieces(
                voice, said if "<speak" in said else f"<speak>{said}</speak>", rate, pitch
            )
        else:
            parts = re.findall("_(?=_|$)|[^_]+", text[:100]) if kind == "KEY" else [text[:100]]
            said = " ".join(
                (_capital(part, settings, names) if len(part) == 1 else "")
                + _character(part, names)
                for part in parts
            )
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
        yield _beep(mark.name, rate) if mark.name == _CAPITAL_ICON else (mark.name, rate)
        done = at
    yield chunk.samples[done:], rate


def _beep(name: str, rate: int) -> Piece:
    """Each sound icon has a pitch of its own."""
    hertz, count = 600 * 2 ** (zlib.crc32(name.encode()) % 18 / 12), round(_BEEP_SECONDS * rate)
    tone = np.sin(2 * np.pi * hertz * np.arange(count) / rate) * np.hanning(count)
    return (_BEEP_LEVEL * tone).astype(np.float32), rate


def _silent_start(samples: Floats, rate: int) -> int:
    levels = np.abs(samples)
    sounding = np.flatnonzero(levels > _SILENCE * min(1, levels.max(initial=0) / _USUAL_PEAK))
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


def _capital(text: str, settings: Mapping[str, str], names: SymbolNames | None) -> str:
    """What announces the capital with which a text starts, if it does."""
    signs = {"spell": f"{_character('capital', names)} ", "icon": f'<mark name="{_CAPITAL_ICON}"/>'}
    return signs.get(settings.get("cap_let_recogn", ""), "") if text[:1].isupper() else ""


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
            return f" {_capital(match[0], settings, names)}{_character(match[0], names)} "
        if match[0].isalpha():
            return _capital(match[0], settings, names) + match[0]
        named = names.symbol_name(match[0]) if names else None
        if not named or named[1] > level:
            return html.escape(match[0], quote=False)
        return f" {html.escape(named[0])}{match[0] if match[0] in ',;:.!?' else ''} "

    parts[::2] = [
        re.sub(r"\S" if is_spelt else r"[^\w\s]|_|\b[^\W\d]", said, part) for part in parts[::2]
    ]
    return "".join(parts)
