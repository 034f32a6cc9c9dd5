"""Phrases, pauses and symbolic intonation."""

from unitsel_polish.prosody.intonation import intone
from unitsel_polish.prosody.phrasing import place_pauses

__all__ = ["intone", "place_pauses"]
