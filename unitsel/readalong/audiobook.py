"""Sound files with tags and chapters."""

import warnings
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from pathlib import Path

from unitsel.errors import UnitselWarning
from unitsel.formats.audio import PYAV_ADVICE, has_pyav
from unitsel.formats.audio_output import check_suffix, write_audio
from unitsel.formats.background import in_background
from unitsel.formats.documents import Book
from unitsel.formats.tags import copy_with_tags
from unitsel.runtime.atomic import drafts, replacing, scratch_beside
from unitsel.synthesis.speech import Speech

_WITH_CHAPTERS = (".mp3", ".opus", ".ogg", ".m4b")


def in_parts(
    chunks: Iterable[Speech], starts: Sequence[int]
) -> Iterator[tuple[int, Iterator[Speech]]]:
    """The place in `starts` of each part of the text that says anything, and its chunks."""
    number = 0

    def part_of(chunk: Speech) -> int:
        nonlocal number
        if chunk.words:
            number = max(0, bisect_right(starts, chunk.words[0].text_start) - 1)
        return number

    return groupby(chunks, part_of)


def by_chapter(chunks: Iterable[Speech], book: Book) -> Iterator[tuple[int, Iterator[Speech]]]:
    return in_parts(chunks, [chapter.text_start for chapter in book.chapters])


def encode(
    chunks: Iterable[Speech], file: Path, name: Path, rate: int, tags: Mapping[str, str]
) -> None:
    """Into `file`, in the format of `name`."""
    writer = partial(write_audio, file, name, rate, tags)
    with writer() if name.suffix.lower() == ".wav" else in_background(writer) as append:
        for chunk in chunks:
            append(chunk.samples)


def write_audiobook(chunks: Iterable[Speech], book: Book, path: Path, rate: int) -> None:
    check_suffix(path)
    with replacing(path) as draft:
        _write(chunks, book, draft, path, rate, _tags(book))


def write_chapters(chunks: Iterable[Speech], book: Book, path: Path, rate: int) -> None:
    """NAME-01.mp3 and so on, as the tracks of an album. They appear when the last is done."""
    check_suffix(path)
    chapters = book.chapters
    digits = max(2, len(str(len(chapters))))
    with drafts(path) as draft_for:
        for number, own in by_chapter(chunks, book):
            name = path.with_stem(f"{path.stem}-{number + 1:0{digits}}")
            tags = {"album": book.title or path.stem, "track": str(number + 1)}
            tags |= {"title": chapters[number].title or name.stem}
            _write(own, Book("", cover=book.cover), draft_for(name), name, rate, _tags(book) | tags)


def _tags(book: Book) -> dict[str, str]:
    """Players name a book by its album."""
    tags = {"title": book.title, "album": book.title, "artist": book.author}
    return {name: value for name, value in tags.items() if value}


def _write(
    chunks: Iterable[Speech], book: Book, draft: Path, path: Path, rate: int, tags: dict[str, str]
) -> None:
    suffix, chapters = path.suffix.lower(), book.chapters
    is_copied = suffix in _WITH_CHAPTERS and (
        len(chapters) > 1 or book.cover or (tags and suffix == ".mp3")
    )
    if is_copied and not has_pyav():
        warnings.warn(f"tagging {suffix} files {PYAV_ADVICE}", UnitselWarning, stacklevel=2)
    if not (is_copied and has_pyav()):
        return encode(chunks, draft, path, rate, tags)
    times: dict[int, tuple[str, float, float]] = {}

    def timed() -> Iterator[Speech]:
        for number, own in by_chapter(chunks, book):
            for chunk in own:
                start = times[number][1] if number in times else chunk.start
                times[number] = chapters[number].title, start, chunk.start + chunk.duration
                yield chunk

    with scratch_beside(draft) as scratch:
        encode(timed(), plain := scratch / f"plain{suffix}", path, rate, {})
        copy_with_tags(plain, draft, suffix, tags, [*times.values()] * (len(times) > 1), book.cover)
