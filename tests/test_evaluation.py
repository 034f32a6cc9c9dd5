import json
import shlex
from pathlib import Path

import pytest

from support import run_unitsel, starter
from unitsel.evaluation import findings
from unitsel.evaluation.trials import Trial, character_error_rate, trial_sentences
from unitsel.voice.recordings import read_recordings


def test_no_bundled_corpus_or_prompt_list_has_a_trial_sentence():
    prompts = (Path(__file__).parents[1] / "voices" / "recipe" / "prompts").glob("*.txt")
    known = [path.read_text("utf-8") for path in prompts]
    known += [recording.text for recording in read_recordings(starter()[0])]
    everything, sentences = "\n".join(known).lower(), trial_sentences("pl")
    assert len(sentences) == 40
    assert not [sentence for sentence in sentences if sentence[:-1].lower() in everything]


def test_the_error_rate_counts_letters_and_bounds_a_loop():
    def rate(heard):
        return character_error_rate([Trial("Ala ma psa.", None, heard, [])])

    assert [rate("ala, ma psa"), rate("Ola ma psa"), rate("")] == [0, 0.1, 1]
    assert rate("Ala ma psa " * 50) == 0.5


def test_a_small_voice_is_told_its_worst_words_and_what_to_do(
    scratch_voice, recogniser, tmp_path, monkeypatch
):
    monkeypatch.setattr(findings, "trial_sentences", lambda language: trial_sentences("pl")[:6])
    monkeypatch.setattr(findings, "_CLEAR", -1)
    page = tmp_path / "page.html"
    result = run_unitsel("voice", "evaluate", scratch_voice, "--json", "--report", page)
    found = json.loads(result.out)
    assert 0 < found["cer"] < 0.5 and found["bundled_cer"] < 0.15
    assert "no listener" in found["caveat"]
    assert "--borrow auto" in found["next"][0] and "Record these prompts" in found["next"][1]
    names = {recording.name for recording in starter()[1][:60]}
    for word in found["worst_words"]:
        assert word["word"] in word["sentence"] and set(word["recordings"]) <= names
    assert page.read_text("utf-8").count("<audio") == 6 + len(found["worst_words"]) > 6
    for step in found["next"][2:]:
        assert run_unitsel(*shlex.split(step.partition(": unitsel ")[2])).status == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["nobody"], "unknown voice"), (["starter", "--report", "a.txt"], ".html")],
)
def test_a_bad_argument_is_refused_before_the_work(arguments, cause):
    run_unitsel("voice", "evaluate", *arguments).assert_one_line(cause)
