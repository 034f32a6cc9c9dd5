"""Replaces a voice with its earlier state, or with a packed one."""

from pathlib import Path

from unitsel.builder.building import suit_settings_to_noise
from unitsel.builder.draft import VoiceDraft
from unitsel.errors import VoiceError
from unitsel.runtime.atomic import flush_to_disk
from unitsel.voice.manifest import MANIFEST, PREVIOUS, SETTINGS, read_manifest
from unitsel.voice.pack import LICENCE, unpack_voice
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


def install_pack(pack: Path, folder: Path, work: Path) -> None:
    """Call inside `workspace(folder)`, which gives `work`. The manifest is moved last."""
    unpack_voice(pack, source := work / "pack")
    manifest = read_manifest(source)
    for path in source.rglob("*"):
        if path.is_file():
            flush_to_disk(path)
    for name in (SETTINGS, "bans.txt", LICENCE, PREVIOUS, "report.html"):
        (folder / name).unlink(missing_ok=True)
    for path in sorted(source.iterdir(), key=lambda path: path.name == MANIFEST):
        # An index is named after its content, so one that is there already is the same.
        if path.name != manifest.index or not (folder / path.name).exists():
            path.replace(folder / path.name)
