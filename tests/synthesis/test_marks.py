"""Timings, streaming, rate, pitch and intonation."""

import json
import unicodedata
import warnings
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from support import run_synthesize
from unitsel.dsp.pitch import track_f0
from unitsel.formats.labels.textgrid import read_tiers

STORY = "„Chodzili” po ciasto, bo mieli 21 zł. Czy wystarczy?"


def check_marks(speech, text):
    """Everything is in order and in bounds."""
    phones = [p for word in speech.words for syllable in word.syllables for p in syllable.phones]
    times = [0, *(time for phone in phones for time in (phone.start, phone.end)), speech.duration]
    assert times == sorted(times)
    offsets = [0, *(at for w in speech.words for at in (w.text_start, w.text_end)), len(text)]
    assert offsets == sorted(offsets)
    for word in speech.words:
        assert text[word.text_start : word.text_end] == word.text != ""
        assert (word.start, word.end) == (word.syllables[0].start, word.syllables[-1].end)
        assert all(
            word.text_start <= s.text_start < s.text_end <= word.text_end for s in word.syllables
        )
    assert speech.sentences[-1].end == speech.words[-1].end
    assert np.isfinite(speech.samples).all() and np.abs(speech.samples).max() <= 1


def test_marks_tie_sound_to_the_written_text(voice):
    speech = voice.synthesize(STORY)
    check_marks(speech, STORY)
    went, _, cake, _, _, number, *_ = speech.words
    assert [STORY[s.text_start : s.text_end] for s in went.syllables] == ["Cho", "dzi", "li"]
    assert [s.text for s in cake.syllables] == ["cia", "sto"]
    assert (number.text, number.spoken, len(number.syllables)) == ("21", "dwadzieścia jeden", 5)
    assert [sentence.text for sentence in speech.sentences] == [STORY[1:36], "Czy wystarczy"]


def test_syllable_spans_survive_combining_marks_and_soft_hyphens(voice):
    text = unicodedata.normalize("NFD", "🐈 żół\u00adwiątko")
    with pytest.warns(unitsel.UnitselWarning):
        [word] = voice.synthesize(text).words
    pieces = [unicodedata.normalize("NFC", text[s.text_start : s.text_end]) for s in word.syllables]
    assert pieces == ["żół", "wiąt", "ko"]


@given(
    st.text(max_size=30) | st.text("aeioyłrzszcńśćwkA 0129.,-:/?%„”\n", max_size=40),
    st.sampled_from(["normal", "normal", "words", "syllables", "sounds", "letters"]),
    st.floats(0.4, 2.5),
)
def test_any_text_is_spoken_or_refused(voice, text, mode, rate):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", unitsel.UnitselWarning)
        try:
            speech = voice.synthesize(text, mode=mode, rate=rate)
        except unitsel.TextError:
            return
    check_marks(speech, text)


def test_a_stream_is_the_same_speech_in_phrases(voice):
    whole, chunks = voice.synthesize(STORY, rate=0.8), list(voice.stream(STORY, rate=0.8))
    assert len(chunks) >= 2
    assert np.array_equal(np.concatenate([chunk.samples for chunk in chunks]), whole.samples)
    assert [word for chunk in chunks for word in chunk.words] == whole.words
    assert all(
        c.start <= c.words[0].start < c.words[-1].end <= c.start + c.duration + 1e-9 for c in chunks
    )


def test_a_stream_works_only_as_far_as_it_is_read(voice):
    stream = voice.stream("Kot śpi. " * 500_000)
    assert next(stream).words[0].text == "Kot"
    stream.close()
    assert list(stream) == []


def test_threads_share_a_voice(voice):
    texts = [f"Zosia zebrała {count} jabłek." for count in range(5, 21)]
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(voice.synthesize, texts))
    for text, speech in zip(texts, results, strict=True):
        assert np.array_equal(speech.samples, voice.synthesize(text).samples)


