"""Gives an exclamation its peak, and a trailing sentence its level end, where units lack them."""

from typing import NamedTuple

import numpy as np

from unitsel.renderers.units.correction import Ratios
from unitsel.runtime.arrays import Booleans, Floats, Integers

_MOST_RAISE = 8.0  # semitones
_PHRASE_SHARE = 0.4  # of the raise, for what precedes the peak
_RISE, _FALL = 0.2, 0.3  # seconds
_EXCLAMATION_GAIN = 1.15
_LEVEL_SHARE = 0.9  # of the distance from the level pitch that is taken away


class Contour(NamedTuple):
    """For each period of a breath group."""

    seconds: Floats  # when it ends
    hertz: Floats  # as recorded
    is_vowel: Booleans  # and voiced
    phone: Integers
    nucleus: int  # the phone that is the last accented vowel


def exclaim(ratios: Ratios, contour: Contour, peak_hertz: float) -> None:
    """Raise the last accent to `peak_hertz`, and the words before it part of the way."""
    own = contour.is_vowel & (contour.phone == contour.nucleus)
    if not own.any():
        return
    reached = np.percentile((contour.hertz * ratios.pitch)[own], 75)
    missing = np.clip(12 * np.log2(peak_hertz / reached), 0, _MOST_RAISE)
    start, end = contour.seconds[own][[0, -1]]
    shares = np.interp(
        contour.seconds, [start - _RISE, start, end, end + _FALL], [_PHRASE_SHARE, 1, 1, 0]
    )
    ratios.pitch[:] *= 2 ** (missing * shares / 12)
    ratios.gain[:] *= _EXCLAMATION_GAIN


def trail_off(ratios: Ratios, contour: Contour, level_hertz: float, stretch: float) -> None:
    """From the last accent on, hold the pitch at `level_hertz`, and slow down."""
    if not contour.is_vowel.any():
        return
    start = contour.seconds[np.searchsorted(contour.phone, contour.nucleus)]
    shares = np.interp(contour.seconds, [start - _RISE / 2, start], [0, 1])
    missing = np.log(level_hertz / (contour.hertz * ratios.pitch)).clip(-0.7, 0.7)
    ratios.pitch[:] *= np.exp(_LEVEL_SHARE * shares * missing)
    ratios.stretch[:] *= stretch**shares
