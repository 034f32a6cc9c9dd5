"""Replaces a voice with its earlier state, with another, or with a packed one."""

import shutil
from dataclasses import replace
from pathlib import Path

from unitsel.builder.audio.signals import new_audio_name
from unitsel.builder.building import suit_settings_to_noise
from unitsel.builder.draft import VoiceDraft
from unitsel.errors import VoiceError
from unitsel.language import load_front_end
from unitsel.runtime.atomic import flush_to_disk
from unitsel.voice.manifest import MANIFEST, PREVIOUS, read_manifest
from unitsel.voice.pack import EXTRAS, unpack_voice
from unitsel.voice.store import StoredVoice


def undo(folder: Path) -> VoiceDraft:
    """Go back to before the last `build` or `add`. Call inside `workspace(folder)`."""
    if not (folder / PREVIOUS).exists():
        raise VoiceError(f"{folder} has no earlier state: only the last build or add can be undone")
    earlier = StoredVoice.open(folder, PREVIOUS)
    len(earlier.audio)  # refuses audio that is missing
    draft = VoiceDraft.of(earlier)
    (folder / PREVIOUS).replace(folder / MANIFEST)
    suit_settings_to_noise(folder, draft)
    return draft


def adopt(source: Path, folder: Path, *, undoable: bool) -> VoiceDraft:
    """Give a folder another's voice, as a build would. Call inside `workspace(folder)`."""
    draft = VoiceDraft.of(StoredVoice.open(source))
    [audio], name = draft.manifest.audio, new_audio_name()
    shutil.copyfile(source / audio, folder / name)
    flush_to_disk(folder / name)
    draft.manifest = replace(draft.manifest, audio=[name])
    draft.commit(folder, load_front_end(draft.manifest.language).phone_set, undoable=undoable)
    suit_settings_to_noise(folder, draft)
    return draft


def install_pack(pack: Path, folder: Path, work: Path) -> None:
    """Call inside `workspace(folder)`, which gives `work`. The manifest is moved last."""
    unpack_voice(pack, source := work / "pack")
    manifest = read_manifest(source)
    for path in source.rglob("*"):
        if path.is_file():
            flush_to_disk(path)
    for name in (*EXTRAS, PREVIOUS, "report.html"):
        (folder / name).unlink(missing_ok=True)
    for path in sorted(source.iterdir(), key=lambda path: path.name == MANIFEST):
        # An index is named after its content, so one that is there already is the same.
        if path.name != manifest.index or not (folder / path.name).exists():
            path.replace(folder / path.name)
