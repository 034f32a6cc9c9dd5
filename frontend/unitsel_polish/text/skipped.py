"""Collects what cannot be spoken, for one warning."""

MAX_NAMED = 8
MAX_COUNTED = 1000  # so that memory does not grow with the text
MAX_LENGTH = 24


class Skipped:
    def __init__(self) -> None:
        self._pieces: dict[str, None] = {}

    def __bool__(self) -> bool:
        return bool(self._pieces)

    def add(self, piece: str) -> None:
        if len(self._pieces) < MAX_NAMED + MAX_COUNTED:
            self._pieces[piece if len(piece) <= MAX_LENGTH else piece[:MAX_LENGTH] + "…"] = None

    def message(self) -> str:
        named = ", ".join(map(repr, list(self._pieces)[:MAX_NAMED]))
        rest = len(self._pieces) - MAX_NAMED
        if rest > 0:
            named += f" and {'at least ' * (rest == MAX_COUNTED)}{rest} more"
        return f"skipped what cannot be spoken: {named}"
