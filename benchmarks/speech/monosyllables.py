"""The lists of monosyllables as Whisper hears them, scored by sound as a typed answer is."""

import click
import numpy as np

import unitsel
from benchmarks.judges.recogniser import Recogniser, model_option, plain_words
from benchmarks.material import print_table
from unitsel.language import load_front_end
from unitsel.listening.analysis.scoring import Scorer

WORDS_AT_ONCE = 6  # Whisper takes as long for one word as for 30 s


@click.command(help=__doc__)
@model_option
@click.option("--voice", "names", multiple=True, default=["formant", "starter"], help="Repeatable.")
def main(model: str, names: tuple[str, ...]) -> None:
    front_end, recogniser, rows = load_front_end(), Recogniser(model), []
    words, scorer = [item.text for item in front_end.material("monosyllables")], Scorer(front_end)
    for name in names:
        voice, errors = unitsel.Voice.load(name), []
        for first in range(0, len(words), WORDS_AT_ONCE):
            text = " ".join(words[first : first + WORDS_AT_ONCE])
            heard = recogniser.transcribe(
                voice.synthesize(text, mode="words").samples, voice.sample_rate
            )
            errors.append(scorer.errors(text, plain_words(heard)))
        word_edits, word_count, phone_edits, phone_count = np.sum(errors, axis=0)
        rows.append(
            [name, f"{1 - word_edits / word_count:.0%}", f"{1 - phone_edits / phone_count:.0%}"]
        )
    print_table(["Voice", f"Of {len(words)} words, right", "Phones right"], rows)


if __name__ == "__main__":
    main()
