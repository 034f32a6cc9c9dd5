"""What a corpus consists of."""

from collections import Counter
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path

from unitsel.errors import CorpusError


@dataclass(frozen=True)
class Take:
    """One recording as it lies on disk."""

    name: str
    text: str
    audio: Path
    labels: Path | None = None
    speaker: str = ""
    text_file: Path | None = None  # the text with its layout, which a chapter needs
    timed_text: Path | None = None  # in place of `text`
    start: float = 0.0  # seconds into the long recording that it was cut from
    misread: tuple[int, ...] = ()  # where in `text` the words start that were not said as written


@dataclass
class Corpus:
    takes: list[Take] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)  # a name, and why it cannot be used
    messages: list[Take] = field(default_factory=list)  # to be kept whole, and give no units

    @property
    def speakers(self) -> list[str]:
        """Those that a table names, the commonest first."""
        counts = Counter(take.speaker for take in self.takes if take.speaker)
        return [name for name, _ in counts.most_common()]

    def of_speaker(self, name: str) -> "Corpus":
        if not (takes := [t for t in self.takes if t.speaker.casefold() == name.casefold()]):
            named = f"its speakers are {', '.join(self.speakers[:20])}"
            problem = named if self.speakers else "its table has no `speaker` column"
            raise CorpusError(f"the corpus has no speaker {name!r}: {problem}")
        return Corpus(takes, self.skipped, self.messages)


def is_correction(before: str, after: str) -> bool:
    """Whether two transcripts differ by no more than a few typos."""
    return SequenceMatcher(None, before.lower(), after.lower()).ratio() >= 0.8
