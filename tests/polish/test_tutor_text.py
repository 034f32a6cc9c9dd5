"""What a child would be taught."""

import textwrap

import pytest

from unitsel.synthesis.speaking.layout import with_layout
from unitsel.utterance import Stress
from unitsel_polish import PolishFrontEnd

FRONT_END = PolishFrontEnd()
POEM = "Idzie jesień przez las\nniesie grzybów kosz\nwoła wszystkich nas\nna spacer wśród brzóz"
PROSE = "Pewnego dnia mały jeżyk wybrał się na długi spacer po lesie i spotkał tam starą sowę"


def words(text):
    return [word for utterance in FRONT_END.analyse(text) for word in utterance.words]


def before_pauses(text):
    return [word.spoken for word in words(text) if word.pause]


@pytest.mark.parametrize("poem", [POEM, POEM.title(), POEM.replace("\n", "\r\n")])
def test_each_line_of_a_poem_ends_in_a_pause(poem):
    assert before_pauses(poem) == ["las", "kosz", "nas", "brzóz"]


@pytest.mark.parametrize("width", range(20, 70, 3))
def test_wrapped_prose_has_no_pause(width):
    assert before_pauses(textwrap.fill(PROSE, width)) == ["sowę"]


def test_a_layout_can_be_forced():
    assert before_pauses(with_layout(POEM.title(), "prose")) == ["brzóz"]
    wrapped = textwrap.fill(PROSE, 50)
    assert before_pauses(with_layout(wrapped, "verse")) == ["spacer", "sowę"]


@pytest.mark.parametrize("gap", [" ", "\n"])
def test_the_items_of_a_worksheet_are_apart(gap):
    assert before_pauses(f"a) mały kot{gap}b) duży pies") == ["a", "kot", "be", "pies"]


@pytest.mark.parametrize(
    ("text", "is_stressed"),
    [("Ala je jabłko", True), ("Kot je i śpi", True), ("Ala je lubi", False), ("Mam je", False)],
)
def test_the_verb_je_is_stressed(text, is_stressed):
    assert (words(text)[1].syllables[0].stress == Stress.PRIMARY) == is_stressed


@pytest.mark.parametrize(
    ("word", "sounds", "school"),
    [
        ("pies", "p i e s", "pi e s"),
        ("kiedy", "k i e d y", "ki e d y"),
        ("piła", "p i ł a", "p i ł a"),
        ("ciasto", "ci a s t o", "ci a s t o"),
        ("miękki", "m i ę k k i", "mi ę k k i"),
        ("jazz", "j a zz", "j a zz"),
        ("weekend", "w ee k e n d", "w ee k e n d"),
    ],
)
def test_sounds(word, sounds, school):
    [said] = words(word)
    assert [sound.letters for sound in FRONT_END.sounds(said)] == sounds.split()
    assert [sound.letters for sound in FRONT_END.school_sounds(said)] == school.split()


def test_letters_sounds_and_syllables():
    assert words("ę")[0].phones == ("e", "w~")
    assert [word.phones for word in words("głoski sz i rz")[1::2]] == [("S",), ("Z", "@")]
    assert [syllable.letters for syllable in words("miękki")[0].syllables] == ["mięk", "ki"]
