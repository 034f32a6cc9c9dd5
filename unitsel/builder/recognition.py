"""What the recogniser does for the builder: it screens words, and drafts transcripts."""

import hashlib
import json
from bisect import bisect_left
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from unitsel.builder.corpus import Take, read_corpus
from unitsel.builder.corpus.files import list_files
from unitsel.errors import CorpusError, TextError
from unitsel.formats.audio import AUDIO_SUFFIXES, read_audio
from unitsel.hearing import chosen_model
from unitsel.hearing.checking import Checker, Reading
from unitsel.hearing.recogniser import load_recogniser
from unitsel.hearing.signal import standardised
from unitsel.language import FrontEnd
from unitsel.runtime.atomic import write_text
from unitsel.runtime.parallel import progress_bar


def misheard_offsets(
    takes: Sequence[Take], front_end: FrontEnd, language: str, work: Path, shown: bool
) -> dict[str, list[int]]:
    """For each take, where its faulty words start. What was found is kept in `work`."""
    found, recogniser = {}, load_recogniser()
    with progress_bar("Hearing", len(takes), shown) as bar:
        for take in takes:
            with suppress(CorpusError, TextError, OSError):  # the analysis names these
                key = (
                    ascii((take.text, language, chosen_model(None))).encode()
                    + take.audio.read_bytes()
                )
                kept = work / f"heard-{hashlib.sha256(key).hexdigest()[:24]}.json"
                if not kept.exists():
                    checker = Checker(front_end, language, take.text)
                    reading = checker.check(*read_audio(take.audio), recogniser)
                    write_text(kept, json.dumps(faulty_offsets(reading)))
                found[take.name] = json.loads(kept.read_bytes())
            bar.update()
    return found


def faulty_offsets(reading: Reading) -> list[int]:
    """Where the misread words start, and those on both sides of an added one."""
    offsets = [w.text_start for w in reading.words if w.verdict in ("misread", "skipped")]
    starts = [word.text_start for word in reading.words]
    for added in reading.added:
        following = bisect_left(starts, added.text_start)
        offsets += starts[max(0, following - 1) : following + 1]
    return offsets


def draft_transcripts(
    folder: Path, language: str, model: str | None, shown: bool
) -> tuple[int, dict[Path, str]]:
    """Write NAME.txt beside each recording that has no transcript.

    Returns how many were written, and why each of the others was not.
    """
    if not folder.is_dir():
        raise CorpusError(f"{folder} is not a folder")
    best_first = sorted(
        (path for path in list_files(folder) if path.suffix.lower() in AUDIO_SUFFIXES),
        key=lambda path: -AUDIO_SUFFIXES.index(path.suffix.lower()),
    )
    recordings = {path.with_suffix(".txt"): path for path in best_first}
    if not recordings:
        raise CorpusError(f"{folder} holds no recordings (WAV, FLAC, Ogg, MP3, WebM or M4A)")
    with suppress(CorpusError):  # none has a transcript
        for take in read_corpus(folder, folder, with_notes=False).takes:
            recordings.pop(take.audio.with_suffix(".txt"), None)
    waiting, failed = sorted(pair for pair in recordings.items() if not pair[0].exists()), {}
    with progress_bar("Drafting", len(waiting), shown) as bar:
        for draft, audio in waiting:
            recogniser = load_recogniser(model)
            try:
                windows = list(recogniser.listen(standardised(*read_audio(audio)), language))
                text = " ".join(own.text for own in windows if own.text and not own.is_garbled)
                if not any(map(str.isalnum, text)):
                    raise CorpusError("no words were heard")
                write_text(draft, text + "\n")
            except CorpusError as error:
                failed[audio] = str(error)
            bar.update()
    return len(waiting) - len(failed), failed
