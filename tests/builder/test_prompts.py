from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support import run_unitsel, starter
from unitsel.builder.corpus import read_corpus
from unitsel.builder.prompts import covering
from unitsel.builder.prompts.candidates import candidate_prompts, reduction_to, voice_diphones
from unitsel.language import load_front_end
from unitsel.voice.summary import diphone_counts

TEXT = "Ala ma kota.\nAla ma kota i psa.\nAla ma kota.\n\nWąż śpi.\n"


@pytest.fixture(scope="module")
def front_end():
    return load_front_end()


def prompts_of(text, front_end, size=None, **options):
    return candidate_prompts(text, front_end, reduction_to(size, front_end.phone_set), **options)


def test_milp_beats_greedy_where_the_richest_sentence_is_needless():
    sentences = [Counter("abcd"), Counter("abx"), Counter("cdy")]
    wanted = covering.demand(sentences)
    assert covering.cover_greedily(sentences, wanted, [1] * 3).chosen == [0, 1, 2]
    assert covering.cover_exactly(sentences, wanted, [1] * 3, 60) == ([1, 2], True)


def test_the_threshold_method_takes_the_longest_with_ten_new_diphones_first():
    sentences = [Counter("abcdefghijkl"), Counter("abcdefghij" * 2), Counter("z" * 30)]
    assert covering.cover_by_threshold(sentences, covering.demand(sentences)).chosen == [1, 0, 2]


@settings(max_examples=25)
@given(
    st.lists(st.text("abcdefgh", min_size=1, max_size=5).map(Counter), min_size=1, max_size=12),
    st.integers(1, 3),
    st.text("abc", max_size=4).map(Counter),
)
def test_every_method_covers_and_milp_needs_fewest(sentences, instances, known):
    wanted, costs = covering.demand(sentences, instances, known), [1] * len(sentences)
    covers = [
        covering.cover_exactly(sentences, wanted, costs, 60).chosen,
        covering.cover_exactly(sentences, wanted, costs, 0).chosen,
        covering.cover_greedily(sentences, wanted, costs).chosen,
        covering.cover_by_threshold(sentences, wanted).chosen,
    ]
    possible = sum(sentences, known)
    for cover in covers:
        have = sum((sentences[place] for place in set(cover)), known)
        assert all(have[d] >= min(instances, count) for d, count in possible.items())
        assert len(covers[0]) <= len(cover)


def test_a_budget_goes_to_coverage_and_then_to_scarce_diphones():
    sentences = [Counter(text) for text in ("aab", "aa", "aa", "c", "c")]
    assert covering.fill_budget(sentences, [1] * 5, 3.5) == [0, 3, 4]


def test_the_37_set(front_end):
    reduction = reduction_to(37, front_end.phone_set)
    symbols = [phone.symbol for phone in front_end.phone_set.phones[1:]]
    assert len(set(reduction.apply([*symbols, "e", "w~", "o", "w~"]))) == 37
    assert list(prompts_of("Wąs.", front_end, 37)[0].diphones) == [
        ("_", "v"),
        ("v", "o~"),
        ("o~", "s"),
        ("s", "_"),
    ]


def test_paragraphs_become_sentences_that_can_be_read(front_end):
    text = "Prof. Nowak śpi. „Czy już?” Tak | nie.\nTo 漢字.\nRaz dwa trzy cztery pięć.\n***"
    found = [prompt.text for prompt in prompts_of(text, front_end, most_words=4)]
    assert found == ["Prof. Nowak śpi.", "„Czy już?”", "Tak nie."]


@pytest.mark.parametrize("method", ["milp", "greedy", "threshold"])
def test_the_script_is_a_corpus_table(tmp_path, method):
    result = run_unitsel(
        "prompts", "--method", method, "-o", tmp_path / "metadata.csv", stdin=TEXT.encode("cp1250")
    )
    assert "2 of 3 sentences" in result.err
    for name in ("prompt0001.wav", "prompt0002.wav"):
        (tmp_path / name).touch()
    assert [take.text for take in read_corpus(tmp_path, tmp_path).takes] == [
        "Ala ma kota i psa.",
        "Wąż śpi.",
    ]


def test_only_the_gaps_of_a_voice_are_filled(front_end):
    stored, _ = starter()
    known = voice_diphones(stored, reduction_to(None, front_end.phone_set))
    assert known.total() == diphone_counts(stored).sum()
    rare = "Ańdżdźa ułńo adzdża."
    assert prompts_of(rare, front_end)[0].diphones.keys() - known.keys()
    result = run_unitsel("prompts", "--voice", "starter", stdin=f"Nie.\n{rare}".encode())
    assert result.out == f"prompt0001|{rare}\n"


def test_bad_input_is_one_line(tmp_path):
    run_unitsel("prompts").assert_one_line("no sentence")
    run_unitsel("prompts", "--phones", 39).assert_one_line("37 or 40")
    run_unitsel("prompts", tmp_path / "no.txt").assert_one_line("no.txt")
    run_unitsel("prompts", tmp_path / "a", "-o", tmp_path / "a").assert_one_line("another file")
