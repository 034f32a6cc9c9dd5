"""The English front end, through the plug-in interface."""

import re
import warnings
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import run_unitsel
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.ssml import parse_ssml
from unitsel.formats.transcription import phonemic_form, spoken_form
from unitsel.language import load_front_end
from unitsel.selection.targets.description import Describer
from unitsel.utterance import Accent, Pause, Tone
from unitsel_english import dictionary
from unitsel_english.letter_to_sound import LetterToSound
from unitsel_english.notation import parse_ipa

ENGLISH = load_front_end("en")


def words_of(text):
    return [word for utterance in ENGLISH.analyse(text) for word in utterance.words]


def phones_of(text, front_end=ENGLISH, hints=()):
    return phonemic_form(front_end.analyse(text, hints), front_end.phone_set)


@pytest.mark.parametrize(
    ("written", "spoken"),
    [
        ("March 16, 1908", "march sixteenth nineteen oh eight"),
        ("in 1999, 1999 men", "in nineteen ninety nine one thousand nine hundred ninety nine men"),
        ("the 21st, the 1990s", "the twenty first the nineteen nineties"),
        ("$3.50 or $1", "three dollars fifty cents or one dollar"),
        ("$2 million", "two million dollars"),
        ("1 kg at -5.25°C", "one kilogram at minus five point two five degrees celsius"),
        ("3/4 & 45%", "three quarters and forty five percent"),
        ("5:05 pm, 7:00", "five oh five p m seven o'clock"),
        ("No. 007", "number zero zero seven"),
        ("Dr. Smith of Main St. He left.", "doctor smith of main street he left"),
        ("St. Paul, e.g. the U.S. FBI", "saint paul for example the u s f b i"),
        ("A well-known café isn’t", "a well known cafe isn't"),
    ],
)
def test_what_is_said(written, spoken):
    assert spoken_form(ENGLISH.analyse(written)) == spoken


def test_sentences_tones_and_accents():
    text = "Mr. J. Smith came, then left. Is it far? Where is it? Go!\n\nThe end"
    sentences = list(ENGLISH.analyse(text))
    assert [[phrase.tone for phrase in each.phrases] for each in sentences] == [
        [Tone.CONTINUATION, Tone.STATEMENT],
        [Tone.YES_NO_QUESTION],
        [Tone.WH_QUESTION],
        [Tone.EXCLAMATION],
        [Tone.STATEMENT],
    ]
    accents = [word.syllables[0].accent for word in sentences[1].words]
    assert accents == [Accent.NONE, Accent.NONE, Accent.NUCLEAR_RISE]


def test_the_context_chooses_a_form():
    assert phones_of("to record the record") == 't ax # r ih . k "ao r d # dh ax # r "eh . k er d'
    assert phones_of("the egg") == 'dh iy # "eh g'
    [sentence] = ENGLISH.analyse("the egg")
    paused = ENGLISH.rephrase(sentence, [Pause.MEDIUM, Pause.HEAVY])
    assert paused.words[0].phones == ("dh", "ax") and len(paused.phrases) == 2
    assert (("ax", "n"),) in ENGLISH.variants(words_of("cats and dogs")[1])


def test_syllables_have_their_letters():
    cut = ["-".join(s.letters for s in word.syllables) for word in words_of("butter nation idea")]
    assert cut == ["but-ter", "na-tion", "i-de-a"]


def test_learnt_rules_read_words_that_they_were_not_given():
    known = dict(dictionary.alignments())
    held_out = {word: known.pop(word) for word in list(islice(known, 0, None, 1500))}
    rules = LetterToSound(known)

    def phones(letters):
        return [sound.phone for sound in parse_ipa(" ".join(letters))]

    right = [
        phones(rules.predict(word)) == phones(dictionary.letter_sounds(alignment))
        for word, alignment in held_out.items()
    ]
    assert sum(right) > 0.45 * len(right)
    assert phones_of("glimp's") == 'g l "ih m p s'


def test_a_lexicon_and_hints_override_the_dictionary(tmp_path):
    path = tmp_path / "mine.txt"
    path.write_text('# mine\nTomato;/t ax m "aa t ow/\nSQL sequel\nKat /kæt/\n', "utf-16")
    expected = 't ax . m "aa . t ow # s "iy . k w ax l # k "ae t'
    assert phones_of("tomato SQL kat", load_front_end("en", path)) == expected
    path.write_text("a /k/\nb /kk/\n")
    with pytest.raises(TextError, match=r"mine\.txt:2: 'kk' is not an English phone"):
        load_front_end("en", path)
    document = parse_ssml(
        '<speak><sub alias="one">x</sub> <phoneme ph="ˈkæt">dog</phoneme> '
        '<say-as interpret-as="characters">an</say-as></speak>'
    )
    assert phones_of(document.text, hints=document.hints) == 'w "ah n # k "ae t # "ey # "eh n'


def test_what_cannot_be_said_is_named_and_so_is_a_missing_extra(monkeypatch):
    with pytest.warns(UnitselWarning, match="'日本'"):
        assert spoken_form(ENGLISH.analyse("to 日本")) == "to"
    monkeypatch.setattr("unitsel_english.front_end.find_spec", lambda _: None)
    run_unitsel("normalize", "a", "--language", "en").assert_one_line(".[english]")


PIECES = [*"aA1 09.,:/$-'’\n?é½ß٣%", "th", "Dr", "St. ", "May ", "s", "w", "000", "\u0301"]


@given(st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | st.text(max_size=20))
def test_any_text_gives_sound_utterances(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnitselWarning)
        utterances = list(ENGLISH.analyse(text))
    spans = [word.span for utterance in utterances for word in utterance.words]
    assert spans == sorted(spans) and all(re.search(r"\S", text[a:b]) for a, b in spans)
    for utterance in utterances:
        assert utterance.words[-1].pause == Pause.HEAVY
        assert Describer(ENGLISH.phone_set).describe([utterance]).phones[1:].any()
        for word in utterance.words:
            assert "".join(syllable.letters for syllable in word.syllables) == word.spoken


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("On 3/14/2024.", "on march fourteenth twenty twenty four"),
        ("On 2005-07-04.", "on july fourth two thousand five"),
        ("On 25/12/1999.", "on december twenty fifth nineteen ninety nine"),
        ("On 1.2.1905.", "on february first nineteen oh five"),
        ("On 12/1/05.", "on december first oh five"),
        ("On 5 May 1990.", "on the fifth of may nineteen ninety"),
        ("Only 5 may go.", "only five may go"),
        ("At 9:00 am.", "at nine a m"),
        ("At 7.05 p.m. sharp.", "at seven oh five p m sharp"),
        ("At 18:00.", "at eighteen hundred"),
        ("At 10:30:01.", "at ten thirty and one second"),
        ("Not 2/30/20.", "not two thirty twenty"),
    ],
)
def test_dates_and_times(text, said):
    sentences = load_front_end("en").analyse(text)
    assert " ".join(word.spoken for each in sentences for word in each.words) == said
