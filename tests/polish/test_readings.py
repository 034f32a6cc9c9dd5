"""Whole sentences, with the dictionary and without it."""

from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitsel.utterance import Accent, Stress
from unitsel_polish import PolishFrontEnd

FRONT_END = PolishFrontEnd()


def rows(name):
    lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


SENTENCES = rows("sentences.tsv") + rows("reported.tsv")
FAULTS = [row[1:] for row in rows("faults.tsv")]
PIECES = sorted({piece for row in SENTENCES for piece in row[0].split() if not piece.isalpha()})


def words(text):
    return [word for utterance in FRONT_END.analyse(text) for word in utterance.words]


@pytest.mark.parametrize("morphology", ["morfeusz", "builtin"])
@pytest.mark.parametrize("row", SENTENCES, ids=lambda row: row[0])
def test_sentence(row, morphology, monkeypatch):
    monkeypatch.setenv("UNITSEL_MORPHOLOGY", morphology)
    written, *accepted = row
    said = [" ".join(word.spoken for word in each.words) for each in FRONT_END.analyse(written)]
    assert " | ".join(said) in accepted


@pytest.mark.parametrize("row", FAULTS, ids=lambda row: row[0])
def test_fault(row):
    assert " ".join(word.spoken for word in words(row[0])) in row[1:]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(5 kg)", [("pięć", "5"), ("kilogramów", "kg")]),
        (
            "5 + __ = 5",
            [
                ("pięć", "5"),
                ("plus", "+"),
                ("ile", "__"),
                ("równa", "="),
                ("się", "="),
                ("pięć", "5"),
            ],
        ),
        ("5kg", [("pięć", "5kg"), ("kilogramów", "5kg")]),
        ("„$5”.", [("pięć", "$5"), ("dolarów", "$5")]),
        ("PLN 2,", [("dwa", "PLN 2"), ("złote", "PLN 2")]),
        ("m.in. kot", [("między", "m.in"), ("innymi", "m.in"), ("kot", "kot")]),
        ("w 5 r.", [("w", "w"), ("piątym", "5"), ("roku", "r")]),
        ("biało-czerwony", [("biało", "biało-czerwony"), ("czerwony", "biało-czerwony")]),
    ],
)
def test_spans(text, expected):
    assert [(word.spoken, text[slice(*word.span)]) for word in words(text)] == expected


@pytest.mark.parametrize("text", ["PKP", "PKP-em", "USA"])
def test_a_spelt_acronym_is_stressed_on_its_last_letter(text):
    *first, last = words(text)
    assert [word.syllables[0].stress for word in first] == [Stress.SECONDARY] * 2
    assert [word.syllables[0].accent for word in first] == [Accent.NONE] * 2
    assert last.syllables[0].stress == Stress.PRIMARY


@pytest.mark.filterwarnings("ignore::unitsel.errors.UnitselWarning")
@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.lists(st.sampled_from([*PIECES, "w", "z", "i", "do", "zł", "maja"]), max_size=7))
def test_no_digit_is_left_and_spans_keep_their_order(pieces):
    text = " ".join(pieces)
    found = words(text)
    assert not any(character.isdigit() for word in found for character in word.spoken)
    assert all(a.span == b.span or a.span[1] <= b.span[0] for a, b in pairwise(found))
    covered = {place for word in found for place in range(*word.span)}
    assert all(place in covered for place, each in enumerate(text) if each.isdigit())
