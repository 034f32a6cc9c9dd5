"""Builds a folder's takes with and without borrowing, and gives the voice the one that is kept."""

import json
import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal

from unitsel.builder.borrowing.donors import AUTO
from unitsel.builder.building import BuildOptions, build_voice
from unitsel.builder.corpus import Corpus, read_corpus
from unitsel.builder.draft import VoiceDraft
from unitsel.builder.extension import extend_voice
from unitsel.builder.messages import add_corpus_messages
from unitsel.builder.replacement import adopt
from unitsel.builder.report import write_report
from unitsel.builder.workspace import holds_voice, workspace
from unitsel.errors import CorpusError, UnitselError, VoiceError
from unitsel.runtime.atomic import write_text
from unitsel.voice.manifest import own_lexicon, read_manifest

Kind = Literal["own", "borrowed"]
_FORMAT = 1


class Trials:
    """They lie in a hidden folder among the takes, which may be deleted at any time."""

    def __init__(self, takes: Path, voice: Path, language: str, extends: bool) -> None:
        """If it `extends` the voice, the takes are added to it, with no choice to make."""
        self._takes, self.voice, self._language, self.extends = takes, voice, language, extends
        self._folder = takes / ".trials"

    def folder(self, kind: Kind | None) -> Path:
        return self._folder / kind if kind else self.voice

    def result(self) -> dict[str, Any] | None:
        """That of the last build, for as long as the voice is the one that it made."""
        with suppress(OSError, ValueError, KeyError, TypeError, UnitselError):
            stored = json.loads((self._folder / "result.json").read_bytes())
            if stored["format"] == _FORMAT and stored["index"] == read_manifest(self.voice).index:
                choices = [kind for kind in stored["choices"] if holds_voice(self.folder(kind))]
                return {**stored, "choices": choices if len(choices) > 1 else []}
        return None

    def build(self) -> None:
        earlier, corpus = self.result(), read_corpus(self._takes, self._takes)
        if self.extends:
            with workspace(self.voice) as work:
                self._conclude(extend_voice(corpus, self.voice, work, replaces=True).draft, [])
            return
        kinds: list[Kind] = ["own"]
        shutil.rmtree(self._folder, ignore_errors=True)
        self._build(corpus, "own")
        with suppress(CorpusError, VoiceError):  # too little speech, or no donor in the language
            self._build(corpus, "borrowed")
            kinds.append("borrowed")
        has_chosen_own = earlier and earlier["choices"] and earlier["kept"] == "own"
        self._adopt("own" if has_chosen_own else kinds[-1], kinds, corpus)

    def keep(self, kind: Kind) -> None:
        if not (result := self.result()) or kind not in result["choices"]:
            raise VoiceError("the voice has changed since these were built: build it again")
        self._adopt(kind, result["choices"], None)

    def _build(self, corpus: Corpus, kind: Kind) -> None:
        options = BuildOptions(
            self.voice.resolve().name, language=self._language, lexicon=own_lexicon(self.voice)
        )
        if kind == "borrowed":
            options = replace(options, borrow=AUTO)
        with workspace(self.folder(kind)) as work:
            build_voice(corpus, self.folder(kind), work, options)

    def _adopt(self, kind: Kind, choices: list[Kind], newly_built: Corpus | None) -> None:
        with workspace(self.voice):
            draft = adopt(self.folder(kind), self.voice, undoable=newly_built is not None)
            if newly_built:
                add_corpus_messages(self.voice, newly_built)
            self._conclude(draft, choices)

    def _conclude(self, draft: VoiceDraft, choices: list[Kind]) -> None:
        verdict, manifest = write_report(self.voice, draft), read_manifest(self.voice)
        result = {
            "format": _FORMAT,
            "index": manifest.index,
            "faults": verdict.kinds,
            "missing": verdict.missing,
            "again": [*draft.skipped, *(recording.name for recording in verdict.spliced)],
            "choices": choices,
            "kept": "borrowed" if manifest.donor else "own",
        }
        self._folder.mkdir(exist_ok=True)
        write_text(self._folder / "result.json", json.dumps(result))
