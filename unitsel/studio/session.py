"""A folder of takes. It is all the state there is, and at any moment an ordinary corpus."""

import io
import threading
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import soundfile

from unitsel.api import Voice
from unitsel.builder.building import BuildOptions, build_voice
from unitsel.builder.corpus import read_corpus
from unitsel.builder.report import write_report
from unitsel.builder.workspace import workspace
from unitsel.errors import CorpusError, UnitselError, VoiceError
from unitsel.formats.audio import probe_audio
from unitsel.formats.audio_output import wav_header
from unitsel.language import load_front_end
from unitsel.runtime.arrays import to_pcm16
from unitsel.runtime.atomic import flush_to_disk, replacing, write_text
from unitsel.runtime.textfile import read_text
from unitsel.studio.checks import check_take
from unitsel.studio.script import bundled_script, diphones_of, read_script
from unitsel.voice.locate import DEFAULT_VOICE, bundled_folder
from unitsel.voice.store import StoredVoice

# Its ending is no table's, or the builder would miss each prompt that is not recorded yet.
SCRIPT = "prompts.script"
SHORTEST_TAKE, LONGEST_TAKE = 0.3, 60  # seconds


class Session:
    """Each take is `ID.wav` with its text in `ID.txt`."""

    def __init__(self, folder: Path, voice: Path, prompts: Path | None, language: str) -> None:
        self.folder, self.voice, self.language = folder, voice, language
        self._front_end, self._building = load_front_end(language), threading.Lock()
        stored = folder / SCRIPT
        if folder.exists() and not stored.exists() and any(folder.iterdir()):
            raise CorpusError(f"{folder} is not empty and was not made by `unitsel record`")
        if stored.exists():
            self.language = read_text(stored).partition("\n")[0].removeprefix("#").strip()
            self._front_end = load_front_end(self.language)
        source = prompts or (stored if stored.exists() else None)
        self.prompts = read_script(source) if source else bundled_script(language, self._front_end)
        for name, text in self.prompts:
            if self._audio(name).exists() and read_text(folder / f"{name}.txt") != text:
                raise CorpusError(f"{self._audio(name)} was recorded for another text: use new ids")
        folder.mkdir(parents=True, exist_ok=True)
        write_text(
            stored, "".join([f"# {self.language}\n", *(f"{a}|{b}\n" for a, b in self.prompts)])
        )
        self._diphones = [diphones_of(prompt.text, self._front_end) for prompt in self.prompts]
        self._all_diphones: Counter = Counter()
        for own in self._diphones:
            self._all_diphones.update(own)
        self._seconds = [
            (probe_audio(self._audio(name)) or (0, 0.0))[1] for name, _ in self.prompts
        ]

    def progress(self) -> dict[str, Any]:
        """`coverage` counts the script's diphones as often as they occur."""
        pairs = zip(self._diphones, self._seconds, strict=True)
        known = set().union(*(diphones for diphones, seconds in pairs if seconds))
        coverage = sum(self._all_diphones[each] for each in known) / (
            self._all_diphones.total() or 1
        )
        recorded = [seconds > 0 for seconds in self._seconds]
        return {"recorded": recorded, "seconds": sum(self._seconds), "coverage": coverage}

    def take(self, number: int) -> bytes:
        return self._audio(self.prompts[number].id).read_bytes()

    def save(self, number: int, samples: np.ndarray, sample_rate: int) -> list[str]:
        """Put a take on disk, and name its faults. A silent one replaces nothing."""
        name, text = self.prompts[number]
        faults = check_take(samples, sample_rate, text, self._front_end, self._aligner())
        if faults != ["silent"]:
            sound = io.BytesIO()
            soundfile.write(sound, samples.clip(-1, 1), sample_rate, "PCM_24", format="WAV")
            for path, content in (
                (self.folder / f"{name}.txt", text.encode()),
                (self._audio(name), sound.getvalue()),
            ):
                with replacing(path) as draft:
                    draft.write_bytes(content)
                    flush_to_disk(draft)
            self._seconds[number] = len(samples) / sample_rate
        return faults

    def build(self) -> dict[str, str]:
        if not self._building.acquire(blocking=False):
            raise UnitselError("the voice is being built already")
        try:
            with workspace(self.voice) as work:
                options = BuildOptions(self.voice.resolve().name, language=self.language)
                draft = build_voice(read_corpus(self.folder, work), self.voice, work, options)
                verdict = write_report(self.voice, draft)
        finally:
            self._building.release()
        return {"summary": verdict.summary, "step": verdict.next_step, "folder": str(self.voice)}

    def speak(self, text: str) -> bytes:
        speech = Voice.load(self.voice).synthesize(text)
        return (
            wav_header(speech.sample_rate, len(speech.samples)) + to_pcm16(speech.samples).tobytes()
        )

    def _audio(self, name: str) -> Path:
        return self.folder / f"{name}.wav"

    def _aligner(self) -> StoredVoice | None:
        for folder in (bundled_folder() / DEFAULT_VOICE, self.voice):
            with suppress(VoiceError):
                if (voice := StoredVoice.open(folder)).manifest.language == self.language:
                    return voice
        return None
