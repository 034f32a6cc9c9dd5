"""Draws lines of real school text from checkouts of the repositories in school_sources.tsv."""

import hashlib
import html
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from unitsel.runtime.textfile import read_text

_SENTENCE_END = re.compile(r"(?<=[a-ząćęłńóśźż]{5}[.?!])\s+(?=[A-ZĆŁŚŹŻ])")
_STRING = re.compile(r'"((?:[^"\\\n]|\\.)*)"')
_MARKUP = re.compile(r"[\\${}#`_]|https?:|\]\(|=>|&\w+;|\.\w{2,4}$|^[\w-]+: \S+$|[\ue000-\uf8ff]")
_POLISH = re.compile("[ąćęłńóśźż]")
# A line of plain words is always read rightly, so it would only flatter the score.
_HAS_WORK = re.compile(r"[0-9%°+=²³α-ω]|\b[A-Z]{2}|\b[a-ząęłż]{1,5}\. [a-z]|\b[b-hj-np-tvxy]\b|\|")


class Line(NamedTuple):
    id: str
    source: str
    text: str


def read_rows(name: str) -> list[list[str]]:
    lines = read_text(Path(__file__).with_name(name)).splitlines()
    return [line.split("\t") for line in lines if line[0] != "#"]


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]


def school_lines(checkouts: Path) -> Iterator[Line]:
    """`checkouts` has a folder OWNER+NAME for each repository."""
    for name, repository, _, pattern, studied, count, _ in read_rows("school_sources.tsv"):
        files = sorted((checkouts / repository.replace("/", "+")).glob(pattern))
        found = {
            sentence.strip("-•* ")
            for path in files
            for paragraph in _paragraphs(path)
            for sentence in _SENTENCE_END.split(" ".join(paragraph.replace("**", "").split()))
            if 20 <= len(sentence) <= 150 and not _MARKUP.search(sentence)
            if _POLISH.search(sentence) and (name == "stories" or _HAS_WORK.search(sentence))
        }
        for text in sorted(found, key=digest)[int(studied) :][: int(count)]:
            yield Line(digest(text), name, text)


def _paragraphs(path: Path) -> list[str]:
    if path.suffix == ".pdf":
        return subprocess.check_output(["pdftotext", path, "-"], text=True).split("\n\n")
    text = read_text(path)
    if "<Lesson" in text:
        return html.unescape(re.sub(r"<[^<>]*>", "\0", text)).split("\0")
    if path.suffix in (".js", ".json"):
        return [part for string in _STRING.findall(text) for part in string.split("\\n")]
    return text.splitlines()
