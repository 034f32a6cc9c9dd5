"""A folder of takes. It is all the state there is, and at any moment an ordinary corpus."""

import io
import json
from contextlib import suppress
from pathlib import Path

import soundfile

from unitsel.builder.audio.cleaning import speech_seconds
from unitsel.builder.corpus import Take, read_corpus
from unitsel.builder.corpus.studio import (
    FLAGS,
    FLAGS_FORMAT,
    SCRIPT,
    Flag,
    read_flags,
    read_script_rows,
    stamp,
)
from unitsel.builder.corpus.takes import is_correction
from unitsel.errors import CorpusError, TextError
from unitsel.formats.audio import read_audio
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import flush_to_disk, replacing, write_text
from unitsel.runtime.textfile import read_text
from unitsel.studio.prompts_file import ScriptLine

_EARLIER = ".earlier"  # the builder reads nothing hidden
_CLUTTER = ("thumbs.db", "desktop.ini")


class TakeFolder:
    """Each take is `ID.wav` with its text in `ID.txt`. A take that is replaced is put aside.

    A corpus in any other layout can be continued: its recordings stay where they are.
    """

    def __init__(self, path: Path, prompts_file: Path | None) -> None:
        self.path, self.language, self.script = path, "", list[ScriptLine]()
        self._found: dict[str, Take] = {}
        self._seconds: dict[tuple[Path, int, int], float] = {}
        if path.exists() and not path.is_dir():
            raise CorpusError(f"{path} is a file: name a folder for the recordings")
        with suppress(CorpusError):
            self._found = {t.name: t for t in read_corpus(path, path, with_notes=False).takes}
        if (path / SCRIPT).exists():
            self.language, rows = read_script_rows(path)
            self.script = [ScriptLine(*row) for row in rows]
        elif not self._found and any(_is_foreign(own, prompts_file) for own in path.glob("*")):
            raise CorpusError(f"{path} is not empty, and holds no recordings with their texts")
        self.flags = read_flags(path)

    def keep_script(self, language: str, prompts: list[ScriptLine]) -> None:
        """A take whose prompt was corrected gets the new text, and a flag that says so."""
        earlier, corrected = dict(self.script), []
        for name, text in prompts:
            said = self.transcript(name)
            if not self.audio(name).exists() or text in (earlier.get(name), said) or not said:
                continue
            if not is_correction(said, text) or self._listed_text(name):
                raise CorpusError(f"{self.audio(name)} was recorded for another text: use new ids")
            corrected.append((name, text))
        self.path.mkdir(parents=True, exist_ok=True)
        for name, text in corrected:
            write_text(self._text_file(name), text)
            self.set_flag(name, {"faults": ["corrected"], "words": [], "added": []})
        rows = (f"{name}|{text}\n" for name, text in prompts)
        write_text(self.path / SCRIPT, "".join([f"# {language}\n", *rows]))
        self.language, self.script = language, prompts

    def recorded(self) -> list[ScriptLine]:
        """The takes that were there when the folder was opened."""
        return [ScriptLine(name, take.text) for name, take in self._found.items()]

    def names_in_use(self) -> set[str]:
        return {*self._found, *(path.stem for path in self.path.glob("*.wav"))}

    def audio(self, name: str) -> Path:
        found = self._found.get(name)
        return found.audio if found and found.audio.exists() else self.path / f"{name}.wav"

    def transcript(self, name: str) -> str:
        """As the speaker may have corrected it; empty if there is none."""
        with suppress(TextError):
            return self._listed_text(name) or " ".join(read_text(self._text_file(name)).split())
        return ""

    def seconds(self, name: str) -> float | None:
        """Of speech, as the builder counts it; None if there is no take that can be read."""
        with suppress(OSError, CorpusError):
            status = (audio := self.audio(name)).stat()
            if (key := (audio, status.st_size, status.st_mtime_ns)) not in self._seconds:
                samples, rate = read_audio(audio)
                self._seconds[key] = (
                    speech_seconds(samples, rate) if len(samples) > rate / 10 else 0
                )
            return self._seconds[key]
        return None

    def save(self, name: str, text: str, samples: Floats, sample_rate: int, flag: Flag) -> None:
        self._replace(name, as_wav(samples, sample_rate), text)
        self.set_flag(name, flag)

    def restore(self, name: str) -> None:
        """Swap a take, and its text, with the one that it replaced."""
        if not (earlier := self._earlier_takes(name)):
            raise CorpusError(f"{name} has no earlier take")
        audio, text = earlier[-1], earlier[-1].with_suffix(".txt")
        sound = audio.read_bytes() if audio.suffix == ".wav" else as_wav(*read_audio(audio))
        self._replace(name, sound, read_text(text) if text.exists() else self.transcript(name))
        audio.unlink()
        text.unlink(missing_ok=True)

    def replaced(self) -> set[str]:
        return {path.name.rsplit(".", 2)[0] for path in (self.path / _EARLIER).glob("*.*.*")}

    def flag(self, name: str) -> Flag | None:
        is_flagged = any(key.startswith(f"{name}|") for key in self.flags)
        return (
            self.flags.get(self._stamp(name)) if is_flagged and self.audio(name).exists() else None
        )

    def set_flag(self, name: str, flag: Flag | None) -> None:
        self.flags.pop(key := self._stamp(name), None)
        if flag and flag["faults"]:
            self.flags[key] = flag
        write_text(self.path / FLAGS, json.dumps({"format": FLAGS_FORMAT, "flags": self.flags}))

    def _listed_text(self, name: str) -> str:
        """That of a corpus's table, which the builder prefers to a file beside the take."""
        found = self._found.get(name)
        return found.text if found and not found.text_file else ""

    def _text_file(self, name: str) -> Path:
        found = self._found.get(name)
        is_in_place = found and found.audio.exists()
        return (found.text_file if found and is_in_place else None) or self.path / f"{name}.txt"

    def _stamp(self, name: str) -> str:
        return stamp(name, self.audio(name), self.transcript(name))

    def _earlier_takes(self, name: str) -> list[Path]:
        aside = (self.path / _EARLIER).glob("*.*.*")
        return sorted(p for p in aside if p.name.rsplit(".", 2)[0] == name and p.suffix != ".txt")

    def _replace(self, name: str, sound: bytes, text: str) -> None:
        old, new = self.audio(name), self.path / f"{name}.wav"
        files = {self.path / f"{name}.txt": text.encode(), new: sound}
        if old.exists():
            (self.path / _EARLIER).mkdir(exist_ok=True)
            last = max((int(own.suffixes[-2][1:]) for own in self._earlier_takes(name)), default=0)
            aside = self.path / _EARLIER / f"{name}.{last + 1:05}{old.suffix.lower()}"
            said = self.transcript(name).encode()
            files = {aside.with_suffix(".txt"): said, aside: old.read_bytes()} | files
        for path, content in files.items():
            with replacing(path) as draft:
                draft.write_bytes(content)
                flush_to_disk(draft)
        if old.exists() and not old.samefile(new):
            old.unlink()


def as_wav(samples: Floats, sample_rate: int) -> bytes:
    soundfile.write(sound := io.BytesIO(), samples, sample_rate, "PCM_24", format="WAV")
    return sound.getvalue()


def _is_foreign(path: Path, prompts_file: Path | None) -> bool:
    is_prompts = prompts_file is not None and path.resolve() == prompts_file.resolve()
    return not (is_prompts or path.name.startswith(".") or path.name.lower() in _CLUTTER)
