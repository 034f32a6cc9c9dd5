"""Cleans, analyses, equalises and stores the sound of recordings."""
