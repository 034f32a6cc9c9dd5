"""Cuts text into sentences of tokens, keeping offsets into the text as given."""

from unitsel.language import Skipped
from unitsel_polish.text.segmentation import sentences
from unitsel_polish.text.tokens import Token

__all__ = ["Skipped", "Token", "sentences"]
