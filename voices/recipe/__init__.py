"""Makes the corpus of the starter voice. See docs/starter-voice.md."""
