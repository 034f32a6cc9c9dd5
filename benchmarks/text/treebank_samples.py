"""Prints seeded samples of UD Polish-PUD with our readings, and a model's verdicts on them."""

import random
import re
import zlib
from collections import Counter
from pathlib import Path

import click

from benchmarks.material import FOLDER
from benchmarks.text.normalisation import spoken
from unitsel.formats.transcription import phonemic_form
from unitsel.runtime.textfile import read_text
from unitsel_polish import PolishFrontEnd

VERDICTS = Path(__file__).with_name("treebank_verdicts.tsv")


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--seed", default=0)
@click.option("--words", default=150, help="Names that the English original spells alike.")
@click.option("--sentences", default=100, help="With a digit or an abbreviation.")
def main(data: Path, seed: int, words: int, sentences: int) -> None:
    names, texts, front_end = {}, [], PolishFrontEnd()
    for block in read_text(data / "text" / "pud.conllu").strip().split("\n\n"):
        notes = dict(re.findall(r"^# (\w+) = (.*)$", block, re.M))
        rows = [line.split("\t") for line in block.splitlines() if line[0] != "#"]
        if re.search(r"\d", notes["text"]) or any("Abbr=Yes" in row[5] for row in rows):
            texts.append(notes["text"])
        english = set(re.findall(r"\w+", notes["text_en"]))
        for _, form, lemma, kind, *_ in rows:
            if kind in ("PROPN", "X") and lemma in english and form[1:].islower():
                names.setdefault(lemma, form)
    readings = []
    for name in random.Random(seed).sample(sorted(names.values()), words):
        phones = phonemic_form(front_end.analyse(f"Oto {name}"), front_end.phone_set)
        readings.append(("name", f"{name}\t{phones.partition('# ')[2].replace(' ', '')}"))
    for text in random.Random(seed).sample(texts, sentences):
        readings.append(("sentence", f"{text}\t{spoken(front_end, text)}"))
    verdicts = dict(line.split("\t") for line in read_text(VERDICTS).splitlines() if line[0] != "#")
    tally = Counter[str]()
    for kind, reading in readings:
        key = f"{zlib.crc32(reading.encode()):08x}"
        tally[f"{kind}s {verdicts.get(key, 'unjudged')}"] += 1
        click.echo(f"{key}\t{verdicts.get(key, 'unjudged')}\t{reading}")
    click.echo(", ".join(f"{name}: {count}" for name, count in sorted(tally.items())), err=True)


if __name__ == "__main__":
    main()
