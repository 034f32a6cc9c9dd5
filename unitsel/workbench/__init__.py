"""Shows why a text sounds as it does: its units, their costs, and their rivals."""
