"""A formant synthesizer. All that it knows of a language is in the tables of its voice."""
