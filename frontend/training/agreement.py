"""Fits the weights that choose a numeral's form, to texts whose authors spelt their numerals out.

Each numeral is rewritten in digits and read by the normaliser. The candidates that give the
author's word are right. A logistic regression learns to put the best of them above each wrong one.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from math import log
from pathlib import Path
from random import Random
from typing import NamedTuple

import click
import numpy as np
from scipy.sparse import csr_array
from sklearn.linear_model import LogisticRegression

from training.numeral_sources import sentences_of
from training.spelt_numerals import Numeral, alike, numerals_in
from unitsel_polish.morphology import Form, analyse
from unitsel_polish.morphology.forms import FEMININE, NOM
from unitsel_polish.normalisation import normalise, sentences
from unitsel_polish.normalisation.agreement.choice import scores
from unitsel_polish.normalisation.agreement.features import features
from unitsel_polish.normalisation.agreement.model import KINDS, labels, weights_name
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.reading import Candidate
from unitsel_polish.resources import DATA
from unitsel_polish.text import Skipped

HEADER = """\
# Written by frontend/training/agreement.py, from the texts in numeral_sources.tsv beside it.
# Columns: a feature; then labels (c. for a cardinal's tag, o. for an ordinal's) with their weights.
"""
SET_WEIGHTS = {"old train": 1.0, "modern train": 2.0}
# "Jeden", "pierwszy" and "drugi" are mostly no numbers, so few are kept, and only before a noun.
SHARE_OF_FIRSTS = 0.2
SHARE_DOTTED, SHARE_ABBREVIATED, WEIGHT_UNDOTTED = 0.55, 0.5, 0.5
UNITS = {
    "godz.": "godzin[yąę]?|godzinach|godzinami", "min": "minut[yąę]?|minutach|minutami",
    "zł": "złot(?:e|ych|ymi)|rubl[ie]|rublach|rublami", "tys.": "tysi[ąę]c(?:e|y|ach|ami)",
    "km": "kilometr(?:y|ów|ach|ami)", "m": "metr(?:y|ów|ach|ami)|krok(?:i|ów|ach)",
    "mln": "milion(?:y|ów|ach|ami)", "tyg.": "tygodni(?:e|ach|ami)?",
    "mies.": "miesi[ąę]c(?:e|y|ach|ami)",
}  # fmt: skip
# These words take the case and gender that a numeral would, which doubles the evidence.
STAND_INS = {
    "kilka": "pięć", "kilku": "pięciu", "kilkoma": "pięcioma", "paru": "sześciu",
    "kilkanaście": "piętnaście", "kilkunastu": "piętnastu", "kilkadziesiąt": "pięćdziesiąt",
    "kilkudziesięciu": "pięćdziesięciu", "kilkaset": "pięćset", "kilkuset": "pięciuset",
}  # fmt: skip
RAREST_FEATURE, ROUNDS, RIVALS, MARGIN, INVERSE_PENALTY, SMALLEST_WEIGHT = 3, 3, 3, 4.0, 0.6, 0.05
GENDER_WEIGHT = 3.0


class Example(NamedTuple):
    features: list[str]
    tags: Sequence[tuple[str, ...]]
    is_right: Sequence[bool]
    weight: float


def in_digits(
    text: str, found: Sequence[Numeral], random: Random
) -> tuple[str, dict[int, Numeral]]:
    """The text as people type it, and each numeral by its new offset."""
    written, done, places = "", 0, {}
    for numeral in found:
        start, end = numeral.span
        written += text[done:start]
        places[len(written)] = numeral
        is_dotted = numeral.is_ordinal and random.random() < SHARE_DOTTED and text[end:] != "."
        written, done = written + str(numeral.value) + ("." if is_dotted else ""), end
        for unit, forms in UNITS.items():
            noun = None if numeral.is_ordinal else re.match(rf" (?:{forms})\b", text[end:])
            if noun and random.random() < SHARE_ABBREVIATED:
                written, done = f"{written} {unit.rstrip('.')}", end + noun.end()
    return written + text[done:], places


def examples_in(text: str, weight: float, random: Random) -> list[Example]:
    text = re.sub(
        r"\b(?:[Kk]ilk|par)\w+", lambda word: STAND_INS.get(word[0].lower(), word[0]), text
    )
    found = [each for each in numerals_in(text) if _is_number(text, each, random)]
    if not found or len(text) > 400 or re.search(r"\d|\w-\w*(?:dzie|nast)", text):
        return []
    (written, places), examples = in_digits(text, found, random), []

    def score(context: Context, candidates: Sequence[Candidate]) -> list[float]:
        numeral = places.get(context.token.span[0])
        if numeral and ("number",) in [each.tags for each in candidates]:
            return [float(each.tags == ("number",)) for each in candidates]
        if not numeral or candidates[0].tags[0] not in KINDS:
            return scores(context, candidates)
        verdicts = _verdicts(candidates, numeral)
        if True in verdicts and False in verdicts:
            is_undotted = numeral.is_ordinal and not context.token.is_dotted
            judged = [
                (c.tags, v) for c, v in zip(candidates, verdicts, strict=True) if v is not None
            ]
            own = weight * WEIGHT_UNDOTTED if is_undotted else weight
            examples.append(Example(features(context), *zip(*judged, strict=True), own))
        return [
            99 * bool(v) + _plainness(c.tags) for c, v in zip(candidates, verdicts, strict=True)
        ]

    for tokens in sentences(written, Skipped()):
        normalise(tokens, lambda _: False, score=score)
    return examples


def _is_number(text: str, numeral: Numeral, random: Random) -> bool:
    if numeral.value > 2 or (numeral.value == 2 and not numeral.is_ordinal):
        return True
    following = re.match(r" (\w{3,})", text[numeral.span[1] :])
    return bool(following and random.random() < SHARE_OF_FIRSTS and analyse(following[1]).noun)


def _verdicts(candidates: Sequence[Candidate], numeral: Numeral) -> list[bool | None]:
    """None for one that gives the author's word by chance, where another does so by agreement."""
    grades = []
    for each in candidates:
        is_kind = (each.tags[0] == "ordinal") == numeral.is_ordinal
        words = tuple(word.text for word in each.verbalise()) if is_kind else ()
        is_alike = alike(words) == alike(numeral.words)
        has_noun = "counts" in each.tags or "agrees" in each.tags
        is_exact = words == tuple("dwóch" if word == "dwu" else word for word in numeral.words)
        grades.append(3 if is_alike and has_noun else 2 if is_exact else int(is_alike))
    return [None if 0 < grade < max(grades) else grade > 0 for grade in grades]


