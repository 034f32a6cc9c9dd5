"""Recognises a foreign word, and respells it as a Polish newsreader says it."""

from unitsel_polish.pronunciation.foreign.respelling import respell_foreign

__all__ = ["respell_foreign"]
