"""Checks the report's mixed model on simulated ratings: its estimates, and its false positives."""

import click
import numpy as np
from tqdm import trange

from unitsel.listening.analysis.measures import Observation
from unitsel.listening.analysis.mixed import fit_mixed

DEVIATIONS = {
    "listener": 0.4,
    "item": 0.3,
    "listener × system": 0.25,
    "item × system": 0.3,
    "residual": 0.6,
}


def simulated(
    effects: list[float], listeners: int, items: int, generator: np.random.Generator
) -> list[Observation]:
    """Whole scores from 1 to 5 in a Latin square. The systems are named 0, 1, …"""
    shapes = [
        listeners,
        items,
        (listeners, len(effects)),
        (items, len(effects)),
        (listeners, items),
    ]
    who, what, taste, fit, noise = map(generator.normal, [0] * 5, DEVIATIONS.values(), shapes)
    observations = []
    for listener, item in np.ndindex(listeners, items):
        system = (listener + item) % len(effects)
        score = 3 + effects[system] + who[listener] + what[item] + noise[listener, item]
        score = np.clip(round(score + taste[listener, system] + fit[item, system]), 1, 5)
        observations.append(Observation(str(listener), str(system), str(item), "", float(score)))
    return observations


@click.command()
@click.option("--runs", default=400, show_default=True)
def main(runs: int) -> None:
    """Systems 0 and 1 are equal, and system 2 is 0.5 better. 18 listeners rate 18 items."""
    generator, nulls, planted = np.random.default_rng(0), [], []
    for _ in trange(runs, disable=None):
        if fit := fit_mixed(simulated([0, 0, 0.5], 18, 18, generator), "012"):
            nulls.append(fit.contrast(np.array([1, -1, 0]))[-1] < 0.05)
            planted.append(fit.contrast(np.array([-1, 0, 1])))
    estimate, _, low, high, p = np.transpose(planted)
    click.echo(f"{len(nulls)} of {runs} fitted; false positives {np.mean(nulls):.1%}")
    click.echo(
        f"planted 0.5: mean estimate {estimate.mean():.3f}, found in {np.mean(p < 0.05):.0%}, "
        f"within the 95% interval in {np.mean((low < 0.5) & (high > 0.5)):.1%}"
    )


if __name__ == "__main__":
    main()