def _plainness(tags: Sequence[str]) -> float:
    """Where the fit starts: it tells which of the forms that sound alike is meant."""
    first_guess = {
        "counts": 4,
        "agrees": 3,
        "governed": 2.5,
        "allowed": 1.5,
        "follows": 1,
        "m3": 0.2,
    }
    return sum(first_guess.get(tag, 0) for tag in tags)


def fit(examples: Sequence[Example]) -> dict[str, dict[str, float]]:
    counts = Counter(name for each in examples for name in set(each.features))
    names = sorted(name for name, count in counts.items() if count >= RAREST_FEATURE)
    kinds = sorted({tags for each in examples for tags in each.tags})
    all_labels = sorted({label for tags in kinds for label in labels(tags)})
    row_of, kind_of = ({key: n for n, key in enumerate(keys)} for keys in (names, kinds))
    has_label = np.array([np.isin(all_labels, labels(tags)) for tags in kinds], np.int8)
    present = [np.array([row_of[f] for f in set(e.features) if f in row_of]) for e in examples]
    offered = [np.array([kind_of[tags] for tags in each.tags]) for each in examples]
    first_guess, weights = np.array(list(map(_plainness, kinds))), None
    rivals: list[set[int]] = [set() for _ in examples]
    for _ in range(ROUNDS):
        pairs = []
        for each, rows, own, wrong in zip(examples, present, offered, rivals, strict=True):
            found = first_guess[own]
            if weights is not None:
                found = 0.3 * found + has_label[own] @ weights[rows].sum(0)
            order = np.argsort(-found, kind="stable")
            best = next(n for n in order if each.is_right[n])
            close = [n for n in order if not each.is_right[n]][:RIVALS]
            wrong.update(own[n] for n in close if found[n] > found[best] - MARGIN)
            pairs += [
                (rows, has_label[own[best]] - has_label[n], each.weight) for n in sorted(wrong)
            ]
        weights = _regress(pairs, len(names), len(all_labels))
        click.echo(f"{len(pairs)} pairs, {np.count_nonzero(weights)} weights", err=True)
    return {
        name: {all_labels[n]: row[n] for n in np.flatnonzero(abs(row) >= SMALLEST_WEIGHT)}
        for name, row in zip(names, weights, strict=True)
    }


