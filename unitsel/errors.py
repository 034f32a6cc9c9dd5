"""Errors and warnings. A message is one line that names the cause."""


class UnitselError(Exception):
    """The root of every error that bad input or a bad environment causes."""


class TextError(UnitselError):
    """The text, its markup or a lexicon cannot be read."""


class NothingToSay(TextError):
    """The text is empty, or has no word."""


class VoiceError(UnitselError):
    """A voice is missing, damaged or too new."""


class CorpusError(UnitselError):
    """Recordings or their transcripts cannot be used."""


class UnitselWarning(UserWarning):
    """Part of the input was skipped and the rest was used."""
