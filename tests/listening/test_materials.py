from collections import Counter
from itertools import pairwise

import pytest

from support import run_unitsel
from unitsel.language import load_front_end


@pytest.fixture(scope="module")
def polish():
    return load_front_end()


def words_of(polish, text):
    return [word for utterance in polish.analyse(text) for word in utterance.words]


def test_each_reading_level_is_longer_than_the_last(polish):
    items, syllables = polish.material("graded"), Counter()
    assert Counter(item.level for item in items) == dict.fromkeys("12345", 5)
    for item in items:
        syllables[item.level] += sum(len(word.syllables) for word in words_of(polish, item.text))
    assert all(easier < harder for easier, harder in pairwise(syllables.values()))


def test_the_word_lists_are_balanced(polish):
    lists = {}
    for item in polish.material("monosyllables"):
        [word] = words_of(polish, item.text)
        assert (word.spoken, len(word.syllables)) == (item.text, 1)
        lists.setdefault(item.level, []).append(word.phones)
    assert [len(words) for words in lists.values()] == [24] * 10
    assert len({word for words in lists.values() for word in words}) == 240

    def features(word):
        phones = [polish.phone_set[symbol] for symbol in word]
        return [*word, *(p.manner for p in phones), tuple(p.is_vowel for p in phones)]

    counts = [Counter(f for word in words for f in features(word)) for words in lists.values()]
    for feature in sum(counts, Counter()):
        assert max(c[feature] for c in counts) - min(c[feature] for c in counts) <= 2, feature


def test_unpredictable_sentences_are_seeded_and_distinct(polish):
    items = polish.material("unpredictable", 2000, 1)
    assert len({item.text for item in items}) == 2000
    assert items[:50] == polish.material("unpredictable", seed=1)
    assert items[:50] != polish.material("unpredictable", seed=2)
    assert all(len(set(words := item.text[:-1].lower().split())) == len(words) for item in items)


def test_adjectives_agree_with_their_nouns_by_the_dictionary(polish):
    dictionary = pytest.importorskip("morfeusz2").Morfeusz()

    def forms(word, kind):
        tags = [reading[2][2].split(":") for reading in dictionary.analyse(word)]
        return {
            (case, gender)
            for tag in tags
            if tag[0] == kind and "sg" in tag[1]
            for case in tag[2].split(".")
            for gender in tag[3].split(".")
        }

    for item in polish.material("unpredictable", 1000):
        if item.level == "transitive":
            words = item.text[:-1].lower().split()
            for case, (adjective, noun) in (("nom", words[:2]), ("acc", words[3:])):
                assert case in dict(forms(adjective, "adj") & forms(noun, "subst")), item.text


def test_the_command_prints_a_table():
    result = run_unitsel("listen", "materials", "graded", "--count", 1)
    assert result.out == "id\ttext\tlevel\ng01\tOla ma małego psa.\t1\n"
    run_unitsel("listen", "materials", "graded", "--count", 26).assert_one_line("only 25")
