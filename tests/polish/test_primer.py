"""What a primer writes. The tables here are typed out, and owe nothing to the rules."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from unitsel.language import Hint, load_front_end

front_end = load_front_end()


def said(text, passage=None):
    hints = [Hint((0, len(text)), "passage", passage)] if passage else []
    words = [word for each in front_end.analyse(text, hints) for word in each.words]
    return ", ".join(" ".join(word.phones) for word in words)


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("PA", "p a"),
        ("MO", "m o"),
        ("MA ME MI MO MU MY", "m a, m e, m i, m o, m u, m y"),
        ("Czytaj: KA KO KE", "t^S y t a j, k a, k o, k e"),
        ("AK OK UK EK", "a k, o k, u k, e k"),
        ("LA-LA", "l a, l a"),
        ("O-KO", "o, k o"),
        ("KRA", "k r a"),
        ("sylaba PO", "s y l a b a, p o"),
        ("ca ha li", "t^s a, x a, l i"),
        ("gę", "g e w~"),
        ("Posłowie PO i KO", "p o s w o v j e, p e, o, i, k a, o"),
        ("UE", "u, e"),
        ("OK", "o k e j"),
        ("ssss", "s"),
        ("SZSZSZ", "S"),
        ("żżż", "Z"),
        ("Nieee", "n' e"),
        ("mmmama", "m a m a"),
        ("www", "v u, v u, v u"),
        ("głoski szumiące: sz, ż, cz, dż.", "g w o s k i, S u m j o n t^s e, S, Z @, t^S, d^Z @"),
        ("głoska y", "g w o s k a, y"),
        ("głoskę sz dodaj", "g w o s k e, S, d o d a j"),
        ("głoska to litera s", "g w o s k a, t o, l i t e r a, e s"),
        ("głoska w domu", "g w o s k a, v, d o m u"),
        ("t-to", "t @, t o"),
        ("P-p-proszę", "p @, p @, p r o S e"),
        ("kr_l", "k r @, l @"),
        ("g…ra", "g @, r a"),
        ("chleb_k", "x l e b @, k @"),
        ("_aba", "a b a"),
        ("to _ważne słowo_", "t o, v a Z n e, s w o v o"),
    ],
)
def test_plain_text(text, phones):
    assert said(text) == phones


@pytest.mark.parametrize(
    ("text", "phones"),
    [
        ("ok, dr, nr", "o k, d r, n r"),
        ("Dake", "d a k e"),
        ("sinus", "s' i n u s"),
        ("PKP", "p k p"),
        ("Bus", "b u s"),
        ("shop", "s x o p"),
        ("2 km", "d v a, k m"),
        ("z domu", "z, d o m u"),
    ],
)
def test_a_literal_reading_guesses_nothing(text, phones):
    assert said(text, "literal") == phones


def test_a_word_with_a_gap_is_one_token_with_a_pause_in_it():
    [utterance] = front_end.analyse("Wpisz: kr_l, g__ra.")
    _, *pieces = utterance.words
    assert [word.span for word in pieces] == [(7, 11), (7, 11), (13, 18), (13, 18)]
    assert all(word.pause for word in pieces)


def test_a_sound_lasts_as_long_as_it_is_written():
    short, long = (next(front_end.analyse(text)).words[0].durations for text in ("sss", "ssssss"))
    assert 0.4 < short[0] < long[0]


@given(
    st.text("aisszrPAK-_… ,.1", max_size=24), st.sampled_from(["", "literal", "sounds", "blend"])
)
def test_syllables_spell_their_words_whatever_is_written(text, passage):
    hints = [Hint((0, len(text)), "passage", passage)] if passage else []
    for word in (word for each in front_end.analyse(text, hints) for word in each.words):
        assert word.phones and len(word.durations) in (0, len(word.phones))
        assert "".join(sound.letters for sound in front_end.sounds(word)) == word.spoken
