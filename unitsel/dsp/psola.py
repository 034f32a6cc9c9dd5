"""Time-domain pitch-synchronous overlap-add (TD-PSOLA; Moulines and Charpentier, 1990)."""

import numpy as np

from unitsel.dsp.coupling import Periods
from unitsel.runtime.arrays import Floats, Integers
from unitsel.runtime.kernels import kernel, uncached_helper, unsigned, variable

_FULL_SCALE = 32768.0
_SINE = np.array([1.5706268, -0.6432292, 0.0726024], np.float32)  # of x, x³ and x⁵ in sin(πx/2)
_MOST_BOOST = 2.5
_SHORTEST_PERIOD = 8  # samples


@kernel
def overlap_add(
    audio: Integers, periods: Periods, stretch: Floats, pitch: Floats, gain: Floats
) -> tuple[Floats, Integers]:
    """Play `periods` of int16 `audio`, each with its own ratios of duration, pitch and amplitude.

    Returns float32 samples, and the sample at which each period starts, with the total last.
    Neighbouring periods whose ratios are all 1 come out as they were recorded.
    """
    copies, spacing = _count_copies(periods, stretch, pitch)
    starts = np.zeros(len(copies) + 1, np.int64)
    total = 2.0
    for i in range(len(copies)):
        total += copies[i] * spacing[i]
    samples = np.zeros(int(total), np.float32)
    # Each grain is (centre, partner, blend, gain, direction).
    last = (variable(0), variable(0), 0.0, 0.0, variable(1))
    last_time, last_length, last_voiced = 0, 0, False
    time, noise = 0.0, 12345
    for i in range(len(copies)):
        starts[i] = round(time)
        length, voiced = periods.length[i], periods.voiced[i]
        runs_on = i + 1 < len(copies) and periods.voiced[i + 1] and not periods.after_join[i + 1]
        for copy in range(copies[i]):
            centre, partner, blend = periods.centre[i], periods.partner[i], periods.blend[i]
            direction = variable(1)
            if copy > 0 and not voiced:
                # Repeating noise as it is would give it a pitch.
                noise = (noise * 1103515245 + 12345) % 2147483648
                centre += (noise >> 8) % (2 * length) - length // 2
                direction = -1 if copy % 2 else 1
            elif copy > 0 and runs_on and blend == 0:
                partner, blend = periods.centre[i + 1], copy / copies[i]
            grain = (centre, partner, blend, gain[i], direction)
            gap = samples[last_time : round(time)]
            is_next = centre == last[0] + len(gap)
            if (
                is_next
                and blend == last[2] == 0
                and gain[i] == last[3] == direction == last[4] == 1
            ):
                _copy(gap, audio, last[0])
            else:
                # Unrelated noises add by power; a longer gap must not let the next pulse in.
                by_power = not (voiced or last_voiced or is_next)
                reach = min(len(gap), last_length + 1)
                _add_ramp(gap[:reach], audio, last, variable(0), by_power)
                _add_ramp(gap[len(gap) - reach :], audio, grain, -reach, by_power)
            last, last_time, last_length, last_voiced = grain, round(time), length, voiced
            time += spacing[i]
    starts[-1] = round(time)
    by_power = False
    _add_ramp(samples[last_time : starts[-1]], audio, last, variable(0), by_power)
    _restore_level(samples, starts, audio, periods, pitch, gain)
    return samples[: starts[-1]], starts


@uncached_helper
def _restore_level(
    samples: Floats,
    starts: Integers,
    audio: Integers,
    periods: Periods,
    pitch: Floats,
    gain: Floats,
) -> None:
    """Periods that are pushed together partly cancel out; give them back their power."""
    before = 1.0
    for i in range(len(pitch)):
        out, boost = samples[starts[i] : starts[i + 1]], 1.0
        if len(out) == 0:
            continue
        if periods.voiced[i] and pitch[i] > 1.05:
            recorded = audio[max(0, periods.centre[i]) : periods.centre[i] + periods.length[i]]
            wanted = found = 0  # sums of whole numbers vectorise
            for n in range(len(recorded)):
                wanted += variable(recorded[n]) ** 2
            for n in range(len(out)):
                found += int(np.rint(out[n] * np.float32(_FULL_SCALE))) ** 2
            power = 1e-3 + wanted * gain[i] ** 2 / max(1, len(recorded))
            boost = min(max(np.sqrt(power / (1e-3 + found / len(out))), 1.0), _MOST_BOOST)
        if before != 1 or boost != 1:
            first, step = np.float32(before), np.float32((boost - before) / len(out))
            for n in range(len(out)):
                out[n] *= first + step * np.float32(np.int32(n))
        before = boost


@uncached_helper
def _count_copies(periods: Periods, stretch: Floats, pitch: Floats) -> tuple[Integers, Floats]:
    """How often each period is played, and how far apart."""
    copies = np.ones(len(stretch), np.int64)
    spacing = periods.length.astype(np.float64)
    owed = 0.0
    for i in range(len(copies)):
        if periods.voiced[i] and pitch[i] != 1:
            spacing[i] = max(_SHORTEST_PERIOD, spacing[i] / pitch[i])
        wanted = periods.length[i] * stretch[i]
        owed += wanted
        if abs(wanted - spacing[i]) > 1e-6:
            copies[i] = max(0, round(owed / spacing[i]))
        owed -= copies[i] * spacing[i]
    return copies, spacing


@uncached_helper
def _add_ramp(
    out: Floats,
    audio: Integers,
    grain: tuple[int, int, float, float, int],
    first: int,
    by_power: bool,
) -> None:
    """Add one side of a grain to `out`, starting `first` samples from the grain's centre."""
    centre, partner, blend, gain, direction = grain
    count = len(out)
    if count == 0 or min(centre, partner if blend else centre) < count:
        return
    if max(centre, partner if blend else centre) + count >= len(audio):
        return
    own, other = (
        np.float32(gain * (1 - blend) / _FULL_SCALE),
        np.float32(gain * blend / _FULL_SCALE),
    )
    start, partner_start = (
        unsigned(centre + first),
        unsigned(partner + first if blend else centre + first),
    )
    step = np.float32((-1 if first == 0 else 1) / count)
    phase = np.float32(first == 0)
    if direction < 0:
        for n in range(count):
            value = own * audio[centre - first - n] + other * audio[partner_start + unsigned(n)]
            out[n] += value * _ramp(phase + np.float32(n) * step, by_power)
        return
    for n in range(count):
        value = own * audio[start + unsigned(n)] + other * audio[partner_start + unsigned(n)]
        out[n] += value * _ramp(phase + np.float32(np.int32(n)) * step, by_power)


@uncached_helper
def _ramp(x: np.float32, by_power: bool) -> np.float32:
    """From 0 to 1 as `x` is: a quarter of a sine, or its square. The error is under 0.0002."""
    sine = x * (_SINE[0] + x * x * (_SINE[1] + x * x * _SINE[2]))
    return sine if by_power else sine * sine


@uncached_helper
def _copy(out: Floats, audio: Integers, first: int) -> None:
    recorded = audio[max(first, 0) : first + len(out)]
    for n in range(len(recorded)):
        out[n] = recorded[n] * np.float32(1 / _FULL_SCALE)
