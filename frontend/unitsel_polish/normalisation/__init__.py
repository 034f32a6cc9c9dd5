"""Turns the written tokens of a sentence into the words that a reader says."""

from unitsel_polish.normalisation.pipeline import normalise, sentences
from unitsel_polish.normalisation.reading import SpokenWord

__all__ = ["SpokenWord", "normalise", "sentences"]
