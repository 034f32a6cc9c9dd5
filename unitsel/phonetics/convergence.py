"""Draws how an inventory's segmentation and classification converge."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from unitsel.phonetics.plot import new_figure
from unitsel.phonetics.reduction import Elements
from unitsel.phonetics.segmentation import Frames
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.atomic import write_text
from unitsel.tables.cells import format_table

_STEPS, _ITERATIONS = 12, 25


def plot_convergence(
    folder: Path,
    frames: Frames,
    divide: Callable[[Frames, int], Integers],
    elements: Elements,
    classes: int,
) -> None:
    figure, rows = new_figure((10, 3.8)), [("curve", "x", "y")]
    left, right = figure.subplots(1, 2)
    counts = np.unique(np.geomspace(len(frames.blocks) - 1, len(elements.first), _STEPS).round())
    found = [frames.dispersions(divide(frames, int(count))) for count in counts]
    curves = [
        (left, "dispersion in total", counts, [own.sum() for own in found]),
        (left, "dispersion of the worst segment", counts, [own.max() for own in found]),
        *(
            (right, f"{size} classes", range(_ITERATIONS), _lbg_errors(elements.features, size))
            for size in sorted({max(1, classes // share) for share in (1, 2, 4)})
        ),
    ]
    for axes, name, xs, ys in curves:
        axes.plot(xs, ys, marker=".", label=name)
        rows += [(name, f"{x:g}", f"{y:.6g}") for x, y in zip(xs, ys, strict=True)]
        axes.legend()
    left.set(xlabel="Segments", ylabel="Dispersion", yscale="log")
    right.set(xlabel="Iteration of LBG", ylabel="Distortion: RMS distance from the centroid (dB)")
    figure.savefig(folder / "convergence.svg")
    write_text(folder / "convergence.csv", format_table(rows))


def _lbg_errors(features: Floats, count: int) -> list[float]:
    from scipy.cluster.vq import vq

    centroids, errors = features[np.linspace(0, len(features) - 1, count).astype(int)], []
    for _ in range(_ITERATIONS):
        nearest, distances = vq(features, centroids)
        errors.append(float(np.sqrt(np.mean(distances**2))))
        for number in np.unique(nearest):
            centroids[number] = features[nearest == number].mean(axis=0)
    return errors
