"""Finds candidates, and the cheapest path through them."""
