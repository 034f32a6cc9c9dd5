"""Turns recordings and their text into a voice."""
