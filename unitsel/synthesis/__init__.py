"""Turns chosen units into sound with timings."""
