"""Sends a stream of speech to a file, standard output or a player, with its side files."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import click
import numpy as np

from unitsel.api import Voice
from unitsel.cli.running import is_dash
from unitsel.errors import UnitselError
from unitsel.formats.audio_output import audio_writer, wav_stream
from unitsel.formats.documents import Book
from unitsel.formats.encoders import Append
from unitsel.formats.labels.pho import format_pho
from unitsel.formats.labels.segments import respell
from unitsel.language import load_front_end
from unitsel.readalong.audiobook import is_resumable, write_audiobook, write_chapters
from unitsel.readalong.resuming import Journal, journal_for
from unitsel.runtime.atomic import remove_abandoned_drafts, replacing
from unitsel.synthesis.exports import Cutter, marks_formatter, spoken_segments
from unitsel.synthesis.speech import Speech

Speak = Callable[[int], Iterable[Speech]]  # from an offset in the text on
_LONG_TEXT = 20_000  # characters; a longer one gets a progress bar, in a terminal a tenth of it
_STREAMING_PLAYERS = (
    ("paplay",),
    ("aplay", "-q"),
    ("ffplay", "-nodisp", "-autoexit", "-v", "error", "-"),
    ("play", "-q", "-V1", "-"),
)


def is_pho(path: Path | None) -> bool:
    return path is not None and path.suffix.lower() == ".pho"


@dataclass(frozen=True)
class Outputs:
    sound: Path | None
    marks: Path | None = None
    explain: Path | None = None
    sampa: int | None = None  # the phone set of a .pho
    cues: Cutter | None = None  # of subtitles, if not one for each word
    splits_chapters: bool = False
    is_literal: bool = False  # for the words that a read-along page says when they are tapped
    say_pinned: Callable[[str], Speech] | None = None  # for the rivals on the page of units
    key: str = ""  # stands for the text, the voice and the options, if a render may be resumed

    @property
    def is_read_along(self) -> bool:
        return self.sound is not None and self.sound.suffix.lower() in (".html", ".epub")


def deliver(speak: Speak, voice: Voice, book: Book, outputs: Outputs) -> None:
    """No file appears unless all of them can be written."""
    output, marks, explain = outputs.sound, outputs.marks, outputs.explain
    targets = [path.resolve() for path in (output, marks, explain) if path]
    if len(set(targets)) < len(targets):
        raise UnitselError("-o, --marks and --explain must name different files")
    for folder in {path.parent for path in targets}:
        remove_abandoned_drafts(folder)
    format_marks = marks_formatter(marks, outputs.cues) if marks else None
    format_units, parts = None, []
    if explain:
        from unitsel.workbench.explaining import explainer, is_page
        from unitsel.workbench.page import LONGEST_SECONDS

        format_units = explainer(explain, voice, outputs.say_pinned)
    whole, duration = Speech(np.zeros(0, np.float32), voice.sample_rate), 0.0

    def noted(chunks: Iterable[Speech]) -> Iterator[Speech]:
        nonlocal duration
        for chunk in chunks:
            yield chunk
            duration = chunk.start + chunk.duration
            whole.units += chunk.units
            if explain and is_page(explain):
                parts.append(chunk.samples)
                if duration > LONGEST_SECONDS:
                    raise UnitselError(
                        f"{explain} can show {LONGEST_SECONDS} s of speech: shorten the text"
                    )
            if marks or explain:
                whole.words += chunk.words
                whole.sentences += chunk.sentences
                whole.bookmarks += chunk.bookmarks

    with ExitStack() as stack:
        drafts = {path: stack.enter_context(replacing(path)) for path in (marks, explain) if path}
        journal = None
        if output and (outputs.splits_chapters or is_resumable(book, output)):
            key = "" if marks or explain else outputs.key  # they need the whole speech
            journal = stack.enter_context(journal_for(output, key))
        if journal and journal.parts:
            number = journal.parts[-1].next_chapter
            click.echo(f"Resuming at chapter {number + 1} of {len(book.chapters)}", err=True)
            chunks: Iterable[Speech] = journal.continued(speak(book.chapters[number].text_start))
        else:
            chunks = speak(0)
        is_watched = sys.stderr.isatty() and output is not None
        if len(book.text) > (_LONG_TEXT // 10 if is_watched else _LONG_TEXT):
            chunks = _with_progress(chunks, len(book.text))
        _write_sound(noted(chunks), voice, book, outputs, journal)
        if marks and format_marks:
            drafts[marks].write_bytes(format_marks(whole, duration).encode("utf-8", "replace"))
        if explain and format_units:
            whole.samples = np.concatenate([whole.samples, *parts])
            drafts[explain].write_bytes(format_units(whole, duration).encode("utf-8", "replace"))


def _write_sound(
    chunks: Iterable[Speech], voice: Voice, book: Book, outputs: Outputs, journal: Journal | None
) -> None:
    path, rate = outputs.sound, voice.sample_rate
    if path is None or is_dash(path) or str(path) == os.devnull:
        with _stream(path, rate) as append:
            for chunk in chunks:
                append(chunk.samples)
    elif is_pho(path):
        with replacing(path) as draft:
            phone_set = load_front_end(voice.language).phone_set
            segments = respell(spoken_segments(chunks), phone_set, path, outputs.sampa)
            draft.write_bytes(format_pho(segments).encode())
    elif path.suffix.lower() == ".html":
        from unitsel.readalong.page import write_page

        speak = partial(voice.synthesize, literal=outputs.is_literal)
        write_page(chunks, book, path, rate, voice.language, speak)
    elif path.suffix.lower() == ".epub":
        from unitsel.readalong.epub import write_epub

        write_epub(chunks, book, path, rate, voice.language)
    elif journal and outputs.splits_chapters:
        write_chapters(chunks, book, path, rate, journal)
    else:
        write_audiobook(chunks, book, path, rate, journal)


def _with_progress(chunks: Iterable[Speech], text_length: int) -> Iterator[Speech]:
    from tqdm import tqdm

    tqdm.monitor_interval = 0  # no thread may run while workers are forked
    with tqdm(
        desc="Speaking", total=text_length, unit="char", unit_scale=True, mininterval=1.0, ncols=79
    ) as bar:
        for chunk in chunks:
            yield chunk
            if chunk.words:
                bar.update(chunk.words[-1].text_end - bar.n)
        bar.update(text_length - bar.n)


def _stream(output: Path | None, sample_rate: int) -> AbstractContextManager[Append]:
    if output is None and sys.stdout.isatty():
        return _player(sample_rate)
    if output is None or is_dash(output):
        if sys.stdout.isatty():
            raise UnitselError("standard output is a terminal: pipe it to a player, or name a file")
        return wav_stream(sys.stdout.buffer, sample_rate)
    return wav_stream(output.open("wb"), sample_rate)


@contextmanager
def _player(sample_rate: int) -> Iterator[Append]:
    command = next((player for player in _STREAMING_PLAYERS if shutil.which(player[0])), None)
    if command:
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, bufsize=0
        ) as player:
            assert player.stdin is not None
            try:
                with wav_stream(player.stdin, sample_rate) as append:
                    yield append
            except BrokenPipeError:
                player.returncode = 1
        if player.returncode:
            raise UnitselError(f"{command[0]} could not play the sound: name a file with -o")
    elif sys.platform == "win32" or shutil.which("afplay"):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "speech.wav")
            with audio_writer(path, sample_rate) as append:
                yield append
            if sys.platform == "win32":
                import winsound

                winsound.PlaySound(str(path), winsound.SND_FILENAME)
            else:
                subprocess.run(["afplay", path], check=False)
    else:
        raise click.UsageError("no sound player was found: name a file, as in -o speech.wav")
