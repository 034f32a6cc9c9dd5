"""Selects units of a recorded corpus, and joins them."""
