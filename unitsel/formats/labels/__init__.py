"""Time-aligned labels in other programs' files."""
