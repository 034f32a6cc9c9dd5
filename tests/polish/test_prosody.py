import pytest

from unitsel.utterance import Accent, PartOfSpeech, Pause, Tone
from unitsel_polish import PolishFrontEnd

FRONT_END = PolishFrontEnd()
TONES = {
    ".": Tone.STATEMENT,
    ",": Tone.CONTINUATION,
    "?": Tone.YES_NO_QUESTION,
    "w": Tone.WH_QUESTION,
    "!": Tone.EXCLAMATION,
}


def analyse(text):
    (utterance,) = FRONT_END.analyse(text)
    return utterance


def accents(utterance):
    return {w.spoken: s.accent for w in utterance.words for s in w.syllables if s.accent}


@pytest.mark.parametrize(
    ("text", "tones"),
    [
        ("Wiem, że śpi.", ",."),
        ("Nagłówek", "."),
        ("Uważaj!", "!"),
        ("Masz kota?", "?"),
        ("A czy masz kota?", "?"),
        ("Z kim idziesz?", "w"),
        ("O której wrócisz?", "w"),
        ("Mamo, gdzie jest kot?", ",w"),
        ("Jeśli pada, to co zrobimy?", ",w"),
        ("Powiedz, gdzie mieszkasz?", ",w"),
        ("Wiesz, gdzie on jest?", ",?"),
        ("Czy to kot, który tu mieszka?", ",?"),
        ("To ten kot, który tu mieszka?", ",?"),
        ("Wiesz, czy przyjdzie?", ",?"),
        ("Chcesz kawę czy herbatę?", "w"),
        ("Idziesz, czy zostajesz?", ",w"),
        ("Ładnie tu, prawda?", ".?"),
        ("Mam pytanie: kto to zrobił?", ",w"),
        ("— Idziesz? — zapytał.", "?."),
        ("— Idę — odparł.", ".."),
        ("Był tam np. kot.", "."),
    ],
)
def test_tones(text, tones):
    assert [phrase.tone for phrase in analyse(text).phrases] == [TONES[mark] for mark in tones]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Kot śpi na dachu.", {"kot": "HIGH", "śpi": "HIGH", "dachu": "NUCLEAR_FALL"}),
        ("Widzisz go?", {"widzisz": "NUCLEAR_RISE"}),
        ("Kto przyszedł?", {"kto": "EMPHATIC", "przyszedł": "NUCLEAR_FALL"}),
        ("Kawa czy herbata?", {"kawa": "NUCLEAR_RISE", "herbata": "NUCLEAR_FALL"}),
        ("To on!", {"on": "EMPHATIC"}),
    ],
)
def test_accents(text, expected):
    assert accents(analyse(text)) == {word: Accent[name] for word, name in expected.items()}


def test_a_long_stretch_breaks_before_conjunctions_and_prepositions():
    utterance = analyse("mały kot pije ciepłe mleko w kuchni i " * 9 + "śpi")
    assert all(4 <= len(phrase.words) <= 20 for phrase in utterance.phrases)
    openers = {phrase.words[0].part_of_speech for phrase in utterance.phrases[1:]}
    assert openers <= {PartOfSpeech.CCONJ, PartOfSpeech.ADP}


def test_a_new_pause_ends_a_phrase_and_stops_assimilation():
    joined = analyse("Kot biegnie.")
    parted = FRONT_END.rephrase(joined, [Pause.MEDIUM, Pause.NONE])
    assert (joined.words[0].phones[-1], parted.words[0].phones[-1]) == ("d", "t")
    assert accents(parted)["kot"] == Accent.NUCLEAR_RISE
    assert parted.words[-1].pause == Pause.HEAVY
    assert len(FRONT_END.rephrase(joined, [Pause.LIGHT, Pause.HEAVY]).phrases) == 1


def test_a_comma_ends_a_phrase_even_without_a_pause():
    utterance = FRONT_END.rephrase(analyse("Kot, bocian."), [Pause.NONE, Pause.HEAVY])
    assert len(utterance.phrases) == 2
    assert utterance.words[0].phones[-1] == "d"


def test_rephrase_needs_a_pause_for_each_word():
    with pytest.raises(ValueError, match="2 words"):
        FRONT_END.rephrase(analyse("Kot śpi."), [Pause.HEAVY])