def _regress(
    pairs: list[tuple[np.ndarray, np.ndarray, float]], height: int, width: int
) -> np.ndarray:
    """Every other pair is turned round, so that there are two classes."""
    signs = np.resize([1, -1], len(pairs))
    columns = [np.add.outer(rows * width, np.flatnonzero(gap)).ravel() for rows, gap, _ in pairs]
    values = [
        np.tile(gap[gap != 0] * sign, len(rows))
        for (rows, gap, _), sign in zip(pairs, signs, strict=True)
    ]
    starts = np.cumsum([0, *map(len, columns)], dtype=np.int32)
    cells = np.concatenate(values).astype(float), np.concatenate(columns).astype(np.int32), starts
    model = LogisticRegression(
        l1_ratio=1,
        C=INVERSE_PENALTY,
        solver="liblinear",
        fit_intercept=False,
        tol=3e-3,
        random_state=0,
    )
    model.fit(csr_array(cells, (len(pairs), height * width)), signs, [w for _, _, w in pairs])
    return model.coef_.reshape(height, width)


def gender_weights(texts: Sequence[str]) -> Iterator[tuple[str, float]]:
    """For a plural such as "szyby", how much commoner "szybę" and "szybą" are than "szybem"."""
    counts = Counter(re.findall(r"[a-ząćęłńóśźż]{4,}", " ".join(texts)))
    for word in sorted(word for word, count in counts.items() if count > 1 and word[-1] in "yie"):
        genders = {form.gender for form in analyse(word).noun if form.plural and form.case == NOM}
        if Form(NOM, FEMININE, True) in analyse(word).noun and len(genders) > 1:
            feminine, other = (
                sum(counts[word[:-1] + ending] for ending in endings)
                for endings in (("ę", "ą"), ("em", "iem", "ów", "u"))
            )
            yield (
                word,
                float(
                    np.clip(log((feminine + 1) / (other + 1)) * 2, -GENDER_WEIGHT, GENDER_WEIGHT)
                ),
            )


@click.command(help=__doc__)
@click.option("--checkouts", type=click.Path(exists=True, path_type=Path), required=True)
@click.option("--morphology", type=click.Choice(["morfeusz", "builtin"]), required=True)
def main(checkouts: Path, morphology: str) -> None:
    os.environ["UNITSEL_MORPHOLOGY"] = morphology
    random, texts = Random(0), {name: sentences_of(checkouts, name) for name in SET_WEIGHTS}
    examples = [
        example
        for name, weight in SET_WEIGHTS.items()
        for text in texts[name]
        for example in examples_in(text, weight, random)
    ]
    click.echo(f"{len(examples)} numerals", err=True)
    weights = defaultdict(dict, fit(examples))
    for word, weight in gender_weights([text for own in texts.values() for text in own]):
        row = weights[f"head={word}"]
        row["c.f"] = row.get("c.f", 0) + weight
    write(weights, DATA / weights_name(morphology == "morfeusz"))


def write(weights: dict[str, dict[str, float]], path: Path) -> None:
    cells = {
        name: " ".join(f"{label} {w:.1f}" for label, w in row.items() if abs(w) >= SMALLEST_WEIGHT)
        for name, row in sorted(weights.items())
    }
    path.write_text(
        HEADER + "".join(f"{name}\t{row}\n" for name, row in cells.items() if row), "utf-8"
    )


if __name__ == "__main__":
    main()
