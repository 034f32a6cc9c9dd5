"""How much one server does for its clients."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """The characters of one text, the seconds of its audio, and the requests spoken at once.

    `queue` more may wait for their turns.
    """

    characters: int = 10_000
    seconds: int = 1200
    requests: int = 4
    queue: int = 124
    cache_megabytes: int = 64

    @property
    def body_bytes(self) -> int:
        # JSON may spell one character as two \uXXXX escapes.
        return 12 * self.characters + 16_384
