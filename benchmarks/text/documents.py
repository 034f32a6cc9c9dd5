"""Compares the words that we read in documents with those of pandoc and pdftotext.

A word is lost if the other program has it, and it is neither in our text nor reported as left
out. It is extra if only our text has it. The order of words is not compared.
"""

import json
import re
import subprocess
import unicodedata
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click

import unitsel
from benchmarks.material import FOLDER, print_table

READERS = {".docx": "docx", ".odt": "odt", ".rtf": "rtf", ".epub": "epub", ".html": "html"}
READERS |= {".xhtml": "html", ".md": "gfm", ".pdf": ""}
JOINED = {"Emph", "Strong", "Underline", "Strikeout", "SmallCaps", "Span", "Link"}


def pandoc_text(node: Any) -> Iterator[str]:
    if isinstance(node, list):
        for child in node:
            yield from pandoc_text(child)
    elif isinstance(node, dict) and node["t"] == "Str":
        yield node["c"]
    elif isinstance(node, dict) and node["t"] in ("Code", "CodeBlock", "Math"):
        yield f" {node['c'][1]} "
    elif isinstance(node, dict):
        gap = " " if node["t"] not in JOINED else ""
        yield from (gap, *pandoc_text(node.get("c") if node["t"] != "Cite" else node["c"][1]), gap)


def reference(path: Path) -> str:
    reader = READERS[path.suffix]
    command = ["pandoc", "-f", reader, "-t", "json", path] if reader else ["pdftotext", path, "-"]
    text = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if not reader:
        return text
    tree = json.loads(text)
    heading = [] if reader in ("html", "epub") else list(tree["meta"].values())
    heading = [
        own for own in heading if own["t"] != "MetaMap" and '"MetaMap"' not in json.dumps(own)
    ]
    return "".join(pandoc_text([heading, tree["blocks"]]))


def words(text: str) -> Counter[str]:
    plain = unicodedata.normalize(
        "NFKC", re.sub("[\xad\u200b]", "", re.sub("([²³¹⁰-₉]+)", r" \1 ", text))
    )
    return Counter(re.findall(r"[^\W\d_]+|\d+", plain.lower()))


def letters(counted: Counter[str]) -> Counter[str]:
    return Counter("".join(counted.elements()))


def compare(path: Path) -> tuple[str, Counter[str], Counter[str], int]:
    theirs = words(reference(path))
    try:
        book = unitsel.read_document(path)
    except unitsel.UnitselError:
        return "refused" if theirs else "same", theirs, Counter(), theirs.total()
    ours, reported = words(book.text), words(" ".join(own.text for own in book.left_out))
    lost, extra = theirs - ours - reported, ours - theirs
    if not lost and not extra:
        verdict = "same" if ours == theirs else "left out, and reported"
    else:
        verdict = "parted otherwise" if letters(lost) == letters(extra) else "other words"
    return verdict, lost, extra, theirs.total()


@click.command(help=__doc__)
@click.argument("folders", type=FOLDER, nargs=-1, required=True)
@click.option("--show", default=0, help="So many of the words that differ in each file.")
def main(folders: tuple[Path, ...], show: int) -> None:
    warnings.simplefilter("ignore", unitsel.UnitselWarning)
    tallies = defaultdict[str, Counter[str]](Counter)
    for path in sorted(p for folder in folders for p in folder.rglob("*") if p.suffix in READERS):
        try:
            verdict, lost, extra, total = compare(path)
        except subprocess.CalledProcessError:
            continue
        counts = {"words": total, "lost": lost.total(), "extra": extra.total()}
        tallies[path.suffix].update({verdict: 1, **counts})
        if show and (lost or extra):
            click.echo(f"{path}: {verdict}, of {total}")
            for sign, own in (("-", lost), ("+", extra)):
                if own:
                    click.echo(
                        f"  {sign}{own.total()} {' '.join(w for w, _ in own.most_common(show))}"
                    )
    columns = ["same", "left out, and reported", "parted otherwise", "other words", "refused"]
    columns += ["words", "lost", "extra"]
    rows = ([kind, *(f"{own[c]:,}" for c in columns)] for kind, own in sorted(tallies.items()))
    print_table(["Files", *columns], rows)


if __name__ == "__main__":
    main()
