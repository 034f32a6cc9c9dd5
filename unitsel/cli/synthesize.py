"""The `synthesize` command."""

import hashlib
import os
import re
import sys
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, cast

import click

from unitsel.cli.book_options import book_options, described
from unitsel.cli.running import (
    FILE_OR_DASH,
    HELP_FLAGS,
    PATH,
    is_dash,
    lexicon_option,
    read_input,
    read_input_bytes,
    run,
    text_argument,
)
from unitsel.cli.speech_options import settings_option, speech_options
from unitsel.cli.startup import quick_imports, using_processes
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.documents import Book, extract_book
from unitsel.formats.documents.book import chapter_lines, chapter_span, cut_to, summarise
from unitsel.options import OFFERS, Options


@click.command(context_settings=HELP_FLAGS)
@text_argument
@click.option(
    "-i",
    "--input",
    "source",
    type=FILE_OR_DASH,
    metavar="FILE|-",
    help="Text, a document, SSML or .pho.",
)
@click.option("--plain", is_flag=True, help="Read the input as plain text, with any markup in it.")
@click.option("--voice", metavar="NAME|DIR", help="By default, starter.")
@click.option(
    "-o",
    "--output",
    type=FILE_OR_DASH,
    metavar="FILE|-",
    help=".wav, .flac, .ogg, .mp3, .opus, .m4b, .pho, or read-along .html, .epub; - streams WAV.",
)
@book_options
@speech_options
@click.option("--sampa", type=click.Choice([37, 40]), help="The phone set of a .pho output; 40.")
@click.option("--marks", type=PATH, metavar="FILE", help="Timings: .json, .vtt, .srt or .TextGrid.")
@click.option(
    "--cues", type=click.Choice(["words", "sentences"]), default="words", help="Of subtitles."
)
@click.option(
    "--explain", type=PATH, metavar="FILE", help="The units: .html, .json, .csv, .tsv or .TextGrid."
)
@click.option("--avoid", multiple=True, metavar="UNIT", help="RECORDING, or RECORDING:START-END.")
@click.option("--pin", multiple=True, metavar="UNIT", help="Use this one, as --explain names it.")
@settings_option
@lexicon_option
@click.option(
    "--jobs",
    "threads",
    type=click.IntRange(1, 64),
    default=2,
    metavar="N",
    help="Workers for a long text; 2.",
)
@click.version_option(package_name="unitsel")
def synthesize(
    text: str | None,
    source: Path | None,
    voice: str | None,
    output: Path | None,
    marks: Path | None,
    explain: Path | None,
    lexicon: Path | None,
    settings: Path | None,
    sampa: int | None,
    plain: bool,
    title: str | None,
    author: str | None,
    cover: Path | None,
    list_chapters: bool,
    chapters: tuple[int, int | None] | None,
    split_chapters: bool,
    cues: str,
    **options: Any,
) -> None:
    """Speak TEXT, or a file, or standard input.

    With no -o, the sound is played in a terminal, and otherwise written to standard output.
    """
    if text is not None and source is not None:
        raise click.UsageError("give TEXT or -i, not both")
    if text is None and source is None and sys.stdin is not None and sys.stdin.isatty():
        raise click.UsageError('give some text, as in: synthesize "Ala ma kota."')
    name = str(source) if source and not is_dash(source) else "input"
    if text is not None:
        _hint_at_input_option(text)
        book = Book(text)
    else:
        book = Book(read_input(source)) if plain else extract_book(*read_input_bytes(source))
    book, text = described(book, title, author, cover), book.text
    if not text.strip():
        raise TextError("the text is empty" if name == "input" else f"{name} is empty")
    if list_chapters:
        return click.echo("\n".join(chapter_lines(book)))
    if book.left_out:
        click.echo(f"Left out of {name}: {summarise(book.left_out)}", err=True)

    with quick_imports():
        from unitsel.api import Voice
    from unitsel.cli.delivery import Outputs, deliver, is_pho
    from unitsel.formats.labels.pho import looks_like_pho
    from unitsel.formats.ssml import looks_like_ssml
    from unitsel.synthesis.speech import Speech
    from unitsel.synthesis.subtitles import sentence_cues

    if sampa and not is_pho(output):
        raise click.UsageError("--sampa is for -o FILE.pho")
    is_timed = not plain and (is_pho(source) or (name == "input" and looks_like_pho(text)))
    is_ssml = not plain and looks_like_ssml(text)
    cutter = partial(sentence_cues, text=text, is_markup=is_ssml) if cues == "sentences" else None
    outputs = Outputs(output, marks, explain, sampa, cutter, split_chapters, options["literal"])
    if outputs.is_read_along and (is_timed or is_ssml):
        raise click.UsageError("a read-along shows its input, so that cannot be SSML or .pho")
    if split_chapters and (
        not output or is_dash(output) or is_pho(output) or outputs.is_read_along
    ):
        raise click.UsageError("--split-chapters is for -o with a sound file")
    if source and output and not is_dash(output) and source.resolve() == output.resolve():
        raise click.UsageError("-o would replace the input")
    if chapters and outputs.is_read_along:
        book = cut_to(book, *chapter_span(book, *chapters))
    elif chapters:
        options["span"] = chapter_span(book, *chapters)
    speaker = Voice.load(voice, lexicon=lexicon, settings=settings)
    if options["threads"] > 1:
        click.get_current_context().with_resource(using_processes(voice, len(text)))
    if is_timed:
        _refuse_text_options()
    chosen = Options(**options, ssml=is_ssml, explain=bool(explain))

    def speak(start: int) -> Iterable[Speech]:
        span = (start, chosen.span[1] if chosen.span else len(text)) if start else chosen.span
        try:
            if is_timed:
                rate, pitch = chosen.rate, chosen.pitch
                return [
                    speaker.synthesize_pho(text, rate=rate, pitch=pitch, explain=chosen.explain)
                ]
            return speaker.stream(book, chosen, span=span)
        except TextError as error:
            raise TextError(re.sub(r"^(SSML|pho)\b", lambda _: name, str(error))) from error

    def say_pinned(pin: str) -> Speech:
        return speaker.synthesize(book, chosen, pin=[*chosen.pin, pin], threads=1)

    outputs = replace(outputs, say_pinned=None if is_timed else say_pinned)
    if len(book.chapters) > 1 and not chosen.pin:
        outputs = replace(
            outputs, key=_render_key(book, chosen, split_chapters, voice, lexicon, settings)
        )
    deliver(speak, speaker, Book("") if is_timed else book, outputs)


