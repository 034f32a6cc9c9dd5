"""Draws a recording and its close copy."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from unitsel.dsp.frames import hop_length
from unitsel.dsp.pitch import track_f0
from unitsel.errors import UnitselError
from unitsel.formats.labels.segments import Segment
from unitsel.runtime.atomic import replacing
from unitsel.synthesis.speech import Speech

_MOST_LABELS = 300


def new_figure(inches: tuple[float, float]) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError as error:
        raise UnitselError(
            "a plot needs matplotlib: in unitsel's folder, pip install '.[plots]'"
        ) from error
    return Figure(figsize=inches, layout="constrained")


def plot_copy(
    original: Speech, labels: Sequence[Segment], copy: Speech, wanted: Sequence[Segment], path: Path
) -> None:
    """Both waveforms with their phones, and the pitch that is measured in each."""
    kind = path.suffix.lower()[1:]
    if kind not in ("png", "svg", "pdf"):
        raise UnitselError(f"cannot write {path}: the name must end in .png, .svg or .pdf")
    longest = max(original.duration, copy.duration)
    figure = new_figure((min(max(8, 3 * longest), 40), 6.5))
    *waves, melody = figure.subplots(3, sharex=True, height_ratios=[1, 1, 1.6])
    rows = (("Original", "#0072b2", original, labels), ("Copy", "#d55e00", copy, wanted))
    for axes, (name, colour, speech, segments) in zip(waves, rows, strict=True):
        rate = speech.sample_rate
        axes.plot(np.arange(len(speech.samples)) / rate, speech.samples, colour, linewidth=0.4)
        axes.set(ylabel=name, yticks=[])
        for segment in segments if len(segments) <= _MOST_LABELS else ():
            axes.axvline(segment.start, color="0.7", linewidth=0.5)
            axes.text(
                *((segment.start + segment.end) / 2, 1.02, segment.symbol),
                transform=axes.get_xaxis_transform(),
                ha="center",
                fontsize=8,
                parse_math=False,
            )
        f0 = track_f0(speech.samples, rate)
        times = np.arange(len(f0)) * hop_length(rate) / rate
        melody.plot(times, np.where(f0 > 0, f0, np.nan), color=colour, label=name, alpha=0.8)
    melody.set(xlabel="Time (s)", ylabel="F0 (Hz)", xlim=(0, longest))
    melody.legend()
    with replacing(path) as draft:
        figure.savefig(draft, format=kind)
