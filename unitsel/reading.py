"""What will be said for a text, with no voice and no sound."""

import re
from collections.abc import Iterator
from functools import cache

from unitsel.formats.transcription import phonemic_form, spoken_form
from unitsel.language import (
    DEFAULT_LANGUAGE,
    LETTER_READING,
    FrontEnd,
    Hint,
    LetterReadings,
    load_front_end,
    required_part,
)
from unitsel.lexicon import Lexicon, lexicon_text, with_lexicon
from unitsel.utterance import Utterance

_plain_front_end = cache(load_front_end)


def normalize(
    text: str,
    *,
    language: str = DEFAULT_LANGUAGE,
    lexicon: Lexicon | None = None,
    literal: bool = False,
) -> str:
    """The spoken words, with a line for each line of the text."""
    lines = analyse_lines(text, _front_end(language, lexicon), literal)
    return "\n".join(spoken_form(utterances) for _, utterances in lines)


def phonemize(
    text: str,
    *,
    language: str = DEFAULT_LANGUAGE,
    lexicon: Lexicon | None = None,
    literal: bool = False,
) -> str:
    """The phones, with a line for each line of the text."""
    front_end = _front_end(language, lexicon)
    lines = analyse_lines(text, front_end, literal)
    return "\n".join(phonemic_form(utterances, front_end.phone_set) for _, utterances in lines)


def analyse_lines(
    text: str, front_end: FrontEnd, is_literal: bool
) -> Iterator[tuple[str, list[Utterance]]]:
    if is_literal:
        required_part(front_end, LetterReadings, "a literal reading")
    lines = re.split(r"\r\n|\n|\r", text)
    for line in lines[:-1] if lines[-1] == "" else lines:
        hints = [Hint((0, len(line)), LETTER_READING, "literal")] if is_literal else []
        yield line, list(front_end.analyse(line, hints))


def _front_end(language: str, lexicon: Lexicon | None) -> FrontEnd:
    if lexicon is None:
        return _plain_front_end(language)
    return with_lexicon(language, lexicon, lexicon_text(lexicon))
