"""`unitsel copy`."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import click

from unitsel.cli.running import PATH, lexicon_option
from unitsel.runtime.atomic import replacing


def _ends(value: str) -> tuple[float, float]:
    try:
        numbers = [float(part.replace(",", ".")) for part in value.split(":", 1)]
    except ValueError:
        raise click.BadParameter(f"{value!r} is not a number, or two such as 0.5:2") from None
    return numbers[0], numbers[-1]


def _warp_option(name: str, metavar: str, description: str) -> Callable[[Any], Any]:
    return click.option(f"--{name}", type=_ends, metavar=metavar, help=description)


@click.command()
@click.argument("recording", metavar="RECORDING|CORPUS", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="FILE|DIR", help="Sound, or a new folder.")
@click.option("--labels", type=PATH, metavar="FILE", help=".TextGrid, .blf, .lab, or text in .txt.")
@click.option("--text", help="What is said, to be aligned.")
@click.option("--voice", metavar="NAME|DIR", help="By default, starter.")
@click.option("--own-voice", is_flag=True, help="Change the recording itself.")
@click.option("--pho", type=PATH, metavar="FILE", help="Write the copy as a .pho file.")
@click.option("--sampa", type=click.Choice([37, 40]), help="The phone set of .pho; 40.")
@click.option("--textgrid", type=PATH, metavar="FILE", help="Write the copy's labels.")
@click.option("--plot", type=PATH, metavar="FILE", help="Original and copy: .png, .svg or .pdf.")
@click.option(
    "--transfer", type=click.Choice(["ratio", "range"]), help="Move the pitch to the voice's own."
)
@click.option("--points", type=click.IntRange(1, 2), help="Keep so many pitch points a phone.")
@_warp_option("duration", "X", "Multiply durations.")
@_warp_option("vowels", "X", "Multiply the durations of vowels.")
@_warp_option("slowing", "X", "Multiply durations by 1 at first and by X at last.")
@_warp_option("shift", "ST", "Raise the pitch by semitones.")
@_warp_option("range", "X", "Multiply the pitch range; 0 is flat.")
@_warp_option("rise", "ST", "Add a rise, or a fall if negative.")
@_warp_option("peak", "ST", "Add a hump, or a dip if negative.")
@_warp_option("peak-at", "X", "The place of its top, from 0 to 1.")
@click.option("--word", type=int, metavar="N", help="Change only word N, counted from 0.")
@click.option("--syllable", type=int, metavar="N", help="Only syllable N, of the word if given.")
@click.option("--steps", type=int, metavar="N", help="A continuum over values given as FROM:TO.")
@lexicon_option
def copy(
    recording: Path,
    output: Path | None,
    labels: Path | None,
    text: str | None,
    voice: str | None,
    own_voice: bool,
    pho: Path | None,
    sampa: int | None,
    textgrid: Path | None,
    plot: Path | None,
    transfer: str | None,
    points: int | None,
    word: int | None,
    syllable: int | None,
    steps: int | None,
    lexicon: Path | None,
    **changes: tuple[float, float] | None,
) -> None:
    """Speak with the timing and melody of a RECORDING, or of each one in a CORPUS.

    With no --labels or --text, a label or .txt file beside the recording is used.
    """
    ends = {name: pair for name, pair in changes.items() if pair}
    if (steps is not None) != any(a < b or a > b for a, b in ends.values()):
        raise click.UsageError("a continuum needs both --steps and a value such as --rise -4:4")
    if steps is not None and (output is None or pho or textgrid or plot):
        raise click.UsageError("--steps needs -o DIR, and takes no --pho, --textgrid or --plot")
    is_corpus = recording.is_dir() or recording.suffix.lower() in (".csv", ".tsv", ".zip")
    if is_corpus and (labels or text or pho or textgrid or plot or steps or not output):
        others = "--labels, --text, --pho, --textgrid, --plot or --steps"
        raise click.UsageError(f"a corpus needs -o DIR, and takes no {others}")
    written = [path.resolve() for path in (output, pho, textgrid, plot) if path]
    if not written:
        raise click.UsageError("name something to write: -o, --pho, --textgrid or --plot")
    read = {path.resolve() for path in (recording, labels) if path}
    if len(set(written) - read) < len(written):
        raise click.UsageError("each file to write must differ from the other files")

    from unitsel.api import Voice
    from unitsel.formats.audio_output import audio_writer
    from unitsel.phonetics import CloseCopy, Warp
    from unitsel.phonetics.corpus_copy import copy_corpus
    from unitsel.voice.locate import DEFAULT_VOICE

    first, last = (
        Warp(word=word, syllable=syllable, **{name: pair[end] for name, pair in ends.items()})
        for end in (0, 1)
    )

    def with_melody(close: CloseCopy) -> CloseCopy:
        close = close.stylised(points) if points else close
        return close.transferred(voice, by=transfer) if transfer else close

    if is_corpus and output:
        speaking = None if own_voice else Voice.load(voice)
        count = copy_corpus(
            recording,
            output,
            lambda own: with_melody(own).warped(first),
            speaking,
            voice,
            lexicon,
            sampa,
        )
        return click.echo(f"{output}: {count} copies, with their texts in metadata.csv")
    close = with_melody(
        CloseCopy.of(recording, labels=labels, text=text, aligner=voice, lexicon=lexicon)
    )
    if steps is not None and output:
        speaker = None if own_voice else voice or DEFAULT_VOICE
        close.continuum(first, last, steps, output, voice=speaker, sampa=sampa)
        return
    close = close.warped(first)
    with ExitStack() as stack:  # no file appears unless all of them can be written
        if pho:
            stack.enter_context(replacing(pho)).write_bytes(close.pho(sampa).encode())
        if textgrid:
            stack.enter_context(replacing(textgrid)).write_bytes(close.textgrid().encode())
        if output or plot:
            speech = close.render(None if own_voice else Voice.load(voice))
        if output:
            stack.enter_context(audio_writer(output, speech.sample_rate))(speech.samples)
        if plot:
            close.plot(speech, plot)
