"""Recent answers, within a fixed size."""

from collections import OrderedDict
from collections.abc import Hashable
from dataclasses import dataclass, field

_OVERHEAD = 1000  # bytes that any entry counts for


@dataclass
class CachedAnswer:
    headers: dict[str, str]
    pieces: list[bytes] = field(default_factory=list)
    size: int = 0
    is_whole: bool = False


class AnswerCache:
    """An answer counts from its first piece, so those being made cannot outgrow it either."""

    def __init__(self, most_bytes: int) -> None:
        self._most, self.size = most_bytes, 0
        self._answers: OrderedDict[Hashable, CachedAnswer] = OrderedDict()

    def get(self, key: Hashable) -> CachedAnswer | None:
        if (answer := self._answers.get(key)) is None or not answer.is_whole:
            return None
        self._answers.move_to_end(key)
        return answer

    def begin(self, key: Hashable, headers: dict[str, str]) -> CachedAnswer:
        """Of the requests that ask the same at once, only the first is kept."""
        self._answers.setdefault(key, answer := CachedAnswer(headers))
        return answer

    def add(self, key: Hashable, answer: CachedAnswer, piece: bytes) -> None:
        if self._answers.get(key) is not answer:
            return
        answer.pieces.append(piece)
        answer.size += len(piece) + _OVERHEAD
        self.size += len(piece) + _OVERHEAD
        if answer.size > self._most / 4:
            self._remove(key)
        while self.size > self._most:
            self._remove(next(iter(self._answers)))

    def finish(self, key: Hashable, answer: CachedAnswer) -> None:
        if self._answers.get(key) is answer and not answer.is_whole:
            self._remove(key)

    def _remove(self, key: Hashable) -> None:
        answer = self._answers.pop(key)
        self.size -= answer.size
        answer.pieces = []
