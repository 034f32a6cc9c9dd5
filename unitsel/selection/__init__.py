"""Chooses the stretches of a corpus that say an utterance."""
