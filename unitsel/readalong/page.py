"""One HTML file that holds a text, its sound and the reader component."""

import io
import json
import warnings
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.documents import Book
from unitsel.formats.encoders import encoder
from unitsel.formats.html import element
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import replacing
from unitsel.runtime.workers import start_worker
from unitsel.synthesis.speech import SentenceMark, Speech, WordMark, join_chunks
from unitsel.web.component import reader_script

_PASSAGE_SECONDS = 20  # a page decodes one passage at a time, and starts each on its own marks
_SLOW = 0.7
_COMPRESSION = 0.9
_CLICK = 0.1  # seconds into the sound by which the page measures its decoder's delay
_STYLE = "html, body, unitsel-reader { height: 100%; margin: 0; }"

Speaker = Callable[..., Speech]
Record = tuple[dict[str, Any], Floats]


def write_page(
    chunks: Iterable[Speech], book: Book, path: Path, rate: int, language: str, speak: Speaker
) -> None:
    """`speak` is a voice's `synthesize`, for the words that a child taps."""

    def serialise(records: list[Record]) -> list[bytes]:
        return [_script(about, samples, rate) for about, samples in records]

    click = np.zeros(round(3 * _CLICK * rate), np.float32)
    click[round(_CLICK * rate)] = 0.9
    about = {"text": book.text, "headings": book.headings, "click": _CLICK, "sampleRate": rate}
    script = reader_script()
    with replacing(path) as draft, draft.open("wb") as file:
        file.write(
            _opening(book.title or path.stem, language, script) + _script(about, click, rate)
        )
        with closing(start_worker(serialise)) as worker:
            worker.submit([])
            helps = _WordHelps(book.text, speak)
            for passage in _passages(chunks):
                records = helps.records(passage)
                file.writelines(worker.collect())
                worker.submit(records)
            file.writelines(worker.collect())
        file.write(f"</unitsel-reader>\n<script>{script}</script>\n</body></html>\n".encode())


def _opening(title: str, language: str, script: str) -> bytes:
    script_hash, style_hash = (
        b64encode(sha256(t.encode()).digest()).decode() for t in (script, _STYLE)
    )
    policy = (
        f"default-src 'none'; script-src 'sha256-{script_hash}'; style-src 'sha256-{style_hash}'"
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


def _script(about: dict[str, Any], samples: Floats, rate: int) -> bytes:
    with encoder(sound := io.BytesIO(), ".mp3", rate, level=_COMPRESSION) as append:
        append(samples)
    data = json.dumps(about, separators=(",", ":")).replace("<", "\\u003c").encode()
    return b'<script type="text/plain">%s\n%s</script>\n' % (data, b64encode(sound.getvalue()))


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
        about = {
            "words": [[*_timed(w, passage.start), self._words[_key(w)]] for w in passage.words],
            "ends": [sentence.text_end for sentence in passage.sentences],
            "duration": passage.duration,
        }
        helps = [({"slow": slow, "syllables": syllables}, clips.samples())] * bool(slow)
        return [(about, passage.samples), *helps]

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
                        syllables.append(clips.add(pieces, mark.start - 0.04, mark.end + 0.07))
        except TextError:
            return None  # a sign that is said only among others
        times = [round(s.start, 3) for w in said.words for s in w.syllables]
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


def _timed(word: WordMark, zero: float) -> list[Any]:
    syllables = [
        [s.text_start, s.text_end, round(s.start - zero, 3), s.text] for s in word.syllables
    ]
    return [word.text_start, word.text_end, round(word.end - zero, 3), syllables]
