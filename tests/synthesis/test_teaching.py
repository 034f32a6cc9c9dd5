from itertools import pairwise

import numpy as np
import pytest

import unitsel
from support import median_f0


@pytest.mark.parametrize(
    ("mode", "word", "pieces"),
    [
        ("syllables", "Chodzili", "Cho dzi li"),
        ("sounds", "ciasto", "ci a s t o"),
        ("sounds", "cisza", "c i sz a"),
        ("sounds", "chrząszcz", "ch rz ą sz cz"),
        ("sounds", "marznie", "m a r z ni e"),
        ("sounds", "auto", "a u t o"),
        ("letters", "Róża", "R ó ż a"),
    ],
)
def test_a_word_is_said_in_pieces_with_silence_between(voice, mode, word, pieces):
    speech = voice.synthesize(word, mode=mode)
    [mark] = speech.words
    assert [word[s.text_start : s.text_end] for s in mark.syllables] == pieces.split()
    for before, after in pairwise(mark.syllables):
        assert after.start - before.end == pytest.approx(0.3, abs=0.01)
    for piece in mark.syllables:
        sound = speech.samples[
            round(piece.start * voice.sample_rate) : round(piece.end * voice.sample_rate)
        ]
        assert np.abs(sound).max() > 0.03


@pytest.mark.parametrize(
    ("word", "sounds"),
    [
        ("ząb", ["z", "o w~", "b @"]),
        ("nić", ["n'", "i", "t^s'"]),
        ("sinus", ["s", "i", "n", "u", "s"]),
    ],
)
def test_letters_keep_their_own_sounds(voice, word, sounds):
    [mark] = voice.synthesize(word, mode="sounds").words
    assert [" ".join(phone.symbol for phone in s.phones) for s in mark.syllables] == sounds


def test_spelling_uses_letter_names(voice):
    assert voice.synthesize("był", mode="letters").words[0].spoken == "be igrek eł"


def test_word_by_word_keeps_the_case_that_the_sentence_asks_for(voice):
    speech = voice.synthesize("Szedł z 23 osobami.", mode="words")
    assert [word.spoken for word in speech.words] == [
        "szedł",
        "z",
        "dwudziestoma trzema",
        "osobami",
    ]
    assert all(after.start - before.end > 0.35 for before, after in pairwise(speech.words))
    assert len(speech.sentences) == 1


def test_an_emphasised_word_is_longer_and_higher(voice):
    def measure(emphasis):
        speech = voice.synthesize("Ola maluje zieloną łąkę.", emphasis=emphasis)
        word, rate = speech.words[1], speech.sample_rate
        samples = speech.samples[round(word.start * rate) : round(word.end * rate)]
        return np.array([len(samples), median_f0(samples, rate)])

    assert (measure(1) / measure(None) > [1.25, 1.1]).all()
    for missing in (4, -1):
        with pytest.raises(unitsel.TextError, match="no such word"):
            measure(missing)


def test_a_span_is_said_in_the_form_of_its_sentence(voice):
    [word] = voice.synthesize("Kot śpi. Idę z 3 osobami.", span=(15, 16), mode="syllables").words
    assert (word.text, word.text_start, word.spoken) == ("3", 15, "trze ma")


def test_one_very_long_token_still_streams(voice):
    chunks = list(voice.stream("1234567890" * 8, mode="letters"))
    assert max(chunk.duration for chunk in chunks) < 12
    assert [len(word.syllables) for chunk in chunks for word in chunk.words] == [80]
