"""The pipeline from a document to timed speech: cues, teaching modes, timeline and marks."""
