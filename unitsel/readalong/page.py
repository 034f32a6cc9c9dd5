"""An HTML file that holds a text, its sound and the reader component."""

import io
import json
import re
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing
from hashlib import sha256
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np

from unitsel.errors import TextError, UnitselError, UnitselWarning
from unitsel.formats.documents import Book
from unitsel.formats.encoders import encoder
from unitsel.formats.html import element
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import replacing, replacing_folder
from unitsel.runtime.workers import start_worker
from unitsel.synthesis.speech import SentenceMark, Speech, SyllableMark, WordMark, join_chunks
from unitsel.web.component import FOLDER, reader_script

_PASSAGE_SECONDS = 20  # a page decodes one passage at a time, and starts each on its own marks
_SLOW = 0.7
_LEAD, _TAIL = 0.04, 0.07  # seconds kept around a syllable
_CLICK = 0.1  # seconds into the sound by which the page measures its decoder's delay
_STYLE = "html, body, unitsel-reader { height: 100%; margin: 0; }"

_LONGEST_SINGLE_FILE = 60_000  # characters, or about an hour: a longer book's sound is in a folder

Speaker = Callable[..., Speech]


class Record(NamedTuple):
    about: dict[str, Any]  # what the page needs in order to find it
    marks: dict[str, Any]
    samples: Floats


def write_page(
    chunks: Iterable[Speech], book: Book, path: Path, rate: int, language: str, speak: Speaker
) -> None:
    """`speak` is a voice's `synthesize`, for the words that a child taps."""

    def serialise(records: list[Record]) -> list[tuple[dict[str, Any], list[str]]]:
        return [(record.about, _lines(record, rate)) for record in records]

    click = np.zeros(round(3 * _CLICK * rate), np.float32)
    click[round(_CLICK * rate)] = 0.9
    about = {"text": book.text, "headings": book.headings, "click": _CLICK, "sampleRate": rate}
    script, folder, numbers = reader_script(), path.with_name(f"{path.stem}_files"), count()
    with ExitStack() as stack:
        draft = stack.enter_context(replacing(path))
        file = stack.enter_context(draft.open("wb"))
        is_long = len(book.text) > _LONGEST_SINGLE_FILE
        sounds = stack.enter_context(_sound_folder(folder)) if is_long else None

        def write(about: dict[str, Any], lines: list[str]) -> None:
            if sounds:
                name = f"{next(numbers)}.js"
                (sounds / name).write_text(f"document.currentScript.lines={_json(lines)}", "ascii")
                about, lines = about | {"file": quote(f"{folder.name}/{name}")}, []
            file.write(_script(about, lines))

        file.write(_opening(book.title or path.stem, language, script))
        file.write(_script(about, _lines(Record(about, {}, click), rate)))
        worker = stack.enter_context(closing(start_worker(serialise)))
        worker.submit([])
        helps = _WordHelps(book.text, speak)
        for records in chain(map(helps.records, _passages(chunks)), [[]]):
            for done in worker.collect():
                write(*done)
            worker.submit(records)
        file.write(f"</unitsel-reader>\n<script>{script}</script>\n</body></html>\n".encode())


def _sound_folder(folder: Path) -> AbstractContextManager[Path]:
    """It takes the place of an earlier export's, and of nothing else."""
    if folder.exists() and not all(re.fullmatch(r"[0-9]+\.js", p.name) for p in folder.iterdir()):
        raise UnitselError(f"{folder} is in the way: the book's sound goes there")
    return replacing_folder(folder)


def _opening(title: str, language: str, script: str) -> bytes:
    script_hash, *style_hashes = (
        f"'sha256-{b64encode(sha256(own.encode()).digest()).decode()}'"
        for own in (script, _STYLE, (FOLDER / "reader.css").read_text("utf-8"))
    )
    policy = (
        f"default-src 'none'; script-src {script_hash} 'strict-dynamic'; "
        f"style-src {' '.join(style_hashes)}"
    )
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("style", _STYLE),
    )
    reader = '<unitsel-reader role="main" remember>'
    opening = f'<!doctype html>\n<html lang="{language}">{head}<body>\n{reader}\n'
    return opening.encode("utf-8", "replace")


def _lines(record: Record, rate: int) -> list[str]:
    with encoder(sound := io.BytesIO(), ".mp3", rate) as append:
        append(record.samples)
    return [_json(record.marks), b64encode(sound.getvalue()).decode()]


def _json(data: object) -> str:
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _script(about: dict[str, Any], lines: list[str]) -> bytes:
    content = "\n".join([_json(about), *lines])
    return f'<script type="text/plain">{content}</script>\n'.encode()


