"""The Polish front end."""

from unitsel_polish.front_end import PolishFrontEnd

__all__ = ["PolishFrontEnd"]
