"""Finds and reports what a voice should not use."""
