"""Gets back the symbols of dates, amounts and addresses, which the server takes out of a text.

The server turns a symbol into spaces or into its name, for every module alike. A dictionary of ours
runs first, and puts rare kinds of space around such a symbol. To other modules those are spaces
where spaces stand anyway. To this one they say what stood there.
"""

import re
from itertools import product

_AFTER_NUMBER = r"(?:(?<=\d)|(?<=\d ))"
_BETWEEN_TERMS = r"(?:(?<=\d)|(?<=\d ))SYMBOL(?= ?\d)"
# Each symbol, and where it is kept. New ones go last, since installed dictionaries count places.
_KEPT = {
    **dict.fromkeys("%‰°½¼¾", _AFTER_NUMBER + "SYMBOL"),
    **dict.fromkeys("²³", r"(?<=[m\d])SYMBOL"),
    **dict.fromkeys("+=×÷", _BETWEEN_TERMS),
    **dict.fromkeys("@-_", r"(?<=\w)SYMBOL(?=\w)"),
    "§": r"SYMBOL(?= ?\d)",
    ".": r"(?<=\w)SYMBOL(?=[a-z])",
    "/": r"(?:(?<=\d|[:/])|(?<=km|zł|[ \d][mgl])|(?<=\.pl|com|org))SYMBOL(?=[\w/])",
}
_NAMED_ON_REQUEST = "-_"  # only at the levels most and all, where the listener wants the name
_SPACES, _END = "\u2004\u2005\u2006\u2008\u200a", "\u205f"
_CODES = dict(zip(_KEPT, map("".join, product(_SPACES, repeat=2)), strict=False))
_SYMBOLS = {code: symbol for symbol, code in _CODES.items()}
_MARKED = re.compile(f"([{_SPACES}]{{2}})([^{_SPACES}{_END}]{{0,200}}){_END}")
_TAG = re.compile("<[^<>]*>")


def dictionary() -> str:
    """In the format that Speech Dispatcher shares with NVDA."""
    names = {symbol: f"unitsel {number}" for number, symbol in enumerate(_KEPT)}
    places = [f"{names[s]}\t{where.replace('SYMBOL', re.escape(s))}" for s, where in _KEPT.items()]
    marks = [f"{names[s]}\t{code}{s}{_END}\tnone\tliteral" for s, code in _CODES.items()]
    return "\n".join(["complexSymbols:", *places, "symbols:", *marks, ""])


def restore_symbols(ssml: str) -> str:
    def restored(found: re.Match[str]) -> str:
        symbol, said = _SYMBOLS.get(found[1]), _TAG.sub("", found[2]).strip()
        if not symbol or (symbol in _NAMED_ON_REQUEST and said not in ("", symbol)):
            return f" {found[2]} "
        return symbol + "".join(_TAG.findall(found[2]))

    # At every level, the server puts a space before a decimal point, and names a minus sign.
    ssml = re.sub(r"(?<=[0-9]) \.(?=[0-9])", ".", _MARKED.sub(restored, ssml))
    return re.sub(r"(?<![^\s>(]) minus (?=[0-9])", "-", ssml)
