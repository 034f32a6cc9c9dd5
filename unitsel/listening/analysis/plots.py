"""Means with their intervals, as SVG."""

import io
import textwrap
import warnings
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from unitsel.listening.analysis.details import curve_percentages, fit_curve
from unitsel.listening.analysis.measures import Measure
from unitsel.listening.analysis.statistics import Interval

# Names are never read as TeX, and the same data give the same file.
_STYLE: Any = {"text.parse_math": False, "svg.hashsalt": "unitsel", "font.size": 10}
_MARKERS = "osD^vP*X"
_MOST_SERIES = 10


def _points(intervals: list[Interval]) -> dict[str, np.ndarray]:
    mean, low, high = np.array(intervals, dtype=float).T
    return {"y": mean, "yerr": np.abs([mean - low, high - mean])}


def _short(name: str) -> str:
    return textwrap.fill(name, 16, max_lines=3, placeholder="…")


def plot(measure: Measure) -> bytes:
    names, levels = measure.conditions, measure.levels
    has_levels = len(levels) > 1 and len(names) <= _MOST_SERIES
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")
        figure = Figure(figsize=(10 if has_levels else 7, 3.8), layout="constrained")
        axes = figure.subplots(1, 1 + has_levels, sharey=True, squeeze=False)[0]
        series = []
        for i, name in enumerate(names):
            colour = i if has_levels else 0
            look = {"fmt": _MARKERS[colour % len(_MARKERS)], "color": f"C{colour}", "capsize": 3}
            axes[0].errorbar([i], **_points([measure.estimate(name)]), **look)
            if has_levels:
                places = np.arange(len(levels)) + 0.6 * ((i + 0.5) / len(names) - 0.5)
                points = _points([measure.estimate(name, v) for v in levels])
                series.append(axes[1].errorbar(places, **points, **look))
        if measure.is_curve and (curve := fit_curve(measure)):
            steps = np.linspace(1, len(names), 200)
            axes[0].plot(steps - 1, curve_percentages(curve, steps), color="C1")
        if has_levels:
            figure.legend(series, map(_short, names), loc="outside right upper", frameon=False)
            axes[1].set_xlabel("Level")
        margin = 0.03 * (measure.limits[1] - measure.limits[0])
        axes[0].set(ylabel=measure.name, ylim=np.add(measure.limits, (-margin, margin)))
        for panel, ticks in zip(axes, (names, levels), strict=False):
            is_crowded = len(ticks) * max(map(len, ticks)) > 45
            slant = {"rotation": 40, "ha": "right"} if is_crowded else {}
            panel.set_xticks(range(len(ticks)), list(map(_short, ticks)), **slant)
            panel.set_xlim(-0.5, len(ticks) - 0.5)
            panel.grid(axis="y", alpha=0.3)
            panel.spines[["top", "right"]].set_visible(False)
            if measure.chance is not None:
                panel.axhline(measure.chance, color="grey", linestyle="--", linewidth=1)
        svg = io.BytesIO()
        figure.savefig(svg, format="svg", metadata={"Date": None})
    return svg.getvalue()
