"""Groups tokens into sentences and shares out the punctuation between them."""

import re
from collections.abc import Iterator, Sequence

from unitsel.language import Hint
from unitsel.utterance import PartOfSpeech
from unitsel_polish.morphology import analyse, closed_class
from unitsel_polish.morphology.forms import NOM
from unitsel_polish.text.layout import is_deliberate_break
from unitsel_polish.text.skipped import Skipped
from unitsel_polish.text.tokens import Token, clean_gap, find_tokens
from unitsel_polish.word_lists import word_list

# Text with no full stops must still come out in pieces: at punctuation, failing that anywhere.
LONG_SENTENCE = 150
LONGEST_SENTENCE = 300
LONGEST_OPENING = 12

_DASHES = "-‐‑‒–—―"
_BLANK_LINE = re.compile(r"\n *\n")
_TERMINAL = re.compile("[.!?…]")
_CLOSER = re.compile("[.!?,;:]")
_REPORTED = re.compile(f'[…,;{_DASHES}"”»«’)\\]]')
_OPENER = re.compile(r"""[„‚(\[{¿¡]|(?<=\s)["“'‘«»*_…](?![\s.,;:!?])""")
_NEXT_SENTENCE = re.compile(f"(?<=\\s)[{_DASHES}]|\n")


def sentences(text: str, skipped: Skipped, hints: Sequence[Hint] = ()) -> Iterator[list[Token]]:
    """Yield each sentence's tokens, reading one token ahead."""
    found = find_tokens(text, hints)
    current = next(found, None)
    before = _marks(clean_gap(text[: current[1][0]] if current else text, skipped))
    sentence: list[Token] = []
    while current:
        written, span, hint = current
        current = next(found, None)
        following, (next_start, _), _ = current or ("", (len(text), len(text)), None)
        following = following or " " * bool(current)  # a hint may cover no text
        gap = text[span[1] : next_start]
        if gap == " " and following and len(sentence) < LONG_SENTENCE:
            sentence.append(Token(written, span, before, "", False, hint))
            before = ""
            continue

        gap = clean_gap(gap, skipped)
        is_dotted = gap[:1] == "." and not hint and _owns_dot(written, following, gap, sentence)
        ends = not following or bool(_BLANK_LINE.search(gap))
        if (
            gap[:1] == "."
            and not sentence
            and not is_dotted
            and _opens_line(text, written, span[0])
        ):
            if following and "\n" not in gap:  # the number of a list item
                sentence.append(Token(written, span, before, ".", hint=hint))
                before = _marks(gap[1:])
                continue
            is_dotted, ends = True, True
        if is_dotted and not ends:
            ends = following[0].isupper() and written.lower() in _abbreviations("closing")
            # A title or a dash goes on with the sentence: "w filmie z 2011 r. „Połów…”".
            ends = ends and not (written == "r" and gap in (". „", ". – ", ". — "))
            ends = ends and not (len(written) == 1 and written.isupper())  # an initial
            ends = ends and not _is_roman(following) and (written, following) != ("st", "C")
            ends = ends and ("\n" in gap or not _is_opening_date(sentence, written, following))
            ends = ends or (written.isdigit() and "\n" in gap and following[0].isupper())
            gap = gap if ends else gap[1:]
        ends = (
            ends
            or _ends_by_punctuation(gap, following)
            or (not is_dotted and _ends_by_layout(text, written, gap, span[1], next_start))
            or len(sentence) >= (LONG_SENTENCE if gap.strip() else LONGEST_SENTENCE)
        )
        cut = _cut(gap, ends) if following else len(gap)
        sentence.append(Token(written, span, before, _marks(gap[:cut]), is_dotted, hint))
        before = _marks(gap[cut:])
        if ends:
            yield sentence
            sentence = []


def _abbreviations(kind: str) -> frozenset[str]:
    return word_list("text/abbreviations.tsv", kind)


def _is_roman(written: str) -> bool:
    return len(written) > 1 and not written.strip("IVX")


def _opens_line(text: str, written: str, start: int) -> bool:
    """Whether a token is a small number with nothing before it on its line."""
    is_number = written.isdigit() and len(written) <= 3
    return is_number and text[max(0, start - 8) : start].rstrip(" \t")[-1:] in ("", "\n", "\r")


def _is_opening_date(earlier: list[Token], written: str, following: str) -> bool:
    """Whether a sentence has reached "…w maju 1492 r." without a verb, so a capital is a name."""
    return written in _abbreviations("of_date") and (
        _lacks_verb(earlier, following) or _awaits_noun(earlier, following)
    )


def _awaits_noun(earlier: list[Token], following: str) -> bool:
    """Whether a date parts an adjective from its noun: "na zajętym w 2014 r. Krymie"."""
    words = [token.text.lower() for token in earlier[-LONGEST_OPENING:]]
    prepositions = word_list("tagging/closed_classes.tsv", "ADP")
    place = next((at for at in range(len(words) - 1, 1, -1) if words[at] in prepositions), None)
    if place is None or len(words) - place > 4 or closed_class(following.lower()):
        return False
    before, adjective = analyse(words[place - 2]), analyse(words[place - 1])
    if not adjective.adjective or (
        adjective.noun
        and not adjective.is_guessed
        and not words[place - 1].endswith(("ym", "ej", "ego", "ą"))
    ):
        return False
    if words[place - 2] in prepositions:
        return True
    cases = {form.case for form in adjective.adjective & analyse(following).noun}
    return bool(cases) and NOM not in cases and not before.noun & adjective.adjective


