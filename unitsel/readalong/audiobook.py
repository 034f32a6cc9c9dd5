"""Sound files with tags and chapters."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from unitsel.errors import UnitselWarning
from unitsel.formats.audio import PYAV_ADVICE, has_pyav
from unitsel.formats.audio_output import check_suffix, write_audio
from unitsel.formats.background import in_background
from unitsel.formats.documents import Book
from unitsel.formats.encoders import FRAME_SIZES, joining_block
from unitsel.formats.tags import copy_with_tags
from unitsel.readalong.resuming import Encode, Spoken
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import move, replacing, scratch_beside
from unitsel.runtime.journal import Entry
from unitsel.synthesis.speech import Speech

_WITH_CHAPTERS = (".mp3", ".opus", ".ogg", ".m4b")
Finish = Callable[[Encode], dict[int, tuple[Path, Entry]]]  # gives the file of each chapter


def encode(
    sounds: Iterable[Floats], file: Path, name: Path, rate: int, tags: Mapping[str, str]
) -> None:
    """Into `file`, in the format of `name`."""
    writer = partial(write_audio, file, name, rate, tags)
    with writer() if name.suffix.lower() == ".wav" else in_background(writer) as append:
        for samples in sounds:
            append(samples)


def can_join(path: Path) -> bool:
    return path.suffix.lower() in FRAME_SIZES and has_pyav()


def write_audiobook(spoken: Spoken, book: Book, path: Path, rate: int) -> None:
    check_suffix(path)
    with replacing(path) as draft:
        _write(spoken, book, draft, path, rate, _tags(book))


def join_chapters(finish: Finish, book: Book, path: Path, rate: int) -> None:
    """Each chapter is encoded alone, and their packets are then joined.

    A part is cut between two of the codec's frames, in the silence that closes its chapter, and
    the rest of that silence is carried over. So the book has the timing of one encoded whole.
    """
    suffix = check_suffix(path)
    block = joining_block(suffix, rate)

    def encode_part(number: int, chunks: Iterator[Speech], file: Path, before: Entry) -> Entry:
        lead = count = before.get("carry", 0)

        def sounds() -> Iterator[Floats]:
            nonlocal count
            yield np.zeros(max(0, lead), np.float32)
            for chunk in chunks:
                yield chunk.samples[max(0, -count) :]
                count += len(chunk.samples)

        encode(sounds(), file, path, rate, {})
        return {"lead": lead, "length": count - count % block, "carry": count % block}

    with replacing(path) as draft:
        parts = finish(encode_part)
        entries, titles = [entry for _, entry in parts.values()], book.chapters
        *starts, end = accumulate((entry["length"] for entry in entries), initial=0)
        edges = [start + entry["lead"] for start, entry in zip(starts, entries, strict=True)]
        spans = pairwise([*edges, end + entries[-1]["carry"]])
        chapters = [
            (titles[number].title, first / rate, last / rate)
            for number, (first, last) in zip(parts, spans, strict=True)
        ]
        files = [(file, entry["length"] / rate) for file, entry in parts.values()]
        copy_with_tags(files, draft, suffix, _tags(book), _if_several(chapters), book.cover)


def track_tags(book: Book, path: Path) -> Callable[[int], dict[str, str]]:
    chapters, album = book.chapters, _tags(book) | {"album": book.title or path.stem}

    def tags(number: int) -> dict[str, str]:
        title = chapters[number].title or _track_name(path, number, len(chapters)).stem
        return album | {"track": str(number + 1), "title": title}

    return tags


def write_tracks(finish: Finish, book: Book, path: Path, rate: int) -> None:
    """NAME-01.mp3 and so on, as the tracks of an album. They appear when the last is done."""
    check_suffix(path)
    count, tags = len(book.chapters), track_tags(book, path)

    def encode_track(number: int, chunks: Iterator[Speech], file: Path, before: Entry) -> Entry:
        spoken, name = ((0, chunk) for chunk in chunks), _track_name(path, number, count)
        _write(spoken, Book("", cover=book.cover), file, name, rate, tags(number))
        return {}

    for number, (file, _) in finish(encode_track).items():
        move(file, _track_name(path, number, count))
    if (extra := _track_name(path, count, count)).exists():
        message = f"{extra} and any later tracks are no part of this book, which has {count}"
        warnings.warn(message, UnitselWarning, stacklevel=2)


def _track_name(path: Path, number: int, count: int) -> Path:
    return path.with_stem(f"{path.stem}-{number + 1:0{max(2, len(str(count)))}}")


def _tags(book: Book) -> dict[str, str]:
    """Players name a book by its album."""
    tags = {"title": book.title, "album": book.title, "artist": book.author}
    return {name: value for name, value in tags.items() if value}


def _if_several(chapters: Sequence[tuple[str, float, float]]) -> Sequence[tuple[str, float, float]]:
    return chapters if len(chapters) > 1 else ()


def _write(
    spoken: Spoken, book: Book, draft: Path, path: Path, rate: int, tags: dict[str, str]
) -> None:
    suffix, chapters = path.suffix.lower(), book.chapters
    is_copied = suffix in _WITH_CHAPTERS and (
        len(chapters) > 1 or book.cover or (tags and suffix == ".mp3") or suffix == ".m4b"
    )
    if is_copied and not has_pyav():
        warnings.warn(f"tagging {suffix} files {PYAV_ADVICE}", UnitselWarning, stacklevel=2)
    times: dict[int, tuple[str, float, float]] = {}

    def timed() -> Iterator[Floats]:
        for number, chunk in spoken:
            start = times[number][1] if number in times else chunk.start
            times[number] = chapters[number].title, start, chunk.start + chunk.duration
            yield chunk.samples

    if not (is_copied and has_pyav()):
        return encode(timed(), draft, path, rate, tags)
    with scratch_beside(draft) as scratch:
        encode(timed(), plain := scratch / f"plain{suffix}", path, rate, {})
        spans = _if_several([*times.values()])
        copy_with_tags([(plain, 0.0)], draft, suffix, tags, spans, book.cover)
