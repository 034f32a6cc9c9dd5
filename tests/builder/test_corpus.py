import csv
import io
import sys
import unicodedata

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from unitsel.builder.corpus import read_corpus
from unitsel.errors import CorpusError
from unitsel.formats.audio import probe_audio, read_audio

ONE, TWO, THREE = "Tak, to on; chyba.", "Śpi już, mój żółw?", "Nie ma go."
TEXTS = {"001": ONE, "002": TWO, "003": THREE}
AUDIO = {f"wavs/{name}.wav": "" for name in TEXTS}


def lay_out(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


@pytest.fixture
def read(tmp_path):
    return lambda files: read_corpus(lay_out(tmp_path / "corpus", files), tmp_path / "work")


def texts(corpus):
    return {take.name: take.text for take in corpus.takes}


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("", "{id}|{text}"), ("", "{id}\t{text}"), ("", "{id},{text}"), ("", "{id};{text}"),
        ("", "{id}, {text}"), ("", '"{id}","{text}"'), ("", "{id} {text}"),
        ("", '( {id} "{text}" )'),
        ("", "{n}|{text}"), ("", "{n}.0;{text};;"), ("", "{text}|{id}"), ("", "{text},{id}"),
        ("", "wavs/{id}.wav|{text}"), ("", "C:\\Dane\\{id}.WAV|{text}"), ("", "{id}|{text}|{text}"),
        ("", "{id},{text},{text}"), ("", "{id}|{text}|"), ("", "{id}|anna|{text}"),
        ("", "{id}|Anna Maria Nowak|{text}"), ("", "{id},anna,{text}"), ("", "{id}|{text}|0"),
        ("", "{id}, anna, {text}, 1.5"), ("", "{id}|anna|{text}|{text}"),
        ("id\ttranscript", "{id}\t{text}"), ("Treść;Mówca;Nazwa pliku", "{text};anna;{id}"),
        ("sep=,\nMoje nagrania\n\ntext,file_name", "{text},{id}.wav"),
        ("id,path,sentence", "{reverse},{id}.wav,{text}"), ("Datei;Satz", "{id};{text}"),
        ("id|text|normalized_text", "{id}|inny|{text}"), ("# uwaga", "{id}|{text}"),
    ],
)  # fmt: skip
def test_table_layouts(read, header, row):
    lines = [row.format(id=i, n=int(i), reverse=4 - int(i), text=t) for i, t in TEXTS.items()]
    corpus = read(AUDIO | {"lista.csv": "\r\n".join([header, *lines])})
    assert (texts(corpus), corpus.skipped) == (TEXTS, {})


def test_the_spoken_form_wins_and_text_keeps_its_marks(read):
    table = '001|Mam 2 koty.|Mam dwa koty.\n002|"Tak" | nie\n003|"Idź już.\n004|Raz.\n005|Dwa.'
    expected = {"001": "Mam dwa koty.", "002": '"Tak" | nie', "003": '"Idź już.'}
    more = {"004.wav": "", "005.wav": "", "metadata.csv": table}
    assert texts(read(AUDIO | more)) == expected | {"004": "Raz.", "005": "Dwa."}


def test_single_words_are_not_taken_for_the_speaker(read):
    table = "001|Anna Nowak|kot\n002|Anna Nowak|dom\n003|Anna Nowak|las"
    assert list(texts(read(AUDIO | {"metadata.csv": table})).values()) == ["kot", "dom", "las"]


def test_what_cannot_be_paired_is_skipped_with_its_cause(read):
    table = "000|Brak.\n001|Raz.\n001|Raz.\n002|\n004|A.\n004|B."
    corpus = read(AUDIO | {"wavs/004.wav": "", "metadata.csv": table, "old.csv": "003|Stary."})
    assert texts(corpus) == {"001": "Raz."}
    causes = {name: cause.split("corpus")[-1][1:] for name, cause in corpus.skipped.items()}
    assert causes.pop("003").endswith("003.wav has no transcript")
    assert causes == {
        "000": "metadata.csv:1: no audio file has this name",
        "002": "metadata.csv:4: the text is empty",
        "004": "metadata.csv:6: line 5 gives it another text",
    }


def test_split_tables_are_joined_and_other_tables_ignored(read):
    tables = {"train.txt": f"001|{ONE}\n002|{TWO}", "val.txt": f"003|{THREE}"}
    corpus = read(AUDIO | tables | {"lengths.csv": "001,1.5", "README.txt": "001 is the best"})
    assert texts(corpus) == TEXTS


def test_a_table_may_be_the_source(tmp_path):
    lay_out(tmp_path, AUDIO | {"metadata.csv": "001|Raz.", "mine.lst": "002|Dwa."})
    assert texts(read_corpus(tmp_path / "mine.lst", tmp_path / "work")) == {"002": "Dwa."}


def test_text_beside_audio(read):
    decomposed = unicodedata.normalize("NFD", "żółć")
    corpus = read({
        f"{decomposed}.WAV": "", "żółć.TXT": "Śpi\r\nmąż.".encode("cp1250"),
        "a/1.mp3": "", "a/1.flac": "", "a/1.txt": "Raz.", "b/1.ogg": "", "b/1.lab": "Dwa.",
        "c/1.wav": "", "lone.txt": "Sam.", "README.txt": "O nas.", "._x.wav": "",
    })  # fmt: skip
    assert texts(corpus) == {"żółć": "Śpi mąż.", "a_1": "Raz.", "b_1": "Dwa."}
    assert [(t.audio.suffix, t.labels) for t in corpus.takes[1:]] == [
        (".flac", None),
        (".ogg", None),
    ]
    assert set(corpus.skipped) == {"c_1", "lone"}


