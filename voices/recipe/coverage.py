"""Report how well the prompts cover the diphones of a reference text.

python voices/recipe/coverage.py REFERENCE.txt
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path

import click

from unitsel.language import FrontEnd, load_front_end
from unitsel.phones import SILENCE
from unitsel.utterance import Pause, Utterance

PROMPTS = Path(__file__).parent / "prompts"

Diphone = tuple[str, str]


def read_lines(path: Path) -> list[str]:
    """The lines of a UTF-8 file, without blank lines and comments."""
    try:
        lines = path.read_text(encoding="utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise click.ClickException(f"{path} is not UTF-8 text") from None
    return [line for line in lines if line.strip() and not line.startswith("#")]


def phones_with_silences(utterance: Utterance) -> Iterator[str]:
    yield SILENCE
    for word in utterance.words:
        yield from word.phones
        if word.pause != Pause.NONE:
            yield SILENCE


def count_diphones(lines: Iterable[str], front_end: FrontEnd) -> Counter[Diphone]:
    counts: Counter[Diphone] = Counter()
    for line in lines:
        for utterance in front_end.analyse(line):
            counts.update(pairwise(phones_with_silences(utterance)))
    return counts


def describe_coverage(recorded: Counter[Diphone], wanted: Counter[Diphone], minimum: int) -> str:
    covered = [count for diphone, count in wanted.items() if recorded[diphone] >= minimum]
    return (
        f"{minimum} or more instances: {sum(covered) / wanted.total():.2%} of tokens, "
        f"{len(covered) / len(wanted):.1%} of types ({len(covered)} of {len(wanted)})"
    )


@click.command()
@click.argument("reference", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--minimum",
    type=click.IntRange(min=1),
    default=3,
    show_default=True,
    help="Instances that a diphone needs.",
)
def main(reference: Path, minimum: int) -> None:
    """List the diphones of REFERENCE that are scarce in the prompts, most frequent first."""
    front_end = load_front_end()
    wanted = count_diphones(read_lines(reference), front_end)
    if not wanted:
        raise click.ClickException(f"{reference} has no words")
    prompts = [line for path in sorted(PROMPTS.glob("*.txt")) for line in read_lines(path)]
    recorded = count_diphones(prompts, front_end)

    click.echo(f"{len(prompts)} prompts, {recorded.total()} diphones of {len(recorded)} types")
    for threshold in sorted({1, minimum}):
        click.echo(describe_coverage(recorded, wanted, threshold))
    click.echo("diphone\treference\tprompts")
    for diphone, count in wanted.most_common():
        if recorded[diphone] < minimum:
            click.echo(f"{' '.join(diphone)}\t{count}\t{recorded[diphone]}")


if __name__ == "__main__":
    main()
