"""Answers "is my voice any good?" with a speech recogniser. It needs the extra `hearing`."""
