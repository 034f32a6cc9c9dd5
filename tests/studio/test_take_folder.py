"""Prompts as people save them, and a folder that always opens again."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import vowel
from unitsel.errors import CorpusError
from unitsel.language import load_front_end
from unitsel.studio.prompts_file import read_script
from unitsel.studio.session import Session


@pytest.fixture(autouse=True)
def without_a_recogniser(monkeypatch):
    monkeypatch.setattr("unitsel.hearing.find_spec", lambda name: None)


@pytest.mark.parametrize(
    ("name", "content", "ids"),
    [
        ("a.txt", "Tak, to kot.\n* * *\n# uwaga\nNie, to pies.\n", ["", ""]),
        ("a.csv", "Tak, to kot.\nNie, to pies.\n", ["", ""]),
        ("a.csv", '"Tak, to kot."\r\n"Nie, to pies."\r\n', ["", ""]),
        ("a.csv", "zdanie\nTak, to kot.\nNie, to pies.\n", ["", ""]),
        ("a.txt", "id|text\nkot|Tak, to kot.\npies|Nie, to pies.\n", ["kot", "pies"]),
        ("a.csv", "tekst;nazwa pliku\nTak, to kot.;a\nNie, to pies.;b\n", ["a", "b"]),
        ("a.csv", "a1|Tak, to kot.|tak to kot\na2|Nie, to pies.|nie to pies\n", ["a1", "a2"]),
        ("a.csv", "a1,Tak, to kot.\na2,Nie, to pies.\n", ["a1", "a2"]),
        ("a.csv", "a1|ala|Tak, to kot.\na2|ala|Nie, to pies.\n", ["a1", "a2"]),
        ("text", "a1 Tak, to kot.\na2 Nie, to pies.\n", ["a1", "a2"]),
        ("a.txt", "ala_001 Tak, to kot.\nala_002 Nie, to pies.\n", ["ala_001", "ala_002"]),
        ("txt.done.data", '( a1 "Tak, to kot." )\n( a2 "Nie, to pies." )\n', ["a1", "a2"]),
        ("a.txt", "001.wav|Tak, to kot.\nwavs/002.wav|Nie, to pies.\n", ["001", "002"]),
        ("a.txt", "Lista\nid;tekst\n1;Tak, to kot.\n2;Nie, to pies.\n", ["1", "2"]),
        ("a.csv", "tekst;uwagi\nTak, to kot.;wolno\nNie, to pies.;\n", ["", ""]),
    ],
)
def test_prompts_files(tmp_path, name, content, ids):
    (tmp_path / name).write_bytes(content.encode("cp1250"))
    wanted = list(zip(ids, ["Tak, to kot.", "Nie, to pies."], strict=True))
    assert read_script(tmp_path / name, load_front_end()) == wanted


@pytest.mark.parametrize(
    "lines",
    [
        ["Ala ma kota.", "Kot śpi.", "Czyta.", "Ola, chodź."],
        ["Ala ma kota.", "Zdanie, które ma przecinek.", "Tak, to ja."],
        ["Zdanie, tekst, nazwa", "Tak, to ja."],
        ["zdanie", "kot", "tekst", "plik"],
        ["2 koty śpią.", "3 psy, które jedzą.", "1,5 litra mleka"],
        ["1. Ala ma kota.", "2. Kot ma Alę."],
        ["A4 to format; B12 to witamina.", '"Kot śpi", mówi Ala.'],
    ],
)
def test_a_plain_file_loses_no_line(tmp_path, lines):
    (path := tmp_path / "a.txt").write_text("\n".join(lines), "utf-8")
    assert read_script(path, load_front_end()) == [("", line) for line in lines]


WORDS = ["Zdanie", "tekst", "id", "plik", "kot", "Czyta", "nazwa", "2", "ma"]
LINES = st.lists(
    st.tuples(st.sampled_from(WORDS), st.sampled_from([" ", ", ", "; ", ". "])), min_size=1
)


@given(st.lists(LINES.map(lambda parts: "".join(a + b for a, b in parts).strip(", ;")), min_size=1))
def test_any_lines_of_prose_are_as_many_prompts(tmp_path, lines):
    (path := tmp_path / "a.txt").write_text("\n".join(lines), "utf-8")
    assert [text for _, text in read_script(path, load_front_end())] == lines


def test_a_folder_opens_again_after_any_ordinary_change(tmp_path):
    def reopened(prompts=None, language=None):
        session = Session(tmp_path, tmp_path / "voice", prompts, language)
        recorded = session.progress()["recorded"]
        return [(session.text(number), has) for number, has in enumerate(recorded)]

    (tmp_path / ".DS_Store").touch()
    (prompts := tmp_path / "prompts.txt").write_text('"Kot śpi."\nPies je.\n', "utf-8")
    Session(tmp_path, tmp_path / "voice", prompts, None).save(0, vowel(120, 1), 16000)
    assert reopened() == reopened(prompts) == [('"Kot śpi."', True), ("Pies je.", False)]
    (tmp_path / "prompt0001.txt").write_bytes("Kotek śpi.\r\n".encode("cp1250"))
    prompts.write_text('Nowe zdanie.\n"Kot śpi."\nPies je.\n', "utf-8")
    wanted = [("Nowe zdanie.", False), ("Kotek śpi.", True), ("Pies je.", False)]
    assert reopened(prompts) == reopened() == wanted
    with pytest.raises(CorpusError, match="is in 'pl'"):
        reopened(language="en")
    prompts.write_text("prompt0001|Coś innego.\n", "utf-8")
    with pytest.raises(CorpusError, match="recorded for another text"):
        reopened(prompts)
