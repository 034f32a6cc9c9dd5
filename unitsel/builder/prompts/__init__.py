"""Chooses what to record."""
