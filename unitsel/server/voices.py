"""The voices that a server offers, known by name and loaded once."""

import logging
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from unitsel.api import Voice
from unitsel.errors import TextError, UnitselError, VoiceError
from unitsel.language import lexicon_entries
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice, named_voices
from unitsel.voice.manifest import Manifest, read_manifest
from unitsel.voice.messages import read_messages
from unitsel.web.hosting import Refusal

_log = logging.getLogger(__name__)


class Voices(Mapping[str, Voice]):
    def __init__(
        self, folders: Mapping[str, Path], default: str, lexicon: Path | None = None
    ) -> None:
        self.default = default
        self.manifests: dict[str, Manifest] = {
            default: read_manifest(folders[default], needs_recordings=False)
        }
        for name in sorted(folders.keys() - {default}):
            try:
                self.manifests[name] = read_manifest(folders[name], needs_recordings=False)
            except VoiceError as error:
                _log.warning("not offering the voice %s: %s", name, error)
        self._folders, self._lexicon = folders, lexicon
        self._loaded: dict[str, Voice] = {}
        self._locks = {name: threading.Lock() for name in self.manifests}

    @classmethod
    def installed_and(cls, chosen: Sequence[str] = (), lexicon: Path | None = None) -> "Voices":
        """The installed voices and the chosen names or folders, whose first is the default."""
        installed, own = named_voices(), dict[str, Path]()
        for voice in chosen or [DEFAULT_VOICE]:
            folder = locate_voice(voice).resolve()
            manifest = read_manifest(folder, needs_recordings=False)
            name = voice if voice in installed else manifest.name
            if own.setdefault(name, folder) != folder:
                raise VoiceError(f"two voices are named {name!r}: {own[name]} and {folder}")
        return cls(installed | own, next(iter(own)), lexicon)

    def warm_up(self) -> None:
        """Load the default voice with its dictionaries and kernels, for a quick first request."""
        self._load(self.default).synthesize("Start programu, 21.", rate=0.8)

    def resolve(self, name: str | None, param: str = "voice") -> str:
        if name is not None and name not in self.manifests:
            message = f"unknown voice {name[:80]!r}: choose {', '.join(self.manifests)}"
            raise Refusal(400, "unknown_voice", message, param)
        return self.default if name is None else name

    def messages(self, name: str) -> list[str]:
        with suppress(VoiceError):  # loading the voice names the damage
            return [message.text for message in read_messages(self._folders[name])]
        return []

    def with_lexicon(self, name: str, entries: Mapping[str, str] | None) -> Voice:
        voice = self[name]
        return _with_entries(voice, self._lexicon, tuple(entries.items())) if entries else voice

    def __iter__(self) -> Iterator[str]:
        return iter(self.manifests)

    def __len__(self) -> int:
        return len(self.manifests)

    def __contains__(self, name: object) -> bool:
        return name in self.manifests

    def __getitem__(self, name: str) -> Voice:
        """This may take seconds, so call it from a worker thread."""
        try:
            return self._load(name)
        except (UnitselError, OSError) as error:
            _log.error("cannot load the voice %s: %s", name, error)  # its paths stay in the log
            message = f"the voice {name!r} cannot be loaded: see the server's log"
            raise Refusal(500, "broken_voice", message, "voice") from error

    def _load(self, name: str) -> Voice:
        with self._locks[name]:
            if name not in self._loaded:
                self._loaded[name] = Voice.load(self._folders[name], lexicon=self._lexicon)
            return self._loaded[name]


@lru_cache(maxsize=8)
def _with_entries(
    voice: Voice, lexicon: Path | None, entries: tuple[tuple[str, str], ...]
) -> Voice:
    """The entries win over the server's own."""
    own = {word: reading for word, reading, _ in lexicon_entries(lexicon)} if lexicon else {}
    try:
        return voice.with_lexicon(own | dict(entries))
    except TextError as error:
        raise Refusal(400, "invalid_request", str(error), "lexicon") from error
