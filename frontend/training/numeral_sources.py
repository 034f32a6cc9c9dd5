"""Reads the sentences of the sources in numeral_sources.tsv."""

import re
from collections.abc import Iterator
from pathlib import Path

SOURCES = Path(__file__).with_suffix(".tsv")
_SENTENCE_END = re.compile(r"(?<=[.?!])\s+|\t")


def sentences_of(checkouts: Path, wanted: str) -> list[str]:
    """`checkouts` has a folder OWNER+NAME for each repository. A sentence counts once."""
    rows = (line.split("\t") for line in SOURCES.read_text("utf-8").splitlines() if line[0] != "#")
    found: dict[str, None] = {}
    for name, repository, _, pattern, *_ in rows:
        if name == wanted:
            if not (paths := sorted((checkouts / repository.replace("/", "+")).glob(pattern))):
                raise SystemExit(f"{checkouts} has no {pattern} of {repository}")
            found |= dict.fromkeys(text for path in paths for text in _sentences(path))
    return list(found)


def _sentences(path: Path) -> Iterator[str]:
    text = path.read_text("utf-8", errors="replace")
    if path.suffix == ".conllu":
        lines = re.findall(r"^# text = (.*)", text, re.MULTILINE)
    elif path.suffix == ".json":
        lines = re.findall(r'"([^"\\]{20,})"', text)
    elif path.parent.name == "corpus":  # wrapped prose
        lines = [" ".join(text.split())]
    else:  # a label may open a line, and a space stand before punctuation
        lines = re.sub(r"(?m)^\d | (?=[,.?!])", "", text).splitlines()
    for line in lines:
        yield from (" ".join(each.split()) for each in _SENTENCE_END.split(line))
