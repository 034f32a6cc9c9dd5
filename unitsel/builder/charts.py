"""The build report's two kinds of chart, as inline SVG, so that building needs no plot library."""

from collections.abc import Sequence

import numpy as np

from unitsel.formats.html import Markup, element
from unitsel.runtime.arrays import Integers

_INK, _ALARM = "#2b6cb0", "#c53030"


def _label(text: object, x: float, y: float, anchor: str = "middle") -> Markup:
    return element("text", text, x=round(x, 1), y=round(y, 1), text_anchor=anchor, font_size=11)


def dot_chart(
    title: str, names: Sequence[str], values: Sequence[float], flagged: Sequence[bool]
) -> Markup:
    """One dot for each recording, in the corpus's order."""
    width, height, left = 940, 150, 50
    low, high = min(0.0, *values), max(values) or 1.0
    parts = [_label(title, left, 12, "start")]
    for tick in np.linspace(low, high, 3):
        y = 20 + height * (high - tick) / (high - low)
        parts += [
            element("line", x1=left, x2=width, y1=y, y2=y, stroke="#ccd"),
            _label(f"{tick:.3g}", left - 5, y + 4, "end"),
        ]
    for i, (name, value, is_flagged) in enumerate(zip(names, values, flagged, strict=True)):
        x, y = (
            left + (width - left) * (i + 0.5) / len(names),
            20 + height * (high - value) / (high - low),
        )
        tip = element("title", f"{name}: {value:.3g}")
        parts.append(
            element(
                "circle",
                tip,
                cx=round(x, 1),
                cy=round(y, 1),
                r=2,
                fill=_ALARM if is_flagged else _INK,
            )
        )
    parts.append(_label("recordings, in order", (width + left) / 2, height + 38))
    return element(
        "svg", *parts, viewBox=f"0 0 {width + 5} {height + 45}", role="img", aria_label=title
    )


def grid_chart(symbols: Sequence[str], counts: Integers, lacking: Integers) -> Markup:
    """A square for each (row, column) pair: darker for more, red where `lacking` is not 0."""
    cell, margin = 21, 32
    parts = []
    for i, symbol in enumerate(symbols):
        middle = margin + cell * (i + 0.5)
        parts += [
            _label(symbol, margin - 3, middle + 4, "end"),
            _label(symbol, middle, margin - 5 - 12 * (i % 2)),
        ]
    for row, column in np.argwhere((counts > 0) | (lacking > 0)).tolist():
        count = int(counts[row, column])
        parts.append(
            element(
                "rect",
                element("title", f"{symbols[row]} {symbols[column]}: {count}"),
                **{
                    "x": margin + cell * column,
                    "y": margin + cell * row,
                    "width": cell - 1,
                    "height": cell - 1,
                },
                fill=_INK if count else _ALARM,
                opacity=round(min(1.0, 0.15 + np.log10(count) / 2.5), 2) if count else 0.8,
            )
        )
    size = margin + cell * len(symbols)
    return element(
        "svg",
        *parts,
        viewBox=f"0 0 {size} {size}",
        width=size,
        role="img",
        aria_label="Diphone counts",
    )
