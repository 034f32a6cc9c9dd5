"""The tools for researchers and teachers."""
