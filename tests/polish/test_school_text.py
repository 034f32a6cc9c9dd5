import re
import warnings
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from unitsel_polish import PolishFrontEnd
from unitsel_polish.morphology import analyse
from unitsel_polish.morphology.dictionary import is_installed
from unitsel_polish.normalisation.context.abbreviation_table import MEANINGS
from unitsel_polish.normalisation.words.letters import has_vowel
from unitsel_polish.pronunciation import parse_phones

FRONT_END = PolishFrontEnd()
LINES = Path(__file__).with_name("school.tsv").read_text("utf-8").splitlines()
needs_dictionary = pytest.mark.skipif(not is_installed(), reason="needs Morfeusz")
NAMES = """Mea Meę Meą; Chamis Chamisa Chamisem Chamisowi; Gebhr Gebhra Gebhrem Gebhrowi;
Rawlison Rawlisona Rawlisonem Rawlisonowi; Linde Lindego Lindemu; Lea Leę Leą; Sheila Sheilę Sheilą;
Smain Smaina Smainem; Cooper Coopera Cooperem Cooperowi; Nicola Nicolę Nicolą; Saba Sabę Sabą;
Hatim Hatima Hatimem; Carlos Carlosa Carlosem; Chiara Chiarę Chiarą; Owen Owena Owenem Owenowi;
Idrys Idrysa Idrysem; Gandalf Gandalfa Gandalfem; Hagrid Hagrida Hagridem; Fiona Fionę Fioną;
Achab Achaba Achabem; Clara Clarę Clarą; Chalid Chalida Chalidem; Shrek Shreka Shrekiem"""


def words_of(text, front_end=FRONT_END):
    return [word for utterance in front_end.analyse(text) for word in utterance.words]


def flat(syllables):
    return " ".join('"' * (s.stress == 2) + "".join(s.phones) for s in syllables)


@needs_dictionary
@pytest.mark.parametrize("row", [line for line in LINES if line[0] != "#"])
def test_reading(row):
    text, accepted = row.replace("\\n", "\n").split("\t")
    words = words_of(text)
    spoken = " ".join(word.spoken for word in words)
    phones = " # ".join(flat(word.citation) for word in words)
    assert any(
        flat(parse_phones(each.strip("/"))) in phones if each[0] == "/" else re.search(each, spoken)
        for each in accepted.split("|")
    ), (spoken, phones)


@needs_dictionary
def test_an_abbreviation_that_is_a_word_or_has_two_meanings_states_its_evidence():
    # The dots of these are weighed in cues.tsv, by the words around them.
    weighed = {"im", "ok", "por"}
    for written, meanings in MEANINGS.items():
        analysis = analyse(written)
        is_word = not analysis.is_guessed and "." not in written and has_vowel(written)
        bare = [m for m in meanings if "any" in m.places and not m.cue and m.needs_dot]
        if written not in weighed and (is_word or len({m.spoken for m in meanings}) > 1):
            assert not bare, written


@pytest.mark.parametrize("forms", NAMES.split(";"))
def test_a_name_keeps_its_stem(forms):
    first, *others = (
        [phone for syllable in words_of(f"To {form}")[1].citation for phone in syllable.phones]
        for form in forms.split()
    )
    # A last consonant may lose its voice, and a last vowel is the ending.
    assert all(other[: len(first) - 1] == first[:-1] for other in others), (first, others)


@pytest.mark.parametrize(
    ("entry", "written", "said"),
    [
        ("Gebhr gebr", "Gebhra Gebhrowi Gebhrem Gebhrze", "gebra gebrowi gebrem gebrze"),
        ("Mea mija", "Meę Meą Mei", "miję miją miji"),
        ("Sheila szejla", "Sheilę Sheili Sheilo", "szejlę szejli szejlo"),
        ('Chamis /x "a . m i s/', "Chamisa Chamisie", "chamisa chamisie"),
        ("Scott skot", "Scotta Scotcie Scottów", "skota skocie skotów"),
        ("Mike majk", "Mike'a Mike'owi Mikiem", "majka majkowi majkiem"),
        ("Harry heri", "Harry'ego Harrym", "heriego herim"),
        ("Jessica dżesika", "Jessice Jessiki Jessicę Jessicą", "dżesice dżesiki dżesikę dżesiką"),
        ("Rebecca rebeka", "Rebecce Rebece Rebeki Rebekki", "rebece rebece rebeki rebeki"),
        ("Veronica weronika", "Veronice Veroniki", "weronice weroniki"),
        ("Samantha samanta", "Samancie Samanthy", "samancie samanty"),
        ("Smith smis", "Smisie Smicie Smithem", "smisie smisie smisem"),
        ("Isaac ajzek", "Isaakiem Isaaca", "ajzekiem ajzeka"),
        ("Olivia oliwja", "Olivii Olivię", "oliwji oliwję"),
        ("Charlie czarli", "Charliego Charliemu", "czarliego czarliemu"),
        ("Joe dżo", "Joego", "dżoego"),
        ("Maya maja", "Mayę Mayą", "maję mają"),
        ("Ala ela", "ale Alę", "ale elę"),
        ("kot pies", "kota", "kota"),
    ],
)
def test_one_lexicon_entry_serves_every_form(entry, written, said, tmp_path):
    (tmp_path / "names.txt").write_text(entry, "utf-8")
    ours = words_of(f"To {written}", PolishFrontEnd(tmp_path / "names.txt"))
    assert [w.phones for w in ours] == [w.phones for w in words_of(f"To {said}")]


PIECES = [*"²³⁴⁰⁻⁺ⁿ₂ₙαπΩ𝑥𝐴𝟓→-–+=().,°′'$ ", "8", "30", "Rh", "zł", "p.", "H", "Ca", "m", "I", "o "]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.sampled_from([*PIECES, "zadania ", "ocena ", "\n\n"]), max_size=9).map("".join))
def test_any_formula_gives_ordered_spans(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        spans = [word.span for word in words_of(text)]
    assert spans == sorted(spans)
    assert all(0 <= start < end <= len(text) for start, end in spans)
