"""From the letters of a word to its phones, syllables and stress, alone and among other words."""

from unitsel_polish.pronunciation.connected import connect
from unitsel_polish.pronunciation.letters import Step
from unitsel_polish.pronunciation.notation import parse_phones
from unitsel_polish.pronunciation.pronouncer import Pronouncer, literal_steps, read_literally

__all__ = ["Pronouncer", "Step", "connect", "literal_steps", "parse_phones", "read_literally"]