def test_an_ambiguous_id_is_not_guessed(read):
    corpus = read({"a/1.wav": "", "b/1.wav": "", "metadata.csv": "1|Raz.\nb/1|Dwa."})
    assert texts(corpus) == {"b_1": "Dwa."}
    assert "it may mean" in corpus.skipped["1"]


def test_labels_are_attached(read):
    timed = "#\n0.2 125 pau\n"
    labels = {
        "lab/001.lab": timed,
        "wavs/002.lab": timed,
        "grids/002.TextGrid": "",
        "wavs/003.lab": "Mam 2 koty",
    }
    corpus = read(AUDIO | labels | {"metadata.csv": "001|Raz.\n002|Dwa.\n003|Trzy."})
    assert [t.labels and t.labels.name for t in corpus.takes] == ["001.lab", "002.TextGrid", None]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows forbids these names")
def test_names_are_unique_and_fit_a_table(read):
    corpus = read(
        {f"{n}.{kind}": "Raz." for n in ("a|b", "a\nb", "a_b") for kind in ("wav", "txt")}
    )
    assert list(texts(corpus)) == ["a_b", "a_b~2", "a_b~3"]


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"metadata.csv": "1|Raz."}, "holds no recordings"),
        (AUDIO, r"001\|text"),
        (AUDIO | {"metadata.csv": ""}, "has no rows"),
        (AUDIO | {"metadata.csv": "x1|Raz."}, "metadata.csv:1: no audio file"),
        (AUDIO | {"metadata.csv": b"\0\0\0\0"}, "not a text file"),
        (AUDIO | {"lista.xlsx": "PK"}, "save it as CSV"),
    ],
)
def test_an_unusable_corpus_is_one_error(read, files, cause):
    with pytest.raises(CorpusError, match=cause):
        read(files)


@given(table=st.text('01aą.,;|\t" \n#', max_size=40))
def test_any_table_gives_takes_or_one_error(tmp_path_factory, table):
    folder = lay_out(tmp_path_factory.mktemp("any"), AUDIO | {"metadata.csv": "001" + table})
    try:
        corpus = read_corpus(folder, folder)
    except CorpusError as error:
        assert "\n" not in str(error)
    else:
        assert all(take.text for take in corpus.takes)
        assert texts(corpus).keys() | corpus.skipped.keys() >= TEXTS.keys()


PROSE = st.lists(
    st.sampled_from(["Żółw", "śpi", "tak,", "nie;", '"kot"', "2,5", "-", "i|o", "#", "dom."]),
    max_size=5,
).map(lambda words: " ".join(["Ala", *words]))


@given(
    sentences=st.lists(PROSE, min_size=3, max_size=3),
    columns=st.permutations(["id", "text", "speaker"]),
    separator=st.sampled_from(",;|\t"),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1250"]),
)
def test_a_spreadsheets_table_reads_back(
    tmp_path_factory, sentences, columns, separator, quoting, encoding
):
    expected, table = dict(zip(TEXTS, sentences, strict=True)), io.StringIO()
    writer = csv.DictWriter(table, columns, delimiter=separator, quoting=quoting)
    writer.writeheader()
    writer.writerows({"id": i, "text": text, "speaker": "Anna"} for i, text in expected.items())
    files = AUDIO | {"metadata.csv": table.getvalue().encode(encoding)}
    folder = lay_out(tmp_path_factory.mktemp("sheet"), files)
    assert texts(read_corpus(folder, folder)) == expected


def test_many_folders_may_use_the_same_names(read):
    chapters = range(40)
    files = {f"wav/{n}/1.wav": "" for n in chapters} | {
        f"txt/{n}/1.txt": f"Raz {n}." for n in chapters
    }
    assert texts(read(files)) == {f"{n}_1": f"Raz {n}." for n in chapters}


def tone(rate):
    return (0.5 * np.sin(2 * np.pi * 440 * np.arange(rate) / rate)).astype(np.float32)


def assert_tone(path, rate):
    samples, found = read_audio(path)
    assert found == rate
    assert np.abs(np.fft.rfft(samples, rate)).argmax() == 440
    assert samples.std() == pytest.approx(0.354, abs=0.03)
    assert probe_audio(path) == (rate, pytest.approx(1, abs=0.1))


@pytest.mark.parametrize(
    ("name", "rate"), [("a.wav", 8000), ("a.flac", 44100), ("a.ogg", 22050), ("a.mp3", 24000)]
)
def test_stereo_audio_formats(tmp_path, name, rate):
    soundfile.write(tmp_path / name, np.stack([tone(rate)] * 2, axis=1), rate)
    assert_tone(tmp_path / name, rate)


@pytest.mark.parametrize("options", [{}, {"live": "1"}])
def test_webm(tmp_path, options):
    av = pytest.importorskip("av")
    with av.open(str(tmp_path / "a.webm"), "w", options=options) as container:
        stream = container.add_stream("libopus", 48000, layout="stereo")
        frame = av.AudioFrame.from_ndarray(np.stack([tone(48000)] * 2), "fltp", "stereo")
        frame.sample_rate = 48000
        container.mux([*stream.encode(frame), *stream.encode(None)])
    assert_tone(tmp_path / "a.webm", 48000)
    (tmp_path / "b.webm").write_bytes(b"not sound")
    assert probe_audio(tmp_path / "b.webm") is None
    with pytest.raises(CorpusError, match="cannot read"):
        read_audio(tmp_path / "b.webm")


def test_webm_without_pyav_names_the_extra(read, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(CorpusError, match=r".\[webm\]"):
        read({"a.webm": "", "a.txt": ONE})
    (tmp_path / "b.wav").write_bytes(b"\x1aE\xdf\xa3" + bytes(40))
    with pytest.raises(CorpusError, match=r".\[webm\]"):
        read_audio(tmp_path / "b.wav")
