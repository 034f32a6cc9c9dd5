"""Each command reads a table as people save it."""

import pytest

from support import run_unitsel
from unitsel.batch.rows import read_rows
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats.yaml_values import Value
from unitsel.listening.analysis.results import read_results
from unitsel.listening.preparation.items import read_items
from unitsel.options import Options
from unitsel.runtime.textfile import read_text
from unitsel.tables.lexicons import lexicon_entries

ROWS = [("01", "Ala ma kota."), ("02", "Tak, to kot.")]


@pytest.fixture
def saved(tmp_path):
    def saved(text, name="a.csv"):
        (path := tmp_path / name).write_text(text, "utf-8")
        return path

    return saved


@pytest.mark.filterwarnings("ignore:.*Uwagi")
@pytest.mark.parametrize(
    "table",
    [
        "Nr;Zdanie;Uwagi\n01;Ala ma kota.;dobre i łatwe zdanie\n02;Tak, to kot.;\n",
        "Lp.;Tekst\n01;Ala ma kota.\n02;Tak, to kot.\n",
        "Nazwa pliku;Treść\n01.wav;Ala ma kota.\n02.wav;Tak, to kot.\n",
        "01|Ala ma kota.|Ala ma kota.\n02|Tak, to kot.|Tak, to kot.\n",
        "# lekcja 3\n01|Ala ma kota.\n02|Tak, to kot.\n",
        '01|Ala ma kota.\n"02|Tak, to kot."\n',
        "id;tekst\n01;Ala ma kota.\n02;Tak, to kot.\n",
    ],
)
def test_a_batch_and_an_experiment_get_the_same_rows(saved, table):
    path = saved(table)
    assert [(row.name, row.text) for row in read_rows(path, "starter", Options())] == ROWS
    assert [item[:2] for item in read_items(Value.of(str(path), "a.yaml"), "pl", 0)] == ROWS


@pytest.mark.parametrize(
    "table",
    [
        "Camus: kamis\n",
        "Lp.;słowo;wymowa\n1;Camus;kamis\n",
        "słowo;język;wymowa\nCamus;francuski;kamis\n",
        "Nazwiska z lektury\n\nsłowo;wymowa\nCamus;kamis\n",
    ],
)
def test_a_lexicon(saved, table):
    assert [entry[:2] for entry in lexicon_entries(saved(table))] == [("Camus", "kamis")]


def test_imported_answers_in_polish_and_systems_that_are_nearly_the_same(saved):
    with pytest.warns(UnitselWarning, match="'Nowy' and 'nowy' count as two"):
        results = read_results(saved("słuchacz;system;zdanie;ocena\np;nowy;z1;4\np;Nowy;z2;3,5\n"))
    assert [(own.item.id, own.given) for own in results.answers] == [("z1", "4"), ("z2", "3.5")]


@pytest.mark.parametrize("text", ["01|Lubi? czyta?", "01|LubiÄ™ czytaÄ‡"])
def test_damaged_letters_are_named(saved, text):
    with pytest.warns(UnitselWarning, match="a.csv:1: .* damaged letters"):
        read_text(saved(text))


@pytest.mark.parametrize(
    ("text", "advice"), [("{rate: 0,7}", "write 0.7"), ("Ala mówi: mam kota.", "in quotes")]
)
def test_yaml_that_was_not_meant_as_a_key_gets_advice(saved, text, advice):
    with pytest.raises(TextError, match=advice):
        Value.read(saved(text, "a.yaml")).mapping(["rate"])


@pytest.mark.parametrize("command", ["inspect", "normalize", "phonemize"])
def test_a_command_writes_its_own_file_in_utf_8(saved, tmp_path, command):
    source = [*(["-i"] if command != "inspect" else []), saved("Żółw Leicester śpi.", "a.txt")]
    assert run_unitsel(command, *source, "-o", tmp_path / "out.txt").out == ""
    assert (tmp_path / "out.txt").read_text("utf-8") == run_unitsel(command, *source).out != ""


def test_a_text_past_the_limits_is_refused_before_it_is_decoded(saved, monkeypatch):
    run_unitsel("inspect", saved("a" * 1001, "a.txt")).assert_one_line("a token is longer")
    monkeypatch.setattr("unitsel.formats.documents.recognition.LONGEST_TEXT", 10)
    monkeypatch.delattr("unitsel.formats.documents.recognition.decode_text")
    run_unitsel("inspect", saved("Ala ma kota. " * 4, "a.txt")).assert_one_line("longer than 10")


@pytest.mark.parametrize(
    "table", ["id,rate\na,0.8\n", "Klasa 3\nLp.;Co;Komentarz\n1;Kot.;Nagrać\n"]
)
def test_a_table_that_names_no_texts_is_not_spoken(saved, table):
    with pytest.raises(TextError, match="no column of texts"):
        read_rows(saved(table), "starter", Options())


@pytest.mark.parametrize("header", ["Pan;Język;Wymowa", "Hasło;Pochodzenie;Jak czytać"])
def test_a_lexicon_whose_header_is_half_known_is_refused(saved, header):
    with pytest.raises(TextError, match=":1: the header has no column named"):
        list(lexicon_entries(saved(f"{header}\nCamus;francuski;kami\n")))
