"""Learns where a speaker pauses, and checks that this beats punctuation."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import scipy.sparse
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import accuracy_score, precision_recall_fscore_support
from sklearn.model_selection import KFold

from unitsel.runtime.arrays import Booleans, Floats, Integers
from unitsel.selection.targets.phrasing import is_punctuated, window_features
from unitsel.utterance import Pause
from unitsel.voice.recordings import Recording
from unitsel.voice.store import pack_lines

_FOLDS = 10
_FEWEST_PAUSES = 30
_FEWEST_OCCURRENCES = 5  # of a feature
_MOST_GAPS = 60_000
_MARGIN = 0.02  # of F; a smaller gain is noise


def learn_phrasing(recordings: Sequence[Recording]) -> dict[str, np.ndarray]:
    """The arrays to store: the cross-validated scores, and the model if it earns its place."""
    examples: list[list[str]] = []
    labels: list[int] = []
    punctuated: list[bool] = []
    for recording in recordings:
        for utterance in recording.utterances:
            words = utterance.words
            if len(examples) < _MOST_GAPS:
                examples += window_features(words)
                labels += [int(word.pause) for word in words[:-1]]
                punctuated += map(is_punctuated, words, words[1:])
    pauses = np.array(labels, int)
    if min(np.sum(pauses > 0), np.sum(pauses == 0)) < _FEWEST_PAUSES:
        return {}

    counts = Counter(name for example in examples for name in example)
    names = sorted(name for name, count in counts.items() if count >= _FEWEST_OCCURRENCES)
    table = _one_hot(examples, names)
    predicted = np.zeros(len(pauses), bool)
    # Unshuffled folds keep the words of a sentence together.
    for train, test in KFold(_FOLDS).split(pauses):
        weights = _fit(table[train], pauses[train])
        scores = table[test] @ weights[1:-1] + weights[-1]
        predicted[test] = np.logaddexp.reduce(scores[:, 1:], axis=1) > scores[:, 0]
    figures = np.array([_scores(pauses > 0, guess) for guess in (predicted, np.array(punctuated))])
    arrays = {"phrasing_scores": figures}
    if figures[0, 2] > figures[1, 2] + _MARGIN:
        arrays |= {"phrasing_features": pack_lines(names), "phrasing_weights": _fit(table, pauses)}
    return arrays


def _one_hot(examples: Sequence[Sequence[str]], names: Sequence[str]) -> scipy.sparse.csr_matrix:
    columns = {name: column for column, name in enumerate(names)}
    rows = [[columns[name] for name in example if name in columns] for example in examples]
    flat = [column for row in rows for column in row]
    limits = np.cumsum([0, *map(len, rows)])
    return scipy.sparse.csr_matrix((np.ones(len(flat)), flat, limits), (len(rows), len(names)))


def _fit(table: scipy.sparse.csr_matrix, pauses: Integers) -> Floats:
    weights = np.zeros((table.shape[1] + 2, len(Pause)), np.float32)
    weights[-1] = -1e4  # a kind of pause that never occurs is never predicted
    kinds = np.unique(pauses)
    weights[-1, kinds[0]] = 0
    if len(kinds) > 1:
        # Half weights double the penalty, whose parameter differs between scikit-learn's versions.
        model = LogisticRegression(max_iter=500, tol=1e-3)
        model.fit(table, pauses, sample_weight=np.full(len(pauses), 0.5))
        # With two kinds, scikit-learn scores only the second.
        weights[1:, kinds[-len(model.coef_) :]] = np.vstack([model.coef_.T, model.intercept_])
    return weights


def _scores(truth: Booleans, guess: Booleans) -> list[float]:
    """Precision, recall, F and accuracy."""
    *scores, _ = precision_recall_fscore_support(truth, guess, average="binary", zero_division=0)
    return [*scores, accuracy_score(truth, guess)]
