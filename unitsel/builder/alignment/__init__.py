"""Finds each phone of a transcript in its recording."""
