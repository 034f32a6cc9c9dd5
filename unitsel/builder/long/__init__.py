"""Cuts long recordings, such as chapters, into sentences."""
