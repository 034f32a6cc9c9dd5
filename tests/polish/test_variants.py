import pytest

from unitsel_polish import PolishFrontEnd


@pytest.mark.parametrize(
    ("text", "variants"),
    [
        ("idę", ["i d e w~"]),
        ("są", ["s o m", "s o"]),
        ("trzy", ["t^S y"]),
        ("twój", ["t v u j"]),
        ("szedł", ["S e d"]),
        ("lato", []),
    ],
)
def test_variants(text, variants):
    front_end = PolishFrontEnd()
    [utterance] = front_end.analyse(text)
    found = front_end.variants(utterance.words[0])
    assert [
        " ".join(phone for syllable in form for phone in syllable) for form in found
    ] == variants
