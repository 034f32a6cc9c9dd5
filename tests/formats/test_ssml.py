import numpy as np
import pytest

import unitsel
from support import median_f0, run_synthesize
from unitsel.formats.ssml import looks_like_ssml, parse_ssml


def speak(voice, body):
    return voice.synthesize(f"<speak>{body}</speak>", ssml=True)


def spoken(speech):
    return " ".join(word.spoken for word in speech.words)


def test_offsets_point_into_the_markup(voice):
    source = '\r\n<?xml version="1.0" encoding="ISO-8859-2"?>\r\n<speak>\r\n <s>Żółw <emphasis>śpi</emphasis></s><!-- ą --><s>w&#243;z\r\nje<![CDATA[dzie]]></s></speak>'  # noqa: E501
    speech = voice.synthesize(source, ssml=True)
    assert [word.text for word in speech.words] == ["Żółw", "śpi", "wóz", "jedzie"]
    spans = [source[word.text_start : word.text_end] for word in speech.words]
    assert spans == ["Żółw", "śpi", "w&#243;z", "je<![CDATA[dzie"]
    assert len(speech.sentences) == 2


@pytest.mark.parametrize(("time", "seconds"), [("300ms", 0.3), ("1.5s", 1.5)])
def test_breaks_are_exact_everywhere(voice, time, seconds):
    pause = f'<break time="{time}"/>'
    speech = speak(voice, f"{pause}Ala{pause}śpi.{pause} Kot je.{pause}")
    ala, sleeps, cat, eats = speech.words
    gaps = [ala.start, sleeps.start - ala.end, cat.start - sleeps.end, speech.duration - eats.end]
    assert gaps == pytest.approx([seconds] * 4, abs=0.001)


def test_a_break_of_no_strength_removes_a_pause(voice):
    first, second = speak(voice, 'Tak,<break strength="none"/> mamo.').words
    assert second.start == first.end


def test_marks_fall_on_words_and_around_breaks(voice):
    speech = speak(
        voice,
        'Ala <mark name="a"/>ma<mark name="b"/><break time="1s"/><mark name="c"/>'
        'kota.<mark name="d"/>',
    )
    _, has, cat = speech.words
    times = {bookmark.name: bookmark.start for bookmark in speech.bookmarks}
    assert times == pytest.approx({"a": has.start, "b": has.end, "c": cat.start, "d": cat.end})


def test_prosody_changes_only_its_own_words(voice):
    plain = speak(voice, "Lalka leżała na zielonym dywanie.")
    changed = speak(
        voice,
        'Lalka <prosody rate="50%" pitch="+7st" volume="-12dB">leżała</prosody>'
        " na zielonym dywanie.",
    )

    def measure(speech, number):
        word, rate = speech.words[number], speech.sample_rate
        samples = speech.samples[round(word.start * rate) : round(word.end * rate)]
        return np.array([len(samples), median_f0(samples, rate), samples.std()])

    assert measure(changed, 1) / measure(plain, 1) == pytest.approx([2, 1.5, 0.25], rel=0.2)
    assert measure(changed, 3) / measure(plain, 3) == pytest.approx([1, 1, 1], rel=0.03)


def test_sub_say_as_and_phoneme(voice):
    speech = speak(
        voice,
        '<sub alias="woda">H2O</sub> <say-as interpret-as="ordinal">3</say-as> '
        '<say-as interpret-as="characters">kot</say-as> '
        '<phoneme alphabet="ipa" ph="ˈmama">x</phoneme>',
    )
    assert spoken(speech).startswith("woda trzeci ka o te")
    assert [word.text for word in speech.words] == ["H2O", "3", "kot", "x"]
    assert [p.symbol for s in speech.words[-1].syllables for p in s.phones] == ["m", "a", "m", "a"]


@pytest.mark.parametrize("content", ["", " ", "<s/>"])
def test_a_blank_element_keeps_its_own_sound(voice, content):
    body = f'<say-as interpret-as="date">{content}</say-as><sub alias="woda">{content}</sub>kot'
    assert spoken(speak(voice, body)) == "woda kot"


def test_markup_inside_metadata_does_nothing():
    document = parse_ssml('<speak><metadata><break/><sub alias="a"/><x/></metadata>kot</speak>')
    assert (document.text, document.events, document.hints) == ("kot", [], [])


@pytest.mark.parametrize(
    "source",
    [
        "\ufeff<!-- a -->\n<!-- b --><speak>kot<break time='1s'/></speak>",
        "<x:speak xmlns:x='http://www.w3.org/2001/10/synthesis'>kot<x:break time='1s'/></x:speak>",
    ],
)
def test_other_openings(source):
    assert looks_like_ssml(source)
    document = parse_ssml(source)
    assert (document.text, document.events[0].seconds) == ("kot ", 1)


def test_a_long_text_may_have_more_than_an_hour_of_breaks():
    source = "<speak>" + 'Ala ma kota.<break time="10s"/>' * 400 + "</speak>"
    assert sum(event.seconds for event in parse_ssml(source).events) == 4000


def test_markup_is_text_unless_asked_for(voice):
    assert "speak" in [word.text for word in voice.synthesize("<speak>Kot</speak>").words]


