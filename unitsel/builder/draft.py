"""A voice in the making: everything from which its index is derived."""

import json
from dataclasses import dataclass, field, fields, replace
from pathlib import Path

import numpy as np

from unitsel.builder.acoustics import learn_acoustics
from unitsel.builder.alignment.acoustic_model import AcousticModel
from unitsel.builder.audio.signals import Signals
from unitsel.builder.indexing import make_index
from unitsel.builder.phrasing import learn_phrasing
from unitsel.builder.screening.bans import ban_arrays
from unitsel.dsp.frames import hop_length
from unitsel.phones import PhoneSet
from unitsel.runtime.arrays import Floats
from unitsel.runtime.parallel import release_processes
from unitsel.selection.targets.features import COLUMN_NAMES
from unitsel.voice.manifest import Manifest
from unitsel.voice.recordings import Recording, encode_recordings, read_recordings
from unitsel.voice.store import BORROWED, StoredVoice, commit_index, pack_lines

_MODEL_PARTS = [part.name for part in fields(AcousticModel)]


@dataclass
class VoiceDraft:
    manifest: Manifest
    recordings: list[Recording]
    signals: Signals
    aligner: AcousticModel
    spectra: Floats  # of each phone, to which new takes are equalised
    skipped: dict[str, str] = field(default_factory=dict)  # a name, and why it was left out
    speakers: list[str] = field(default_factory=list)  # that the corpus names; not stored

    @classmethod
    def of(cls, voice: StoredVoice) -> "VoiceDraft":
        index = voice.index
        return cls(
            voice.manifest,
            read_recordings(voice),
            Signals(index.marks, index.voiced, index.frames),
            AcousticModel(*(voice.array(f"aligner_{part}") for part in _MODEL_PARTS)),
            voice.array("spectra"),
            json.loads(voice.lines("skipped")[0]),
        )

    @property
    def own_recordings(self) -> list[Recording]:
        return [recording for recording in self.recordings if recording.is_own]

    def commit(self, folder: Path, phone_set: PhoneSet, *, undoable: bool = False) -> None:
        release_processes()
        rate = self.manifest.sample_rate
        names = [recording.name for recording in self.recordings]
        index = make_index(self.recordings, self.signals, phone_set, rate)
        arrays = {
            **index._asdict(),
            **ban_arrays(folder, index, names, rate),
            **{f"aligner_{part}": getattr(self.aligner, part) for part in _MODEL_PARTS},
            **learn_acoustics(index, phone_set, hop_length(rate)),
            **learn_phrasing(self.recordings),
            "spectra": self.spectra,
            "recording_names": pack_lines(names),
            "skipped": pack_lines([json.dumps(self.skipped)]),
        }
        if self.manifest.donor:
            arrays[BORROWED] = np.repeat(
                [recording.is_borrowed for recording in self.recordings],
                [len(recording.misfit) for recording in self.recordings],
            )
        symbols = [phone.symbol for phone in phone_set.phones]
        manifest = replace(self.manifest, phones=symbols, features=COLUMN_NAMES)
        commit_index(folder, manifest, arrays, encode_recordings(self.recordings), undoable)
