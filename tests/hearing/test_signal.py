import numpy as np
import pytest

from unitsel.hearing.signal import standardised


@pytest.mark.parametrize("hertz", [0, 8, 20])
def test_rumble_never_reaches_the_recogniser(voice, hertz):
    speech = voice.synthesize("Mama kupiła nowy rower.")
    samples, rate = speech.samples, speech.sample_rate
    rumble = 0.2 * np.cos(2 * np.pi * hertz * np.arange(len(samples)) / rate)
    difference = standardised(samples + rumble, rate) - standardised(samples, rate)
    assert np.abs(difference[1600:-1600]).max() < 0.001
