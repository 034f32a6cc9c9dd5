"""`unitsel check`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import (
    FILE_OR_DASH,
    PATH,
    language_option,
    lexicon_option,
    read_input,
    text_argument,
)
from unitsel.hearing import DEFAULT_MODEL

model_option = click.option(
    "--model",
    metavar="NAME|DIR",
    help=f"A Whisper on Hugging Face, or its folder; {DEFAULT_MODEL}.",
)


@click.command()
@click.argument("audio", type=PATH)
@text_argument
@click.option("-i", "--input", "source", type=FILE_OR_DASH, help="Take the text from this file.")
@click.option("--json", "as_json", is_flag=True, help="Write the result as JSON.")
@click.option("--literal", is_flag=True, help="The text may have pseudo-words.")
@language_option
@lexicon_option
@model_option
def check(
    audio: Path, text: str | None, source: Path | None, as_json: bool, **options: Any
) -> None:
    """Say of each word of TEXT whether AUDIO reads it rightly."""
    if (text is None) == (source is None):
        raise click.UsageError("give the text, or -i and its file")
    if text and text.lower().endswith(".txt") and Path(text[:250]).is_file():
        raise click.UsageError(f"to check against the file {text}, write -i before it")
    from unitsel.hearing.checking import check_reading

    reading = check_reading(audio, read_input(source) if text is None else text, **options)
    if as_json:
        data = {"format": 1, "is_right": reading.is_right, **asdict(reading)}
        return click.echo(json.dumps(data, ensure_ascii=False, indent=1))
    rows: list[tuple[Any, ...]] = [
        (w.text_start, 1, w.start, w.verdict, w.text, w.heard) for w in reading.words
    ]
    for word in reading.added:
        rows.append(
            (
                word.text_start,
                0,
                word.start,
                "repeated" if word.is_repeat else "added",
                "",
                word.heard,
            )
        )
    for *_, start, verdict, written, heard in sorted(rows, key=lambda row: row[:2]):
        time, note = (
            "" if start is None else f"{start:.2f}",
            (f"  heard: {heard}" if heard and verdict != "right" else ""),
        )
        click.echo(f"{time:>7}  {verdict:9} {' '.join(written.split())}{note}")
    right = sum(word.verdict == "right" for word in reading.words)
    click.echo(
        f"{right} of {len(reading.words)} words right, {reading.words_per_minute:.0f} a minute"
    )
