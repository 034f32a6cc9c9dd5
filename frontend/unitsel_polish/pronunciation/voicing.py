"""A cluster of obstruents takes the voicing of its last member."""

from unitsel_polish.pronunciation.tables import members

VOICED = dict(pair.split("/") for pair in members("voicing-pair"))
VOICELESS = {voiced: voiceless for voiceless, voiced in VOICED.items()}
VOICED["x"] = "x"  # its voiced variant is not a phone of the set
OBSTRUENTS = frozenset(VOICED) | frozenset(VOICELESS)


def assimilate(phones: list[str]) -> None:
    """Assimilate a word said alone, in place: its end is voiceless."""
    change: dict[str, str] | None = VOICELESS
    for index in range(len(phones) - 1, -1, -1):
        phone = phones[index]
        if phone not in OBSTRUENTS:
            change = None
        elif change is None:
            change = VOICED if phone in VOICELESS else VOICELESS
        else:
            phones[index] = change.get(phone, phone)


def voice_end(phones: tuple[str, ...]) -> tuple[str, ...]:
    """The phones with their final obstruents voiced."""
    start = len(phones)
    while start and phones[start - 1] in OBSTRUENTS:
        start -= 1
    return phones[:start] + tuple(VOICED.get(phone, phone) for phone in phones[start:])
