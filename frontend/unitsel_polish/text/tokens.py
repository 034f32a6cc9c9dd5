"""Finds the written tokens of a text and the punctuation between them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from unitsel.language import LETTER_READING, Hint, Skipped
from unitsel_polish.resources import read_rows
from unitsel_polish.text.notation import MODULUS
from unitsel_polish.word_lists import word_list

BLANK = "□"  # the text of the token that stands for the missing term of a sum
GAP = "␣"  # and for another gap in a worksheet
HOLE = "_"  # in a token's text, where letters are left out of a word
RAISED, LOWERED = "˄", "˅"  # before the plain text of a superscript and of a subscript
LINE_BREAKS = "\n\r\v\x85\u2028"
_PAGE_BREAKS = "\f\u2029"

_LETTER = "A-Za-zÀ-ÖØ-öø-ɏḀ-ỿﬀ-ﬆ"
_INVISIBLE = "\u00ad\u200b-\u200f\u2060\ufeff"
_GROUP_SPACE = "[ \u00a0\u2009\u202f]"
_WRAP = r"[ \t]*(?:\r\n?|\n)[ \t]*"
_SYMBOLS = re.escape("".join(row[0] for row in read_rows("normalisation/symbols.tsv")))
_SYMBOLS = re.sub(r"[<>!]|\\~", "", _SYMBOLS)  # these are signs only in some places
_GREEK = "Ͱ-Ͽἀ-῿"
_MATHS_LETTER = "ℎ\U0001d400-\U0001d7cb"
_OR = ("i", "lub", "czy", "albo", "oraz")
# A colour in text piped from a terminal program, and a footnote's mark.
_SILENT = r"\x1b\[[0-9;]{0,40}m|(?<![\s(])\[[0-9]{1,3}\]"
_GAP = r"(?:_{2,200}|\.{4,200}|…{2,100}|[□☐◻⬜])"
_BLANK = r"(?:[?□☐◻⬜…]|_{1,20}|\.{3,20})"
_PIECE = f"[{_LETTER}]{{1,30}}"
_HOLE = "(?:_{1,20}|[□☐◻⬜]{1,3})"
_INNER_HOLE = rf"(?:{_HOLE}|(?:…{{1,6}}|\.{{3,20}})(?=[a-ząćęłńóśźż]))"
_FRACTIONS = "¼-¾⅐-⅞"
_BEFORE_MINUS = rf"""\s(=:<>„"“«*_\[{{⟨~;±≠≤≥≈+×÷·⋅/√^{MODULUS}"""
_OPERAND = (
    rf"(?:[-−(]{{0,3}}(?:[0-9{_MATHS_LETTER}α-ω√∞$€£{MODULUS}{_FRACTIONS}]"
    rf"|[b-hj-np-tvxy](?![^\W²³⁰-⁹]|')|[aiouwz](?![^\W²³⁰-⁹]|'|[ ]\w\w))|{_BLANK}[ ]=)"
)
_TERM_END = re.compile(
    rf"(?:[0-9)%°²³⁰-⁹!{_MATHS_LETTER}α-ω{_FRACTIONS}□☐◻⬜_\u2060]|[ ^][?…]|\.\.\.|^[?…]"
    r"|(?<![^\W\d])[a-z]"
    r"|[0-9][ ]?(?:[kcdm]?[mgl][²³]?|zł|gr|dag|min|°C))[ ]{0,9}$"
)
_ENDING = "(?:{})".format("|".join(word_list("normalisation/words.tsv", "second_ending")))
_DAYS = "|".join(row[0].replace(" ", "|") for row in read_rows("normalisation/weekdays.tsv"))
_DOMAINS = "|".join(sorted(word_list("normalisation/words.tsv", "domain")))
_DOTTED = "|".join(
    r"\.[ ]?".join(row[0].split("."))
    for row in read_rows("normalisation/abbreviations.tsv")
    if "." in row[0][:-1]
)
_PATH = r"(?:[\w./?=&%+~:@\#-]*\w)"
# Every repeat before the sure sign of an address is bounded, which keeps the search linear.
_ADDRESS = (
    rf"(?:https?://|www\.){_PATH}"
    r"|[A-Za-z0-9][\w.+-]{0,63}@[\w-]{1,63}(?:\.[a-z0-9-]{1,63}){1,5}"
    rf"|(?:[A-Za-z0-9][A-Za-z0-9-]{{0,62}}\.){{1,4}}(?:{_DOMAINS})\b(?:/{_PATH})?"
)
ADDRESS = re.compile(_ADDRESS)

_TOKEN = re.compile(
    rf"""
    (?=\S) (?:
    (?P<plain> [A-Za-zĄąĆćĘęŁłŃńÓóŚśŹźŻż]+ (?=[ ,!?]) )                 # most words
    | (?P<silent> {_SILENT} )
    | (?P<variable> [{_MATHS_LETTER}]+ )
    | (?P<raised> [⁺⁻]? [⁰¹²³⁴-⁹ⁿˣᵃᵇᵏᵐ]+ [⁺⁻]? | [⁺⁻] )
    | (?P<lowered> [₀-₉ₐₓₙₖₘᵢ]+ )
    | (?P<minus> (?=[-–]) (?: {"|".join(f"(?<=[+][ ]{word}[ ])" for word in _OR)} | (?<=Rh)
        | (?=.[ ](?:{"|".join(_OR)})[ ][+]) | (?<=[Zz]nak[ ]) (?=.[ ](?:oznacza|przed)[ ])
        | (?<=„) (?=.”) ) . (?!\w) )
    | (?P<holed> (?<![\w.…□]) (?: {_HOLE} {_PIECE} (?: {_HOLE} {_PIECE} )*   # _ółw, kr_l, chle_
        | {_PIECE} (?: {_INNER_HOLE} {_PIECE} )+ {_HOLE}? | {_PIECE} {_HOLE} ) (?![\w@□]|[-.]\w) )
    | (?P<blank> (?<![^\s+=×÷·(]) {_BLANK}                              # 5 + ? = 9
        (?= [ ]? [=+×÷·] [ ]? [0-9] | [ ] [-–−:/*] [ ] [0-9]+ [ ] = )
      | (?<=[0-9][ ][+×÷·][ ]) {_BLANK} (?!\w) )
    | (?P<gap> (?<=\S[ ]) {_GAP} (?![\w…□]) | (?<![\w.…□]) {_GAP} (?=[ ][^\W_]) )
    | {_ADDRESS}
    | (?P<dotted> (?<![A-Z]\.) (?i: {_DOTTED} ) (?=\.) | m\.in\b )                   # m.in., p.n.e.
    | (?: [0-9]{{1,3}} [ ]? )? [{_FRACTIONS}]
    | [0-9]{{1,3}} [ ] [1-9] / [0-9]{{1,2}} (?![0-9/])                  # 2 1/2
    | [0-9]{{1,2}} \. [IVX]{{1,4}} (?: \. [0-9]{{4}} | \b )             # 7.VIII.2026
    | (?<![0-9.]) [0-3][0-9] \. [ ] (?: 0[1-9] | (?<=0.\.[ ]) 1[0-2] )        # 01. 04.
      (?: \. [ ]? [0-9]{{4}} )? (?=\.|[ ]?r\b)
    | 1 : [0-9]{{1,3}} (?: {_GROUP_SPACE} [0-9]{{3}} )* {_GROUP_SPACE} 000 \b  # a map's scale
    | [IVX]{{1,5}} (?: [–/] [IVX]{{1,5}} ){{1,2}} \b
    | (?<=[IVX][ ]) [-–] (?= [ ] [IVX]{{1,5}} [ ] w )
    | [Ⅰ-Ⅿ]+
    | [{_LETTER}]{{3,30}} (?: \( -? {_ENDING} (?: / {_ENDING} )? \) | / -? {_ENDING} \b ) # plik(ów)
    | [°º] [ ]? [CF] (?![^\W_]) | [°′] [NSEW] \b
    | (?<=°) [0-9]{{1,2}} (?=['′’]) | (?<=°[0-9]{{2}}) ['′’] [NSEW]?      # 53°30'N
    | ℃ | [µμ] [mg] \b
    | (?<=[ („"]) [<>] (?= [,.?)”"] | [ ](?:lub|albo|czy|i|oraz)[ ] ) | (?<=znak[ ]) [<>]
    | (?! (?<=[a-z]{{2}}) > ) [<>] (?! \w [>/] | \w\w* > ) (?= [ ]{{0,9}} {_OPERAND} )
    | (?<=[0-9)n]) ! (?= [ ] [=+·×*/:] ) | ~ (?= [ ]? -? [0-9] )
    | (?<=\b[1-6]) [-–] (?= [ ,.;)] | $ )                               # perhaps a grade
    | (?<=[a-zł]\.) (?: / | [-–] (?=[ ]?(?:{_DAYS})\b) ) (?=[ a-zś])     # obr./min, pon.–pt.
    | (?P<operator> (?! (?<![^{_BEFORE_MINUS}]) [-–] [0-9] ) [-–:/*·] (?= [ ]{{0,3}} {_OPERAND} ) )
    | (?: (?<![^{_BEFORE_MINUS}]) [-−–] (?=[0-9]) )?  # a minus sign
    (?: [1-9][0-9]{{0,2}} (?: {_GROUP_SPACE} [0-9]{{3}} (?![0-9]) )+    # 12 000
      | [0-9{_LETTER}] )
    (?: [0-9{_LETTER}\u0300-\u036f]+ | (?<=[A-Za-z]) [₀-₉]+
      | (?: [{_INVISIBLE}]+
          | [-‐‑'’ʼ]                                                    # e-mail, Harry'ego
          | (?<=[0-9a-złńćąęWB]) / (?=[a-zę])                              # km/h
          | (?<=[0-9]) [.,:/–] (?=[0-9])                                # 3,5 and 12:30
          | (?<![0-9]) [-‐\u00ad] {_WRAP} -?                            # split at a line's end
        ) [0-9{_LETTER}]
    )* (?: (?<=m) (?<![^\W\d]{{2}}m) [²³] )?
    | (?! [{_GREEK}]{{2}} | (?<=[{_GREEK}]) [{_GREEK}] ) [{_SYMBOLS}] )
    """,
    re.VERBOSE,
)
_LONGEST_VARIABLE = 3
_WORDS = "normalisation/words.tsv"
_SOUND = "|".join([f"[{_LETTER}]", *sorted(word_list(_WORDS, "digraph"))])
_SOUNDS = re.compile(f"(?:(?:{_SOUND}|(?:[cnsz]|dz)i(?=-[aąeęoóu](?:-|$)))-)*(?:{_SOUND})")
_LETTERS_ONLY = re.compile(f"[{_LETTER}][-'./{_LETTER}]*")
_EMPHASIS_END = re.compile(r"[^_\n]{0,200}(?<=[^\s_])_+(?!\w)")
_EMPHASIS_START = re.compile(r"(?<!\w)_+[^\s_][^_\n]*$")
_SPLIT_WORD = re.compile(rf"[-‐\u00ad]{_WRAP}(.)")
_HIDDEN = re.compile(f"[{_INVISIBLE}]")
_PLAIN_FORMS = str.maketrans("‐‑−’ʼº", "---''°")
_VULGAR = re.compile(f" ?([{_FRACTIONS}])")
_PLAIN_GAP = re.compile(r"[.,;:!?]?[ \n]?")
_LONG_ELLIPSIS = re.compile(r"\.(?: ?\.)+")


Found = tuple[str, tuple[int, int], Hint | None]


class Token(NamedTuple):
    """A written word, number, compound ("7-letni", "12:30") or symbol."""

    text: str  # composed, without soft hyphens and line breaks
    span: tuple[int, int]
    prepunctuation: str = ""
    punctuation: str = ""
    is_dotted: bool = False  # followed by the dot of an abbreviation, initial or ordinal
    hint: Hint | None = None
    opens_line: bool = False


def find_tokens(text: str, hints: Sequence[Hint] = ()) -> Iterator[Found]:
    """Yield the cleaned text, the span and the hint of each token.

    A hinted span is one token. Under a letter reading, each token has that hint.
    """
    position = 0
    for hint in [*hints, None]:
        start, end = hint.span if hint else (len(text), len(text))
        if not position <= start <= end <= len(text):
            raise ValueError(f"the hint at {start}:{end} is out of order or outside the text")
        yield from _find(text, position, start)
        if hint and hint.kind == LETTER_READING:
            for written, span, _ in _find(text, start, end):
                yield written, span, hint if _is_affected(hint, text, written, span) else None
        elif hint:
            yield _clean(" ".join(text[start:end].split())), hint.span, hint
        position = end


def _find(text: str, start: int, end: int) -> Iterator[Found]:
    for match in _TOKEN.finditer(text, start, end):
        kind = match.lastgroup
        if kind == "plain":
            yield match[0], match.span(), None
        elif kind == "operator":
            if _may_be_operator(text, *match.span()):
                yield match[0], match.span(), None
        elif kind in ("blank", "gap"):
            yield BLANK if kind == "blank" else GAP, match.span(), None
        elif kind == "variable":
            is_word = len(match[0]) > _LONGEST_VARIABLE and not match[0].isupper()
            yield _clean(match[0]) if is_word else match[0], match.span(), None
        elif kind in ("raised", "lowered"):
            plain = unicodedata.normalize("NFKC", match[0])
            yield (RAISED if kind == "raised" else LOWERED) + plain, match.span(), None
        elif kind == "minus":
            yield "−", match.span(), None
        elif kind == "holed" and _has_hole(text, match):
            yield _clean(re.sub(_INNER_HOLE, HOLE, match[0])), match.span(), None
        elif kind == "holed":
            for piece in re.compile(_PIECE).finditer(text, *match.span()):
                yield _clean(piece[0]), piece.span(), None
        elif kind != "silent":
            written = match[0].replace(" ", "") if kind == "dotted" else match[0]
            yield _clean(written), match.span(), None


def _may_be_operator(text: str, start: int, end: int) -> bool:
    """Whether it follows a term, or is a minus that touches the next one."""
    is_spaced = [text[at : at + 1] in ("", " ") for at in (start - 1, end)]
    if text[start] in "-–" and not is_spaced[1] and not text[start - 1 : start].isalnum():
        return True
    is_even = is_spaced[0] == is_spaced[1] or text[start] in "-–·"
    return is_even and bool(_TERM_END.search(text[max(0, start - 16) : start]))


def is_variable(text: str) -> bool:
    """Whether a token is in the italic letters of an equation."""
    return text[:1] == "ℎ" or "\U0001d400" <= text[:1] <= "\U0001d7cb"


def _has_hole(text: str, match: re.Match[str]) -> bool:
    """Not so if underscores mark _emphasised words_, or dots stand between whole words."""
    start, end = match.span()
    if match[0].startswith("_") and _EMPHASIS_END.match(text, end):
        return False
    if match[0].endswith("_") and _EMPHASIS_START.search(text, max(0, start - 200), start):
        return False
    return not re.search(rf"[{_LETTER}]{{3}}[.…]+[{_LETTER}]{{4}}", match[0])


def _is_affected(reading: Hint, text: str, written: str, span: tuple[int, int]) -> bool:
    """Whether a letter reading changes how a token is read. Numbers are read as anywhere."""
    if "literal" in reading.value:
        return bool(_LETTERS_ONLY.fullmatch(written))
    is_counted = text[max(0, span[0] - 2) : span[0]].strip()[-1:].isdigit() and written.islower()
    is_counted = is_counted and written not in word_list(_WORDS, "one_letter_word")
    labels_number = re.match(r"\. ?[0-9]", text[span[1] : span[1] + 3])
    return bool(_SOUNDS.fullmatch(written.lower())) and not is_counted and not labels_number


def _clean(written: str) -> str:
    if not written or (written.isascii() and written.isalnum()):
        return written
    if (not written.isalpha() or "º" in written) and not "Ⅰ" <= written[0] <= "Ⅿ":
        if written[:1] in ("'", "′", "’") and len(written) < 3:
            return "′" + written[1:]
        written = re.sub(r"(?<=[0-9]\.) ", "", written)
        if len(written) == 1 and not _VULGAR.match(written) and written != "℃":
            return written
        written = _HIDDEN.sub("", _SPLIT_WORD.sub(_rejoin, written)).translate(_PLAIN_FORMS)
        written = _VULGAR.sub(r" \1", re.sub("^–", "-", written)).strip().replace("° ", "°")
    return unicodedata.normalize("NFKC", written).replace("⁄", "/")


def _rejoin(split: re.Match[str]) -> str:
    is_compound = split[0][0] != "\u00ad" and (split[1].isupper() or split[1].isdigit())
    return "-" + split[1] if is_compound else split[1]


def clean_gap(gap: str, skipped: Skipped) -> str:
    """Reduce what stands between two tokens to punctuation, spaces and line feeds."""
    if _PLAIN_GAP.fullmatch(gap):
        return gap
    pieces = []
    for kind, characters in groupby(re.sub(_SILENT, "", gap).replace("\r\n", "\n"), _kind):
        run = "".join(characters)
        if kind == "punctuation":
            pieces.append(run)
        elif kind == "unspeakable":
            skipped.add(run)
            pieces.append(", " if run == "|" else " ")  # the cells of a table stay apart
        elif kind != "silent":
            pieces.append(kind * len(run) if kind == "\n" else kind)
    return _LONG_ELLIPSIS.sub("…", "".join(pieces))


def _kind(character: str) -> str:
    if character in LINE_BREAKS:
        return "\n"
    if character in _PAGE_BREAKS:
        return "\n\n"
    if character.isspace():
        return " "
    category = unicodedata.category(character)
    if category[0] == "P":
        return "punctuation"
    if category in ("Cf", "Cc") or "\ufe00" <= character <= "\ufe0f":
        return "silent"
    return "unspeakable"
