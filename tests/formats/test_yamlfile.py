import warnings
from contextlib import suppress

import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from support import run_synthesize, run_unitsel
from unitsel.errors import TextError, UnitselWarning
from unitsel.formats import yamlfile
from unitsel.formats.yaml_values import Value
from unitsel.formats.yamlfile import read_mapping


def chain(first, link, count):
    """Each line refers to the one before it."""
    lines = (f"k{i}: &k{i} {link.replace('*', f'*k{i - 1}')}\n" for i in range(1, count))
    return f"k0: &k0 {first}\n{''.join(lines)}"


EXCESSES = {
    "deep lists": ("a: 1\nb: " + "[" * 33, ":2: the file has more than 32 levels"),
    "bottomless lists": ("a: " + "[" * 200_000, "nesting"),  # libyaml may refuse it first
    "deep mappings": ("a: " + "{a: " * 200_000, ":1: the file has more than 32 levels"),
    "deep dashes": ("a:\n" + "- " * 200_000, ":2: the file has more than 32 levels"),
    "deep aliases": (chain("x", "[*]", 5000), ":33: the file has more than 32 levels"),
    "alias bomb": (chain("x", f"[{'*, ' * 10}]", 12), ":7: the file has more than 200,000 values"),
    "merge bomb": (chain("{a: 1}", f"{{<<: [{'*, ' * 10}]}}", 12), ":6: the file has more than"),
    "text bomb": (chain("x" * 10**5, f"[{'*, ' * 200}]", 2), ":2: the file has more than 10,000,"),
    "loop": ("a: 1\nb: &b {<<: [{<<: *b}]}", ":2: the alias '*b' is inside its anchor"),
    "tab": ("join:\n\tpitch: 1", ":2: the line is indented with a tab"),
    "later tab": ("join:\n  pitch: 1\n\tenergy: 1", ":3: the line is indented with a tab"),
    "no-break space": ("a:\xa01\nb:\xa0{c: 2}", ":2: the line has a no-break space"),
    "control": ("a: ż\r\nb: 1\r\nc: \x07", ":3: the character U+0007"),
    "code": ("a: !!python/object/apply:os.getcwd []", ":1: the tag"),
    "unclosed": ("a: [1,\n  2\nb: 3", "line 1)"),
}


@pytest.fixture(params=["libyaml", "python"])
def read(request, tmp_path, monkeypatch):
    if request.param == "python":
        monkeypatch.setattr(yamlfile, "_LOADER", yaml.SafeLoader)

    def read(text, **options):
        (tmp_path / "a.yaml").write_bytes(text.encode())
        return read_mapping(tmp_path / "a.yaml", **options)

    return read


@pytest.mark.parametrize("name", EXCESSES)
def test_voices_and_experiments_refuse_an_excess_with_its_line(name, tmp_path):
    text, message = EXCESSES[name]
    path = tmp_path / "voice.yaml"
    path.write_bytes(text.encode())
    run_synthesize("Kot.", "--voice", tmp_path, "-o", "-").assert_one_line(f"{path}:", message)
    run_unitsel("listen", "prepare", path).assert_one_line(f"{path}:", message)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("9" * 400, "too large"),
        ("0x" + "f" * 5000, "too large"),
        ("1" + ":59" * 5000, "too large"),
        ("-1.0e+999", "too large"),
        (str(2**64), "too large"),
        ("2024-13-01", "not a valid timestamp"),
        ("!!timestamp x", "not a valid timestamp"),
        ("!!bool x", "not a valid bool"),
        ("!!int ''", "not a valid int"),
        ("{[1]: 2}", "unhashable"),
    ],
    ids=lambda each: each[:20],
)
def test_a_bad_value_is_refused_briefly(read, value, message):
    with pytest.raises(TextError, match=rf"a\.yaml:2: .{{0,60}}{message}"):
        read(f"a: 1\nb: {value}")


def test_a_huge_file_is_not_read(read):
    with pytest.raises(TextError, match="larger than 10,000,000 bytes"):
        read("#" * 10_000_001)


def test_numbers_mean_what_they_show(read, tmp_path):
    text = "a: [010, 1:30, 0x10, 1_000, .5, 1e-3, 08, '7']"
    assert read(text)["a"] == [10, "1:30", 16, 1000, 0.5, "1e-3", "08", "7"]
    (tmp_path / "numbers.yaml").write_text(text)
    assert Value.read(tmp_path / "numbers.yaml").data()["a"][-3:] == [0.001, 8, "7"]


def test_a_repeated_key_is_pointed_out(read):
    with pytest.warns(UnitselWarning, match=":3: 'join' is given again, so line 1 is ignored"):
        assert read("join: {a: 1}\nb: 2\njoin: {c: 3}")["join"] == {"c": 3}


@pytest.mark.filterwarnings("error")
def test_aliases_and_merges_work(read):
    content = read("a: &a {x: 1, y: 2}\nb: &b {<<: *a, y: 3}\nc: {<<: *b}\nd: *a")
    assert content["b"] == content["c"] == {"x": 1, "y": 3}
    assert content["d"] == {"x": 1, "y": 2}


SCALARS = st.integers(-(2**63), 2**63) | st.floats(-1e18, 1e18) | st.text("019e.:-_xż ")


@given(st.dictionaries(st.text("ab0"), st.lists(SCALARS)))
def test_what_was_saved_is_read_back(read, content):
    assert read(yaml.safe_dump(content)) == content


PIECES = [*"[]{},-?|>'\"\t\n =~#%", "a: ", "\n  ", "&a ", "*a ", "<<: ", "09", "0b_", "\n---\n"]
PIECES += [f"!!{tag} " for tag in ("int", "float", "set", "omap", "binary", "map", "seq", "null")]


@given(st.lists(st.lists(st.sampled_from(PIECES), max_size=8), min_size=10))
def test_any_text_is_read_or_refused(read, texts):
    for pieces in texts:
        with suppress(TextError), warnings.catch_warnings():
            warnings.simplefilter("ignore", UnitselWarning)
            assert isinstance(read("k: " + "".join(pieces)), dict)
