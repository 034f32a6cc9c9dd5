"""The sound sources and the resonators."""

import math

import numpy as np

from unitsel.runtime.arrays import Floats
from unitsel.runtime.kernels import kernel, uncached_helper

FRAME = 32  # samples for which the resonators keep their settings
_PULSE_REACH = 6  # samples on each side of a band-limited impulse
_LEVEL_BAND = 4000.0  # Hz; harmonics above this add nothing to the level
_BREATH_POINTS = 48
_RING = 256  # samples of a noise filter's response that hold its energy


@uncached_helper
def _resonator(hertz: float, width: float, rate: float) -> tuple[float, float]:
    """b and c of y[n] = (1 − b − c) x[n] + b y[n−1] + c y[n−2]."""
    radius = math.exp(-math.pi * width / rate)
    return 2 * radius * math.cos(2 * math.pi * hertz / rate), -radius * radius


@uncached_helper
def _power(b: float, c: float, cosine: float) -> float:
    """A resonator's power gain at the frequency with this cosine."""
    return (1 - b - c) ** 2 / (
        1 + b * b + c * c - 2 * b * (1 - c) * cosine - 2 * c * (2 * cosine * cosine - 1)
    )


@uncached_helper
def _tract_power(b: Floats, c: Floats, cosine: float) -> float:
    power = 1.0
    for k in range(len(b)):
        power *= _power(b[k], c[k], cosine)
    return power


@kernel
def run_cascade(
    hertz: Floats, widths: Floats, sources: Floats, glottis: Floats, noise: Floats, rate: float
) -> tuple[Floats, Floats]:
    """Voicing and breath through resonators in series. Returns samples and the glottal phase.

    `hertz` and `widths` are (frames, resonators). `sources` is (frames, 4): F0, the RMS of
    voicing, the pole of its low-pass filter, and the RMS of breath. Both levels hold at the
    output, wherever the formants are. `glottis` is the frequency and the width of the resonance
    that shapes a pulse.
    """
    frames, count = hertz.shape
    samples, phases = np.zeros(frames * FRAME), np.zeros(frames * FRAME)
    pulses = np.zeros(frames * FRAME + 2 * _PULSE_REACH)
    b, c, last, older = np.zeros(count), np.zeros(count), np.zeros(count), np.zeros(count)
    glottal_b, glottal_c = _resonator(glottis[0], glottis[1], rate)
    phase = flow = old_flow = soft = 0.0
    for frame in range(frames):
        f0, voicing = sources[frame, 0], sources[frame, 1]
        pole, breath = sources[frame, 2], sources[frame, 3]
        for k in range(count):
            b[k], c[k] = _resonator(hertz[frame, k], widths[frame, k], rate)
        if breath > 0:
            power = 0.0
            for point in range(_BREATH_POINTS):
                power += _tract_power(b, c, math.cos(math.pi * (point + 0.5) / _BREATH_POINTS))
            breath /= math.sqrt(power / _BREATH_POINTS)
        step = f0 / rate
        for n in range(frame * FRAME, (frame + 1) * FRAME):
            # Voicing sets in with a pulse, so that its onset does not depend on what went before.
            phase = phase + step if voicing > 0 else 1.0
            if phase >= 1 and voicing > 0:
                phase -= 1
                power = 0.0
                for harmonic in range(1, int(_LEVEL_BAND / f0) + 2):
                    cosine = math.cos(2 * math.pi * harmonic * step)
                    source = _power(glottal_b, glottal_c, cosine) * (2 - 2 * cosine)
                    source *= (1 - pole) ** 2 / (1 + pole * pole - 2 * pole * cosine)
                    power += source * _tract_power(b, c, cosine)
                size = voicing / (step * math.sqrt(2 * power))
                for tap in range(2 * _PULSE_REACH):
                    x = math.pi * (tap - _PULSE_REACH + phase / step) + 1e-9
                    window = 0.5 + 0.5 * math.cos(x / _PULSE_REACH)
                    pulses[n + tap] += size * window * math.sin(0.9 * x) / x
            new = (1 - glottal_b - glottal_c) * pulses[n] + glottal_b * flow + glottal_c * old_flow
            soft = (1 - pole) * (new - flow) + pole * soft  # the lips differentiate the flow
            flow, old_flow = new, flow
            value = soft + breath * noise[n] + 1e-20  # decay must not reach slow denormal numbers
            for k in range(count - 1, -1, -1):
                value = (1 - b[k] - c[k]) * value + b[k] * last[k] + c[k] * older[k]
                older[k] = last[k]
                last[k] = value
            samples[n], phases[n] = value, phase
    return samples, phases


@uncached_helper
def _band_pass(signal: Floats, hertz: float, width: float, rate: float) -> None:
    """Two sections in series, in place, for skirts as steep as a sibilant's."""
    b, c = _resonator(hertz, width, rate)
    for _ in range(2):
        x1 = x2 = y1 = y2 = 0.0
        for n in range(len(signal)):
            y = signal[n] - x2 + b * y1 + c * y2
            x1, x2, y1, y2 = signal[n], x1, y, y1
            signal[n] = y


@kernel
def add_frication(
    samples: Floats, bands: Floats, phases: Floats, noise: Floats, rate: float
) -> None:
    """Adds bands of noise, each a row of start, end, rise, fall (samples), Hz, width and RMS.

    While the glottis vibrates, the noise pulses with it.
    """
    for row in range(len(bands)):
        start, end = max(int(bands[row, 0]), 0), min(int(bands[row, 1]), len(samples))
        response = np.zeros(_RING)
        response[0] = 1.0
        _band_pass(response, bands[row, 4], bands[row, 5], rate)
        energy = 0.0
        for value in response:
            energy += value * value
        band = np.zeros(max(end - start, 0))
        for n in range(len(band)):
            band[n] = noise[(start + n + 977 * row) % len(noise)]
        _band_pass(band, bands[row, 4], bands[row, 5], rate)
        size = bands[row, 6] / math.sqrt(energy)
        for n in range(len(band)):
            envelope = min(1.0, (n + 1) / bands[row, 2], (len(band) - n) / bands[row, 3])
            pulsing = 0.55 if phases[start + n] < 0.5 else 1.0
            samples[start + n] += size * envelope * pulsing * band[n]
