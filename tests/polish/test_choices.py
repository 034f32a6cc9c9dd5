"""The normaliser's data files, its trace, and what no reading may lose."""

import re
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitsel_polish import PolishFrontEnd
from unitsel_polish.normalisation.agreement.choice import all_cues
from unitsel_polish.normalisation.context.abbreviation_table import MEANINGS
from unitsel_polish.normalisation.context.conditions import named_conditions
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.sentence import Sentence
from unitsel_polish.resources import DATA, read_rows
from unitsel_polish.text import Token

FRONT_END = PolishFrontEnd()


def test_every_condition_can_be_asked():
    rows = [cue.conditions for cue in all_cues()]
    rows += [row for own in named_conditions().values() for row in own]
    rows += [[*each.places, *each.cue.split()] for own in MEANINGS.values() for each in own]
    tokens = [Token(text, (2 * at, 2 * at + 1)) for at, text in enumerate(["w", "3", "m"])]
    answers = {Context(Sentence(tokens), 1).has(each) for row in rows for each in row}
    assert answers == {True, False}


def test_every_list_and_named_condition_is_used():
    files = [*(DATA / "normalisation").glob("[!w]*.tsv"), *DATA.parent.rglob("*.py")]
    text = "".join(path.read_text("utf-8") for path in files)
    lists = {row[0] for row in read_rows("normalisation/words.tsv")}
    by_case = {name for name in lists if re.fullmatch("(gen|dat|inst)_(verb|reflexive)", name)}
    unused = [name for name in lists - by_case if not re.search(rf'[@"]{name}\b', text)]
    unused += [name for name in named_conditions() if not re.search(rf'[\t !,"]{name}\b', text)]
    assert not unused


def test_the_trace_shows_the_candidates_and_what_decided():
    trace = "\n".join(FRONT_END.trace_choices("Czytam w 3 części."))
    assert re.search(r"^3\n  \+[\d.]+ ordinal loc f .*: trzeciej\n {6}[-+][\d.]+ \w", trace, re.M)
    assert re.search(r"cardinal .*: trzy$", trace, re.M)
    assert FRONT_END.trace_choices("Ala ma kota.") == []


SIGNS = {
    "+": "plus", "-": "minus", "−": "minus", "·": "razy", "*": "razy", "÷": "podzielić",
    "=": "równa się", "!=": "nie równa", "≠": "nie równa", "<": "mniejsze", ">": "większe",
    "<=": "mniejsze lub równe", "≥": "większe lub równe", "≈": "przybliżeniu",
}  # fmt: skip
TERMS = {
    "7": "siedem|siedmiu", "9": "dziewię", "x": "iks", "8x": "(osiem|ośmiu) iks",
    "(-5)": "minus pię", "(-x)": "minus iks", "|-6|": "bezwzględn.* minus sze",
    "0,5": "pół|pię", "x²": "iks.* kwadrat", "√9": "pierwiast.* dziewię", "5%": "pię.* procent",
}  # fmt: skip
FRAMES = ["{}", "Oblicz: {}.", "**{}**", "„{}”", "Sprawdź, czy {}.", "a) {}"]


@settings(derandomize=True, deadline=None, max_examples=500)
@given(
    terms=st.lists(st.sampled_from(list(TERMS)), min_size=3, max_size=3),
    operator=st.sampled_from(list(SIGNS)[:6]),
    relation=st.sampled_from(list(SIGNS)[6:]),
    space=st.sampled_from(["", " "]),
    is_negative=st.booleans(),
    frame=st.sampled_from(FRAMES),
)
def test_no_sign_or_digit_of_a_formula_is_lost_in_silence(
    terms, operator, relation, space, is_negative, frame
):
    parts = [terms[0], operator, terms[1], relation, terms[2]]
    text = frame.format(("-" if is_negative else "") + space.join(parts))
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        said = " ".join(w.spoken for each in FRONT_END.analyse(text) for w in each.words)
    expected = [*(["minus"] if is_negative else []), *((SIGNS | TERMS)[part] for part in parts)]
    assert warned or re.search(".*".join(f"(?:{each})" for each in expected), said), (text, said)


@pytest.mark.parametrize("text", ["**-15°C**", "„-12”", "(-3)", "-x", "_-4_"])
def test_a_minus_inside_marks_is_said(text):
    assert next(iter(FRONT_END.analyse(f"Wynik to {text}."))).words[2].spoken == "minus"
