"""The `synthesize` command."""

import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from unitsel.cli.book_options import book_options, described
from unitsel.cli.running import (
    FILE_OR_DASH,
    HELP_FLAGS,
    PATH,
    is_dash,
    lexicon_option,
    run,
    text_argument,
)
from unitsel.cli.speech_options import settings_option, speech_options
from unitsel.cli.startup import quick_imports, using_processes
from unitsel.errors import TextError, UnitselError
from unitsel.formats.documents.book import Book, chapter_lines, chapter_span, cut_to, summarise
from unitsel.options import SHARED_OPTIONS, Options

if TYPE_CHECKING:
    from unitsel.cli.speech_input import SpeechInput

_READ_ALONGS = (".html", ".epub")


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
    with quick_imports():
        from unitsel.cli.speech_input import read_speech_input

    given = read_speech_input(text, source, plain)
    book, suffix = described(given.book, title, author, cover), output and output.suffix.lower()
    if list_chapters:
        return click.echo("\n".join(chapter_lines(book)))
    if book.left_out:
        click.echo(f"Left out of {given.name}: {summarise(book.left_out)}", err=True)
    _check_outputs(given, source, output, [marks, explain], sampa, split_chapters)
    if chapters and suffix in _READ_ALONGS:
        book = cut_to(book, *chapter_span(book, *chapters))
    elif chapters:
        options["span"] = chapter_span(book, *chapters)
    chosen = Options(**options, ssml=given.is_ssml, explain=bool(explain))

    with quick_imports():
        from unitsel.api import Voice
        from unitsel.cli.delivery import Outputs, deliver
        from unitsel.cli.side_files import formatters
        from unitsel.synthesis.planning.planner import plan

    speaker = Voice.load(voice, lexicon=lexicon, settings=settings)
    if chosen.threads > 1:
        click.get_current_context().with_resource(using_processes(voice, len(book.text)))
    side_files = formatters(marks, cues, explain, speaker, None if given.is_pho else book, chosen)
    key = partial(_format_1_key, book, chosen, split_chapters, voice, lexicon, settings)
    try:
        speech = (
            speaker.synthesize_pho(
                book.text, rate=chosen.rate, pitch=chosen.pitch, explain=chosen.explain
            )
            if given.is_pho
            else plan(book, speaker._engine, chosen)
        )
    except TextError as error:
        raise TextError(re.sub(r"^(SSML|pho)\b", lambda _: given.name, str(error))) from error
    outputs = Outputs(output, side_files, sampa, split_chapters, key)
    deliver(speech, speaker, Book("") if given.is_pho else book, outputs)


def _check_outputs(
    given: "SpeechInput",
    source: Path | None,
    output: Path | None,
    others: list[Path | None],
    sampa: int | None,
    splits_chapters: bool,
) -> None:
    suffix = output.suffix.lower() if output else ""
    if sampa and suffix != ".pho":
        raise click.UsageError("--sampa is for -o FILE.pho")
    if suffix in _READ_ALONGS and (given.is_pho or given.is_ssml):
        raise click.UsageError("a read-along shows its input, so that cannot be SSML or .pho")
    if splits_chapters and (not output or is_dash(output) or suffix in (".pho", *_READ_ALONGS)):
        raise click.UsageError("--split-chapters is for -o with a sound file")
    if source and output and not is_dash(output) and source.resolve() == output.resolve():
        raise click.UsageError("-o would replace the input")
    targets = [path.resolve() for path in (output, *others) if path]
    if len(set(targets)) < len(targets):
        raise UnitselError("-o, --marks and --explain must name different files")
    if given.is_pho:
        _refuse_text_options()


def _format_1_key(
    book: Book, options: Options, is_split: bool, voice: str | None, *files: Path | None
) -> str:
    """By which release 0.2.0 knew an unfinished book."""
    from hashlib import sha256

    from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
    from unitsel.voice.manifest import deciding_files

    names = filter(None, [voice or DEFAULT_VOICE, options.dialogue_voice])
    paths = [
        *filter(None, files),
        *(p for n in names for p in deciding_files(locate_voice(str(n)))),
    ]
    causes = ["0.2.0", book, replace(options, threads=1), is_split, *map(Path.read_bytes, paths)]
    return sha256(ascii(causes).encode()).hexdigest()


def _refuse_text_options() -> None:
    context = click.get_current_context()
    for option in sorted(
        {*SHARED_OPTIONS, "lexicon", "avoid", "pin"} - {"rate", "pitch", "layout"}
    ):
        if context.get_parameter_source(option) != click.core.ParameterSource.DEFAULT:
            raise click.UsageError(
                f"--{option.replace('_', '-')} is for text, and the input is a .pho file"
            )


def main() -> None:
    run(synthesize, "synthesize")
