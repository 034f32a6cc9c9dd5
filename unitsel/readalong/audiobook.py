"""Sound files with tags and chapters."""

import warnings
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from itertools import chain, groupby, pairwise
from pathlib import Path

from unitsel.errors import UnitselWarning
from unitsel.formats.audio import PYAV_ADVICE, has_pyav
from unitsel.formats.audio_output import check_suffix, write_audio
from unitsel.formats.background import in_background
from unitsel.formats.documents import Book
from unitsel.formats.encoders import FRAME_SIZES, Append, joining_block
from unitsel.formats.tags import copy_with_tags
from unitsel.readalong.resuming import Journal, Part
from unitsel.runtime.atomic import naming_errors, replacing, scratch_beside
from unitsel.synthesis.speech import Speech

_WITH_CHAPTERS = (".mp3", ".opus", ".ogg", ".m4b")
_CODEC_REACH = 0.2  # seconds: more than any codec's delay and the overlap of its frames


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


def is_resumable(book: Book, path: Path) -> bool:
    return len(book.chapters) > 1 and path.suffix.lower() in FRAME_SIZES and has_pyav()


def write_audiobook(
    chunks: Iterable[Speech], book: Book, path: Path, rate: int, journal: Journal | None
) -> None:
    """With a journal, each chapter is encoded alone, and their packets are then joined."""
    suffix = check_suffix(path)
    with replacing(path) as draft:
        if journal is None:
            return _write(chunks, book, draft, path, rate, _tags(book))
        ends = _encode_parts(chunks, book, path, rate, journal)
        parts = [(journal.file(n), (b - a) / rate) for n, (a, b) in enumerate(pairwise([0, *ends]))]
        starts = [(int(n), at / rate) for part in journal.parts for n, at in part.starts.items()]
        spans = zip(starts, [*(start for _, start in starts[1:]), ends[-1] / rate], strict=True)
        titles = [chapter.title for chapter in book.chapters]
        chapters = [(titles[number], start, end) for (number, start), end in spans]
        copy_with_tags(
            parts, draft, suffix, _tags(book), chapters * (len(chapters) > 1), book.cover
        )


def _encode_parts(
    chunks: Iterable[Speech], book: Book, path: Path, rate: int, journal: Journal
) -> list[int]:
    """The sample at which each part ends.

    That is between two of the codec's frames, and so deep in a chapter's pause that the codec's
    delay holds only silence. So the joined file has the timing of one that was encoded whole.
    """
    block = joining_block(path.suffix.lower(), rate)
    done = journal.parts[-1].end if journal.parts else 0
    starts: dict[str, int] = {}
    with ExitStack() as stack:

        def open_part() -> Append:
            file = journal.file(len(journal.parts))
            return stack.enter_context(in_background(partial(write_audio, file, path, rate, {})))

        append = open_part()
        for number, own in by_chapter(chunks, book):
            for chunk in own:
                start, samples = round(chunk.start * rate), chunk.samples
                cut = -(-(start + round(_CODEC_REACH * rate)) // block) * block
                is_next = bool(starts) and str(number) not in starts
                if is_next and not samples[: cut - start + round(_CODEC_REACH * rate)].any():
                    append(samples[: cut - start])
                    stack.close()
                    journal.add(Part(starts, cut, number, (start, len(samples))))
                    append, starts, done = open_part(), {}, cut
                starts.setdefault(str(number), start)
                append(samples[done - start :])
                done = start + len(samples)
    journal.parts.append(Part(starts, done, 0, (done, 0)))
    return [part.end for part in journal.parts]


def write_chapters(
    chunks: Iterable[Speech], book: Book, path: Path, rate: int, journal: Journal
) -> None:
    """NAME-01.mp3 and so on, as the tracks of an album. They appear when the last is done."""
    check_suffix(path)
    chapters, finished = book.chapters, None

    def name_of(number: int) -> Path:
        return path.with_stem(f"{path.stem}-{number + 1:0{max(2, len(str(len(chapters))))}}")

    with naming_errors(path):
        for number, own in by_chapter(chunks, book):
            first, name = next(own), name_of(number)
            start = round(first.start * rate)
            if finished is not None:
                journal.add(Part({finished: 0}, start, number, (start, len(first.samples))))
            tags = {"album": book.title or path.stem, "track": str(number + 1)}
            tags |= {"title": chapters[number].title or name.stem}
            file, cover = journal.file(len(journal.parts)), Book("", cover=book.cover)
            _write(chain([first], own), cover, file, name, rate, _tags(book) | tags)
            finished = str(number)
        numbers = [*(next(iter(part.starts)) for part in journal.parts), finished]
        for place, done in enumerate(filter(None, numbers)):
            journal.file(place).replace(name_of(int(done)))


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
        copy_with_tags(
            [(plain, 0.0)], draft, suffix, tags, [*times.values()] * (len(times) > 1), book.cover
        )