def _render_key(
    book: Book, options: Options, is_split: bool, voice: str | None, *files: Path | None
) -> str:
    """A digest of all that decides the sound of a book."""
    from importlib.metadata import version

    from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
    from unitsel.voice.manifest import deciding_files

    voices = map(
        locate_voice, filter(None, [voice or DEFAULT_VOICE, cast(str, options.dialogue_voice)])
    )
    paths = [*filter(None, files), *(path for own in voices for path in deciding_files(own))]
    causes = [
        version("unitsel"),
        book,
        replace(options, threads=1),
        is_split,
        *map(Path.read_bytes, paths),
    ]
    return hashlib.sha256(ascii(causes).encode()).hexdigest()


def _hint_at_input_option(text: str) -> None:
    if re.fullmatch(r"[^\0\n]{1,200}\.\w{2,8}", text) and os.path.isfile(text):  # noqa: PTH113
        message = f"speaking the name {text!r}; to read that file, write -i before it"
        warnings.warn(message, UnitselWarning, stacklevel=2)


def _refuse_text_options() -> None:
    context = click.get_current_context()
    for option in sorted({*OFFERS, "lexicon", "avoid", "pin"} - {"rate", "pitch", "layout"}):
        if context.get_parameter_source(option) != click.core.ParameterSource.DEFAULT:
            raise click.UsageError(
                f"--{option.replace('_', '-')} is for text, and the input is a .pho file"
            )


def main() -> None:
    run(synthesize, "synthesize")
