"""How `check_reading` judges real takes, as they are and with faults planted in text or sound."""

import random
import re
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import click
import morfeusz2
import numpy as np

import unitsel
from benchmarks.material import FOLDER, print_table
from unitsel.builder.corpus import read_corpus
from unitsel.formats.audio import read_audio
from unitsel.hearing.checking import Checker, Reading
from unitsel.hearing.recogniser import load_recogniser
from unitsel.hearing.signal import SAMPLE_RATE, standardised
from unitsel.language import load_front_end

CORPORA = {"artikulate": "pl", "arctic-slt": "en"}
FEWEST_WORDS = 4
MORFEUSZ = morfeusz2.Morfeusz(generate=False)
ENDINGS = {"a": "y", "y": "a", "e": "a", "ę": "a", "ą": "a", "o": "a", "i": "a", "u": "a"}
SOUNDS = str.maketrans("kgpbtdmnlr", "tdkgkgnmrl")


def is_spelt_rightly(text: str) -> bool:
    """A take with a misspelt transcript is no right reading of it."""
    return all(row[2][2] != "ign" for row in MORFEUSZ.analyse(text))


def changed_texts(
    words: list[str], pool: list[str], draw: random.Random, language: str
) -> Iterator[tuple[str, str]]:
    """The reader says what the take says, so a change to the text plants a fault in the reading."""
    long = [n for n, word in enumerate(words) if word.isalpha() and len(word) > 3] or [0]
    at, other = draw.choice(long), draw.choice([own for own in pool if own not in words])
    word = words[at]
    inner = next((n for n in range(1, len(word)) if word[n] != word[n].translate(SOUNDS)), 0)
    ending = word[:-1] + ENDINGS[word[-1]] if word[-1] in ENDINGS else word + "a"
    for kind, own in {
        "Another word": [other],
        "A skipped word": [other, word],
        "A wrong ending": [
            ending if language == "pl" else word[:-1] if word[-1] == "s" else word + "s"
        ],
        "One wrong sound": [word[:inner] + word[inner].translate(SOUNDS) + word[inner + 1 :]],
    }.items():
        yield kind, " ".join([*words[:at], *own, *words[at + 1 :]])


def readings(
    folder: Path, language: str, count: int, seed: int, threads: int
) -> Iterator[tuple[str, Reading, float]]:
    front_end, recogniser = load_front_end(language), load_recogniser(threads=threads)
    takes = [t for t in read_corpus(folder, folder).takes if len(t.text.split()) >= FEWEST_WORDS]
    takes = [take for take in takes if language != "pl" or is_spelt_rightly(take.text)]
    pool = sorted({word for take in takes for word in re.findall(r"\b[^\W\dA-Z]{4,}", take.text)})
    draw = random.Random(seed)
    for number, take in enumerate(draw.sample(takes, count)):
        samples, checker = (
            standardised(*read_audio(take.audio)),
            Checker(front_end, language, take.text),
        )
        start = time.perf_counter()
        windows = list(recogniser.listen(samples, language))
        reading = checker.judge(windows, recogniser)
        yield "Read rightly", reading, time.perf_counter() - start
        for kind, text in changed_texts(take.text.split(), pool, draw, language):
            yield kind, Checker(front_end, language, text).judge(windows, recogniser), 0
        ends = [round(SAMPLE_RATE * word.end) for word in reading.words if word.end]
        if len(ends) >= FEWEST_WORDS:
            cut = np.pad(samples[: ends[len(ends) * 2 // 3 - 1]], (0, SAMPLE_RATE // 4))
            yield "An early stop", checker.check(cut, SAMPLE_RATE, recogniser), 0
        if len(ends) >= FEWEST_WORDS and number % 3 == 0:
            again = np.concatenate([samples[: ends[1]], np.zeros(SAMPLE_RATE // 4), samples])
            yield "A restart", checker.check(again, SAMPLE_RATE, recogniser), 0
        if language == "pl" and number % 3 == 0:
            slow = unitsel.Voice.load("alto").synthesize(take.text, mode="syllables")
            yield (
                "Right, in synthetic syllables",
                checker.check(slow.samples, slow.sample_rate, recogniser),
                0,
            )


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--count", default=60, show_default=True, help="Takes of each corpus.")
@click.option("--seed", default=0, show_default=True, help="The limits were set with seed 1.")
@click.option("--threads", default=2, show_default=True)
def main(data: Path, count: int, seed: int, threads: int) -> None:
    for name, language in CORPORA.items():
        tallies, seconds = defaultdict(Counter), []
        for kind, reading, spent in readings(data / name, language, count, seed, threads):
            is_unsure = any(word.verdict == "unsure" for word in reading.words)
            tallies[kind][
                "flagged" if not reading.is_right else "unsure" if is_unsure else "passed"
            ] += 1
            seconds += [spent] if spent else []
        columns = ["flagged", "unsure", "passed"]
        print_table(
            [name, *columns], ([k, *(str(own[c]) for c in columns)] for k, own in tallies.items())
        )
        median, high = np.percentile(seconds, [50, 95])
        click.echo(f"Seconds: median {median:.2f}, 95th percentile {high:.2f}")


if __name__ == "__main__":
    main()
