"""Seeing why a sentence sounds as it does, and changing that sentence alone."""

import json
import re

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import unitsel
from browser import chromium, visiting
from support import run_synthesize, run_unitsel, starter
from unitsel.builder import tuning
from unitsel.selection.costs.settings import default_settings, voice_settings
from unitsel.voice.recordings import read_recordings

TEXT = "Mała wiewiórka schowała orzechy, a potem zasnęła."
OTHERS = [recording.text for recording in starter()[1][700:760]]


def said(folder):
    voice = unitsel.Voice.load(folder)
    return [voice.synthesize(text, explain=True) for text in OTHERS]


def test_each_ban_changes_only_what_used_it(scratch_voice):
    before = said(scratch_voice)
    for turn in range(3):
        banned = before[turn].units[2].recording
        assert run_unitsel("voice", "ban", scratch_voice, banned).status == 0
        after, spared = said(scratch_voice), 0
        for old, new in zip(before, after, strict=True):
            assert banned not in {unit.recording for unit in new.units}
            if banned not in {unit.recording for unit in old.units}:
                assert np.array_equal(old.samples, new.samples)
                spared += 1
        assert spared >= 5
        before = after


@pytest.mark.parametrize("options", [{}, {"prosody": "rules"}, {"strategy": "nonuniform"}])
def test_the_terms_add_up_to_the_costs(voice, options):
    for unit in voice.synthesize(TEXT, explain=True, **options).units:
        chosen = unit.choice.chosen
        assert sum(chosen.target_terms.values()) == pytest.approx(unit.target_cost, abs=0.01)
        assert sum(chosen.join_terms.values()) == pytest.approx(unit.join_cost, abs=0.01)
        assert sum(chosen.features.values()) == pytest.approx(chosen.target_terms["features"])
        assert len(unit.choice.runners_up) == min(3, unit.choice.candidates - 1)


@pytest.mark.parametrize("options", [{}, {"prosody": "pure"}, {"strategy": "nonuniform"}])
def test_every_unit_can_be_avoided_and_every_runner_up_pinned(voice, options):
    plain = voice.synthesize(TEXT, explain=True, **options)
    assert np.array_equal(plain.samples, voice.synthesize(TEXT, **options).samples)
    for unit in plain.units:
        stretch = unit.choice.chosen.avoid
        avoided = voice.synthesize(TEXT, avoid=stretch, explain=True, **options)
        assert stretch not in [each.choice.chosen.avoid for each in avoided.units]
        for rival in unit.choice.runners_up[:1]:
            pinned = voice.synthesize(TEXT, pin=[rival.pin], explain=True, **options)
            assert rival.pin in [each.choice.chosen.pin for each in pinned.units]
    assert np.array_equal(plain.samples, voice.synthesize(TEXT, **options).samples)


def test_a_recording_can_be_left_out_of_its_own_sentence(voice):
    recording = starter()[1][300]
    assert [u.recording for u in voice.synthesize(recording.text, explain=True).units] == [
        recording.name
    ]
    units = voice.synthesize(recording.text, avoid=[recording.name], explain=True).units
    assert len(units) > 3 and recording.name not in {unit.recording for unit in units}


def test_a_recording_has_its_own_phones():
    stored = starter()[0]
    sizes = [len(recording.misfit) for recording in read_recordings(stored)]
    for number in range(0, len(sizes), 37):
        assert stored.index.phones_in(number) == slice(
            sum(sizes[:number]), sum(sizes[: number + 1])
        )


@given(st.sampled_from(["avoid", "pin"]), st.text(":-@.019", max_size=12))
def test_any_stretch_is_used_or_refused(voice, option, tail):
    try:
        assert voice.synthesize("Ala.", **{option: starter()[1][0].name + tail}).duration > 0.2
    except unitsel.UnitselError as error:
        assert "\n" not in str(error)


def test_refusals_leave_no_file(voice, tmp_path):
    pin = voice.synthesize(TEXT, explain=True).units[3].choice.chosen.pin
    for arguments, cause in [
        (["Kot.", "--pin", pin], "lacks its phones"),
        ([TEXT, "--pin", pin, "--avoid", pin.partition(":")[0]], "both pin and avoid"),
        ([TEXT, "--avoid", "none"], "no recording named 'none'"),
        ([TEXT, "--avoid", "none", "--voice", "formant"], "no recordings"),
        ([TEXT, "--explain", tmp_path / "a.txt"], "must end in .html"),
        ([" ".join([TEXT] * 12), "--explain", tmp_path / "a.html"], "30 s"),
        ([TEXT, "--settings", tmp_path / "none.yaml"], "none.yaml"),
    ]:
        run_synthesize(*arguments, "-o", tmp_path / "a.wav").assert_one_line(cause)
    assert not list(tmp_path.iterdir())


