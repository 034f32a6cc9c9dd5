"""How voices are built."""