def _passages(chunks: Iterable[Speech]) -> Iterator[Speech]:
    held: list[Speech] = []
    for chunk in chunks:
        held.append(chunk)
        if chunk.start - held[0].start > _PASSAGE_SECONDS * (1 if chunk.sentences else 3):
            yield join_chunks(held)
            held = []
    if held:
        yield join_chunks(held)


class _WordHelps:
    """Each distinct word said slowly, and each distinct syllable said alone, once in a book."""

    def __init__(self, text: str, speak: Speaker) -> None:
        self._text, self._speak = text, speak
        self._words: dict[tuple[str, str], int] = {}
        self._syllables: dict[tuple[str, ...], int] = {}

    def records(self, passage: Speech) -> list[Record]:
        """The passage, and the helps that it is the first to need, end to end in one sound."""
        clips, slow, syllables = _Clips(passage.sample_rate), [], list[Any]()
        for word in passage.words:
            if _key(word) not in self._words:
                self._words[_key(word)] = len(self._words)
                slow.append(self._help(word, passage.sentences, clips, syllables))
        marks = {
            "words": [[*_timed(w, passage.start), self._words[_key(w)]] for w in passage.words],
            "ends": [sentence.text_end for sentence in passage.sentences],
            "duration": passage.duration,
        }
        span = [passage.words[0].text_start, passage.words[-1].text_end] if passage.words else None
        counts = {"slow": len(slow), "syllables": len(syllables)}
        helps = Record(counts, {"slow": slow, "syllables": syllables}, clips.samples())
        return [Record({"span": span}, marks, passage.samples), *[helps] * bool(slow)]

    def _help(
        self, word: WordMark, sentences: list[SentenceMark], clips: "_Clips", syllables: list[Any]
    ) -> Any:
        try:
            said = self._say(word, sentences, mode="words", rate=_SLOW)
            keys = [(*(p.symbol for p in s.phones),) for w in said.words for s in w.syllables]
            keys = [(_key(word)[1], str(n)) if len(keys) == 1 else k for n, k in enumerate(keys)]
            if not self._syllables.keys() >= set(keys):
                pieces = self._say(word, sentences, mode="syllables")
                marks = [s for w in pieces.words for s in w.syllables]
                for key, mark in zip(keys, marks, strict=False):
                    if key not in self._syllables:
                        self._syllables[key] = len(self._syllables)
                        clip = clips.add(pieces, mark.start - _LEAD, mark.end + _TAIL)
                        syllables.append([*clip, _starts(mark, max(0, mark.start - _LEAD))])
        except TextError:
            return None  # a sign that is said only among others
        times = [_starts(s, 0) for w in said.words for s in w.syllables]
        return [*clips.add(said, 0, said.duration), times, [self._syllables.get(k) for k in keys]]

    def _say(self, word: WordMark, sentences: list[SentenceMark], **options: Any) -> Speech:
        """A number, an abbreviation or a name is said as its sentence has it."""
        start, end = word.text_start, word.text_end
        if word.text != word.spoken or len(word.text) == 1:
            around = (s for s in sentences if s.text_start <= start < s.text_end)
            start, end = next(((s.text_start, s.text_end + 1) for s in around), (start, end))
            start, end = max(start, word.text_start - 200), min(end, word.text_end + 200)
        span = word.text_start - start, word.text_end - start
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnitselWarning)
            return self._speak(self._text[start:end], span=span, **options)


class _Clips:
    def __init__(self, rate: int) -> None:
        self._rate, self._parts, self._count = rate, [np.zeros(0, np.float32)], 0

    def add(self, speech: Speech, start: float, end: float) -> list[float]:
        """Returns the seconds between which the clip will lie."""
        samples = speech.samples[max(0, round(start * self._rate)) : round(end * self._rate)]
        self._parts.append(samples)
        self._count += len(samples)
        return [round(n / self._rate, 3) for n in (self._count - len(samples), self._count)]

    def samples(self) -> Floats:
        return np.concatenate(self._parts)


def _key(word: WordMark) -> tuple[str, str]:
    return word.text.lower(), word.spoken


def _starts(syllable: SyllableMark, zero: float) -> list[float]:
    return [round(phone.start - zero, 3) for phone in syllable.phones]


def _timed(word: WordMark, zero: float) -> list[Any]:
    syllables = []
    for syllable in word.syllables:
        at, starts = syllable.text_start, _starts(syllable, zero)
        phones = [
            [start, phone.viseme, phone.text_start - at, phone.text_end - at]
            for start, phone in zip(starts, syllable.phones, strict=True)
        ]
        syllables.append([at, syllable.text_end, syllable.text, phones])
    return [word.text_start, word.text_end, round(word.end - zero, 3), syllables]
