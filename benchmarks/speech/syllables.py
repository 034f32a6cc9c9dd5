"""How many lone syllables a recogniser writes rightly: 28 consonants before a, o, u and e."""

import random
import re
from collections import Counter
from collections.abc import Mapping

import click
import jiwer
import numpy as np

import unitsel
from benchmarks.judges.recogniser import Recogniser, model_option, plain_words
from benchmarks.material import print_table

CONSONANTS = "p b t d k g f w s z sz ż si zi ch c dz cz dż ci dzi m n ni l r ł j"
SYLLABLES = [consonant + vowel for consonant in CONSONANTS.split() for vowel in "aoue"]
AT_ONCE, GAP_SECONDS = 8, 0.75
# It shows the recogniser what kind of text to write, and has none of the syllables.
PROMPT = "Sylaby: my, pi, ty, ki, ry, wi, szy, li, dy, czy."
SAME_SOUNDS = {"ch": "h", "rz": "ż", "ó": "u", "v": "w", "ś": "si", "ź": "zi", "ć": "ci", "ń": "ni"}


def folded(text: str) -> str:
    words = re.sub("|".join(SAME_SOUNDS), lambda found: SAME_SOUNDS[found[0]], plain_words(text))
    return words.replace("ii", "i")


def hear_syllables(
    clips: Mapping[str, np.ndarray], sample_rate: int, recogniser: Recogniser, seed: int
) -> list[tuple[str, str]]:
    """Each syllable with what was heard for it, in one random order."""
    order, pairs = random.Random(seed).sample(list(clips), len(clips)), []
    gap = (0, round(GAP_SECONDS * sample_rate))
    for first in range(0, len(order), AT_ONCE):
        own = order[first : first + AT_ONCE]
        samples = np.concatenate([np.pad(clips[syllable], gap) for syllable in own])
        said = folded(" ".join(own)).split()
        heard = folded(recogniser.transcribe(samples, sample_rate, PROMPT)).split()[: 2 * AT_ONCE]
        found = [""] * len(said)
        for chunk in jiwer.process_words(" ".join(said), " ".join(heard) or "-").alignments[0]:
            if chunk.type in ("equal", "substitute") and heard:
                found[chunk.ref_start_idx : chunk.ref_end_idx] = heard[
                    chunk.hyp_start_idx : chunk.hyp_end_idx
                ]
        pairs += zip(said, found, strict=True)
    return pairs


@click.command(help=__doc__)
@model_option
@click.option("--voice", "names", multiple=True, default=["starter", "alto"], help="Repeatable.")
@click.option("--orders", default=4, show_default=True)
def main(model: str, names: tuple[str, ...], orders: int) -> None:
    recogniser, rows = Recogniser(model), []
    for name in names:
        voice = unitsel.Voice.load(name)
        clips = {each: voice.synthesize(each, mode="syllables").samples for each in SYLLABLES}
        runs = [hear_syllables(clips, voice.sample_rate, recogniser, s) for s in range(orders)]
        shares = [np.mean([said == heard for said, heard in run]) for run in runs]
        errors = Counter(pair for run in runs for pair in run if pair[0] != pair[1])
        commonest = ", ".join(f"{a} as {b or 'nothing'}" for (a, b), _ in errors.most_common(8))
        rows.append(
            [name, f"{np.mean(shares):.0%}", f"{min(shares):.0%} to {max(shares):.0%}", commonest]
        )
    print_table(["Voice", "Right", "Range of the orders", "Commonest errors"], rows)


if __name__ == "__main__":
    main()