def vowel_pitches(speech):
    f0 = track_f0(speech.samples, speech.sample_rate, lowest=45)
    phones = (p for word in speech.words for s in word.syllables for p in s.phones)
    return np.array(
        [f0[round(50 * (p.start + p.end))] or np.nan for p in phones if p.symbol in "aeo"]
    )


@pytest.mark.parametrize(("rate", "pitch"), [(0.4, 1), (2.5, 1), (1, 0.5), (1, 2), (0.6, 1.3)])
def test_rate_and_pitch_are_ratios(voice, rate, pitch):
    text = "Malowana lala leżała w ogrodzie, a deszcz padał."
    plain, changed = voice.synthesize(text), voice.synthesize(text, rate=rate, pitch=pitch)
    assert changed.duration * rate == pytest.approx(plain.duration, rel=0.04)
    assert np.nanmedian(vowel_pitches(changed) / vowel_pitches(plain)) == pytest.approx(
        pitch, rel=0.03
    )


def test_slow_speech_stretches_vowels_more_than_stops(voice):
    def length(speech, symbols):
        phones = (p for word in speech.words for s in word.syllables for p in s.phones)
        return sum(phone.end - phone.start for phone in phones if phone.symbol in symbols)

    plain, slow = (voice.synthesize("Tata kopie tutaj potok.", rate=rate) for rate in (1, 0.5))
    vowels, stops = (length(slow, kind) / length(plain, kind) for kind in ("aeou", "ptk"))
    assert vowels > 2.1 > 1.8 > stops


@pytest.mark.parametrize(
    "words", ["Marek kupił chleb", "Idziemy dziś do kina", "To jest jego rower"]
)
def test_a_question_ends_higher_than_a_statement(voice, words):
    def ending(text):
        f0 = track_f0(voice.synthesize(text).samples, voice.sample_rate)
        return np.median(f0[f0 > 0][-8:])

    assert ending(words + "?") > 1.15 * ending(words + ".")


def test_marks_files(tmp_path, voice):
    text = "Kot R&D śpi."
    for name in ("m.json", "m.vtt", "m.srt", "m.TextGrid"):
        assert (
            run_synthesize(text, "-o", tmp_path / "a.wav", "--marks", tmp_path / name).status == 0
        )
    speech = voice.synthesize(text)
    words = json.loads((tmp_path / "m.json").read_text("utf-8"))["words"]
    assert words[0].keys() >= {"text", "text_start", "text_end", "start", "end", "syllables"}
    assert [word["end"] for word in words] == pytest.approx([w.end for w in speech.words], abs=1e-4)
    cue = f"1\n00:00:0{speech.words[0].start:.3f} --> 00:00:0{speech.words[0].end:.3f}\nKot\n\n"
    assert (tmp_path / "m.vtt").read_text("utf-8").startswith("WEBVTT\n\n" + cue)
    assert "&amp;" in (tmp_path / "m.vtt").read_text("utf-8")
    assert (tmp_path / "m.srt").read_text("utf-8").startswith(cue.replace(".", ","))
    tiers = read_tiers(tmp_path / "m.TextGrid")
    assert [label for _, _, label, _ in tiers["words"] if label] == [
        word.text for word in speech.words
    ]
    assert all(a[1] == b[0] for a, b in pairwise(tiers["phones"]))


def test_threads_change_nothing_in_a_long_text(voice):
    text = " ".join(f"Zosia zebrała {count} jabłek, a Jaś nie." for count in range(5, 45))
    one, three = (voice.synthesize(text, threads=threads) for threads in (1, 3))
    assert np.array_equal(one.samples, three.samples)
    assert one.words == three.words


@pytest.mark.parametrize(
    ("text", "message"),
    [("a" * 1001, "token is longer than 1,000"), ("a " * 5_000_001, "longer than 10,000,000")],
    ids=["token", "text"],
)
def test_limits(voice, text, message):
    with pytest.raises(unitsel.TextError, match=message):
        voice.stream(text)
