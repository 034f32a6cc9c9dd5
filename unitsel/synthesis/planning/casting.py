"""Finds the voices that a text and its options name, and checks what is asked of them."""

import os

import numpy as np

from unitsel.document import Document
from unitsel.errors import UnitselError, VoiceError
from unitsel.language import (
    DirectSpeech,
    LetterReadings,
    RuleProsody,
    SchoolSounds,
    Skipped,
    SoundingOut,
    required_part,
)
from unitsel.options import LoadedVoice, Options
from unitsel.selection.costs.settings import voice_settings
from unitsel.synthesis.cast import DIALOGUE, NARRATOR, Speaker
from unitsel.synthesis.engine import Engine, Origin
from unitsel.synthesis.passage import Direction, Passage
from unitsel.synthesis.speaking.performer import speak
from unitsel.voice.locate import DEFAULT_VOICE, locate_voice, named_voices

_LOWEST_FEMALE_HERTZ = 160  # the middle pitch from which SSML's gender is "female"
_LEVEL_PROBE = "21 34 58 67 90 143 876"  # every language can say it
_NEEDED_PARTS = {"sounds": SoundingOut, "blend": SoundingOut, "school-sounds": SchoolSounds}


class Casting:
    """Making one refuses the options that the voice or its language cannot follow."""

    def __init__(self, narrator: Engine, options: Options) -> None:
        self._narrator, self._options = narrator, options
        other = None if options.dialogue_voice is None else self._engine(options.dialogue_voice)
        prefix = f"{other.name}/" if other else "\0"  # of the units that are the other voice's
        steering = options.avoid, options.pin
        if any(own := [[u for u in units if not u.startswith(prefix)] for units in steering]):
            self._narrator = narrator = narrator.steered(*own)
        own = [[u.removeprefix(prefix) for u in us if u.startswith(prefix)] for us in steering]
        other = other.steered(*own) if other and any(own) else other
        self.cast = {NARRATOR: self._speaker(narrator)}
        self.check_mode(options.mode)
        if options.literal:
            required_part(narrator.front_end, LetterReadings, "a literal reading")
        if other:
            required_part(narrator.front_end, DirectSpeech, "a dialogue voice")
            self.cast[DIALOGUE] = self._speaker(other)._replace(prefix=prefix)

    def check_mode(self, mode: str) -> None:
        if mode in _NEEDED_PARTS:
            required_part(self._narrator.front_end, _NEEDED_PARTS[mode], f"the mode `{mode}`")

    def find_voice(self, names: str, gender: str) -> str | None:
        """The first of SSML's names that is known, or else a voice of that gender. Never a path."""
        own = self._narrator.name
        known = named_voices() if self._options.cast is None else self._options.cast
        wanted = [name for name in (names, *names.split()) if name == own or name in known]
        by_gender = [own, DEFAULT_VOICE, *known] if gender in ("male", "female") else []
        for name in [*wanted, *by_gender]:
            try:
                engine = self._narrator if name == own else self._engine(known[name])
                is_female = engine.renderer.register.middle >= _LOWEST_FEMALE_HERTZ
                if name in wanted or is_female == (gender == "female"):
                    self.cast[name] = self._speaker(engine)
                    return name
            except (KeyError, UnitselError):
                continue
        return None

    def _engine(self, voice: LoadedVoice | str | os.PathLike[str]) -> Engine:
        if not isinstance(voice, str | os.PathLike):
            return voice._engine
        folder, others = locate_voice(voice), self._narrator.others
        if folder not in others:
            others[folder] = Engine(Origin(folder, voice_settings(folder)))
        return others[folder]

    def _speaker(self, engine: Engine) -> Speaker:
        narrator = self._narrator
        if engine.language != narrator.language:
            raise VoiceError(
                f"{engine.name} speaks {engine.language}, and {narrator.name} {narrator.language}"
            )
        if (prosody := engine.renderer.prosody(self._options.prosody)) == "rules":
            required_part(narrator.front_end, RuleProsody, "prosody by rule")
        is_narrator = engine.renderer is narrator.renderer
        gain = 1.0 if is_narrator else _level(narrator) / _level(engine)
        return Speaker(engine, narrator.sample_rate, gain, prosody)


def _level(engine: Engine) -> float:
    engine = engine.unsteered
    if engine.level is None:
        direction = Direction(Casting(engine, Options()).cast, Options(), has_marks=False)
        passage = Passage(0, 0, Document(_LEVEL_PROBE), (), (), (), None, True, 0.0)
        stretches = speak(passage, direction, Skipped())
        parts = [np.pad(each.speech.samples.clip(-1, 1), (each.gap, 0)) for each in stretches]
        engine.level = float(np.std(np.concatenate(parts))) or 1.0
    return engine.level
