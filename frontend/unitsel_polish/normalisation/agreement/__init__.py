"""Scores the readings of a token, and chooses one."""