def test_an_unknown_element_is_read_with_a_warning(voice):
    with pytest.warns(unitsel.UnitselWarning, match="<audio>"):
        assert spoken(speak(voice, '<audio src="a.wav"><desc>opis</desc>kot</audio>')) == "kot"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ('<!DOCTYPE speak [<!ENTITY a "aaa">]><speak>&a;</speak>', "entity declarations"),
        ('<!DOCTYPE speak [<!ATTLIST sub alias CDATA "a">]><speak/>', "attribute declarations"),
        pytest.param("<speak>" + 'a<break time="60s"/>' * 250 + "</speak>", "4 hours", id="breaks"),
        ("<p>Kot</p>", "must be <speak>"),
        ("<speak>" + "<s>" * 100, "nested more than"),
        ("<speak/>", "empty"),
    ],
)
def test_bad_markup_is_refused(voice, source, message):
    with pytest.raises(unitsel.TextError, match=message):
        voice.synthesize(source, ssml=True)


def test_named_characters_are_read_under_a_doctype(voice):
    text = '<!DOCTYPE speak SYSTEM "s.dtd"><speak>w&oacute;z &nic;</speak>'
    with pytest.warns(unitsel.UnitselWarning, match="&nic;"):
        [word] = voice.synthesize(text, ssml=True).words
    assert (word.spoken, text[word.text_start : word.text_end]) == ("wóz", "w&oacute;z")


def test_breaks_in_a_row_are_cut_to_a_minute(voice):
    text = '<speak>kot<break time="40s"/><break time="40s"/>pies</speak>'
    with pytest.warns(unitsel.UnitselWarning, match="breaks in a row"):
        first, second = voice.synthesize(text, ssml=True).words
    assert second.start - first.end == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('\n\n<break time="9h"/>', r"time='9h'.*line 3"),
        ('<break time="61s"/>', "over 60 s"),
        ('<prosody rate="szybko"/>', "rate='szybko'"),
        ('<prosody rate="900%"/>', "rate is kept between"),
        ("<sub/>", "without the attribute alias"),
    ],
)
def test_a_value_that_cannot_be_honoured_warns(voice, body, message):
    with pytest.warns(unitsel.UnitselWarning, match=message):
        assert spoken(speak(voice, f"{body}kot")) == "kot"


@pytest.mark.parametrize(
    ("nested", "ratios"),
    [
        (['rate="0%" pitch="0%" volume="0%"'], (1, 1, 1)),
        (['pitch="5%" rate="10%"'], (1.1, 1.05, 1)),
        (['pitch="+0Hz" rate="+0%" volume="+0%"'], (1, 1, 1)),
        (['pitch="+20Hz" volume="100"'], (1, 1.2, 1)),
        (['pitch="150Hz" volume="50"', 'pitch="-10%" volume="+10"'], (1, 1.35, 0.6)),
        (['rate="x-slow"', 'rate="default"'], (1, 1, 1)),
        (['rate="50%"', 'rate="80%"', 'rate="+25%"'], (1, 1, 1)),
        (['volume="silent"', 'volume="loud"'], (1, 1, 1.4)),
    ],
)
def test_prosody_as_other_services_write_it(nested, ratios):
    body = "".join(f"<prosody {own}>" for own in nested) + "kot" + "</prosody>" * len(nested)
    document = parse_ssml(f"<speak>{body}</speak>", middle_hertz=100)
    assert document.styles[len(nested)][1][:3] == pytest.approx(ratios)


@pytest.mark.filterwarnings("ignore::unitsel.UnitselWarning")
@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('<voice name="a">ma kota</voice><voice name="b">Ola ma</voice>', "ma kota ola ma"),
        ("<w>Ala</w><w>ma</w><token>kota</token>", "ala ma kota"),
        ('<say-as interpret-as="date">20240922</say-as>', "dwudziestego drugiego września dwa"),
    ],
)
def test_elements_of_other_services(voice, body, words):
    assert spoken(speak(voice, body)).startswith(words)


@pytest.mark.filterwarnings("ignore::unitsel.UnitselWarning")
@pytest.mark.parametrize(
    ("alphabet", "ph", "phones"),
    [
        ("x-sampa", "&quot;koJ", "k o n'"),
        ("x-sampa", "&quot;kO.tEk", "k o t e k"),
        ("x-sampa", "ts`1s\\ts\\", "t^S y s' t^s'"),
        ("ipa", "θɪŋk", "f y N k"),
    ],
)
def test_other_alphabets(voice, alphabet, ph, phones):
    [word] = speak(voice, f'<phoneme alphabet="{alphabet}" ph="{ph}">słowo</phoneme>').words
    assert [p.symbol for s in word.syllables for p in s.phones] == phones.split()


def test_an_expletive_is_a_tone(voice):
    speech = speak(voice, 'To <say-as interpret-as="expletive">brzydkie</say-as> słowo.')
    word, rate = speech.words[1], speech.sample_rate
    sound = speech.samples[round(word.start * rate) : round(word.end * rate)]
    power = np.abs(np.fft.rfft(sound, rate))
    assert (power[950:1050] ** 2).sum() > 0.99 * (power**2).sum()


def test_marks_at_one_time_share_a_point_in_a_textgrid(tmp_path):
    source = '<speak><mark name="a"/><mark name="b"/>Ala ma kota.</speak>'
    run_synthesize(source, "-o", tmp_path / "a.wav", "--marks", grid := tmp_path / "a.TextGrid")
    assert 'mark = "a b"' in grid.read_text("utf-8")
