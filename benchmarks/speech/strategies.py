"""Levels of unit, parts of the engine and sizes of corpus, compared on the voice slt."""

import hashlib
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click
import numpy as np
import soundfile

import unitsel
from benchmarks.material import FOLDER, interval, print_table
from benchmarks.speech.english import Judge, build, read_corpus_rows
from unitsel.runtime.textfile import read_text

# The options of Voice.synthesize, and the settings of Voice.load. The first is the baseline.
SYSTEMS: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
    **{
        name: ({"strategy": name}, {})
        for name in (
            "multilevel",
            "phrase+word+diphone",
            "word+syllable+diphone",
            "diphone",
            "nonuniform",
        )
    },
    "no acoustic targets": ({}, {"acoustic": {"share": 0}}),
    "no coupling": ({}, {"concatenation": {"coupling": 0}}),
    "pure": ({"prosody": "pure"}, {}),
}
MINUTES = (5, 10, 20, 40)


def plain_sentences(data: Path) -> list[str]:
    """The English originals of UD Polish-PUD that have no names or digits, the shortest first."""
    found = re.findall(
        r"^# text_en = ([A-Z][a-z ,']{25,}\.)$", read_text(data / "text" / "pud.conllu"), re.M
    )
    return sorted(found, key=len)


def compare(voice: Path, texts: Sequence[str], judge: Judge) -> Iterator[list[str]]:
    known: dict[bytes, np.ndarray] = {}
    baseline = None
    for name, (options, settings) in SYSTEMS.items():
        speaker, columns, joins, seconds = unitsel.Voice.load(voice, settings=settings), [], 0, 0.0
        for text in texts:
            speech = speaker.synthesize(text, explain=True, **options)
            if (key := hashlib.sha256(speech.samples).digest()) not in known:
                known[key] = judge.scores([text], [(speech.samples, speech.sample_rate)])
            columns.append(known[key])
            joins += sum(unit.is_joined for unit in speech.units)
            seconds += speech.duration
        scores = np.hstack(columns)
        shown, sign = (scores, "") if baseline is None else (scores - baseline, "+")
        baseline = scores if baseline is None else baseline
        naturalness, errors = (
            interval(shown[0], f"{sign}.2f"),
            interval(shown[1], f"{sign}.1f", scores[2]),
        )
        yield [name, naturalness, errors, f"{joins / seconds:.1f}"]


def grow(data: Path, scratch: Path, judge: Judge) -> Iterator[list[str]]:
    texts = list(read_corpus_rows(data / "arctic-slt-test").values())
    rows, seconds = iter(read_corpus_rows(data / "arctic-slt").items()), 0.0
    (corpus := scratch / "corpus").mkdir()
    for minutes in MINUTES:
        while seconds < 60 * minutes:
            name, text = next(rows)
            seconds += soundfile.info(
                shutil.copy(data / "arctic-slt" / "audio" / f"{name}.flac", corpus)
            ).duration
            (corpus / f"{name}.txt").write_text(text, "utf-8")
        voice = unitsel.Voice.load(build(corpus, scratch / str(minutes)))
        clips = [(voice.synthesize(text).samples, voice.sample_rate) for text in texts]
        yield [str(minutes), *judge.cells(texts, clips)]


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", type=click.Path(path_type=Path), help="Keep the voice here for reuse.")
@click.option("--count", default=120, show_default=True, help="Sentences for each system.")
@click.option("--sizes", is_flag=True, help="Compare sizes of corpus instead.")
def main(data: Path, voice: Path | None, count: int, sizes: bool) -> None:
    judge = Judge(data)
    with tempfile.TemporaryDirectory() as scratch:
        if sizes:
            print_table(["Minutes", *Judge.HEADER], grow(data, Path(scratch), judge))
        else:
            folder = build(data / "arctic-slt", voice or Path(scratch, "slt"))
            rows = compare(folder, plain_sentences(data)[:count], judge)
            print_table(["System", *Judge.HEADER, "Joins/s"], rows)


if __name__ == "__main__":
    main()
