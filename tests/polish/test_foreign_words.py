from pathlib import Path

import pytest

from unitsel_polish import PolishFrontEnd
from unitsel_polish.pronunciation import parse_phones

FRONT_END = PolishFrontEnd()
ROWS = Path(__file__).with_name("foreign.tsv").read_text("utf-8").splitlines()
PAIRS = """Wrighta/rajta Cooperowi/kuperowi Brooklynie/bruklinie Murphy'ego/merfiego Greenem/grinem
Schneidera/sznajdera Müller/miler Moreau/moro Giovanni/dżowani Rodriguez/rodriges
Hiroshimie/hiroszimie Lucyna/lucyna Celina/celina marchew/marchew Indie/indie"""


def phones(text):
    return [p for utterance in FRONT_END.analyse(text) for w in utterance.words for p in w.phones]


@pytest.mark.parametrize("row", [row.split("\t")[1:] for row in ROWS], ids=lambda row: row[0])
def test_fault(row):
    assert phones(row[0]) in [[p for s in parse_phones(ipa) for p in s.phones] for ipa in row[1:]]


@pytest.mark.parametrize("morphology", ["morfeusz", "builtin"])
@pytest.mark.parametrize("pair", PAIRS.split())
def test_a_name_is_said_as_its_polish_spelling(pair, morphology, monkeypatch):
    monkeypatch.setenv("UNITSEL_MORPHOLOGY", morphology)
    written, said = pair.split("/")
    [utterance] = PolishFrontEnd().analyse(f"Oto {written}")
    assert list(utterance.words[1].phones) == phones(said)


def test_the_trace_names_the_language():
    assert "taken for de" in FRONT_END.trace("Schneider")[0]
