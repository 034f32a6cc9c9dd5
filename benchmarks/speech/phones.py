"""How native each Polish voice's sounds are, by Praat and without a recogniser.

With several voices, each one's phones are also named by a classifier trained on the others.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np
import parselmouth
from matplotlib.figure import Figure
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import unitsel
from benchmarks.material import FOLDER, print_table, tuning_sentences
from unitsel.dsp.spectrum import cepstra, mel_spectrum

SOFT, HARD = ("s'", "z'", "t^s'", "d^z'"), ("S", "Z", "t^S", "d^Z")
VOWELS = "iyeaou"
ONSET = 0.015  # seconds into a vowel
FEWEST = 20  # instances of a phone, for its confusions to count
FEMALE_F0 = 165


class Tokens(NamedTuple):
    """One row for each phone that a voice said."""

    phone: np.ndarray
    before: np.ndarray
    formants: np.ndarray  # F2 at the onset, and F1 and F2 in the middle, in Hz
    centre: np.ndarray  # of gravity of the middle half, in Hz
    sound: np.ndarray  # MFCC at three points, in the voice's standard deviations


def measure(name: str, texts: Sequence[str]) -> Tokens:
    voice, rows = unitsel.Voice.load(name), []
    first = parselmouth.Sound(voice.synthesize(texts[0]).samples.astype(float), voice.sample_rate)
    f0 = first.to_pitch().selected_array["frequency"]
    ceiling = 5500 if np.median(f0[f0 > 0]) > FEMALE_F0 else 5000
    for text in texts:
        speech, rate = voice.synthesize(text), voice.sample_rate
        sound = parselmouth.Sound(speech.samples.astype(float), rate)
        formant = sound.to_formant_burg(0.005, maximum_formant=ceiling).get_value_at_time
        mfcc, before = cepstra(mel_spectrum(speech.samples, rate)), None
        for phone in (p for word in speech.words for s in word.syllables for p in s.phones):
            early, middle, late = np.linspace(phone.start, phone.end, 5)[1:4]
            noise = speech.samples[int(early * rate) : int(late * rate) + 2]
            power = np.abs(np.fft.rfft(noise * np.hanning(len(noise) + 2)[1:-1], 4096)) ** 2
            formants = [formant(2, phone.start + ONSET), formant(1, middle), formant(2, middle)]
            rows.append(
                (
                    phone.symbol,
                    before.symbol if before and before.end == phone.start else "_",
                    formants,
                    np.average(np.fft.rfftfreq(4096, 1 / rate), weights=power + 1e-20),
                    mfcc[np.round(np.array([early, middle, late]) * 100).astype(int)].ravel(),
                )
            )
            before = phone
    tokens = Tokens(*map(np.array, zip(*rows, strict=True)))
    return tokens._replace(sound=(tokens.sound - tokens.sound.mean(0)) / tokens.sound.std(0))


def soft_lead(tokens: Tokens, vowel: str) -> float:
    soft, hard = (
        np.nanmedian(tokens.formants[(tokens.phone == vowel) & np.isin(tokens.before, series), 0])
        for series in (SOFT, HARD)
    )
    return soft - hard


def separation(tokens: Tokens, one: str, other: str) -> float:
    """The distance between two vowels in F1 and F2, in their own spreads."""
    a, b = (
        np.nanpercentile(tokens.formants[tokens.phone == vowel, 1:], [16, 50, 84], axis=0)
        for vowel in (one, other)
    )
    return float(np.linalg.norm((a[1] - b[1]) / ((a[2] - a[0] + b[2] - b[0]) / 4)))


def confusions(tokens: Tokens, others: Sequence[Tokens], symbols: Sequence[str]) -> np.ndarray:
    """The share of each phone that is heard as each, with all of them equally likely."""
    sound, phone = (
        np.concatenate([getattr(t, name) for t in others]) for name in ("sound", "phone")
    )
    known, priors = np.isin(phone, symbols), np.full(len(symbols), 1 / len(symbols))
    heard = (
        LinearDiscriminantAnalysis(priors=priors)
        .fit(sound[known], phone[known])
        .predict(tokens.sound)
    )
    return np.array([[np.mean(heard[tokens.phone == a] == b) for b in symbols] for a in symbols])


def plot(
    voices: dict[str, Tokens], tables: dict[str, np.ndarray], symbols: Sequence[str], path: Path
) -> None:
    figure = Figure((6 * len(voices), 11), layout="constrained")
    columns = figure.subplots(2, len(voices), squeeze=False).T
    for (name, tokens), (space, matrix) in zip(voices.items(), columns, strict=True):
        for vowel in VOWELS:
            f1, f2 = tokens.formants[tokens.phone == vowel, 1:].T
            space.scatter(f2[:300], f1[:300], 4, alpha=0.4)
            space.text(np.nanmedian(f2), np.nanmedian(f1), vowel, size=20, ha="center")
        space.set(title=name, xlim=(2800, 500), ylim=(1000, 150), xlabel="F2, Hz", ylabel="F1, Hz")
        matrix.set_visible(name in tables)
        if name in tables:
            matrix.imshow(tables[name], "Greys", vmin=0, vmax=1)
            matrix.set_xticks(range(len(symbols)), symbols, rotation=90)
            matrix.set_yticks(range(len(symbols)), symbols)
            matrix.set(xlabel="Heard", ylabel="Meant")
    figure.savefig(path, dpi=60)


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", "names", multiple=True, default=["starter"], help="Repeatable.")
@click.option("--count", default=300, show_default=True, help="Sentences.")
@click.option("--plot", "picture", type=click.Path(path_type=Path), help="Vowels and confusions.")
def main(data: Path, names: tuple[str, ...], count: int, picture: Path | None) -> None:
    texts = tuning_sentences(data)[:count]
    voices = {Path(name).name: measure(name, texts) for name in names}
    said, counts = np.unique(next(iter(voices.values())).phone, return_counts=True)
    symbols, tables, rows = said[counts >= FEWEST].tolist(), {}, []
    for name, tokens in voices.items():
        row = [name, ", ".join(f"{soft_lead(tokens, vowel):.0f}" for vowel in "aou")]
        row += [f"{np.median(tokens.centre[tokens.phone == SOFT[0]]) / 1000:.1f}"]
        row += [", ".join(f"{separation(tokens, 'y', other):.1f}" for other in "ie"), "", ""]
        if others := [each for each in voices.values() if each is not tokens]:
            table = tables[name] = confusions(tokens, others, symbols)
            wrong = table - np.diag(np.diag(table))
            worst = zip(*np.unravel_index(np.argsort(-wrong, None)[:3], wrong.shape), strict=True)
            row[-2] = f"{np.diag(table).mean():.0%}"
            row[-1] = ", ".join(
                f"`{symbols[a]}` as `{symbols[b]}` {wrong[a, b]:.0%}" for a, b in worst
            )
        rows.append(row)
    header = ["Voice", "Soft lead in F2 before a, o, u, Hz", "Centre of ś, kHz", "y from i, e"]
    print_table([*header, "Phones named right", "Commonest confusions"], rows)
    if picture:
        plot(voices, tables, symbols, picture)


if __name__ == "__main__":
    main()
