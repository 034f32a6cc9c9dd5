"""A speaker at work: takes are checked and kept, and built into a voice."""

import hashlib
import threading
from collections import Counter
from collections.abc import Callable
from functools import cache, partial
from itertools import count
from pathlib import Path
from typing import Any

from unitsel.api import Voice
from unitsel.builder.corpus.studio import MESSAGE_ID, Flag
from unitsel.builder.messages import checked_text
from unitsel.builder.prompts.candidates import reduction_to, text_diphones, voice_diphones
from unitsel.builder.prompts.covering import Counts
from unitsel.builder.verdict import (
    BORROWING_MINUTES,
    COVERED,
    GOOD_MINUTES,
    TALKING_MINUTES,
)
from unitsel.builder.workspace import holds_voice
from unitsel.errors import CorpusError, VoiceError
from unitsel.formats.audio import read_audio
from unitsel.language import DEFAULT_LANGUAGE, load_front_end
from unitsel.runtime.arrays import Floats
from unitsel.studio.checks import TakeChecker
from unitsel.studio.folder import TakeFolder, as_wav
from unitsel.studio.prompts_file import ScriptLine, has_words, read_script
from unitsel.studio.script import bundled_script, likelier_language, with_ids
from unitsel.studio.trials import Kind, Trials
from unitsel.synthesis.messages import message_key
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.recordings import own_minutes, read_recordings
from unitsel.voice.store import StoredVoice
from unitsel.web.hosting import Refusal

SHORTEST_TAKE, LONGEST_TAKE = 0.3, 60  # seconds


