import textwrap
import unicodedata

import pytest

from unitsel_polish.normalisation import sentences
from unitsel_polish.text import Skipped


def split(text):
    return [" ".join(token.text for token in tokens) for tokens in sentences(text, Skipped())]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ala śpi. Kot je! Co? Nic…", ["Ala śpi", "Kot je", "Co", "Nic"]),
        ("ala śpi. kot je.", ["ala śpi", "kot je"]),
        ("No... dobrze. Tak . . . Idę", ["No dobrze", "Tak", "Idę"]),
        ("— Idziesz? — zapytał. — Tak.", ["Idziesz zapytał", "Tak"]),
        ("Zawołał „Stój!” i pobiegł.", ["Zawołał Stój i pobiegł"]),
        ("Tytuł\r\n \r\nbez kropki", ["Tytuł", "bez kropki"]),
        ("Rozdział 1\nAla ma kota.", ["Rozdział 1", "Ala ma kota"]),
        ("Idę do\nWarszawy.", ["Idę do Warszawy"]),
        ("Kup:\n- mleko\n- chleb", ["Kup", "mleko", "chleb"]),
        ("Był prof. J. Nowak. Wyszedł.", ["Był prof J Nowak", "Wyszedł"]),
        ("Koty, psy itd. Potem ryby.", ["Koty psy itd", "Potem ryby"]),
        (
            "W 1492 r. Kolumb odpłynął. Wrócił w 1493 r. Potem nie.",
            ["W 1492 r Kolumb odpłynął", "Wrócił w 1493 r", "Potem nie"],
        ),
        ("Zajął 1. miejsce. Ma 5. Tyle.", ["Zajął 1 miejsce", "Ma 5", "Tyle"]),
        ("To litera A. Napisz ją.", ["To litera A", "Napisz ją"]),
        ("To ja i Ty. A. Nowak śpi.", ["To ja i Ty", "A Nowak śpi"]),
        ("Ma 3,5 albo 12\u00a0000.", ["Ma 3,5 albo 12 000"]),
        ("Prze-\r\nczytał biało-\n-czerwony", ["Przeczytał biało-czerwony"]),
        ("Koniec.\n…A jednak nie.", ["Koniec", "A jednak nie"]),
    ],
)
def test_sentences(text, expected):
    assert split(text) == expected


@pytest.mark.parametrize("width", range(30, 100, 7))
def test_wrapping_does_not_end_a_sentence(width):
    text = "Wczoraj Anna Nowak spotkała Jana Kowalskiego oraz Marię Wiśniewską koło Krakowa. " * 9
    assert split(textwrap.fill(text, width)) == split(text)


def test_spans_point_into_the_text_as_given():
    written = [unicodedata.normalize("NFD", "Żółć"), "ko\u00adtek", "e-mail", "śpi"]
    text = "\ufeff„{}”,\u00a0{}\r\n({}) {}!".format(*written)
    (tokens,) = sentences(text, Skipped())
    assert [text[slice(*token.span)] for token in tokens] == written
    assert [token.text for token in tokens] == ["Żółć", "kotek", "e-mail", "śpi"]


def test_punctuation_goes_to_the_token_it_belongs_to():
    text = '— Tak, "kot" (mały). „Nie!”\n— Czemu?'
    marked = [
        [token.prepunctuation + token.text + token.punctuation for token in tokens]
        for tokens in sentences(text, Skipped())
    ]
    assert marked == [["—Tak,", '"kot"', "(mały)."], ["„Nie!”"], ["—Czemu?"]]


def test_sentences_come_before_the_rest_is_read():
    skipped = Skipped()
    stream = sentences("Ala śpi. Kot je 😀.", skipped)
    next(stream)
    assert not skipped
    next(stream)
    assert skipped


def test_text_without_full_stops_comes_in_pieces():
    lengths = [len(tokens) for tokens in sentences("kot " * 2000, Skipped())]
    assert sum(lengths) == 2000
    assert max(lengths) < 400


def test_what_is_skipped_is_counted_only_up_to_a_limit():
    skipped = Skipped()
    for code in range(5000):
        skipped.add(chr(0x4E00 + code))
    assert skipped.message().endswith("and at least 1000 more")


def test_terminal_colour_codes_are_silent():
    assert split("\x1b[1;32mAla\x1b[0m śpi.\x1b[0m Kot je.") == ["Ala śpi", "Kot je"]
