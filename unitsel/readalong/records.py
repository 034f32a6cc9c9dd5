"""Speech as the reader plays it with no server. docs/lessons.md describes the format."""

import io
import json
import warnings
from base64 import b64encode
from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import suppress
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np

from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.encoders import encoder
from unitsel.runtime.arrays import Floats, to_pcm16
from unitsel.synthesis.digests import digest
from unitsel.synthesis.speech import SentenceMark, Speech, SyllableMark, WordMark

CLICK = 0.1  # seconds into the sound by which a page measures its decoder's delay
_SLOW = 0.7
_LEAD, _TAIL = 0.03, 0.07  # seconds kept around a clip
_SHORTEST_PAUSE = 0.15  # between two clips
_ID_LENGTH = 10
_HELP_BIT_RATE = 32_000  # any lower, and an s loses its hiss

Say = Callable[..., Speech]  # a voice's `synthesize`


class Record(NamedTuple):
    header: dict[str, Any]  # what a page needs in order to find it
    content: dict[str, Any]
    samples: Floats

    def as_json(self, rate: int) -> str:
        bit_rate = _HELP_BIT_RATE if "clips" in self.content else None
        with encoder(sound := io.BytesIO(), ".mp3", rate, bit_rate=bit_rate) as append:
            append(self.samples)
        return compact_json(self.content | {"mp3": b64encode(sound.getvalue()).decode()})


def compact_json(data: object) -> str:
    """It can stand in a script."""
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def as_script(record_json: str) -> str:
    """A page that was opened from a disk may load scripts, but may not fetch."""
    return f"document.currentScript.record={record_json}"


def click_record(rate: int) -> Record:
    samples = np.zeros(round(3 * CLICK * rate), np.float32)
    samples[round(CLICK * rate)] = 0.9
    return Record({"click": CLICK}, {}, samples)


class Recorder:
    """Gives each distinct word its helps once, and keeps each distinct sound in them once."""

    def __init__(
        self, text: str, say: Say, modes: Sequence[str], name: Callable[[WordMark], object]
    ) -> None:
        """`name` gives what decides a word's helps, beside its letters and its spoken form."""
        self._text, self._say, self._modes, self._name = text, say, modes, name
        self.known: set[str] = set()  # the ids of helps and of clips

    def records(self, speech: Speech, offset: int = 0) -> list[Record]:
        """The helps that it is the first to need, then the speech. Marks count from `offset`."""
        words, clips, helps = [], _Clips(speech.sample_rate, self.known), {}
        for word in speech.words:
            name = digest(word.text, word.spoken, self._name(word))[:_ID_LENGTH]
            if name not in self.known:
                helps[name] = self._helps(word, speech.sentences, clips)
                self.known.add(name)
            syllables = [_timed(each, speech.start, offset) for each in word.syllables]
            end = round(word.end - speech.start, 3)
            words.append([word.text_start - offset, word.text_end - offset, end, syllables, name])
        ends = [sentence.text_end - offset for sentence in speech.sentences]
        span = [words[0][0], words[-1][1]] if words else None
        content = {"words": words, "ends": ends, "duration": speech.duration}
        spoken = Record({"offset": offset, "span": span}, content, speech.samples)
        if not helps:
            return [spoken]
        self.known.update(clips.spans)
        header = {"ids": [*helps, *clips.spans]}
        return [Record(header, {"helps": helps, "clips": clips.spans}, clips.samples()), spoken]

    def _helps(
        self, word: WordMark, sentences: list[SentenceMark], clips: "_Clips"
    ) -> dict[str, list[Any]]:
        """A number, an abbreviation or a name is said as its sentence has it."""
        start, end = word.text_start, word.text_end
        if word.text != word.spoken or len(word.text) == 1:
            around = (s for s in sentences if s.text_start <= start < s.text_end)
            start, end = next(((s.text_start, s.text_end + 1) for s in around), (start, end))
            start, end = max(start, word.text_start - 200), min(end, word.text_end + 200)
        text, span = self._text[start:end], (word.text_start - start, word.text_end - start)
        found = {}
        with warnings.catch_warnings(), suppress(TextError):  # a sign is said only among others
            warnings.simplefilter("ignore", UnitselWarning)
            for mode in self._modes:
                speech = self._say(text, span=span, mode=mode, rate=_SLOW if mode == "words" else 1)
                found[mode] = list(_steps(speech, span[0], clips))
        return found


def _steps(speech: Speech, offset: int, clips: "_Clips") -> Iterator[list[Any]]:
    """For each stretch between pauses: the seconds before it, its clip, and its syllables."""
    runs: list[list[SyllableMark]] = []
    for syllable in (syllable for word in speech.words for syllable in word.syllables):
        if not runs or syllable.start - runs[-1][-1].end > _SHORTEST_PAUSE:
            runs.append([])
        runs[-1].append(syllable)
    done = None
    for run in runs:
        start, end = max(0, run[0].start - _LEAD), run[-1].end + _TAIL
        pause = 0 if done is None else round(start - done, 2)
        yield [pause, clips.add(speech, start, end), [_timed(each, start, offset) for each in run]]
        done = end


class _Clips:
    """Short sounds end to end. Each is named by its samples."""

    def __init__(self, rate: int, known: Container[str]) -> None:
        self.spans: dict[str, list[float]] = {}
        self._rate, self._known, self._count = rate, known, 0
        self._parts = [np.zeros(0, np.float32)]

    def add(self, speech: Speech, start: float, end: float) -> str:
        samples = speech.samples[round(start * self._rate) : round(end * self._rate)]
        name = blake2b(to_pcm16(samples).tobytes(), digest_size=_ID_LENGTH // 2).hexdigest()
        if name not in self._known and name not in self.spans:
            edges = self._count, self._count + len(samples)
            self.spans[name], self._count = [round(n / self._rate, 3) for n in edges], edges[1]
            self._parts.append(samples.copy())
        return name

    def samples(self) -> Floats:
        return np.concatenate(self._parts)


def _timed(syllable: SyllableMark, zero: float, offset: int) -> list[Any]:
    at = syllable.text_start
    phones = [
        [round(phone.start - zero, 3), phone.viseme, phone.text_start - at, phone.text_end - at]
        for phone in syllable.phones
    ]
    return [at - offset, syllable.text_end - offset, syllable.text, phones]
