"""Any markup is spoken with sound marks, or refused in one line."""

from xml.sax.saxutils import quoteattr

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from unitsel import UnitselError

pytestmark = pytest.mark.filterwarnings("ignore::unitsel.UnitselWarning")

TEXTS = [
    *("kot", " Żółw śpi. ", " w ", "nie", "21", "3.05.2020", " 5 zł", "np.", "XIV", "1/2", "12:30"),
    *(" ", "\r\n", ",", "?", "-", "…", "😀", "z\u0307", "\u00ad", "\u2028", "İ", "·"),
    *("&amp;", "&#243;", "&#x1F600;", "&#13;", "<![CDATA[a&]]>", "<!-- ą -->", "<?a b?>"),
]
ATTRIBUTES = {
    "p": {},
    "s": {},
    "desc": {},
    "voice": {},
    "break": {"time": ["0s", "1ms", "250ms", ".5s", None], "strength": ["none", "strong", None]},
    "mark": {"name": ["a", "", "ż"]},
    "emphasis": {"level": ["reduced", "none", "strong", None]},
    "prosody": {
        "rate": ["x-slow", "0", "999999999", "+20%", None],
        "pitch": ["x-high", "-96st", "0%", None],
        "volume": ["silent", "+96dB", "-200%", None],
    },
    "sub": {"alias": ["woda", "", " ", "?", "Raz. Dwa, 3", "w", "😀"]},
    "phoneme": {"ph": ["ˈmama", "k o t", "", "p", ".", "_", "a _ a", "a # a", '"', "ˈ", "☃"]},
    "say-as": {
        "interpret-as": ["characters", "cardinal", "ordinal", "date", "time", "telephone", ""],
        "format": ["dmy", "y", "?", None],
    },
}


@st.composite
def elements(draw, content):
    tag = draw(st.sampled_from(list(ATTRIBUTES)))
    values = {name: draw(st.sampled_from(choices)) for name, choices in ATTRIBUTES[tag].items()}
    pairs = "".join(f" {name}={quoteattr(v)}" for name, v in values.items() if v is not None)
    return f"<{tag}{pairs}>{draw(content)}</{tag}>"


def runs(inner):
    return st.lists(st.sampled_from(TEXTS) | inner, max_size=4).map("".join)


BODIES = runs(elements(runs(elements(runs(elements(runs(st.nothing())))))))
DOCUMENTS = BODIES.map("<speak>{}</speak>".format)


def assert_spoken_or_refused(voice, source, **options):
    try:
        speech = voice.synthesize(source, ssml=True, **options)
    except UnitselError as error:
        assert len(str(error).splitlines()) == 1
        return
    assert np.abs(speech.samples).max() <= 1
    syllables = [syllable for word in speech.words for syllable in word.syllables]
    for marks in (speech.sentences, speech.words, syllables):
        times = [0, *(time for mark in marks for time in (mark.start, mark.end)), speech.duration]
        assert np.diff(times).min() > -1e-9
        assert all(0 <= mark.text_start <= mark.text_end <= len(source) for mark in marks)
    offsets = [offset for word in speech.words for offset in (word.text_start, word.text_end)]
    assert offsets == sorted(offsets)
    assert np.diff([0, *(mark.start for mark in speech.bookmarks), speech.duration]).min() > -1e-9
    assert all(source.startswith("<mark", mark.text_start) for mark in speech.bookmarks)


@given(DOCUMENTS)
@example(
    "<speak>"
    + '<prosody volume="999999999%" rate="999999999">' * 60
    + '<prosody volume="silent" rate="0">kot'
    + "</prosody>" * 61
    + "</speak>"
)
def test_any_document(voice, source):
    assert_spoken_or_refused(voice, source)


@given(
    DOCUMENTS, st.integers(0, 200), st.integers(0, 5), st.text("<>/&;\"'= a1\0\ud800", max_size=3)
)
def test_any_damaged_document(voice, source, place, cut, junk):
    place %= len(source)
    assert_spoken_or_refused(voice, source[:place] + junk + source[place + cut :])