class Session:
    def __init__(
        self,
        folder: Path,
        voice: Path,
        prompts: Path | None,
        language: str | None,
        lacking: StoredVoice | None = None,
    ) -> None:
        """The prompts fill the gaps of the voice `lacking`, which is extended if it is `voice`."""
        self.voice, self.takes = voice, TakeFolder(folder, prompts)
        _check_output(voice, folder)
        given = language or (lacking.manifest.language if lacking else None)
        self.language = given or self.takes.language or DEFAULT_LANGUAGE
        if self.takes.recorded() and self.takes.language not in ("", self.language):
            raise CorpusError(
                f"{folder} is in {self.takes.language!r}: record {given!r} in another"
            )
        self._front_end = load_front_end(self.language)
        self._diphones_of = cache(partial(text_diphones, front_end=self._front_end))
        self._building, self._saving = threading.Lock(), threading.Lock()
        extends = lacking is not None and lacking.folder.resolve() == voice.resolve()
        self.trials = Trials(folder, voice, self.language, extends)

        self._known: Counts = Counter()  # the diphones of the voice that is extended
        self._earlier_seconds = 0.0
        if lacking and extends:
            own = {name for name, _ in self.takes.recorded()}
            others = [r for r in read_recordings(lacking) if r.name.partition("~")[0] not in own]
            self._earlier_seconds = 60 * own_minutes(others, lacking.manifest.sample_rate)
            self._known = self._voice_diphones(lacking)
        is_guess = not given and not self.takes.recorded()
        self.takes.keep_script(self.language, script := self._script(prompts, lacking, is_guess))
        # Every take stays reachable, whichever prompts are asked for now.
        listed = {name for name, _ in script}
        self.prompts = [*script, *(own for own in self.takes.recorded() if own.id not in listed)]

        bundled = StoredVoice.open(bundled_folder() / DEFAULT_VOICE)
        self._usual: Counts = Counter()
        if bundled.manifest.language == self.language:
            self._usual = self._voice_diphones(bundled)
        else:
            for _, text in script:
                self._usual.update(self._diphones_of(text))
        self._checker = TakeChecker(self._front_end, self.language)

    def text(self, number: int) -> str:
        """A corrected transcript takes the place of its prompt."""
        name, text = self.prompts[number]
        return (self.takes.transcript(name) if self.takes.audio(name).exists() else "") or text

    def is_message(self, number: int) -> bool:
        return self.prompts[number].id.startswith(MESSAGE_ID)

    def ticket(self, number: int) -> str:
        """A page shows it with each take, so that one left open from another folder is refused."""
        own = ascii((str(self.takes.path.resolve()), *self.prompts[number]))
        return hashlib.sha256(own.encode()).hexdigest()[:12]

    def progress(self) -> dict[str, Any]:
        """`seconds` and `coverage` are counted as the builder's verdict counts them."""
        names = [name for name, _ in self.prompts]
        seconds, replaced = list(map(self.takes.seconds, names)), self.takes.replaced()
        spoken = [n for n, own in enumerate(seconds) if own is not None and not self.is_message(n)]
        known = set(self._known).union(*(self._diphones_of(self.text(n)) for n in spoken))
        coverage = sum(self._usual[each] for each in known) / (self._usual.total() or 1)
        flags = ((number, self.takes.flag(name)) for number, name in enumerate(names))
        if result := self.trials.result():
            result["again"] = [n for n, name in enumerate(names) if name in result["again"]]
            result["faults"] = [
                k for k in result["faults"] if k != "diphones" or coverage < COVERED
            ]
        return {
            "recorded": [own is not None for own in seconds],
            "replaced": [name in replaced for name in names],
            "flags": {number: flag for number, flag in flags if flag},
            "seconds": self._earlier_seconds + sum(seconds[number] or 0 for number in spoken),
            "minutesNeeded": [TALKING_MINUTES, GOOD_MINUTES, BORROWING_MINUTES],
            "coverage": coverage,
            "result": result,
        }

    def take(self, number: int) -> bytes:
        return as_wav(*read_audio(self.takes.audio(self.prompts[number].id)))

    def save(self, number: int, samples: Floats, sample_rate: int) -> Flag:
        """Put a take on disk, and name its faults. A silent one replaces nothing."""
        text = self.text(number)
        flag = self._checker.flag(samples, sample_rate, None if self.is_message(number) else text)
        if flag["faults"] != ["silent"]:
            with self._saving:
                self.takes.save(self.prompts[number].id, text, samples, sample_rate, flag)
        return flag

    def restore(self, number: int) -> None:
        with self._saving:
            self.takes.restore(self.prompts[number].id)

    def dismiss(self, number: int) -> None:
        with self._saving:
            self.takes.set_flag(self.prompts[number].id, None)

    def add_message(self, written: str) -> int:
        """The number of the prompt at which a message with this text is recorded."""
        text = checked_text(written, self._front_end)
        with self._saving:
            for number in filter(self.is_message, range(len(self.prompts))):
                if message_key(self.text(number)) == message_key(text):
                    return number
            taken = self.takes.names_in_use() | {name for name, _ in self.prompts}
            name = next(name for n in count(1) if (name := f"{MESSAGE_ID}{n:04}") not in taken)
            self.prompts.append(ScriptLine(name, text))
            return len(self.prompts) - 1

    def build(self, may_replace: bool) -> None:
        if holds_voice(self.voice) and not (may_replace or self.trials.extends):
            raise Refusal(409, "voice_exists", f"{self.voice} holds a voice")
        self._alone(self.trials.build)

    def keep(self, kind: Kind) -> None:
        self._alone(partial(self.trials.keep, kind))

    def speak(self, text: str, kind: Kind | None = None) -> bytes:
        speech = Voice.load(self.trials.folder(kind)).synthesize(text)
        return as_wav(speech.samples, speech.sample_rate)

    def _alone(self, work: Callable[[], None]) -> None:
        if not self._building.acquire(blocking=False):
            raise Refusal(409, "building", "the voice is being built already")
        try:
            work()
        finally:
            self._building.release()

    def _voice_diphones(self, voice: StoredVoice) -> Counts:
        return voice_diphones(voice, reduction_to(None, self._front_end.phone_set))

    def _script(
        self, prompts: Path | None, lacking: StoredVoice | None, is_guess: bool
    ) -> list[ScriptLine]:
        """`is_guess` says that nothing has settled the language."""
        recorded = self.takes.recorded()
        earlier = [line for line in self.takes.script if has_words(line.text, self._front_end)]
        if prompts:
            wanted = read_script(prompts, self._front_end)
            if is_guess and (other := likelier_language(wanted, self.language)):
                raise CorpusError(
                    f"{prompts} does not look like {self.language!r}: give --language {other},"
                    f" or --language {self.language} if it is"
                )
        elif earlier and not lacking and self.takes.language == self.language:
            return earlier
        else:
            texts, known = {text for _, text in recorded}, None
            if lacking:
                known = self._voice_diphones(lacking)
                for text in texts:
                    known |= self._diphones_of(text)
                texts |= {own.text for own in read_recordings(lacking) if own.is_own}
            wanted = bundled_script(self.language, self._front_end, texts, known)
            if not wanted and not recorded:
                raise VoiceError("the voice lacks nothing that the bundled prompts have")
        names = {name for name, _ in earlier}
        earlier += [o for o in recorded if o.id not in names and not o.id.startswith(MESSAGE_ID)]
        taken = self.takes.names_in_use() | set(lacking.recording_names if lacking else ())
        return with_ids(wanted, earlier, taken)


def _check_output(voice: Path, takes: Path) -> None:
    """Before the first take, rather than after the last."""
    try:
        if voice.resolve() == takes.resolve() or voice.is_file():
            raise VoiceError(f"{voice} cannot hold the voice")
        holds_voice(voice)
    except VoiceError as error:
        raise VoiceError(
            f"{voice} holds other files: name a new folder for the voice with -o"
        ) from error
