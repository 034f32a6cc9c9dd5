import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from unicode_rbnf import RbnfEngine

from unitsel_polish.normalisation import normalise, sentences
from unitsel_polish.normalisation.numbers.numerals import cardinal
from unitsel_polish.text import Skipped

ORACLE = RbnfEngine.for_language("pl")


def read(text, overrides=lambda written: False):
    return " ".join(
        word.text for tokens in sentences(text, Skipped()) for word in normalise(tokens, overrides)
    )


def expected_cardinal(number):
    return ORACLE.format_number(number, ruleset_names=["spellout-cardinal-masculine"]).text.split()


def test_small_cardinals_match_cldr():
    for number in range(1200):
        assert cardinal(number) == expected_cardinal(number)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.lists(st.sampled_from([0, 1, 2, 12, 22]) | st.integers(0, 999), min_size=2, max_size=5))
def test_large_cardinals_match_cldr(groups):
    number = sum(group * 1000**scale for scale, group in enumerate(groups))
    assert cardinal(number) == expected_cardinal(number)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12 000", "dwanaście tysięcy"),
        ("1.000.000", "milion"),
        ("2" + "0" * 63, "dwa decyliardy"),
        ("007", "zero zero siedem"),
        ("Jest -5", "jest minus pięć"),
        ("5-7", "pięć siedem"),
        ("3,05", "trzy i pięć setnych"),
        ("1,2,3", "jeden dwa trzy"),
        ("2+2=4", "dwa plus dwa równa się cztery"),
        ("5%", "pięć procent"),
        ("A4", "a cztery"),
        ("biało-czerwony", "biało czerwony"),
        ("PKP", "pe ka pe"),
        ("Hm, pst!", "hm pst"),
        ("W domu z „Alą”", "w domu z alą"),
        ("w", "wu"),
        ("w, x, y, z", "wu iks igrek zet"),
        ("Litera W stoi tu", "litera wu stoi tu"),
        ("Litera w zeszycie", "litera w zeszycie"),
        ("Z jak zebra", "zet jak zebra"),
        ("Był w i poza domem", "był w i poza domem"),
        ("Z. Nowak", "zet nowak"),
        ("w jak wielkim domu", "w jak wielkim domu"),
    ],
)
def test_readings(text, expected):
    assert read(text) == expected


def test_a_number_without_a_name_is_read_digit_by_digit():
    assert read("7" * 5000).split() == ["siedem"] * 5000


def test_overridden_tokens_stay_as_written():
    assert read("PKP R2D2 2", {"PKP", "R2D2"}.__contains__) == "pkp r2d2 dwa"