def _lacks_verb(earlier: list[Token], following: str) -> bool:
    if not 0 < len(earlier) <= LONGEST_OPENING:
        return False
    verbs = (PartOfSpeech.VERB, PartOfSpeech.AUX)
    return not closed_class(following.lower()) and not any(
        each in verbs for token in earlier for each in analyse(token.text.lower()).classes[:1]
    )


def _owns_dot(written: str, following: str, gap: str, earlier: list[Token]) -> bool:
    """Whether the dot after `written` belongs to it rather than to the sentence."""
    previous = earlier[-1].text.lower() if earlier else ""
    if len(written) == 1 and written.isupper():
        if (written in "IVXW" and previous[:1].isdigit()) or (written == "C" and previous == "st"):
            return following[:1].islower()
        if written in "IVX" and previous in word_list("normalisation/words.tsv", "monarch"):
            return following[:1].islower()
        return previous not in word_list("normalisation/words.tsv", "before_letter")
    lower = written.lower()
    if written.isupper() and written not in ("NR", "TEL") and not previous.isdigit():
        is_shouted = following.isupper() and (not earlier or earlier[-1].text.isupper())
        if not is_shouted and not _is_roman(written):
            return False
    if lower in _abbreviations("before_number") and (
        following[:1].isdigit() or _is_roman(following)
    ):
        return True
    if (previous, lower) == ("r", "ż"):
        return not following[:1].isupper()
    if lower in ("ok", "por") and (following[:1].islower() or not earlier):
        return bool(following) and (written.islower() or not following[0].isupper())
    if lower in _abbreviations("before_name") and _may_precede_name(lower, earlier):
        return bool(following) or not earlier
    if previous.isdigit() and lower in _abbreviations("unit"):
        return not following[:1].isupper()
    if lower in _abbreviations("leading") and not following and earlier:
        return lower not in _abbreviations("also_words")
    if lower in _abbreviations("leading") or lower in _abbreviations("closing"):
        return True
    if written.isdigit() or not written.strip("IVX"):
        is_decade = previous in ("lata", "lat", "latach", "i") and (
            _is_roman(following)
            or (previous != "i" and gap == ". „")
            or (
                previous != "i"
                and gap == ". "
                and written[-1] == "0"
                and _lacks_verb(earlier, following)
            )
        )
        is_listed = gap[1:2] in (",", "–", "-") or following in _abbreviations("after_ordinal")
        return following[:1].islower() or is_decade or is_listed
    return gap == "." and following[:1].islower()


def _may_precede_name(abbreviation: str, earlier: list[Token]) -> bool:
    """Tells "Szkoła im. Reja" from "Daj to im. Reszta…"."""
    if not earlier or earlier[-1].punctuation:
        return True
    previous = earlier[-1].text
    if abbreviation == "im":
        is_named = previous[-1:].isdigit() or (len(earlier) > 1 and previous[:1].isupper())
        return is_named or previous.lower() in _abbreviations("institution")
    if abbreviation == "lit":
        return previous.isdigit()
    return previous.lower() in word_list("tagging/closed_classes.tsv", "ADP")


def _ends_by_punctuation(gap: str, following: str) -> bool:
    terminal = _TERMINAL.search(gap)
    if not terminal or ("…" in gap[_cut(gap, False) :] and terminal[0] == "…"):
        return False
    # "Idziesz? — zapytał" and "No… dobrze" go on.
    return not (following[0].islower() and _REPORTED.search(gap, terminal.start()))


def _ends_by_layout(text: str, written: str, gap: str, end: int, next_start: int) -> bool:
    line_end, line_break, line_start = gap.partition("\n")
    if not line_break or "," in line_end:
        return False
    if "•" in line_start:
        return True
    is_dashed = line_start.lstrip().startswith(tuple(_DASHES))
    if text[next_start : next_start + 1].islower() and not is_dashed:
        return False
    if ":" in line_end and is_dashed:
        return True
    return is_deliberate_break(text, written, end, next_start)


def _cut(gap: str, ends_sentence: bool) -> int:
    """Where the marks that follow one token give way to those that open the next."""
    opener = _OPENER.search(gap)
    cut = opener.start() if opener else len(gap)
    # A bracket that closes in the same gap opened nothing: "(…)", or a skipped quotation.
    terminals = [mark.end() for mark in _CLOSER.finditer(gap)]
    cut = max([cut, *terminals])
    if ends_sentence and (turn := _NEXT_SENTENCE.search(gap, terminals[0] if terminals else 0)):
        return min(cut, turn.start())
    return cut


def _marks(gap: str) -> str:
    return "".join(gap.split())
