"""A folder of takes. It is all the state there is, and at any moment an ordinary corpus."""

import io
import json
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any

import soundfile

from unitsel.builder.corpus import Corpus, Take
from unitsel.errors import CorpusError, TextError
from unitsel.runtime.arrays import Floats
from unitsel.runtime.atomic import flush_to_disk, replacing, write_text
from unitsel.runtime.textfile import read_lines, read_text
from unitsel.studio.script import ScriptLine

# Its ending is no table's, or the builder would miss each prompt that is not recorded yet.
SCRIPT = "prompts.script"
_EARLIER, _FLAGS, _FLAGS_FORMAT = ".earlier", ".flags.json", 1  # the builder reads nothing hidden
_GLANCE = 200_000  # bytes
_CLUTTER = ("thumbs.db", "desktop.ini")

Flag = dict[str, Any]  # `faults`, and the `words` that were misread


class TakeFolder:
    """Each take is `ID.wav` with its text in `ID.txt`. A take that is replaced is put aside."""

    def __init__(self, path: Path, prompts_file: Path | None) -> None:
        self.path, self.language, self.script = path, "", list[ScriptLine]()
        if (path / SCRIPT).exists():
            head, *rows = read_lines(path / SCRIPT)
            self.language = head.removeprefix("#").strip()
            self.script = [ScriptLine(*row.partition("|")[::2]) for row in rows if "|" in row]
        elif path.exists() and any(_is_foreign(own, prompts_file) for own in path.iterdir()):
            raise CorpusError(f"{path} is not empty and was not made by `unitsel record`")
        self.flags: dict[str, Flag] = {}  # by each take's stamp
        with suppress(OSError, ValueError, KeyError, TypeError):  # flags are only advice
            self.flags = dict(json.loads((path / _FLAGS).read_bytes())["flags"])

    def keep_script(self, language: str, prompts: list[ScriptLine]) -> None:
        earlier = dict(self.script)
        for name, text in prompts:
            if self.audio(name).exists() and text not in (earlier.get(name), self.transcript(name)):
                raise CorpusError(f"{self.audio(name)} was recorded for another text: use new ids")
        self.path.mkdir(parents=True, exist_ok=True)
        rows = (f"{name}|{text}\n" for name, text in prompts)
        write_text(self.path / SCRIPT, "".join([f"# {language}\n", *rows]))
        self.language, self.script = language, prompts

    def audio(self, name: str) -> Path:
        return self.path / f"{name}.wav"

    def recorded(self) -> set[str]:
        return {path.stem for path in self.path.glob("*.wav") if path.name[0] != "."}

    def transcript(self, name: str) -> str:
        """As the speaker may have corrected it; empty if there is none."""
        with suppress(TextError):
            return " ".join(read_text(self.path / f"{name}.txt").split())
        return ""

    def save(self, name: str, text: str, samples: Floats, sample_rate: int, flag: Flag) -> None:
        soundfile.write(sound := io.BytesIO(), samples, sample_rate, "PCM_24", format="WAV")
        self._replace(name, sound.getvalue(), text)
        self.flags.pop(stamp := self._stamp(name), None)
        self.flags |= {stamp: flag} if flag["faults"] else {}
        write_text(self.path / _FLAGS, json.dumps({"format": _FLAGS_FORMAT, "flags": self.flags}))

    def restore(self, name: str) -> None:
        """Swap a take with the one that it replaced."""
        if not (earlier := self.earlier_takes(name)):
            raise CorpusError(f"{name} has no earlier take")
        self._replace(name, earlier[-1].read_bytes(), self.transcript(name))
        earlier[-1].unlink()

    def earlier_takes(self, name: str) -> list[Path]:
        return sorted((self.path / _EARLIER).glob(f"{name}.*.wav"))

    def replaced(self) -> set[str]:
        return {path.name.partition(".")[0] for path in (self.path / _EARLIER).glob("*.wav")}

    def flag(self, name: str) -> Flag | None:
        is_flagged = any(stamp.startswith(f"{name}|") for stamp in self.flags)
        return (
            self.flags.get(self._stamp(name)) if is_flagged and self.audio(name).exists() else None
        )

    def corpus(self) -> Corpus:
        takes = (Take(n, self.transcript(n), self.audio(n)) for n in sorted(self.recorded()))
        return Corpus([take for take in takes if take.text])

    def _stamp(self, name: str) -> str:
        """It tells a prompt's takes apart, and changes when the transcript is corrected."""
        with self.audio(name).open("rb") as file:
            sound = zlib.crc32(file.read(_GLANCE))
        return f"{name}|{sound}|{self.transcript(name)}"

    def _replace(self, name: str, sound: bytes, text: str) -> None:
        files = {self.path / f"{name}.txt": text.encode(), self.audio(name): sound}
        if self.audio(name).exists():
            (self.path / _EARLIER).mkdir(exist_ok=True)
            last = max((int(own.suffixes[-2][1:]) for own in self.earlier_takes(name)), default=0)
            aside = self.path / _EARLIER / f"{name}.{last + 1:05}.wav"
            files = {aside: self.audio(name).read_bytes()} | files
        for path, content in files.items():
            with replacing(path) as draft:
                draft.write_bytes(content)
                flush_to_disk(draft)


def _is_foreign(path: Path, prompts_file: Path | None) -> bool:
    is_prompts = prompts_file is not None and path.resolve() == prompts_file.resolve()
    return not (is_prompts or path.name.startswith(".") or path.name.lower() in _CLUTTER)
