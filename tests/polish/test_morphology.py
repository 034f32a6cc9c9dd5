import sys
from itertools import product

import pytest
from unicode_rbnf import RbnfEngine

from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import Form, analyse, decline, dictionary, gender_of
from unitsel_polish.morphology.forms import CASES, GENDERS
from unitsel_polish.normalisation.numbers.numerals import cardinal, number_noun, ordinal, prefix
from unitsel_polish.resources import read_rows

ORACLE = RbnfEngine.for_language("pl")
SPOKEN_NOUNS = sorted(
    {row[2].split()[0] for row in read_rows("normalisation/units.tsv")}
    | {
        spoken.split()[0]
        for _, _, kind, spoken, *_ in read_rows("normalisation/abbreviations.tsv")
        if kind in ("noun", "label", "title") and not spoken.endswith("y")
    }
)


@pytest.mark.parametrize(
    ("ruleset", "case", "gender"),
    [
        ("feminine", "nom", "f"),
        ("masculine-genitive", "gen", "m3"),
        ("feminine-genitive", "gen", "f"),
        ("masculine-dative", "dat", "m3"),
        ("masculine-locative", "loc", "m3"),
    ],
)
def test_inflected_cardinals_match_cldr(ruleset, case, gender):
    for number in range(1, 1000):
        expected = ORACLE.format_number(number, ruleset_names=[f"spellout-cardinal-{ruleset}"])
        assert cardinal(number, case, gender) == expected.text.split()


def test_collective_numerals():
    forms = [cardinal(5, case, "col")[0] for case in CASES]
    assert " ".join(forms) == "pięcioro pięciorga pięciorgu pięcioro pięciorgiem pięciorgu"


@pytest.mark.parametrize(
    ("number", "form", "expected"),
    [
        (1900, Form("loc"), "tysiąc dziewięćsetnym"),
        (2000, Form("gen"), "dwutysięcznego"),
        (123, Form("acc", "f"), "sto dwudziestą trzecią"),
        (2, Form("nom", "f"), "druga"),
        (6, Form("nom", "m1", True), "szóści"),
        (10**6, Form("nom", "n"), "milionowe"),
    ],
)
def test_ordinals(number, form, expected):
    assert " ".join(ordinal(number, form)) == expected


def test_the_nouns_that_we_say_are_declined_as_in_the_dictionary():
    morfeusz = pytest.importorskip("morfeusz2").Morfeusz(generate=False)
    wrong = []
    for lemma in SPOKEN_NOUNS:
        if morfeusz.analyse(lemma)[0][2][2] == "ign" or lemma in ("procent", "złoty"):
            continue
        for number in ("sg", "pl")[: 1 + (gender_of(lemma) != "m1")]:
            for case in CASES:
                word = decline(lemma, case, number == "pl")
                tags = [found[2][2].split(":") for found in morfeusz.analyse(word)]
                fits = (t[0] == "subst" and number in t[1] and case in t[2] for t in tags)
                if word and not any(fits):
                    wrong.append((word, case, number))
    assert not wrong, str(wrong)


def test_every_numeral_is_in_the_dictionary():
    morfeusz = pytest.importorskip("morfeusz2").Morfeusz(generate=False)

    def has(word, kinds, case=""):
        tags = (found[2][2].split(":") for found in morfeusz.analyse(word) if found[2][0] == word)
        return any(tag[0] in kinds and (not case or case in tag[2].split(".")) for tag in tags)

    wrong = []
    for value in (*range(20), *range(20, 100, 10), *range(100, 1000, 100), 1000, 10**6, 10**9):
        for case, gender in product(CASES, GENDERS):
            [word], [rank] = cardinal(value, case, gender), ordinal(value, Form(case, gender))
            wrong += [(word, case)] * (not has(word, ("num", "adj", "subst"), case))
            wrong += [(rank, case)] * (not has(rank, ("adj",), case))
        if 0 < value <= 100:
            wrong += [number_noun(value)] * (not has(number_noun(value), ("subst",)))
            wrong += [prefix(value)] * (not has(prefix(value) + "letni", ("adj",)))
    assert not wrong


def test_the_environment_turns_the_dictionary_off(monkeypatch):
    pytest.importorskip("morfeusz2")
    monkeypatch.delenv("UNITSEL_MORPHOLOGY", raising=False)
    assert not analyse("kominiarzami").is_guessed
    monkeypatch.setenv("UNITSEL_MORPHOLOGY", "builtin")
    assert analyse("kominiarzami").is_guessed


def test_a_missing_dictionary_leaves_the_guesser(monkeypatch):
    monkeypatch.setitem(sys.modules, "morfeusz2", None)
    dictionary._morfeusz.cache_clear()
    try:
        found = analyse("latarnikom")
    finally:
        dictionary._morfeusz.cache_clear()
    assert (found.classes, found.is_guessed) == ((PartOfSpeech.NOUN,), True)
    assert {form.case for form in found.noun} == {"dat"}
