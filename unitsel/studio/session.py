"""A speaker at work: takes are checked and kept, and built into a voice."""

import hashlib
import logging
import threading
from collections import Counter
from pathlib import Path
from typing import Any

from unitsel import hearing
from unitsel.api import Voice
from unitsel.builder.building import BuildOptions, build_voice
from unitsel.builder.report import write_report
from unitsel.builder.verdict import GOOD_MINUTES, TALKING_MINUTES
from unitsel.builder.workspace import holds_voice, workspace
from unitsel.errors import CorpusError, UnitselError
from unitsel.formats.audio import probe_audio
from unitsel.formats.audio_output import wav_header
from unitsel.hearing.checking import Checker
from unitsel.hearing.recogniser import Recogniser, load_recogniser
from unitsel.language import DEFAULT_LANGUAGE, load_front_end
from unitsel.runtime.arrays import Floats, to_pcm16
from unitsel.studio.checks import is_another_sentence, sound_faults
from unitsel.studio.folder import Flag, TakeFolder
from unitsel.studio.script import bundled_script, diphones_of, has_words, read_script, with_ids
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.store import StoredVoice
from unitsel.web.hosting import Refusal

SHORTEST_TAKE, LONGEST_TAKE = 0.3, 60  # seconds
_log = logging.getLogger(__name__)


class Session:
    def __init__(
        self, folder: Path, voice: Path, prompts: Path | None, language: str | None
    ) -> None:
        self.voice, self.takes = voice, TakeFolder(folder, prompts)
        self.language = self.takes.language or language or DEFAULT_LANGUAGE
        if language and language != self.language:
            raise CorpusError(f"{folder} is in {self.language!r}: record {language!r} in another")
        self._front_end = front_end = load_front_end(self.language)
        self._building, self._saving = threading.Lock(), threading.Lock()
        earlier = [line for line in self.takes.script if has_words(line.text, front_end)]
        if prompts:
            self.prompts = with_ids(read_script(prompts, front_end), earlier, self.takes.recorded())
        else:
            self.prompts = earlier or bundled_script(self.language, front_end)
        self.takes.keep_script(self.language, self.prompts)
        self._diphones = [diphones_of(prompt.text, front_end) for prompt in self.prompts]
        self._all_diphones: Counter = Counter()
        for own in self._diphones:
            self._all_diphones.update(own)
        self._seconds = [self._duration(name) for name, _ in self.prompts]
        self._recogniser = _optional_recogniser()
        bundled = StoredVoice.open(bundled_folder() / DEFAULT_VOICE)
        self._aligner = bundled if bundled.manifest.language == self.language else None

    def text(self, number: int) -> str:
        """A corrected transcript takes the place of its prompt."""
        name, text = self.prompts[number]
        return (self.takes.transcript(name) if self._seconds[number] else "") or text

    def ticket(self, number: int) -> str:
        """A page shows it with each take, so that one left open from another folder is refused."""
        own = ascii((str(self.takes.path.resolve()), *self.prompts[number]))
        return hashlib.sha256(own.encode()).hexdigest()[:12]

    def progress(self) -> dict[str, Any]:
        """`coverage` counts the script's diphones as often as they occur."""
        pairs = zip(self._diphones, self._seconds, strict=True)
        known = set().union(*(diphones for diphones, seconds in pairs if seconds))
        covered = sum(self._all_diphones[each] for each in known)
        replaced = self.takes.replaced()
        flags = ((number, self.takes.flag(name)) for number, (name, _) in enumerate(self.prompts))
        return {
            "recorded": [seconds > 0 for seconds in self._seconds],
            "replaced": [name in replaced for name, _ in self.prompts],
            "flags": {number: flag for number, flag in flags if flag},
            "seconds": sum(self._seconds),
            "minutesNeeded": [TALKING_MINUTES, GOOD_MINUTES],
            "coverage": covered / (self._all_diphones.total() or 1),
        }

    def take(self, number: int) -> bytes:
        return self.takes.audio(self.prompts[number].id).read_bytes()

    def save(self, number: int, samples: Floats, sample_rate: int) -> Flag:
        """Put a take on disk, and name its faults. A silent one replaces nothing."""
        flag = self._check(samples, sample_rate, text := self.text(number))
        if flag["faults"] != ["silent"]:
            with self._saving:
                self.takes.save(self.prompts[number].id, text, samples, sample_rate, flag)
                self._seconds[number] = len(samples) / sample_rate
        return flag

    def restore(self, number: int) -> None:
        with self._saving:
            self.takes.restore(name := self.prompts[number].id)
            self._seconds[number] = self._duration(name)

    def build(self, may_replace: bool) -> dict[str, Any]:
        if holds_voice(self.voice) and not may_replace:
            raise Refusal(409, "voice_exists", f"{self.voice} holds a voice")
        if not self._building.acquire(blocking=False):
            raise Refusal(409, "building", "the voice is being built already")
        try:
            with workspace(self.voice) as work:
                options = BuildOptions(self.voice.resolve().name, language=self.language)
                draft = build_voice(self.takes.corpus(), self.voice, work, options)
                verdict = write_report(self.voice, draft)
        finally:
            self._building.release()
        grave = (draft.recordings[own.recording].name for own in verdict.suspects if own.is_grave)
        names = {*draft.skipped, *grave}
        again = [number for number, (name, _) in enumerate(self.prompts) if name in names]
        return {"faults": verdict.kinds, "again": again, "folder": str(self.voice)}

    def speak(self, text: str) -> bytes:
        speech = Voice.load(self.voice).synthesize(text)
        return (
            wav_header(speech.sample_rate, len(speech.samples)) + to_pcm16(speech.samples).tobytes()
        )

    def _duration(self, name: str) -> float:
        return (probe_audio(self.takes.audio(name)) or (0, 0.0))[1]

    def _check(self, samples: Floats, sample_rate: int, text: str) -> Flag:
        faults, words = sound_faults(samples, sample_rate), []
        if faults in (["silent"], ["drowned"]):
            is_misread = False
        elif self._recogniser and len(text.split()) > 1:  # it cannot tell lone syllables apart
            checker = Checker(self._front_end, self.language, text)
            reading = checker.check(samples, sample_rate, self._recogniser)
            words = [word.text for word in reading.words if word.verdict in ("misread", "skipped")]
            is_misread = not reading.is_right
        else:
            is_misread = is_another_sentence(
                samples, sample_rate, text, self._front_end, self._aligner
            )
        return {"faults": faults + ["misread"] * is_misread, "words": words}


def _optional_recogniser() -> Recogniser | None:
    if not hearing.is_installed():
        _log.info("Finding a wrong or skipped word in a take %s", hearing.ADVICE)
        return None
    try:
        return load_recogniser()
    except UnitselError as error:
        _log.info("Takes are checked without a recogniser: %s", error)
        return None
