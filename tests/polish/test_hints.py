import pytest

from unitsel.errors import UnitselWarning
from unitsel.language import Hint
from unitsel_polish import PolishFrontEnd

FRONT_END = PolishFrontEnd()


def words(marked, *hint):
    """The hint covers what stands in braces."""
    span = marked.index("{"), marked.index("}") - 1
    text = marked.replace("{", "").replace("}", "")
    return [word for each in FRONT_END.analyse(text, [Hint(span, *hint)]) for word in each.words]


def read(marked, *hint):
    return " ".join(word.spoken for word in words(marked, *hint))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("marked", "value", "format", "expected"),
    [
        ("{Kot-1}", "characters", "", "ka o te myślnik jeden"),
        ("{ZUS}", "spell-out", "", "zet u es"),
        ("w {1999}", "cardinal", "nominative", "w tysiąc dziewięćset dziewięćdziesiąt dziewięć"),
        ("z {2} córkami", "number", "", "z dwiema córkami"),
        ("{1}", "cardinal", "genitive feminine", "jednej"),
        ("{XIV}", "cardinal", "", "czternaście"),
        ("w {3} klasie", "ordinal", "", "w trzeciej klasie"),
        ("{22}", "ordinal", "genitive feminine", "dwudziestej drugiej"),
        ("{2}", "ordinal", "personal plural", "drudzy"),
        ("{120}", "digits", "", "jeden dwa zero"),
        ("Ola {3/4}", "fraction", "", "ola trzy czwarte"),
        ("{1+1/3}", "fraction", "", "jeden i jedna trzecia"),
        ("{5/3/2001}", "date", "dmy", "piątego marca dwa tysiące pierwszego"),
        ("{5/3/2001}", "date", "mdy", "trzeciego maja dwa tysiące pierwszego"),
        ("{20010305}", "date", "ymd", "piątego marca dwa tysiące pierwszego"),
        ("przed {5.3}", "date", "dm", "przed piątym marca"),
        ("w {03.2001}", "date", "my", "w marcu dwa tysiące pierwszego"),
        ("w {966}", "date", "y", "w dziewięćset sześćdziesiątym szóstym"),
        ("o {2:30 pm}", "time", "", "o czternastej trzydzieści"),
        ("{+48 600100}", "telephone", "", "plus czterdzieści osiem sześćset sto"),
        ("do {$2}", "currency", "", "do dwóch dolarów"),
        ("{2 kg}", "unit", "", "dwa kilogramy"),
    ],
)
def test_say_as(marked, value, format, expected):
    assert read(marked, "say-as", value, format) == expected


@pytest.mark.parametrize(("value", "message"), [("colour", "'colour' is unknown"), ("date", "not")])
def test_what_cannot_be_read_as_asked_is_plain_text(value, message):
    with pytest.warns(UnitselWarning, match=message):
        assert read("Ma {2 koty}", "say-as", value) == "ma dwa koty"


def test_an_alias_is_normalised_and_keeps_the_span():
    found = words("To „{X. Y}”, tak.", "alias", "2 sowy")
    assert [(word.spoken, word.span, word.punctuation) for word in found[1:3]] == [
        ("dwie", (4, 8), ""),
        ("sowy", (4, 8), "”,"),
    ]


def test_an_alias_may_be_empty_or_cover_nothing():
    assert read("Ala {ma} kota", "alias", "") == "ala kota"
    assert read("Ala {}", "alias", "śpi") == "ala śpi"


@pytest.mark.parametrize("phones", ['n j "u # j "o r k', "nju jɔrk"])
def test_phones_are_shared_among_words(phones):
    found = words("{New York}", "phones", phones)
    assert [word.spoken for word in found] == ["new", "york"]
    assert found[1].phones == ("j", "o", "r", "k")


def test_the_syllables_of_given_phones_spell_the_word():
    (word,) = words("{Shakespeare}", "phones", 'S "e k . s p i r')
    assert len(word.syllables) == 2
    assert "".join(syllable.letters for syllable in word.syllables) == "shakespeare"


def test_bad_phones_give_way_to_the_text():
    with pytest.warns(UnitselWarning, match="not a Polish phone"):
        assert words("{kot}", "phones", "k Q t")[0].phones == ("k", "o", "t")


def test_trace_names_the_rules():
    assert any("stress on syllable 3" in line for line in FRONT_END.trace("fizyka"))