def test_json_and_textgrid(tmp_path):
    from praatio.textgrid import openTextgrid

    for name in ("a.json", "a.TextGrid"):
        assert (
            run_synthesize(TEXT, "-o", tmp_path / "a.wav", "--explain", tmp_path / name).status == 0
        )
    units = json.loads((tmp_path / "a.json").read_text("utf-8"))["units"]
    assert "acoustic" in units[0]["choice"]["chosen"]["target_terms"]
    grid = openTextgrid(str(tmp_path / "a.TextGrid"), False)
    assert len(grid.getTier("units").entries) == len(units)
    assert len(grid.getTier("joins").entries) == sum(unit["is_joined"] for unit in units)


def test_the_page_gives_an_option_that_works(tmp_path):
    text, sound, path = "Kot </script> zasnął.", tmp_path / "a.wav", tmp_path / "a.html"
    assert run_synthesize(text, "--plain", "-o", sound, "--explain", path).status == 0
    spy = """window.played = [];
    HTMLMediaElement.prototype.play = async function () {
      this.onloadedmetadata = () => played.push(this.duration);
    };"""
    with chromium() as browser, visiting(browser, path.as_uri(), spy) as page:
        for number, name in enumerate(("In its recording", "In place"), 1):
            page.get_by_role("button", name=name).nth(1).click()
            page.wait_for_function(f"() => played.length == {number}")
        assert all(0.3 < seconds < 2 for seconds in page.evaluate("played"))
        option = page.locator("code").nth(1).inner_text().split()
    assert option[0] == "--pin"
    assert run_synthesize(text, "--plain", "-o", tmp_path / "b.wav", *option).status == 0
    assert (tmp_path / "b.wav").read_bytes() != sound.read_bytes()


def test_a_settings_file_reaches_both_commands(tmp_path):
    (settings := tmp_path / "s.yaml").write_text("alpha: 0\n")
    (table := tmp_path / "t.txt").write_text(f"b|{TEXT}", "utf-8")
    wanted = unitsel.Voice.load(settings={"alpha": 0}).synthesize(TEXT).samples
    run_unitsel("batch", table, "-o", tmp_path, "--jobs", 1)
    run_unitsel("batch", table, "-o", tmp_path, "--jobs", 1, "--settings", settings)
    run_synthesize(TEXT, "--settings", settings, "-o", tmp_path / "a.wav")
    for name in ("a.wav", "b.wav"):
        assert soundfile.read(tmp_path / name)[0] == pytest.approx(wanted, abs=1e-4)
    settings.write_text("alpha: 0\nbeem: 3\n")
    result = run_synthesize(TEXT, "--settings", settings, "-o", tmp_path / "a.wav")
    assert result.status and re.search(r"s\.yaml\D+2.*beem", result.err)


def test_a_corpus_is_checked_and_no_voice_is_kept(corpus, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run_unitsel("voice", "check", corpus, "--report", "r.html", "-q")
    assert "60 recordings" in result.out and "Verdict: " in result.out
    assert [path.name for path in tmp_path.iterdir()] == ["r.html"]


def test_tuning_searches_beyond_the_defaults(scratch_voice, monkeypatch):
    """The defaults themselves are bad here, so going back to them cannot win."""
    monkeypatch.setitem(default_settings()["join"], "energy", 40.0)
    outcome = tuning.tune_voice(scratch_voice)
    assert outcome.is_kept and outcome.after < outcome.before
    assert voice_settings(scratch_voice)["target"] != default_settings()["target"]


def test_a_dialogue_voices_units_can_be_heard_and_avoided(voice, tmp_path):
    text, page = "— Mój wielbłąd śpi.", tmp_path / "a.html"
    unit = voice.synthesize(text, dialogue_voice="alto", explain=True).units[1]
    stretch = unit.choice.chosen.avoid
    assert stretch.startswith("alto/")
    again = voice.synthesize(text, dialogue_voice="alto", explain=True, avoid=[stretch])
    assert stretch not in [own.choice.chosen.avoid for own in again.units]
    run_synthesize(text, "--dialogue-voice", "alto", "-o", tmp_path / "a.wav", "--explain", page)
    assert stretch in page.read_text("utf-8")
    assert page.read_text("utf-8").count("data:audio/") > len(again.units) // 2
