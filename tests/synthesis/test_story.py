"""Structure, expression and a cast."""

from itertools import pairwise

import numpy as np
import pytest

import unitsel
from support import median_f0, run_synthesize
from unitsel.language import load_front_end

STORY = "Kot śpi. Pies je.\n\nPada deszcz.\n\n* * *\n\nJest noc.\n\nRozdział drugi\n\nŚwita już."
FIRST_WORDS = ("Pies", "Pada", "Jest", "Rozdział")


def pauses_before(speech, words):
    gaps = {after.text: after.start - before.end for before, after in pairwise(speech.words)}
    return np.array([gaps[word] for word in words])


def sound_of(speech, first, last=None):
    start, end = speech.words[first].start, speech.words[first if last is None else last].end
    return speech.samples[round(start * speech.sample_rate) : round(end * speech.sample_rate)]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("scale", [1, 0.5, 2])
def test_pauses_rise_from_sentence_to_chapter(voice, scale, line_end):
    speech = voice.synthesize(STORY.replace("\n", line_end), pauses=scale)
    wanted = scale * np.array([0.65, 1.1, 1.8, 2.6])
    assert pauses_before(speech, FIRST_WORDS) == pytest.approx(wanted, abs=0.02)
    for before, after in pairwise(speech.sentences):
        quiet = slice(*(round(24000 * t) for t in (before.end + 0.1, after.start - 0.06)))
        assert not speech.samples[quiet].any()


def test_ssml_and_documents_have_the_same_pauses(voice, tmp_path):
    markup = "<speak><p><s>Kot śpi</s>\n\n<s>Pies je</s></p><p>Pada deszcz</p></speak>"
    speech = voice.synthesize(markup, ssml=True)
    assert pauses_before(speech, FIRST_WORDS[:2]) == pytest.approx([0.65, 1.1], abs=0.02)
    page = "<p>Kot śpi. Pies je.<p>Pada deszcz.<hr><p>Jest noc.<h2>Rano</h2><p>Świta."
    (path := tmp_path / "a.html").write_text(page, "utf-8")
    speech = voice.synthesize(unitsel.read_document(path))
    wanted = pytest.approx([0.65, 1.1, 1.8, 2.6], abs=0.02)
    assert pauses_before(speech, [*FIRST_WORDS[:3], "Rano"]) == wanted


def test_a_title_is_slower_than_the_same_words_in_the_text(voice):
    text = "Wyprawa do lasu\n\nBył ranek."
    title, plain = (voice.synthesize(text, headings=own) for own in ([0], []))
    assert len(sound_of(title, 0, 2)) > 1.08 * len(sound_of(plain, 0, 2))


@pytest.mark.parametrize("marks", [("— ", " —"), ("(", ")")])
def test_an_aside_is_lower_and_quicker(voice, marks):
    aside, plain = (
        sound_of(voice.synthesize(f"Jutro {opening}mówił mały Adam{closing} idziemy."), 1, 3)
        for opening, closing in (marks, (", ", ","))
    )
    assert len(aside) < 0.97 * len(plain)
    assert median_f0(aside, 24000) < 0.97 * median_f0(plain, 24000)


@pytest.mark.parametrize("name", ["starter", "alto", "built"])
def test_an_exclamation_is_higher_and_a_trailing_sentence_slower(name, request):
    voice = unitsel.Voice.load(request.getfixturevalue(name) if name == "built" else name)
    ends = {mark: sound_of(voice.synthesize(f"Ola ma nowy rower{mark}"), -1) for mark in ".!…"}
    first, last = (
        {mark: median_f0(np.array_split(end, 2)[half], 24000) for mark, end in ends.items()}
        for half in (0, 1)
    )
    assert first["!"] > 1.15 * first["."]
    assert len(ends["…"]) > 1.1 * len(ends["."])
    assert last["…"] == pytest.approx(first["…"], rel=0.08)


@pytest.mark.parametrize(
    "marked",
    [
        "— [Idę do domu] — powiedział Staś.",
        "— [Jutro] — mówił Staś — [pójdziemy nad rzekę.]",
        "- [Kto tam?] - Nikt nie odpowiedział.",
        "– [To jest – moim zdaniem – zły pomysł.]",
        "— [Chodź tu] — mama uśmiechnęła się. — [Mam coś dla ciebie.]",
        "— [Dobrze] — Staś kiwnął głową.",
        "— [Wiesz — mama kupiła psa.]",
        "— [Cześć!]\nOla weszła do klasy.\n— [Siadaj.]",
        "— [Nie.] — Wstał i wyszedł. — [Nigdy!]",
        "Mama zawołała: „[Obiad!]” i wróciła do kuchni.",
        "„[Co za dzień]” — pomyślała Ola.",
        "Ojciec rzekł:\n— [Dobrze.]\n— [Dziękuję.]\n\nI poszli.",
        "Czytał „W pustyni i w puszczy” oraz „Quo vadis?” przez całe lato.",
        "„Lalka” to powieść Prusa.",
        "Kup:\n- mleko,\n- chleb.",
        "Zasady są dwie:\n– Myjemy ręce.\n– Nie biegamy.",
        "Warszawa — stolica Polski — leży nad Wisłą.",
    ],
)
def test_direct_speech_is_found(marked):
    text = marked.replace("[", "").replace("]", "")
    found = [text[start:end].strip() for start, end in load_front_end().direct_speech(text)]
    assert found == [part.partition("]")[0] for part in marked.split("[")[1:]]


@pytest.mark.parametrize("other", ["alto", "formant"])
def test_a_dialogue_voice_says_the_speech_as_loudly_as_the_narrator(voice, other):
    text = "— Mamy dzisiaj bardzo ładną pogodę — powiedziała wesoło mała Ola do swojej mamy."
    speech = voice.synthesize(text, dialogue_voice=other)
    assert [word.voice for word in speech.words] == [other] * 5 + ["starter"] * 7
    speaker, narrator = (np.std(sound_of(speech, *own)) for own in ((0, 4), (5, 11)))
    assert abs(20 * np.log10(speaker / narrator)) < 3
    chunks = voice.stream(text + "\n\n" + text * 30, dialogue_voice=other, threads=2)
    streamed = np.concatenate([chunk.samples for chunk in chunks])
    assert np.array_equal(streamed[: len(speech.samples)], speech.samples)


def test_ssml_switches_voice_by_name_and_by_gender(voice):
    markup = """<speak>Raz <voice name="alto">dwa <voice gender="male">trzy</voice> cztery</voice>
        <voice gender="female">pięć</voice> sześć</speak>"""
    speech = voice.synthesize(markup, ssml=True)
    names = ["starter", "alto", "starter", "alto", "alto", "starter"]
    assert [word.voice for word in speech.words] == names
    assert median_f0(sound_of(speech, 1), 24000) > 1.3 * median_f0(sound_of(speech, 0), 24000)


def test_ssml_names_no_path_and_an_unknown_name_is_ignored(voice, built):
    for name in ("Ewa", built):
        with pytest.warns(unitsel.UnitselWarning, match="ignored: <voice>"):
            speech = voice.synthesize(f'<speak><voice name="{name}">Tak</voice></speak>', ssml=True)
        assert speech.words[0].voice == "starter"


def test_an_unknown_dialogue_voice_is_refused(tmp_path):
    result = run_synthesize("— Tak.", "--dialogue-voice", "Ewa", "-o", tmp_path / "a.wav")
    result.assert_one_line("unknown voice 'Ewa'")
