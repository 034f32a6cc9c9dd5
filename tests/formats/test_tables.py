import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from unitsel.errors import TextError
from unitsel.tables.cells import SEPARATORS, format_table, parse_table, read_table

NAMES = {"id": ["file"], "text": ["zdanie"], "rate": []}


def cells(table):
    return [list(row.cells) for row in table.rows]


@pytest.mark.parametrize("separator", SEPARATORS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250", "iso-8859-2"])
def test_separator_and_encoding_come_from_the_content(tmp_path, separator, encoding):
    rows = [["a", "Śpi, śni; mąż"], ["b", "Źle"], ["c", 'On: "tak"']]
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    (tmp_path / "t.csv").write_bytes(out.getvalue().encode(encoding))
    assert cells(read_table(tmp_path / "t.csv")) == rows


def test_titles_blank_rows_and_a_declaration_keep_the_line_numbers():
    table = parse_table('sep=;\rMoje zdania;\r\r Zdanie ;FILE\r"Raz,\rdwa";a\r;\rTrzy;b\r', NAMES)
    assert table.header.line == 4
    assert [(row.line, table.record(row)) for row in table.rows] == [
        (5, {"id": "a", "text": "Raz,\ndwa"}),
        (8, {"id": "b", "text": "Trzy"}),
    ]


def test_free_text_takes_the_surplus_and_short_rows_are_padded():
    table = parse_table("id,text,rate\na,Raz, dwa,0.5\nb,Trzy", NAMES)
    assert [table.record(row, "text") for row in table.rows] == [
        {"id": "a", "text": "Raz, dwa", "rate": "0.5"},
        {"id": "b", "text": "Trzy", "rate": ""},
    ]


def test_literal_quotes_do_not_swallow_rows():
    rows = [["a", '"Tak" - rzekł.'], ["b", '"Otwarty'], ["c", 'zamknięty."']]
    assert cells(parse_table("\n".join(map("|".join, rows)))) == rows


def test_a_workbook_gets_advice(tmp_path):
    with pytest.raises(TextError, match="save it as CSV"):
        read_table(tmp_path / "t.xlsx")


def test_formulas_are_written_as_text():
    assert format_table([["=1+1", -2]]) == "'=1+1,-2\r\n"


@given(st.lists(st.text('aż ,;|\t"', max_size=8), max_size=5), st.sampled_from(SEPARATORS))
def test_reads_what_csv_writes(texts, separator):
    table = parse_table(
        format_table([["id", "text"], *enumerate("x" + t for t in texts)], separator), NAMES
    )
    assert [table.record(row)["text"] for row in table.rows] == [("x" + t).strip() for t in texts]


@given(st.text('a ,;|\t"\n\r', max_size=30))
def test_any_text_gives_rows_in_order(text):
    lines = [row.line for row in parse_table(text).rows]
    assert lines == sorted(set(lines))
    assert lines or "a" not in text
