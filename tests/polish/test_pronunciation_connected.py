import pytest

from unitsel.utterance import PartOfSpeech, Stress
from unitsel_polish.draft import WordDraft
from unitsel_polish.pronunciation import Pronouncer, connect

PRONOUNCER = Pronouncer()


def connected(text, **tags):
    words = []
    for word in text.split():
        alone = PRONOUNCER.pronounce(word)
        words.append(WordDraft(word, (0, 0), alone, alone, tags.get(word, PartOfSpeech.X)))
    connect(words)
    return [word.syllables for word in words]


def phones(words):
    return " ".join("".join(phone for each in word for phone in each.phones) for word in words)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("w domu", "v domu"),
        ("w szkole", "f Skole"),
        ("z oknem", "z oknem"),
        ("pod lasem", "pod lasem"),
        ("sad rośnie", "sat ros'n'e"),
        ("jak dobrze", "jag dobZe"),
        ("jest w domu", "jezd v domu"),
        ("już w polu", "juS f polu"),
    ],
)
def test_voicing_across_words(text, said):
    assert phones(connected(text)) == said


def test_a_noun_spelt_like_a_preposition_is_devoiced():
    assert phones(connected("bez rośnie", bez=PartOfSpeech.NOUN)) == "bes ros'n'e"


@pytest.mark.parametrize(
    "text",
    [
        "NIE ma",
        "nie MAmy",
        "DO mnie",
        "oDE mnie",
        "NA wsi",
        "na STÓŁ",
        "BOi się",
        "DAJ mi go",
        "NIE",
        "i NIE",
        "I w",
        "w DOmu",
    ],
)
def test_clitics(text):
    shown = [
        "".join(
            each.letters.upper() if each.stress == Stress.PRIMARY else each.letters for each in word
        )
        for word in connected(text.lower())
    ]
    assert " ".join(shown) == text
