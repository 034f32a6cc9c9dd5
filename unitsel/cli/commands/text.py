"""`unitsel normalize` and `unitsel phonemize`."""

import re
from pathlib import Path

import click

from unitsel.cli.running import (
    FILE_OR_DASH,
    language_option,
    lexicon_option,
    read_input,
    text_argument,
)
from unitsel.formats.transcription import phonemic_form, spoken_form
from unitsel.language import (
    ChoiceTracing,
    FrontEnd,
    Hint,
    Passages,
    Tracing,
    load_front_end,
    required_part,
)
from unitsel.options import OFFERS
from unitsel.utterance import Utterance

input_option = click.option("-i", "--input", "source", type=FILE_OR_DASH, help="Read this file.")
literal_option = click.option("--literal", is_flag=True, help=OFFERS["literal"].help)


def _analyse(front_end: FrontEnd, line: str, is_literal: bool) -> list[Utterance]:
    if is_literal:
        required_part(front_end, Passages, "a literal reading")
    return list(front_end.analyse(line, [Hint((0, len(line)), "passage", "literal")] * is_literal))


def _lines(text: str | None, source: Path | None) -> list[str]:
    lines = re.split(r"\r\n|\n|\r", read_input(source) if text is None else text)
    return lines[:-1] if lines[-1] == "" else lines


@click.command()
@text_argument
@input_option
@language_option
@lexicon_option
@literal_option
@click.option("--trace", is_flag=True, help="Show each choice and its evidence, on standard error.")
def normalize(
    text: str | None,
    source: Path | None,
    language: str,
    lexicon: Path | None,
    literal: bool,
    trace: bool,
) -> None:
    """Write each line of standard input, or of TEXT, as the words that are spoken."""
    front_end = load_front_end(language, lexicon)
    tracing = required_part(front_end, ChoiceTracing, "--trace") if trace else None
    for line in _lines(text, source):
        click.echo(spoken_form(_analyse(front_end, line, literal)))
        if tracing and (choices := tracing.trace_choices(line)):
            click.echo("\n".join(choices), err=True)


@click.command()
@text_argument
@input_option
@language_option
@lexicon_option
@literal_option
@click.option("--trace", is_flag=True, help="Show the rules that fired, on standard error.")
def phonemize(
    text: str | None,
    source: Path | None,
    language: str,
    lexicon: Path | None,
    literal: bool,
    trace: bool,
) -> None:
    """Write each line of standard input, or of TEXT, as phones."""
    front_end = load_front_end(language, lexicon)
    tracing = required_part(front_end, Tracing, "--trace") if trace else None
    for line in _lines(text, source):
        utterances = _analyse(front_end, line, literal)
        click.echo(phonemic_form(utterances, front_end.phone_set))
        if tracing:
            for word in (word for utterance in utterances for word in utterance.words):
                written = word.spoken.capitalize() if word.is_capitalized else word.spoken
                click.echo("\n  ".join([word.spoken, *tracing.trace(written)]), err=True)
