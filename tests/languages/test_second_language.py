"""A language with only the core of the plug-in interface builds and speaks."""

import numpy as np
import pytest

import unitsel
from support import run_synthesize, run_unitsel
from unitsel.language import BoundaryTones, load_front_end, optional_part
from unitsel.phones import MOST_PHONES, Phone, PhoneSet
from unitsel.selection.costs import norms
from unitsel.selection.targets.features import COLUMN_NAMES


def test_text_commands_take_a_language(toy):
    assert run_unitsel("normalize", "Ala 2", "--language", toy).out == "ala 2\n"
    assert run_unitsel("phonemize", "Mit os", "--language", toy).out == 'm "i t # "o s\n'
    script = run_unitsel("prompts", "--language", toy, "-q", stdin=b"Mit os.\nMit.\n").out
    assert script.startswith("prompt0001|Mit os.")
    run_unitsel("phonemize", "a", "--language", toy, "--trace").assert_one_line("no `trace`")
    run_unitsel("normalize", "a", "--language", "xx").assert_one_line("'xx'", "pl, toy")


def test_it_speaks_and_each_missing_part_is_one_line(toy_voice, tmp_path):
    voice = unitsel.Voice.load(toy_voice)
    assert voice.language == "toy"
    for mode in ("normal", "words", "syllables", "letters"):
        speech = voice.synthesize("Tame ps kosi.", mode=mode)
        assert [word.text for word in speech.words] == ["Tame", "ps", "kosi"]
        assert np.abs(speech.samples).max() > 0.01
    first, second = voice.synthesize('<speak>ma<break time="1s"/> to</speak>', ssml=True).words
    assert second.start - first.end == pytest.approx(1, abs=0.01)

    wav, pho = tmp_path / "take.wav", tmp_path / "take.pho"
    speak = ("Tame kosi.", "--voice", toy_voice)
    run_synthesize(*speak, "--mode", "sounds", "-o", wav).assert_one_line("no `sounds`")
    run_synthesize(*speak, "--prosody", "rules", "-o", wav).assert_one_line("`durations`")
    run_synthesize(*speak, "-o", pho, "--sampa", "37").assert_one_line("no set of 37")
    assert not list(tmp_path.iterdir())

    assert run_synthesize(*speak, "-o", wav).status == run_synthesize(*speak, "-o", pho).status == 0
    copy = ("copy", wav, "--text", *speak, "--pho", tmp_path / "copy.pho")
    assert run_unitsel(*copy, "-o", tmp_path / "copy.wav", "--transfer", "ratio").status == 0
    for file in (pho, tmp_path / "copy.pho"):
        assert "".join(line[0] for line in file.read_text().splitlines()).strip("_") == "tamekosi"
    prompts = run_unitsel("prompts", "--voice", toy_voice, "--language", "pl", stdin=b"a")
    prompts.assert_one_line("is toy, not pl")


def test_only_a_language_says_which_tones_rise(toy):
    assert optional_part(load_front_end(toy), BoundaryTones) is None
    assert optional_part(load_front_end("pl"), BoundaryTones).rising_tones


def test_every_phone_has_its_own_norms():
    cases = [(phone, stress) for phone in range(MOST_PHONES + 1) for stress in (0, 1, 2, 255)]
    features = np.zeros((len(cases), len(COLUMN_NAMES)), np.uint8)
    features[:, [COLUMN_NAMES.index(name) for name in norms.TERMS[0]]] = cases
    cells = norms.cells(features)[:, 0]
    assert len(set(cells)) == len(cases) and cells.max() < norms.CELLS


@pytest.mark.parametrize(
    ("symbols", "manner", "message"),
    [(range(254), "stop", "up to 253"), ("aa", "stop", "its own symbol"), ("a", "click", "manner")],
)
def test_a_faulty_phone_set_is_refused(symbols, manner, message):
    with pytest.raises(unitsel.UnitselError, match=message):
        PhoneSet(Phone(str(symbol), manner, "any", True) for symbol in symbols)
