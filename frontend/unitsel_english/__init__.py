"""The front end for General American English. It needs the extra named `english`."""

from unitsel_english.front_end import EnglishFrontEnd

__all__ = ["EnglishFrontEnd"]
