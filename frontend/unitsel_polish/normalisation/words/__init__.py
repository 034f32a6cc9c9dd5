"""Abbreviations, acronyms, letters, names and addresses."""
