"""The linear model that scores a numeral's forms. frontend/training/agreement.py fits it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from unitsel_polish.morphology.analyser import has_dictionary
from unitsel_polish.normalisation.agreement.features import features
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.reading import Candidate
from unitsel_polish.resources import DATA

KINDS = ("cardinal", "ordinal")


def weights_name(with_dictionary: bool) -> str:
    return f"normalisation/weights-{'morfeusz' if with_dictionary else 'builtin'}.tsv"


@lru_cache(maxsize=4096)
def labels(tags: tuple[str, ...]) -> list[str]:
    """What a feature can have a weight for. The case is also shared by both kinds."""
    kind = tags[0]
    return [*tags[:2], *(f"{kind[0]}.{tag}" for tag in tags[1:])] if kind in KINDS else []


def scores(context: Context, candidates: Sequence[Candidate]) -> list[float]:
    if candidates[0].tags[0] not in KINDS:
        return [0.0] * len(candidates)
    totals, with_dictionary = defaultdict[str, float](float), has_dictionary()
    for feature in features(context):
        for label, weight in _weights(with_dictionary, feature):
            totals[label] += weight
    return [sum(map(totals.__getitem__, labels(each.tags))) for each in candidates]


def evidence(context: Context, candidate: Candidate) -> Iterator[tuple[str, float]]:
    own = labels(candidate.tags)
    for feature in features(context) if own else ():
        for label, weight in _weights(has_dictionary(), feature):
            if label in own:
                yield f"fitted for {label}: {feature}", weight


@cache
def _rows(with_dictionary: bool) -> dict[str, str]:
    """A row is parsed only when its feature is met, which keeps the start quick."""
    lines = (DATA / weights_name(with_dictionary)).read_text("utf-8").splitlines()
    return dict(line.split("\t") for line in lines if line[0] != "#")


@lru_cache(maxsize=20_000)
def _weights(with_dictionary: bool, feature: str) -> list[tuple[str, float]]:
    cells = _rows(with_dictionary).get(feature, "").split()
    return list(zip(cells[::2], map(float, cells[1::2]), strict=True))
