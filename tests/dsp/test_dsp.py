import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import median_f0, vowel
from unitsel.dsp.coupling import chain_periods, couple
from unitsel.dsp.pitch import track_f0
from unitsel.dsp.pitch_marks import find_pitch_marks
from unitsel.dsp.psola import overlap_add
from unitsel.dsp.smoothing import smooth_joins
from unitsel.dsp.source import analyse_source
from unitsel.dsp.spectrum import energy, mel_spectrum

RATE = 16000
NOISE = np.random.default_rng(0).normal(0, 0.05, RATE).astype(np.float32)


def play(source, pieces, stretch=1.0, pitch=1.0):
    periods = chain_periods(source, *np.array(pieces).T.copy())
    ones = np.ones(len(periods.length))
    return overlap_add(source.audio, periods, ones * stretch, ones * pitch, ones)[0]


def whole(source):
    return [(5, len(source.marks) - 6)]


@pytest.mark.parametrize("f0", [70, 110, 220, 440])
def test_f0_of_a_steady_vowel(f0):
    assert track_f0(vowel(f0, 0.5), RATE)[5:-5] == pytest.approx(f0, rel=0.01)


def test_f0_follows_a_glide_and_ignores_noise_and_silence():
    track = track_f0(
        np.concatenate([vowel((100, 200), 1), NOISE, np.zeros(RATE, np.float32)]), RATE
    )
    assert track[5:95] == pytest.approx(np.arange(105, 195), rel=0.02)
    assert np.mean(track[105:] > 0) < 0.02


def test_energy_is_in_decibels_of_full_scale():
    sine = 0.1 * np.sqrt(2) * np.sin(2 * np.pi * 1000 * np.arange(RATE) / RATE)
    assert energy(mel_spectrum(sine, RATE))[50] == pytest.approx(-20, abs=0.2)


def test_pitch_marks_are_a_period_apart_and_on_the_pulses():
    samples = vowel(125, 1)
    marks, voiced = find_pitch_marks(samples, RATE, track_f0(samples, RATE))
    inner = marks[voiced][3:-3]
    assert np.abs(np.diff(inner) - 128).max() <= 1
    assert (inner % 128).max() < 40


def test_unchanged_periods_give_back_the_recording():
    source = analyse_source(
        np.concatenate([vowel((100, 140), 0.4), NOISE[:4000], vowel(180, 0.3)]), RATE
    )
    [(first, end)] = whole(source)
    original = source.audio[source.marks[first] : source.marks[end - 1]] / 32768
    assert np.array_equal(play(source, whole(source))[: len(original)], original)


@given(st.floats(0.4, 2.5), st.floats(0.5, 2))
def test_psola_gives_the_asked_duration_and_pitch(stretch, pitch):
    source = analyse_source(vowel(150, 0.6), RATE)
    samples = play(source, whole(source), stretch, pitch)
    assert len(samples) == pytest.approx(len(play(source, whole(source))) * stretch, abs=220)
    assert median_f0(samples, RATE) == pytest.approx(150 * pitch, rel=0.02)


def test_stretched_noise_has_no_pitch_and_keeps_its_level():
    source = analyse_source(NOISE, RATE)
    samples = play(source, whole(source), stretch=2.5)
    correlation = np.correlate(samples, samples[:-400], "valid")
    assert np.abs(correlation[20:]).max() < 0.12 * correlation[0]
    assert samples.std() == pytest.approx(NOISE.std(), rel=0.1)


def test_a_join_is_smoothed_in_pitch_and_has_no_click():
    source = analyse_source(np.concatenate([vowel(120, 0.5), vowel(140, 0.5)]), RATE)
    periods = chain_periods(source, np.array([10, 80]), np.array([40, 110]))
    stretch, pitch, gain = smooth_joins(periods, 0.08 * RATE, 0.03 * RATE)
    assert np.abs(np.diff(np.log(pitch / periods.length))).max() < 0.03
    assert pitch[0] == pitch[-1] == 1
    samples, _ = overlap_add(source.audio, periods, stretch, pitch, gain)
    assert np.abs(np.diff(samples)).max() < 1.2 * np.abs(np.diff(source.audio / 32768)).max()


def test_coupling_moves_both_cuts_to_where_the_spectra_meet():
    a, e, i = (700, 1200), (500, 1800), (300, 2300)
    pieces = [(a, 0.28), (e, 0.12), (i, 0.28), (e, 0.12)]
    source = analyse_source(np.concatenate([vowel(100, s, formants=f) for f, s in pieces]), RATE)
    cuts = source.marks.searchsorted(np.array([0, 0.2, 0.4, 0.6, 0.78]) * RATE).astype(np.int32)
    begins, ends = couple(source, cuts, np.array([0, 3]))
    assert 0.28 < source.marks[ends[0]] / RATE < 0.4
    assert 0.68 < source.marks[begins[1]] / RATE < 0.8
