import numpy as np
import pytest
import scipy.signal

from support import samples_of, starter
from unitsel.builder.audio.analysis import analyse
from unitsel.builder.audio.cleaning import clean, clipped_share
from unitsel.builder.audio.equalisation import (
    average_spectra,
    corrections,
    equalise,
    measure_colour,
)
from unitsel.dsp.spectrum import mel_spectrum
from unitsel.errors import CorpusError
from unitsel.language import load_front_end
from unitsel.voice.alignments import segments_of

RATE = 24000


@pytest.fixture(scope="module")
def speech():
    stored, recordings = starter()
    return np.pad(samples_of(stored, recordings[0]) / np.float32(32768), RATE // 2)


def distance(samples, reference):
    """What is left after the best scaling, in dB."""
    rest = reference - samples * (samples @ reference) / (samples @ samples)
    return 10 * np.log10((rest @ rest) / (reference @ reference))


def test_clean_speech_changes_only_in_level(speech):
    assert distance(clean(speech / 20, RATE)[0], speech) < -30
    assert clean(speech / 20, RATE)[0].std() == pytest.approx(
        clean(speech, RATE)[0].std(), rel=0.01
    )


def test_rumble_spikes_and_an_end_click_go(speech):
    dirty = speech + 0.2 * np.sin(2 * np.pi * 20 * np.arange(len(speech)) / RATE).astype(np.float32)
    dirty[RATE // 4] += 0.9
    dirty[-3000:-2500] += np.random.default_rng(0).normal(0, 0.2, 500)
    cleaned = clean(dirty, RATE)[0]
    assert distance(cleaned, speech) < -22
    assert np.abs(cleaned[-3000:-2500]).max() < 0.02


def test_noise_is_measured_and_reduced(speech):
    noisy = speech + np.random.default_rng(0).normal(0, 0.01, len(speech)).astype(np.float32)
    cleaned, snr = clean(noisy, RATE)
    assert snr == pytest.approx(20, abs=3)
    assert cleaned[: RATE // 3].std() < 0.004


def test_clipping_is_measured(speech):
    assert clipped_share(speech) == 0
    assert clipped_share(speech.clip(-0.1, 0.1)) > 0.01


def test_a_dull_quiet_session_is_brought_into_line():
    stored, recordings = starter()
    phone_set = load_front_end().phone_set
    colours, session = [], []
    for number, recording in enumerate(recordings[:40]):
        original = samples = samples_of(stored, recording) / np.float32(32768)
        if number >= 28:
            samples = scipy.signal.lfilter([0.1], [1, -0.8], samples)
            session.append((original, samples))
        phones = np.array(
            [phone_set.numbers[s.symbol] for s in segments_of(recording, phone_set, RATE, ())]
        )
        colours.append(
            measure_colour(
                mel_spectrum(samples, RATE), phones, np.array(recording.boundaries) // 240, 41
            )
        )
    gains = corrections(colours, average_spectra(colours[:28]))

    def error(original, samples):
        return np.abs(
            np.median(mel_spectrum(samples, RATE) - mel_spectrum(original, RATE), axis=0)
        ).mean()

    for (original, dulled), gain in zip(session, gains[28:], strict=True):
        before, after = error(original, dulled), error(original, equalise(dulled, RATE, gain))
        assert before > 8
        assert after < before / 4
    assert after < 2.5  # the last take


def test_a_held_voiceless_sound_is_speech_and_steady_noise_is_not():
    noise = np.diff(np.random.default_rng(0).normal(0, 0.05, 24001), 1).astype(np.float32)
    assert not analyse(np.pad(noise[:9600], 9600), 24000, 24000).f0.any()
    with pytest.raises(CorpusError, match="but for noise"):
        analyse(noise, 24000, 24000)
