"""How many unseen lines of school text were read wholly rightly, and which have changed."""

from collections import Counter
from pathlib import Path

import click

from benchmarks.material import FOLDER, print_table
from benchmarks.text.normalisation import spoken
from benchmarks.text.school_lines import digest, read_rows, school_lines
from unitsel_polish import PolishFrontEnd


@click.command(help=__doc__)
@click.option("--checkouts", type=FOLDER, required=True, help="Those of school_sources.tsv.")
def main(checkouts: Path) -> None:
    verdicts = {row[0]: row[2:] for row in read_rows("school_verdicts.tsv")}
    front_end, counts, right = PolishFrontEnd(), Counter[str](), Counter[str]()
    for line in school_lines(checkouts):
        if line.id not in verdicts:
            raise click.ClickException(f"{line.source} is not the edition that was labelled")
        (verdict, judged), reading = verdicts[line.id], spoken(front_end, line.text)
        counts.update([line.source, "all"])
        if verdict == "right":
            right.update([line.source, "all"])
        if digest(reading) != judged:
            click.echo(f"Changed since it was labelled {verdict}: {line.text} -> {reading}")
    print_table(
        ["Source", "Right"], ([name, f"{right[name]} of {n}"] for name, n in counts.items())
    )


if __name__ == "__main__":
    main()
