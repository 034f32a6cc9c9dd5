import pytest

from unitsel.utterance import Syllable
from unitsel_polish.pronunciation import Pronouncer

WORDS = """
cho-dzi-li cia-sto ko-tek mat-ka lal-ka wan-na sio-stra do-bry zę-by mysz-ka moż-na je-szcze
naj-lep-szy więk-szy roz-mo-wa ro-zu-miem od-le-cieć pod-ło-ga po-dróż za-wsze za-mknąć po-e-ta
na-u-ka au-to mu-ze-um sześć-set jabł-ko pań-stwo
od-szedł nie-któ-rzy ta-xi wee-kend cho-pi-na face-boo-ku
"""


@pytest.mark.parametrize("word", WORDS.split())
def test_syllables(word):
    syllables = Pronouncer().pronounce(word.replace("-", ""))
    assert "-".join(syllable.letters for syllable in syllables) == word


def test_a_word_without_a_vowel_is_one_unstressed_syllable():
    assert Pronouncer().pronounce("z") == (Syllable(("s",), "z"),)
