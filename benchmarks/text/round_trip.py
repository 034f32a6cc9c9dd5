"""Rewrites numerals that authors spelt out in digits, and counts those that come back the same."""

import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

import click

from benchmarks.material import FOLDER, print_table
from benchmarks.text.normalisation import morphologies, spoken
from unitsel_polish import PolishFrontEnd

sys.path.append(str(Path(__file__).parents[2] / "frontend"))
from training.numeral_sources import sentences_of
from training.spelt_numerals import Numeral, alike, numerals_in

_OTHER_NUMBER_WORDS = re.compile(
    r"\b(pół|półtor\w+|tysi[ąę]\w+|milion\w*|miliard\w*|dwoj[eg]\w*|troj[eg]\w*|\w+(?:woro|cioro|mioro))\b",
    re.IGNORECASE,
)


def cases(sentences: Iterable[str]) -> Iterator[tuple[str, Numeral]]:
    for text in sentences:
        is_plain = (
            text[:1].isupper()
            and re.fullmatch(r"(?:[^\W\d_]|[ ,.?!])+", text)
            and 4 <= len(text.split()) <= 30
        )
        found = numerals_in(text) if is_plain else []
        if len(found) != 1 or len(found[0].words) != 1 or _OTHER_NUMBER_WORDS.search(text):
            continue
        [numeral] = found
        values = (*range(3, 21), 30) if numeral.is_ordinal else range(2, 901)
        # At the end of a sentence, an ordinal's dot could not be told from the full stop.
        is_hidden = numeral.is_ordinal and text[numeral.span[1] :].startswith(".")
        if numeral.value in values and text[slice(*numeral.span)].islower() and not is_hidden:
            yield text, numeral


def measure(found: list[tuple[str, Numeral]], show_errors: bool) -> list[str]:
    front_end, right, total = PolishFrontEnd(), Counter[bool](), Counter[bool]()
    for text, (value, is_ordinal, words, (start, end)) in found:
        digits = f"{value}." if is_ordinal else str(value)
        written = text[:start] + digits + text[end:]
        said = [w for u in front_end.analyse(written) for w in u.words if w.span[0] == start]
        is_right = alike([word.spoken for word in said]) == alike(words)
        total[is_ordinal] += 1
        right[is_ordinal] += is_right
        if show_errors and not is_right:
            click.echo(f"{words[0]}\t{spoken(front_end, written)}", err=True)
    return [f"{right[kind] / total[kind]:.1%} of {total[kind]}" for kind in (False, True)]


@click.command(help=__doc__)
@click.option("--checkouts", type=FOLDER, required=True, help="Those of numeral_sources.tsv.")
@click.option("--set", "sets", multiple=True, default=["old test", "modern test"])
@click.option("--errors", is_flag=True, help="List the misses. Do not use it on a test set.")
def main(checkouts: Path, sets: list[str], errors: bool) -> None:
    found = {name: list(cases(sentences_of(checkouts, name))) for name in sets}
    print_table(
        ["Text", "Morphology", "Cardinals", "Ordinals"],
        ([name, each, *measure(found[name], errors)] for each in morphologies() for name in sets),
    )


if __name__ == "__main__":
    main()
