import unicodedata
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitsel.errors import UnitselWarning
from unitsel.language import load_front_end
from unitsel.utterance import Pause
from unitsel_polish import PolishFrontEnd

FRONT_END = PolishFrontEnd()
PIECES = [
    *"aąwzZİßŉǆﬁ0159 \n\r\u00ad\u00a0\u0301.,?!…-–—−'\"„”()%😀ж",
    "kot",
    "czy ",
    "np.",
    " 000",
]
TEXTS = st.text() | st.lists(st.sampled_from(PIECES), max_size=40).map("".join)


def words(text):
    return [word for utterance in FRONT_END.analyse(text) for word in utterance.words]


def test_is_installed_as_the_default_language():
    assert isinstance(load_front_end(), PolishFrontEnd)


def test_the_words_of_a_token_share_its_span_but_not_its_punctuation():
    assert [(w.spoken, w.span, w.prepunctuation, w.punctuation) for w in words("(21)")] == [
        ("dwadzieścia", (1, 3), "(", ""),
        ("jeden", (1, 3), "", ")"),
    ]


def test_word_classes():
    found = words("Ona szybko czytała Oli 2 ciekawych książek i była w domu.")
    tags = " ".join(word.part_of_speech.name for word in found)
    assert tags == "PRON ADV VERB PROPN NUM ADJ NOUN CCONJ AUX ADP NOUN"
    assert [word.spoken for word in found if not word.is_content] == ["ona", "i", "była", "w"]
    assert [word.spoken for word in found if word.is_capitalized] == ["ona", "oli"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["", " \r\n", "… — ?!", "* * *", "\ufeff"])
def test_nothing_to_say(text):
    assert words(text) == []


def test_one_warning_names_all_that_is_skipped():
    with pytest.warns(UnitselWarning, match="'😀', 'Привет'") as caught:
        assert [word.spoken for word in words("Kot 😀 śpi. Привет, Olu.")] == ["kot", "śpi", "olu"]
    assert len(caught) == 1


def test_the_lexicon_comes_before_normalisation(tmp_path):
    lexicon = tmp_path / "lexicon.tsv"
    lexicon.write_text("PKP\tkolej\n", encoding="utf-8")
    (utterance,) = PolishFrontEnd(lexicon).analyse("PKP")
    assert [word.phones for word in utterance.words] == [("k", "o", "l", "e", "j")]


def test_decomposed_text_is_said_alike():
    text = "Zażółć gęślą jaźń. Ó, Ż. Źle, ś ć!"
    decomposed = unicodedata.normalize("NFD", text)
    assert [word.syllables for word in words(decomposed)] == [w.syllables for w in words(text)]


def test_threads_share_a_front_end():
    texts = [f"Czy masz {count} kotów? Tak, mam." for count in range(100)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(words, texts)) == list(map(words, texts))


@pytest.mark.filterwarnings("ignore::unitsel.errors.UnitselWarning")
@settings(derandomize=True, deadline=None, max_examples=500)
@given(TEXTS)
def test_any_text_gives_well_formed_utterances(text):
    spans = []
    for utterance in FRONT_END.analyse(text):
        pauses = [word.pause for word in utterance.words]
        assert pauses[-1] == Pause.HEAVY
        assert FRONT_END.rephrase(utterance, pauses) == utterance
        assert all(1 <= len(phrase.words) <= 20 for phrase in utterance.phrases)
        for word in utterance.words:
            assert word.phones
            assert 0 <= word.span[0] < word.span[1] <= len(text)
            assert text[slice(*word.span)] == text[slice(*word.span)].strip(' \n.,?!…"„”()')
            spans.append(word.span)
    assert all(left == right or left[1] <= right[0] for left, right in pairwise(spans))
