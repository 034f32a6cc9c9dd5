import pytest

from unitsel.utterance import Stress
from unitsel_polish.pronunciation import Pronouncer

WORDS = """
KOT KOtek choDZIliby FIzyka fizyKAmi MUzyk MUzykiem MUzycy muzyKOwi graMAtyce TECHnika jęZYka
spoTYka rolNIka paTYki bijaTYka BYliśmy czyTAliście specjaLIście jeSTEśmy ZRObiłbym zroBIłaby
zroBIlibyśmy żaŁOby ŻEbyśmy CZTErysta SIEdemset poWInienem meNU
"""


@pytest.mark.parametrize("word", WORDS.split())
def test_primary_stress(word):
    shown = [
        syllable.letters.upper() if syllable.stress == Stress.PRIMARY else syllable.letters
        for syllable in Pronouncer().pronounce(word.lower())
    ]
    assert "".join(shown) == word


def test_a_long_word_has_secondary_stress_on_its_first_syllable():
    assert [syllable.stress for syllable in Pronouncer().pronounce("lokomotywa")] == [1, 0, 0, 2, 0]
    assert [syllable.stress for syllable in Pronouncer().pronounce("kolega")] == [0, 2, 0]
