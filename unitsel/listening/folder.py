"""An experiment's folder: the stimuli, the results file that names them, and their key."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from unitsel.errors import UnitselError
from unitsel.listening.design import Design, Section, Stimuli
from unitsel.listening.store import DATABASE, Store
from unitsel.runtime.atomic import DRAFT_NAME, flush_to_disk, replacing, write_text
from unitsel.tables.cells import format_table

AUDIO = "audio"
KEY = "key.csv"
_STIMULUS_NAME = re.compile(r"[0-9a-f]{20}\.(?:wav|png|jpe?g|gif|webp)")


def check_free(folder: Path) -> None:
    """A folder that no listener has entered may be prepared again; any other is refused."""
    if (folder / DATABASE).exists():
        Store(folder).check_unused()
    # SQLite would play the journal of a lost results file into the new one.
    elif folder.is_file() or any((folder / n).exists() for n in (KEY, f"{DATABASE}-journal")):
        raise UnitselError(f"{folder} holds something else: choose another folder with -o")


def save(folder: Path, sections: Sequence[Section], files: Mapping[str, bytes]) -> None:
    """Whenever this stops, the folder holds the earlier experiment or the new one.

    The one write to the results file decides which. Around it, the key is absent, never wrong.
    """
    audio = folder / AUDIO
    audio.mkdir(parents=True, exist_ok=True)
    added = files.keys() - {path.name for path in audio.iterdir()}
    try:
        for name in sorted(files):  # the order of writing must not tell the system
            with replacing(audio / name) as draft:
                draft.write_bytes(files[name])
                flush_to_disk(draft)
        with replacing(folder / KEY) as draft:
            draft.write_bytes(_key(sections).encode())
            flush_to_disk(draft)
            (folder / KEY).unlink(missing_ok=True)
            Store.create(folder / DATABASE, sections)
    except BaseException:
        with suppress(UnitselError, OSError):
            _undo(folder, added)
        raise
    unused = [
        p for p in audio.iterdir() if _STIMULUS_NAME.fullmatch(p.name) and p.name not in files
    ]
    drafts = [p for p in (*folder.iterdir(), *audio.iterdir()) if DRAFT_NAME.fullmatch(p.name)]
    _remove([*unused, *drafts])


def _undo(folder: Path, added: set[str]) -> None:
    store = Store(folder) if (folder / DATABASE).exists() else None
    needed = _names(store) if store else set()
    _remove(folder / AUDIO / name for name in added - needed)
    if store:
        restore_key(store)


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        path.unlink(missing_ok=True)


def restore_key(store: Store) -> None:
    if not (path := store.path.with_name(KEY)).exists():
        write_text(path, _key(store.sections()))


def _names(store: Store) -> set[str]:
    return {name for section in store.sections() for name in section.stimuli.names()}


def _key(sections: Sequence[Section]) -> str:
    header = ("file", "kind", "system", "item", "text", "level")
    rows = dict.fromkeys(row for _, design, stimuli in sections for row in _rows(design, stimuli))
    return "\ufeff" + format_table([header, *rows])  # Excel needs the mark to read UTF-8


def _rows(design: Design, stimuli: Stimuli) -> list[tuple[str, ...]]:
    items = {item.id: item for item in (*design.items, *(item for item, _ in design.practice))}
    rows: list[tuple[str, ...]] = []
    for system, names in stimuli.speech.items():
        rows += [(name, "speech", system, *items[item]) for item, name in names.items()]
    rows += [(name, "reference", "", *items[item]) for item, name in stimuli.references.items()]
    rows += [(stimuli.volume, "volume", "", "", "", "")]
    for kind in ("beeps", "tones", "pictures"):
        rows += [(name, kind, key, "", "", "") for key, name in getattr(stimuli, kind).items()]
    return rows


def checked_audio(store: Store) -> Path:
    """The folder of stimuli, if each of them is there and whole."""
    audio = store.path.with_name(AUDIO)
    for name in sorted(_names(store)):
        if Path(name).name != name or not (path := audio / name).is_file():
            raise UnitselError(f"the stimulus {audio / name} is missing")
        with path.open("rb") as file:
            declared = 8 + int.from_bytes(file.read(8)[4:], "little")
        if path.suffix == ".wav" and path.stat().st_size < declared:
            raise UnitselError(f"the stimulus {path} is cut short")
    return audio
