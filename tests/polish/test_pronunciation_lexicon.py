import pytest

from unitsel.errors import TextError, UnitselError, UnitselWarning
from unitsel_polish.pronunciation import Pronouncer, parse_phones


def shown(syllables):
    return ".".join(("", "%", '"')[each.stress] + "".join(each.phones) for each in syllables)


@pytest.mark.parametrize(
    "text", ['k "o . t e k', "k o t e k", "kotek", "/kɔtɛk/", "ˈkɔ.tɛk", "[ˈkɔtɛk]"]
)
def test_notations(text):
    assert shown(parse_phones(text)) == '"ko.tek'


def test_marks_are_obeyed():
    assert shown(parse_phones('k o t . "e k')) == 'kot."ek'
    assert shown(parse_phones("t͡ʂɨ")) == '"t^Sy'
    assert shown(parse_phones("tʂɨ")) == '"tSy'


@pytest.mark.parametrize("text", ["", " . ", "k q t", "ǃɪŋ", 'kot"', "k _ t"])
def test_bad_phones(text):
    with pytest.raises(TextError):
        parse_phones(text)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_the_lexicon_overrides_the_rules(tmp_path, encoding):
    path = tmp_path / "names.txt"
    text = (
        '# Names\r\nWeekend\tłykend\r\nLeigh /l "i/ # a surname\r\nPKP;pe ka pe\r\nCamus kam"i\r\n'
    )
    path.write_bytes(text.encode(encoding))
    pronouncer = Pronouncer(path)
    assert shown(pronouncer.pronounce("weekend")) == '"wy.kent'
    assert shown(pronouncer.pronounce("leigh")) == '"li'
    assert shown(pronouncer.pronounce("camus")) == 'ka."mi'
    assert shown(pronouncer.pronounce("pkp")) == '%pe.%ka."pe'
    assert [each.letters for each in pronouncer.pronounce("pkp")] == ["p", "k", "p"]
    assert pronouncer.overrides("PKP")
    assert not pronouncer.overrides("kot")
    assert pronouncer.trace("leigh")[0].source == f"{path}:3"


@pytest.mark.parametrize("line", ["kot", "kot /k q t/", "kot /kot", "kot k0t", "kot кот", "kot //"])
def test_an_error_names_the_file_and_line(tmp_path, line):
    path = tmp_path / "names.txt"
    path.write_text(f"pies pjes\n{line}\n", encoding="utf-8")
    with pytest.raises(TextError, match=r"names\.txt:2: "):
        Pronouncer(path)


def test_a_missing_lexicon_is_named(tmp_path):
    with pytest.raises(UnitselError, match="absent"):
        Pronouncer(tmp_path / "absent.txt")


@pytest.mark.parametrize(
    "text",
    [
        '"Camus","kam""i"',
        'Camus;"kam""i";pisarz; noblista',
        'Camus\tkam"i\tpisarz francuski',
        'Camus\t\tkam"i\t# pisarz',
        'Camus kam"i\t# pisarz, noblista',
        'Camus /k a m "i/ # pisarz, noblista',
        '"Camus"\t"/k a m ""i/"',
        'sep=;\nSłowo;Wymowa\n;\n"";""\n;Camus;kam"i;',
        '"# pisarze, poeci",\nCamus = kam”i',
    ],
)
def test_a_lexicon_saved_from_a_spreadsheet(tmp_path, text):
    path = tmp_path / "names.csv"
    path.write_text(text, encoding="utf-8")
    pronouncer = Pronouncer(path)
    assert shown(pronouncer.pronounce("camus")) == 'ka."mi'
    assert not pronouncer.overrides("słowo")


@pytest.mark.parametrize("line", ["New York\tnju jork", "New York,nju jork", '"New York";nju jork'])
def test_an_entry_of_several_words_is_named_and_ignored(tmp_path, line):
    path = tmp_path / "names.csv"
    path.write_text(line, encoding="utf-8")
    with pytest.warns(UnitselWarning, match="names.csv:1: .* several words"):
        assert not Pronouncer(path).overrides("New")


def test_a_full_name_does_not_respell_its_first_word(tmp_path):
    (tmp_path / "names.txt").write_text("Anna Smith ana smit\nSmith Smit\n", "utf-8")
    with pytest.warns(UnitselWarning, match="names.txt:1: .* several words"):
        assert Pronouncer(tmp_path / "names.txt").lexicon_lines() == ["smith = Smit"]
