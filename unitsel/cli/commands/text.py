"""`unitsel normalize` and `unitsel phonemize`."""

from pathlib import Path

import click

from unitsel.cli.running import (
    FILE_OR_DASH,
    language_option,
    lexicon_option,
    output_option,
    printing_to,
    read_input,
    text_argument,
)
from unitsel.formats.transcription import phonemic_form, spoken_form
from unitsel.language import (
    ChoiceTracing,
    Tracing,
    load_front_end,
    required_part,
)
from unitsel.options import SHARED_OPTIONS
from unitsel.reading import analyse_lines

input_option = click.option("-i", "--input", "source", type=FILE_OR_DASH, help="Read this file.")
literal_option = click.option("--literal", is_flag=True, help=SHARED_OPTIONS["literal"].help)


@click.command()
@text_argument
@input_option
@output_option
@language_option
@lexicon_option
@literal_option
@click.option("--trace", is_flag=True, help="Show each choice and its evidence, on standard error.")
def normalize(
    text: str | None,
    source: Path | None,
    output: Path | None,
    language: str,
    lexicon: Path | None,
    literal: bool,
    trace: bool,
) -> None:
    """Write each line of standard input, or of TEXT, as the words that are spoken."""
    front_end = load_front_end(language, lexicon)
    tracing = required_part(front_end, ChoiceTracing, "--trace") if trace else None
    given = read_input(source) if text is None else text
    with printing_to(output) as say:
        for line, utterances in analyse_lines(given, front_end, literal):
            say(spoken_form(utterances))
            if tracing and (choices := tracing.trace_choices(line)):
                click.echo("\n".join(choices), err=True)


@click.command()
@text_argument
@input_option
@output_option
@language_option
@lexicon_option
@literal_option
@click.option("--trace", is_flag=True, help="Show the rules that fired, on standard error.")
def phonemize(
    text: str | None,
    source: Path | None,
    output: Path | None,
    language: str,
    lexicon: Path | None,
    literal: bool,
    trace: bool,
) -> None:
    """Write each line of standard input, or of TEXT, as phones."""
    front_end = load_front_end(language, lexicon)
    tracing = required_part(front_end, Tracing, "--trace") if trace else None
    given = read_input(source) if text is None else text
    with printing_to(output) as say:
        for _, utterances in analyse_lines(given, front_end, literal):
            say(phonemic_form(utterances, front_end.phone_set))
            for word in (word for utterance in utterances for word in utterance.words):
                written = word.spoken.capitalize() if word.is_capitalized else word.spoken
                if tracing:
                    click.echo("\n  ".join([word.spoken, *tracing.trace(written)]), err=True)
