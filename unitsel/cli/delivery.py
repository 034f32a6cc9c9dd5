"""Writes a speech to the output that its name asks for."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from unitsel.api import Voice
from unitsel.cli.playback import sound_stream
from unitsel.cli.running import is_dash
from unitsel.cli.side_files import Formatter, SideFiles
from unitsel.formats.documents import Book
from unitsel.readalong import audiobook
from unitsel.readalong.resuming import Spoken, unfinished
from unitsel.runtime.atomic import all_or_none, replacing
from unitsel.synthesis.joining import join
from unitsel.synthesis.passage import Passage, Plan
from unitsel.synthesis.speech import Speech

_LONG_TEXT = 20_000  # characters; a longer one gets a progress bar, in a terminal a tenth of it


@dataclass(frozen=True)
class Outputs:
    sound: Path | None
    side_files: dict[Path, Formatter]
    sampa: int | None = None  # the phone set of a .pho
    splits_chapters: bool = False
    earlier_key: Callable[[], str] = str  # that of an unfinished book of format 1

    @property
    def suffix(self) -> str:
        return self.sound.suffix.lower() if self.sound else ""


def deliver(source: Plan | Speech, voice: Voice, book: Book, outputs: Outputs) -> None:
    """No file changes unless all of them can be written."""
    path, rate = outputs.sound, voice.sample_rate
    needs_marks = bool(outputs.side_files) or outputs.suffix in (".pho", ".html", ".epub")
    is_joined = path and len(book.chapters) > 1 and audiobook.can_join(path)
    with ExitStack() as stack:
        chapters = None
        if isinstance(source, Plan) and path and (is_joined or outputs.splits_chapters):
            tags = audiobook.track_tags(book, path)
            facts = (lambda n: (tags(n), book.cover)) if outputs.splits_chapters else lambda n: ()
            chapters = stack.enter_context(unfinished(path, source, facts, outputs.earlier_key))
        stack.enter_context(all_or_none())
        side_files = SideFiles(outputs.side_files, stack, rate)

        def speak(passages: Iterable[Passage] | None = None) -> Iterator[tuple[int, Speech]]:
            for number, chunk in _spoken(source, passages, needs_marks, path is not None):
                yield number, chunk
                side_files.note(chunk)

        if chapters and path:
            finish = partial(chapters.finish, speak, reuses=not needs_marks)
            write = audiobook.write_tracks if outputs.splits_chapters else audiobook.join_chapters
            write(finish, book, path, rate)
        else:
            _write_sound(speak(), source, voice, book, outputs)
        side_files.write()


def _spoken(
    source: Plan | Speech, passages: Iterable[Passage] | None, has_marks: bool, is_file: bool
) -> Iterator[tuple[int, Speech]]:
    """Of all the passages, or only of these."""
    if isinstance(source, Speech):
        yield 0, source
        return
    direction, length = replace(source.direction, has_marks=has_marks), len(source.document.text)
    is_resumed = isinstance(passages, Sequence) and not passages[0].is_first
    pairs = join(Plan(direction, source.document, passages or source.passages), is_resumed)
    if length > (_LONG_TEXT // 10 if is_file and sys.stderr.isatty() else _LONG_TEXT):
        pairs = _with_progress(pairs, length)
    yield from ((passage.chapter, chunk) for passage, chunk in pairs)


def _write_sound(
    spoken: Spoken, source: Plan | Speech, voice: Voice, book: Book, outputs: Outputs
) -> None:
    path, rate, chunks = outputs.sound, voice.sample_rate, (chunk for _, chunk in spoken)
    if path is None or is_dash(path) or str(path) == os.devnull:
        with sound_stream(path, rate) as append:
            for chunk in chunks:
                append(chunk.samples)
    elif outputs.suffix == ".pho":
        from unitsel.formats.labels.pho import format_pho
        from unitsel.formats.labels.segments import respell
        from unitsel.synthesis.segments import spoken_segments

        with replacing(path) as draft:
            phone_set = voice._engine.front_end.phone_set
            segments = respell(spoken_segments(chunks), phone_set, path, outputs.sampa)
            draft.write_bytes(format_pho(segments).encode())
    elif outputs.suffix == ".html":
        from unitsel.readalong.page import write_page

        is_literal = isinstance(source, Plan) and source.direction.options.literal
        speak = partial(voice.synthesize, literal=is_literal)
        write_page(chunks, book, path, rate, voice.language, speak)
    elif outputs.suffix == ".epub":
        from unitsel.readalong.epub import write_epub

        write_epub(chunks, book, path, rate, voice.language)
    else:
        audiobook.write_audiobook(spoken, book, path, rate)


def _with_progress(
    pairs: Iterable[tuple[Passage, Speech]], text_length: int
) -> Iterator[tuple[Passage, Speech]]:
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread may run while workers are forked
    with tqdm(
        desc="Speaking", total=text_length, unit="char", unit_scale=True, mininterval=1.0, ncols=79
    ) as bar:
        for passage, chunk in pairs:
            yield passage, chunk
            if passage.start > bar.n:
                bar.update(passage.start - bar.n)
        bar.update(text_length - bar.n)
