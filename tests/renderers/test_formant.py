import shutil
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from support import median_f0, run_synthesize, run_unitsel
from unitsel.language import load_front_end
from unitsel.options import MODES
from unitsel.renderers.formant.tables import Tables
from unitsel.server.voices import Voices
from unitsel.voice.locate import locate_voice

RATE = 16000
TEXT = "Ala ma kota, a Ola psa. Czy to prawda?"
PHONE_SET = load_front_end().phone_set


@pytest.fixture(scope="module")
def formant():
    return unitsel.Voice.load("formant")


def held(voice, phone, hertz=100):
    """The middle of a phone that is held for a second."""
    pho = f"_ 50\n{phone} 1000 0 {hertz} 100 {hertz}\nl 50\n"
    return voice.synthesize_pho(pho).samples[1600:8000]


def strongest(samples, low, high):
    power = abs(np.fft.rfft(samples.reshape(-1, 320) * np.hanning(320))) ** 2
    return low + 50 * power.mean(axis=0)[low // 50 : high // 50].argmax()


def during(speech, mark):
    return speech.samples[round(mark.start * RATE) : round(mark.end * RATE)]


@pytest.mark.parametrize(
    ("vowel", "f1", "f2"), [("i", 270, 2200), ("a", 700, 1300), ("e", 520, 1680)]
)
def test_vowels_have_their_formants(formant, vowel, f1, f2):
    samples = held(formant, vowel)
    assert strongest(samples, 200, 900) == pytest.approx(f1, abs=60)
    assert strongest(samples, 1100, 2400) == pytest.approx(f2, abs=60)


@pytest.mark.parametrize("hertz", [70, 123, 310])
def test_a_pho_file_sets_the_pitch(formant, hertz):
    assert median_f0(held(formant, "a", hertz), RATE) == pytest.approx(hertz, rel=0.01)


def test_levels_are_those_of_the_tables(formant):
    levels = [20 * np.log10(held(formant, vowel, 200).std()) for vowel in "aiu"]
    assert levels == pytest.approx([-17, -21, -20], abs=0.3)


def test_fricatives_differ_in_their_noise(formant):
    peaks = [strongest(held(formant, phone), 500, 8000) for phone in ("x", "S", "s")]
    assert peaks[0] < 2000 < peaks[1] < 4000 < peaks[2]


def test_context_chooses_allophones_and_transitions():
    tables = Tables(locate_voice("formant"), PHONE_SET)
    back, central, front = (tables.allophone("a", "k", vowel).formants[1] for vowel in "uai")
    assert back < central < front
    start, end = tables.transitions("n", "a", "l")
    assert start.bandwidths[0] > 100 and not end.bandwidths


def test_marks_follow_the_sound(formant):
    speech = formant.synthesize("Apa, apa.")
    assert [word.text for word in speech.words] == ["Apa", "apa"]
    for word in speech.words:
        a, p, _ = (during(speech, p) for syllable in word.syllables for p in syllable.phones)
        assert a[-300:].std() > 30 * p[400:800].std()
    assert speech.words[1].start - speech.words[0].end == pytest.approx(0.26, abs=0.03)


def test_streams_and_threads_give_the_same_samples(formant):
    whole, chunks = formant.synthesize(TEXT).samples, list(formant.stream(TEXT))
    assert len(chunks) == 3
    assert np.array_equal(np.concatenate([chunk.samples for chunk in chunks]), whole)
    with ThreadPoolExecutor(3) as pool:
        results = pool.map(
            lambda p: formant.synthesize(TEXT, prosody=p), ["symbolic", "rules", None]
        )
        assert all(np.array_equal(speech.samples, whole) for speech in results)
    assert whole.dtype == np.float32 and 0.2 < abs(whole).max() < 0.9


@pytest.mark.parametrize(("rate", "pitch"), [(0.4, 2), (2.5, 0.7)])
def test_rate_and_pitch(formant, rate, pitch):
    plain, changed = formant.synthesize(TEXT), formant.synthesize(TEXT, rate=rate, pitch=pitch)
    assert changed.duration * rate == pytest.approx(plain.duration, rel=0.02)
    ratio = median_f0(changed.samples, RATE) / median_f0(plain.samples, RATE)
    assert ratio == pytest.approx(pitch, rel=0.08)


def test_markup(formant):
    markup = '<speak>Ala <prosody volume="silent">ma</prosody><break time="1s"/>kota.</speak>'
    speech = formant.synthesize(markup, ssml=True)
    assert during(speech, speech.words[0]).any() and not during(speech, speech.words[1]).any()
    assert speech.words[2].start - speech.words[1].end == pytest.approx(1, abs=0.002)


@pytest.mark.parametrize("mode", MODES)
def test_teaching_modes(formant, mode):
    speech = formant.synthesize("W szafie.", mode=mode)
    assert [word.text for word in speech.words] == ["W", "szafie"]
    assert all(during(speech, word).std() > 0.002 for word in speech.words)


def test_a_taught_sound_is_held(formant):
    [word] = formant.synthesize("o", mode="sounds").words
    assert word.end - word.start == pytest.approx(0.28 / 0.9, abs=0.005)


@given(
    st.lists(
        st.tuples(st.sampled_from(list(PHONE_SET.numbers)), st.sampled_from([1, 9, 80, 400])),
        max_size=8,
    ),
    st.sampled_from(["", "50 60", "0 480"]),
)
def test_any_phones_render_at_their_length(formant, phones, pitch):
    speech = formant.synthesize_pho(
        "".join(f"{p} {ms} {pitch}\n" for p, ms in [("a", 90), *phones])
    )
    assert len(speech.samples) == 16 * (90 + sum(ms for _, ms in phones))
    assert 0.02 < abs(speech.samples).max() < 1


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[700, 1300, 2500]", "[700, 13000]", r":\d+: phones.a.formants: .* from 100 to 7900"),
        ("  N: {", "  NG: {", "phones: `N` is missing"),
        ("noise: velar_round", "noise: hiss", r":\d+: allophones.parts.noise: 'hiss' is unknown"),
        ("ms: 70", "sm: 70", r":\d+: transitions.sm: unknown key"),
        ("parts: [{}]", "parts: []", "phones._.parts: one of the parts"),
        ("front: i y e j j~", "front:", "classes.front: a value is missing"),
        ("tempo: 0.95", "tempo: slow", "speaker.tempo: expected a number"),
        ("speaker:", "speaker: [", r"phones.yaml:\d+"),
    ],
)
def test_a_fault_in_the_tables_is_named(tmp_path, old, new, message):
    path = shutil.copytree(locate_voice("formant"), tmp_path / "mine") / "phones.yaml"
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    with pytest.raises(unitsel.VoiceError, match=message):
        unitsel.Voice.load(path.parent)


def test_commands_and_the_server_know_the_voice(tmp_path):
    assert "\nformant      A male" in "\n" + run_unitsel("voice", "list").out
    assert "formant synthesis at 16000 Hz" in run_unitsel("voice", "info", "formant").out
    assert run_synthesize("Tak.", "--voice", "formant", "-o", tmp_path / "a.wav").status == 0
    run_unitsel("voice", "reindex", "formant").assert_one_line("no recordings")
    assert Voices.installed_and(["formant"]).get("formant").sample_rate == RATE
