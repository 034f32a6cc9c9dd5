"""A voice's loaded parts, and the facts from which any process can load them again."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, cast

from unitsel.errors import UnitselError
from unitsel.language import Editions, optional_part
from unitsel.lexicon import Lexicon, lexicon_text, with_lexicon
from unitsel.renderers.protocol import Renderer
from unitsel.renderers.remembering import Remembering
from unitsel.renderers.units.concatenation import Concatenator
from unitsel.selection.costs.settings import Settings
from unitsel.selection.targets.description import Describer
from unitsel.selection.targets.phrasing import PhrasingModel
from unitsel.synthesis.digests import digest
from unitsel.synthesis.phone_marks import PhoneMarker
from unitsel.voice.manifest import deciding_files, is_diphone_folder, own_lexicon, read_manifest
from unitsel.voice.messages import read_messages
from unitsel.voice.store import StoredVoice


class Origin(NamedTuple):
    folder: Path
    settings: Settings
    lexicon: str | None = None  # the text of the user's
    avoid: Sequence[str] = ()
    pin: Sequence[str] = ()


class Engine:
    """It is safe to share between threads, and is pickled as its origin."""

    def __init__(self, origin: Origin, lexicon: Lexicon | None = None) -> None:
        folder, self.origin = origin.folder, origin
        manifest = read_manifest(folder, needs_recordings=False)
        self.name, self.language = manifest.name, manifest.language
        self._load_front_end(lexicon)
        self.renderer: Renderer
        self.phrasing: PhrasingModel | None = None
        if manifest.audio:
            stored = StoredVoice.open(folder)
            renderer = Concatenator(stored, self.front_end, origin.settings)
            is_steered = origin.avoid or origin.pin
            self.renderer = renderer.steered(origin.avoid, origin.pin) if is_steered else renderer
            self.phrasing = PhrasingModel.of(stored)
        elif is_diphone_folder(folder):
            from unitsel.renderers.diphones.synthesizer import DiphoneSynthesizer

            self.renderer = DiphoneSynthesizer(folder, self.front_end.phone_set)
        else:
            from unitsel.renderers.formant.synthesizer import FormantSynthesizer

            phone_set = self.front_end.phone_set
            self.renderer = FormantSynthesizer(folder, manifest.sample_rate, phone_set)
        self.sample_rate = self.renderer.sample_rate
        self.messages = read_messages(folder)
        self.describer = Describer(self.front_end.phone_set)
        self.phone_marker = PhoneMarker(self.front_end)
        self.others: dict[Path, Engine] = {}  # those that have joined it in a text
        self.unsteered = self
        self.level: float | None = None  # measured when it first does
        self.origin = self.origin._replace(folder=folder.resolve())

    def __reduce__(self) -> tuple[type, tuple[Origin]]:
        return Engine, (self.origin,)

    @cached_property
    def files_digest(self) -> str:
        files = map(Path.read_bytes, deciding_files(self.origin.folder))
        return digest(*files, self.origin.settings)

    @property
    def reading_digest(self) -> str:
        """Of what decides the phones of a text."""
        part = optional_part(self.front_end, Editions)
        return digest(self.origin.lexicon, part and part.edition)

    def with_lexicon(self, lexicon: Lexicon) -> "Engine":
        other = self._copy()
        other._load_front_end(lexicon)
        other.unsteered = other
        return other

    def steered(self, avoid: Sequence[str], pin: Sequence[str]) -> "Engine":
        if not isinstance(self.renderer, Concatenator):
            raise UnitselError(f"{self.name} has no recordings to avoid or pin")
        other = self._copy()
        other.renderer = self.renderer.steered(avoid, pin)
        other.origin = self.origin._replace(avoid=avoid, pin=pin)
        return other

    def remembering(self) -> "Engine":
        other = self._copy()
        other.renderer = cast(Renderer, Remembering(self.renderer))
        return other

    def _copy(self) -> "Engine":
        other = object.__new__(Engine)
        vars(other).update(vars(self))
        return other

    def _load_front_end(self, lexicon: Lexicon | None) -> None:
        """With no `lexicon`, that of the origin."""
        text = self.origin.lexicon if lexicon is None else lexicon_text(lexicon)
        self.origin, beneath = self.origin._replace(lexicon=text), own_lexicon(self.origin.folder)
        self.front_end = with_lexicon(self.language, lexicon, text, beneath)
