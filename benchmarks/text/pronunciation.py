"""Pronunciation against WikiPron, syllables against the MaryTTS lexicon, and speed."""

import time
from pathlib import Path

import click

from unitsel_polish.pronunciation import Pronouncer

# WikiPron has no c, ɟ or j̃, and marks ŋ unevenly. These are the only folds.
FOLDS = {"c": "k", "ɟ": "ɡ", "j̃": "ɲ", "ŋ": "n"}
IPA = {
    "y": "ɨ", "e": "ɛ", "o": "ɔ", "@": "ə", "g": "ɡ", "J": "ɟ", "S": "ʂ", "Z": "ʐ", "s'": "ɕ",
    "z'": "ʑ", "t^s": "t͡s", "d^z": "d͡z", "t^S": "t͡ʂ", "d^Z": "d͡ʐ", "t^s'": "t͡ɕ", "d^z'": "d͡ʑ",
    "n'": "ɲ", "N": "ŋ", "w~": "w̃", "j~": "j̃",
}  # fmt: skip


def folded(symbols: list[str]) -> str:
    return " ".join(FOLDS.get(symbol, symbol) for symbol in symbols)


def measure_phones(path: Path, show_errors: bool) -> None:
    references: dict[str, set[str]] = {}
    for line in path.read_text(encoding="utf-8").splitlines():
        word, symbols = line.split("\t")
        references.setdefault(word, set()).add(folded(symbols.split()))
    pronouncer = Pronouncer()
    right, seconds = 0, 0.0
    for word, accepted in references.items():
        started = time.thread_time()
        syllables = pronouncer.pronounce(word.lower())
        seconds += time.thread_time() - started
        ours = folded([IPA.get(phone, phone) for each in syllables for phone in each.phones])
        right += ours in accepted
        if show_errors and ours not in accepted:
            click.echo(f"{word}\t{ours}\t{' | '.join(sorted(accepted))}")
    total = len(references)
    click.echo(f"WikiPron: {right} of {total} words right ({right / total:.2%})")
    click.echo(f"Speed: {seconds / total * 1e6:.0f} microseconds of CPU a word, uncached")


def measure_syllables(path: Path) -> None:
    """Cuts are compared by the number of phones in each syllable, where the totals agree."""
    pronouncer = Pronouncer()
    rows = path.read_text(encoding="utf-8").splitlines()
    comparable = same_count = same_cuts = 0
    for row in rows:
        word, _, symbols = row.partition("\t")
        theirs = [len(syllable.split()) for syllable in symbols.split(".")]
        ours = [len(syllable.phones) for syllable in pronouncer.pronounce(word.lower())]
        same_count += len(ours) == len(theirs)
        comparable += sum(ours) == sum(theirs)
        same_cuts += ours == theirs
    click.echo(f"MaryTTS: as many syllables in {same_count / len(rows):.2%} of {len(rows)} rows")
    click.echo(f"MaryTTS: the same cuts in {same_cuts / comparable:.2%} of {comparable} rows")


@click.command(help=__doc__)
@click.option(
    "--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option("--errors", is_flag=True, help="List each wrong word, our phones and WikiPron's.")
def main(data: Path, errors: bool) -> None:
    measure_phones(data / "lexicon" / "wikipron.tsv", errors)
    measure_syllables(data / "lexicon" / "marytts-syllables.txt")


if __name__ == "__main__":
    main()
