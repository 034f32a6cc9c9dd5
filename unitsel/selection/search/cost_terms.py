"""Takes apart the costs that the kernels only sum, for an explanation."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unitsel.dsp.frames import CEPSTRA, ENERGY, PITCH, VOICELESS
from unitsel.runtime.arrays import Booleans, Integers
from unitsel.selection.costs.acoustics import AcousticTargets
from unitsel.selection.costs.join_costs import JOIN_COSTS, Edge
from unitsel.selection.costs.weights import Weights
from unitsel.selection.search.lattice import ProsodyTargets
from unitsel.selection.targets.target import Target
from unitsel.voice.index import ODDITIES, Index

Terms = dict[str, float]


class Costs(NamedTuple):
    """All that decides the cost of a candidate for one target."""

    corpus: Index
    is_borrowed: Booleans
    columns: Sequence[str]
    edges: Integers
    weights: Weights
    target: Target
    prosody: ProsodyTargets
    acoustics: AcousticTargets

    def target_terms(
        self, position: int, length: int, unit: int, level: int
    ) -> tuple[Terms, Terms]:
        """The terms of a target cost, and the share of each feature that differs."""
        wanted, found = position + np.arange(length), unit + np.arange(length)
        weights, factor = self.weights, self.weights.levels[level]
        differs = self.corpus.features[found // 2] != self.target.features[wanted // 2]
        features = (differs * weights.target[wanted % 2]).sum(axis=0) * weights.target_step * factor
        oddness = self.corpus.oddness[found // 2].sum(axis=0) * weights.oddness
        terms = {f"odd_{name}": cost for name, cost in zip(ODDITIES, oddness, strict=True)}
        if self.is_borrowed[unit // 2]:
            terms["borrowed"] = weights.borrowed * length
        if len(self.acoustics.wanted):
            miss = self.acoustics.measured[found].astype(int) - self.acoustics.wanted[wanted]
            terms["acoustic"] = (
                self.acoustics.step * np.sqrt(miss**2 @ self.acoustics.weights).sum()
            )
        if len(self.prosody.wanted):
            miss = self.prosody.wanted[wanted // 2] - self.prosody.measured[found // 2]
            terms["prosody"] = np.nansum(abs(miss))
        terms = {name: float(cost * factor) for name, cost in terms.items()}
        dearest = np.argsort(-features, kind="stable")[: np.count_nonzero(features)]
        differing = {self.columns[column]: float(features[column]) for column in dearest}
        return {"features": float(features.sum()), **terms}, differing

    def join_terms(self, following: int | None, unit: int) -> Terms:
        """`following` comes after the unit before, in the corpus. Neighbours join for free."""
        if following in (None, unit):
            return {}
        join, left, right = self.weights.join, self._edge(following), self._edge(unit)
        terms = {
            cost.name: float(weight * cost.distance(left, right))
            for cost, weight in zip(JOIN_COSTS, join.terms, strict=True)
        }
        return terms | {
            "adjacency": join.adjacency,
            "phone_edge": join.phone_edge * (unit % 2 == 0),
        }

    def _edge(self, unit: int | None) -> Edge:
        frame = self.edges[unit].astype(np.float32)
        cepstra, is_voiced = frame[:CEPSTRA], np.float32(frame[PITCH] != VOICELESS)
        return Edge(tuple(cepstra), (cepstra**2).sum(), frame[ENERGY], frame[PITCH], is_voiced)
