"""Fujisaki's model: log F0 is a floor plus the responses to phrase and accent commands."""

from collections.abc import Iterable

import numpy as np

from unitsel.language import AccentCommand, PhraseCommand
from unitsel.runtime.arrays import Floats

_CEILING = 0.9  # gamma: an accent stops growing at this share of its size


def phrase_component(times: Floats, command: PhraseCommand) -> Floats:
    """Ap α² t exp(−αt), the response to an impulse. It peaks at Ap α / e, 1 / α later."""
    since = np.maximum(times - command.time, 0.0)
    return command.size * command.alpha**2 * since * np.exp(-command.alpha * since)


def accent_component(times: Floats, commands: Iterable[AccentCommand]) -> Floats:
    """The sum of Aa (G(t − start) − G(t − end)), where G(t) = min(1 − (1 + βt) exp(−βt), γ)."""
    start, end, size, onset, offset = np.array(list(commands), float).reshape(-1, 5).T[..., None]
    return (size * (_step(onset * (times - start)) - _step(offset * (times - end)))).sum(axis=0)


def _step(scaled: Floats) -> Floats:
    scaled = np.maximum(scaled, 0.0)
    return np.minimum(1 - (1 + scaled) * np.exp(-scaled), _CEILING)
