"""How many words of 200 random paragraphs of two novels go to the right voice."""

import hashlib
import re
from bisect import bisect_right
from functools import cache
from pathlib import Path

import click

from benchmarks.material import FOLDER
from unitsel.language import load_front_end
from unitsel.runtime.textfile import plain_lines, read_text


@click.command(help=__doc__)
@click.option("--books", type=FOLDER, required=True, help="With Wolne Lektury's .txt files.")
def main(books: Path) -> None:
    @cache
    def read(name: str) -> tuple[str, list[int]]:
        text = plain_lines(read_text(books / f"{name}.txt"))
        return text, [edge for span in load_front_end().direct_speech(text) for edge in span]

    right = count = 0
    lines = read_text(Path(__file__).with_name("dialogue_labels.tsv")).splitlines()
    for name, digest, start, end, spans in (n.split("\t") for n in lines if n[0] != "#"):
        text, found = read(name)
        paragraph = text[int(start) : int(end)]
        if not hashlib.sha256(paragraph.encode()).hexdigest().startswith(digest):
            raise click.ClickException(f"{name}.txt is not the edition that was labelled")
        labelled = [int(edge) for edge in re.findall("[0-9]+", spans)]
        for word in re.finditer(r"\w+", paragraph):
            is_speech = bisect_right(labelled, word.start()) % 2
            right += is_speech == bisect_right(found, int(start) + word.start()) % 2
            count += 1
    click.echo(f"{right} of {count} words, {right / count:.1%}")


if __name__ == "__main__":
    main()
