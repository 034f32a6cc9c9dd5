"""Makes label and .pho files from other label files, or from text."""

import warnings
from pathlib import Path

from unitsel.api import Voice
from unitsel.errors import UnitselError, UnitselWarning
from unitsel.formats.labels.files import format_labels, read_labels
from unitsel.formats.labels.pho import format_pho
from unitsel.formats.labels.segments import respell
from unitsel.language import load_front_end
from unitsel.phones import SILENCE
from unitsel.phonetics.takes import labels_for, read_recording, with_pitch_of
from unitsel.runtime.atomic import PathLike, write_text
from unitsel.synthesis.segments import spoken_segments

BLF_RATE = 16_000


def convert_labels(
    source: PathLike,
    target: PathLike,
    *,
    audio: PathLike | None = None,
    sample_rate: int | None = None,
    sampa: int | None = None,
) -> None:
    """Convert between .blf, .TextGrid, .lab and .pho. Symbols change only if `sampa` is given.

    `audio` gives BLF its sample rate and its last label an end, and gives a .pho file pitch.
    """
    source, target = Path(source), Path(target)
    if source.resolve() == target.resolve():
        raise UnitselError(f"cannot write {target}: it is the file to convert")
    if audio is None:
        segments = read_labels(source, sample_rate or BLF_RATE)
    else:
        samples, rate = read_recording(Path(audio))
        sample_rate = sample_rate or rate
        segments = labels_for(source, sample_rate, len(samples) / rate)
        segments = with_pitch_of(segments, samples, rate)
    if segments[-1].end <= 0:
        raise UnitselError(f"{source}: the labels take no time")
    if (last := segments[-1]).symbol != SILENCE and last.end <= last.start:
        problem = f"the last phone, {last.symbol[:40]}, has no end and gets no time: give the audio"
        warnings.warn(f"{source}:{last.line}: {problem}", UnitselWarning, stacklevel=2)
    if sampa:
        segments = respell(segments, load_front_end().phone_set, source, sampa)
    write_text(target, format_labels(segments, target, sample_rate or BLF_RATE))


def text_to_pho(text: str, voice: Voice, *, sampa: int | None = None) -> str:
    """The phones of a text, with the durations and the pitch that the voice gives them."""
    segments = spoken_segments(voice.stream(text))
    return format_pho(
        respell(segments, load_front_end(voice.language).phone_set, "the text", sampa)
    )
