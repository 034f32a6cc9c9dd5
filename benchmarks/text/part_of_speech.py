"""Part of speech against UD Polish-PUD, with and without Morfeusz.

Each sentence goes through the whole front end. Every written token but punctuation is scored by
the tag of the first spoken word that covers it; a token that is not spoken counts as wrong.
"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from benchmarks.text.normalisation import morphologies
from unitsel_polish import PolishFrontEnd


def read_sentences(path: Path) -> Iterator[tuple[str, list[tuple[int, str, str]]]]:
    """Each text, with its tokens' offsets and tags. "Byli|śmy" has the tag of its first part."""
    for block in path.read_text(encoding="utf-8").strip().split("\n\n"):
        lines = block.splitlines()
        text = next(line for line in lines if line.startswith("# text = ")).partition(" = ")[2]
        rows = [line.split("\t") for line in lines if line[0] != "#"]
        tags = {row[0]: row[3] for row in rows}
        tokens, position, covered = [], 0, 0
        for number, form, *_ in rows:
            first, _, last = number.partition("-")
            if "." in number or int(first) <= covered:
                continue
            covered = int(last or first)
            position = text.index(form, position)
            if tags[first] != "PUNCT":
                tokens.append((position, form, tags[first]))
            position += len(form)
        yield text, tokens


@click.command(help=__doc__)
@click.option(
    "--data", required=True, type=click.Path(exists=True, file_okay=False, path_type=Path)
)
@click.option("--errors", is_flag=True, help="List the commonest confusions.")
def main(data: Path, errors: bool) -> None:
    front_end = PolishFrontEnd()
    for morphology in morphologies():
        total = 0
        wrong: dict[tuple[str, str], Counter[str]] = {}
        for text, tokens in read_sentences(data / "text" / "pud.conllu"):
            words = [word for each in front_end.analyse(text) for word in each.words]
            for start, form, expected in tokens:
                covering = (word for word in words if word.span[0] <= start < word.span[1])
                ours = next((word.part_of_speech.name for word in covering), "none")
                total += 1
                if ours != expected:
                    wrong.setdefault((expected, ours), Counter())[form] += 1
        right = total - sum(forms.total() for forms in wrong.values())
        click.echo(f"{morphology}: {right} of {total} tokens right ({right / total:.1%})")
        commonest = sorted(wrong.items(), key=lambda item: -item[1].total())[: 14 * errors]
        for (expected, ours), forms in commonest:
            examples = " ".join(form for form, _ in forms.most_common(25))
            click.echo(f"  {expected} as {ours}, {forms.total()}: {examples}")


if __name__ == "__main__":
    main()
