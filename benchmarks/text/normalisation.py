"""Spoken forms against three reference sets, with and without Morfeusz, and speed."""

import os
import re
import time
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from unitsel_polish import PolishFrontEnd
from unitsel_polish.morphology.dictionary import is_installed

VERDICTS = Path(__file__).with_name("normalisation_verdicts.tsv")


def morphologies() -> Iterator[str]:
    """Switch to each source of morphology that this machine has, with warnings off."""
    warnings.simplefilter("ignore")
    for morphology in ("morfeusz", "builtin"):
        os.environ["UNITSEL_MORPHOLOGY"] = morphology
        if morphology == "morfeusz" and not is_installed():
            click.echo("morfeusz: not installed")
        else:
            yield morphology


def plain(text: str) -> str:
    """Lower case without punctuation: the only difference that is forgiven."""
    return " ".join(re.findall(r"\w+", text.lower()))


def spoken(front_end: PolishFrontEnd, text: str) -> str:
    return " ".join(word.spoken for each in front_end.analyse(text) for word in each.words)


def read_verdicts() -> dict[tuple[str, int], str]:
    lines = VERDICTS.read_text(encoding="utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return {(name, int(row)): verdict for name, verdict, numbers in rows for row in numbers.split()}


def measure(front_end: PolishFrontEnd, path: Path, show_errors: bool) -> str:
    verdicts = read_verdicts()
    rows = path.read_text(encoding="utf-8").splitlines()
    misses: Counter[str] = Counter()
    for number, row in enumerate(rows, 1):
        if not row.strip():
            continue
        written, *accepted = row.split("\t")[path.stem == "nemo" :]
        ours = plain(spoken(front_end, written))
        if ours not in map(plain, accepted):
            verdict = verdicts.get((path.stem, number), "unsorted")
            misses[verdict] += 1
            if show_errors:
                click.echo(f"{number}\t{verdict}\t{written}\t{ours}\t{' | '.join(accepted)}")
    total = sum(bool(row.strip()) for row in rows)
    right = total - misses.total()
    rest = "".join(f"; {verdict} {count}" for verdict, count in sorted(misses.items()))
    return f"{path.name}: {right} of {total} ({right / total:.1%}){rest}"


def measure_speed(path: Path) -> str:
    front_end = PolishFrontEnd()
    lines = path.read_text(encoding="utf-8").splitlines()[:500]
    started = time.thread_time()
    for line in lines:
        spoken(front_end, line)
    return f"{(time.thread_time() - started) / len(lines) * 1000:.2f} ms of CPU a sentence"


@click.command(help=__doc__)
@click.option(
    "--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option("--errors", is_flag=True, help="List each row that differs, with both readings.")
def main(data: Path, errors: bool) -> None:
    for morphology in morphologies():
        click.echo(f"{morphology}: {measure_speed(data / 'text' / 'common-voice.txt')}")
        for name in ("reported", "nemo", "audiobooks"):
            result = measure(PolishFrontEnd(), data / "normalization" / f"{name}.tsv", errors)
            click.echo(f"{morphology}: {result}")


if __name__ == "__main__":
    main()
