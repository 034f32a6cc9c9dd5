"""The voice that programs load and speak with."""

import os
from collections.abc import Iterator, Mapping
from typing import Any

from unitsel.errors import TextError, UnitselError
from unitsel.formats.yamlfile import read_mapping
from unitsel.language import FrontEnd, load_front_end
from unitsel.selection.selector import check_strategy
from unitsel.selection.targets import Describer
from unitsel.selection.weights import merge_settings
from unitsel.synthesis.concatenation import Concatenator
from unitsel.synthesis.performance import Performer, Timeline
from unitsel.synthesis.renderer import Renderer
from unitsel.synthesis.script import Cue, Line
from unitsel.synthesis.speech import Speech, join_chunks
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice
from unitsel.voice.manifest import SETTINGS
from unitsel.voice.store import StoredVoice

RATE_RANGE = (0.4, 2.5)
PITCH_RANGE = (0.5, 2.0)


class Voice:
    """A loaded voice. Get one from `Voice.load`; it is safe to use from many threads."""

    def __init__(self, name: str, front_end: FrontEnd, renderer: Renderer) -> None:
        self.name = name
        self.sample_rate = renderer.sample_rate
        self._front_end = front_end
        self._renderer = renderer
        self._describer = Describer(front_end.phone_set)

    @classmethod
    def load(
        cls,
        voice: str | os.PathLike[str] | None = None,
        *,
        settings: Mapping[str, Any] | None = None,
    ) -> "Voice":
        """Load a voice by name or folder; the bundled one by default."""
        stored = StoredVoice.open(locate_voice(DEFAULT_VOICE if voice is None else voice))
        front_end = load_front_end(stored.manifest.language)
        path = stored.folder / SETTINGS
        own = read_mapping(path) if path.exists() else {}
        merged = merge_settings((own, str(path)), (settings or {}, "settings"))
        return cls(
            stored.manifest.name, front_end, Concatenator(stored, front_end.phone_set, merged)
        )

    def synthesize(self, text: str, **options: Any) -> Speech:
        return join_chunks(self.stream(text, **options))

    def stream(
        self,
        text: str,
        *,
        rate: float = 1.0,
        pitch: float = 1.0,
        strategy: str = "multilevel",
        explain: bool = False,
    ) -> Iterator[Speech]:
        check_strategy(strategy)
        cue = Cue(rate, pitch)
        lines = (Line(u, [cue] * len(u.words)) for u in self._front_end.analyse(text))
        performer = Performer(self._renderer, self._describer, strategy, explain)
        return Timeline(text, self.sample_rate).chunks(
            g for line in lines for g in performer.render(line)
        )
