import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from unitsel.dsp.fujisaki import accent_component, phrase_component
from unitsel.dsp.pitch import track_f0
from unitsel.language import AccentCommand, PhraseCommand, load_front_end
from unitsel.renderers.protocol import Register
from unitsel.synthesis.speaking.rule_prosody import plan_prosody
from unitsel_polish import resources
from unitsel_polish.prosody.durations import contexts, rules_for

FRONT_END = load_front_end()
REGISTER = Register(90, 180)


def sentence(text):
    return next(FRONT_END.analyse(text))


def symbols(utterance):
    return [p for word in utterance.words for p in word.phones + ("_",) * bool(word.pause)]


def ms(text, phone):
    utterance = sentence(text)
    return 1000 * FRONT_END.durations(utterance)[symbols(utterance).index(phone)]


def vowel_pitches(text, register=REGISTER, place=0.7):
    utterance = sentence(text)
    plan = plan_prosody(FRONT_END, utterance, register)
    vowels = [i for i, p in enumerate(symbols(utterance), 1) if FRONT_END.phone_set[p].is_vowel]
    return np.interp(np.add(vowels, place), plan.places, plan.hertz)


def test_the_papers_example():
    assert ms("on tu jest", "e") == pytest.approx(124)
    [vowel] = [context for context in contexts(sentence("on tu jest")) if context.phone == "e"]
    assert {rule.factor: rule.add for rule in rules_for(vowel)} == {
        **{"II.c": 27, "V.4": 97, "V.5": -25},
        **{"III.1": -18, "III.2": -18, "III.3": -9},
    }


@pytest.mark.parametrize(
    ("short", "long", "phone"),
    [
        ("kosa", "koza", "o"),
        ("koda", "kora", "o"),
        ("kosta", "kosa", "o"),
        ("wstrętny", "stąpać", "s"),
        ("stały", "sały", "s"),
        ("ząbek", "żelbet", "b"),
        ("kotek", "kot", "o"),
        ("dat", "da", "a"),
        ("malina", "mali", "a"),
        ("Tak, nie.", "Tak; nie.", "_"),
        ("Tak; nie.", "Tak.", "_"),
    ],
)
def test_duration_factors(short, long, phone):
    assert ms(short, phone) < ms(long, phone)


def test_r_is_not_shortened_in_a_cluster():
    assert ms("pstrokaty", "r") == ms("rogaty", "r")


def test_every_phone_has_durations():
    table = resources.read_yaml("prosody/durations.yaml")["phones"]
    assert table.keys() == FRONT_END.phone_set.numbers.keys() - {"_"}


def test_fujisaki_responses():
    times = np.linspace(-1, 3, 4001)
    phrase = phrase_component(times, PhraseCommand(0, 0.5, 2))
    assert (times[phrase.argmax()], phrase.max()) == pytest.approx((0.5, 1 / np.e))
    accent = accent_component(times, [AccentCommand(0, 1, 0.5, 20, 20)])
    assert accent[[900, 1050, 1900, 3000]] == pytest.approx([0, 0.5 - 1 / np.e, 0.45, 0])
    assert not accent_component(times, []).any()


def test_endings():
    statement, question = vowel_pitches("Ola ma lalę."), vowel_pitches("Ola ma lalę?")
    assert statement[-1] == statement.min() == pytest.approx(90, abs=5)
    assert question[-2] < 100 and 50 <= question[-1] - question[-2] <= 80
    wh = vowel_pitches("Kto ma lalę?", place=0.9)
    assert wh.argmax() == 0 and 10 <= wh[-1] - wh[-2] <= 20
    assert statement[-1] + 15 < vowel_pitches("Ola ma lalę, a ja nie.")[4] < question[-1]
    assert vowel_pitches("Tak?", place=0.9)[0] > 1.4 * vowel_pitches("Tak.", place=0.9)[0]


def test_peaks_are_very_late_then_late_then_early():
    utterance = sentence("Marianna maluje zielone jabłonie.")
    times = np.cumsum([0, *FRONT_END.durations(utterance)])
    [tune] = FRONT_END.tunes(utterance, times)
    peaks = [command for command in tune.accents if command.size > 0]
    places = np.interp([peak.end for peak in peaks], times, np.arange(len(times)))
    assert places == pytest.approx([5, 11.5, 17.5, 24])
    assert peaks[2].size < peaks[1].size < min(peaks[0].size, peaks[3].size)


def test_the_tune_is_scaled_to_the_range():
    low, high = (vowel_pitches("Ola ma lalę?", r) for r in (REGISTER, Register(200, 200 * 2**0.5)))
    assert np.log2(high / 200) == pytest.approx(np.log2(low / 90) / 2)


@given(st.lists(st.sampled_from(["w", "pst", "kto", "a", "kot", "się", "okolica", *",?!—…"])))
def test_any_sentence_gets_a_sound_plan(tokens):
    for utterance in FRONT_END.analyse(" ".join(["z", *tokens])):
        plan = plan_prosody(FRONT_END, utterance, REGISTER)
        assert len(plan.durations) == len(symbols(utterance)) + 1
        assert plan.durations[1:].min() > 0.03 and (np.diff(plan.places) > 0).all()
        assert plan.hertz.min() > 80 and plan.hertz.max() < 200


def test_a_unit_selection_voice_follows_the_rules(voice):
    text = "Marianna maluje zielone jabłonie?"
    speech = voice.synthesize(text, prosody="rules")
    phones = [p for word in speech.words for syllable in word.syllables for p in syllable.phones]
    register = voice._engine.renderer.register
    wanted = plan_prosody(FRONT_END, sentence(text), register).durations[1:-1]
    assert [p.end - p.start for p in phones] == pytest.approx(wanted, abs=0.015)
    f0 = track_f0(speech.samples, speech.sample_rate)[int(100 * phones[-3].start) :]
    low, high = np.median(f0[:8]), f0.max()
    assert low == pytest.approx(register.floor, rel=0.1) and high > 1.35 * low


def test_settings_choose_the_prosody(voice):
    ruled = unitsel.Voice.load(settings={"prosody": "rules"})

    def said(speaker, prosody=None):
        return speaker.synthesize("Ola ma lalę.", prosody=prosody).samples.tobytes()

    assert said(ruled) == said(voice, "rules") != said(voice) == said(ruled, "symbolic")
    with pytest.raises(unitsel.VoiceError, match=r"prosody: .* choose from symbolic, rules"):
        unitsel.Voice.load(settings={"prosody": 1})
    with pytest.raises(unitsel.UnitselError, match="unknown prosody 'flat'"):
        voice.stream("Tak.", prosody="flat")
