"""The first step: from a text and options to passages. It knows no phones or units."""
