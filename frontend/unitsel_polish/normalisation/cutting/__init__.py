"""Settles what the tokens of a sentence are, before any of them is read."""
