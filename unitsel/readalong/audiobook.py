"""Sound files with a title and chapters."""

import tempfile
import warnings
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import groupby
from pathlib import Path

from unitsel.errors import UnitselWarning
from unitsel.formats.audio import PYAV_ADVICE, has_pyav
from unitsel.formats.audio_output import audio_writer, check_suffix, write_audio
from unitsel.formats.background import in_background
from unitsel.formats.documents import Book
from unitsel.formats.encoders import copy_with_chapters
from unitsel.runtime.atomic import replacing
from unitsel.synthesis.speech import Speech

_WITH_CHAPTERS = (".mp3", ".opus", ".ogg", ".m4b")


def by_chapter(chunks: Iterable[Speech], book: Book) -> Iterator[tuple[int, Iterator[Speech]]]:
    """The place in `book.chapters` of each chapter that says anything, and its chunks."""
    starts, number = [chapter.text_start for chapter in book.chapters], 0

    def chapter_of(chunk: Speech) -> int:
        nonlocal number
        number = bisect_right(starts, chunk.words[0].text_start) - 1 if chunk.words else number
        return number

    return groupby(chunks, chapter_of)


def encode(chunks: Iterable[Speech], file: Path, name: Path, rate: int, title: str) -> None:
    """Into `file`, in the format of `name`."""
    with in_background(partial(write_audio, file, name, rate, title)) as append:
        for chunk in chunks:
            append(chunk.samples)


def write_audiobook(chunks: Iterable[Speech], book: Book, path: Path, rate: int) -> None:
    suffix, chapters = check_suffix(path), book.chapters
    is_tagged = suffix in _WITH_CHAPTERS and (
        len(chapters) > 1 or (book.title and suffix == ".mp3")
    )
    if is_tagged and not has_pyav():
        warnings.warn(f"tagging {path} {PYAV_ADVICE}", UnitselWarning, stacklevel=2)
    if suffix == ".wav":
        with audio_writer(path, rate) as append:
            for chunk in chunks:
                append(chunk.samples)
        return
    times: dict[int, tuple[str, float, float]] = {}

    def timed() -> Iterator[Speech]:
        for number, own in by_chapter(chunks, book):
            for chunk in own:
                start = times[number][1] if number in times else chunk.start
                times[number] = chapters[number].title, start, chunk.start + chunk.duration
                yield chunk

    with replacing(path) as draft, ExitStack() as stack:
        if not (is_tagged and has_pyav()):
            return encode(chunks, draft, path, rate, book.title)
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix=".", dir=draft.parent))
        encode(timed(), plain := Path(scratch, f"plain{suffix}"), path, rate, book.title)
        copy_with_chapters(plain, draft, suffix, book.title, [*times.values()] * (len(times) > 1))


def write_chapters(chunks: Iterable[Speech], book: Book, path: Path, rate: int) -> None:
    """NAME-01.mp3 and so on. They appear together, when the last is done."""
    chapters = book.chapters
    digits, suffix = max(2, len(str(len(chapters)))), check_suffix(path)
    with ExitStack() as stack:
        for count, (number, own) in enumerate(by_chapter(chunks, book), 1):
            draft = stack.enter_context(replacing(path.with_stem(f"{path.stem}-{count:0{digits}}")))
            with tempfile.TemporaryDirectory(prefix=".", dir=draft.parent) as scratch:
                part = Path(scratch, f"part{suffix}")
                write_audiobook(own, Book("", chapters[number].title), part, rate)
                part.replace(draft)
