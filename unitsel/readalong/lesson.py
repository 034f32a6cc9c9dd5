"""A folder for any static host: the reader, with a text's sound and every help for its words."""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from unitsel.api import Voice
from unitsel.errors import NothingToSay, UnitselError
from unitsel.formats.documents import Book
from unitsel.formats.html import element
from unitsel.options import Options
from unitsel.readalong.lesson_sounds import SOUNDS, LessonSounds
from unitsel.readalong.records import Record, as_script, click_record, compact_json
from unitsel.runtime.atomic import all_or_none, write_text
from unitsel.runtime.journal import Entry, open_journal
from unitsel.runtime.parallel import progress_bar
from unitsel.runtime.textfile import read_text
from unitsel.synthesis.digests import digest
from unitsel.synthesis.joining import join
from unitsel.synthesis.planning.planner import plan
from unitsel.synthesis.speech import join_chunks
from unitsel.web.component import reader_script

FORMAT = 1
LARGEST = 100  # MB, unless it is forced
_KB_A_WORD, _KB_A_DISTINCT_WORD = 3.8, 25
_JOURNAL = ".lesson"
_PAGE = Path(__file__).with_name("lesson_page")


class Summary(NamedTuple):
    spoken: int  # passages
    kept: int
    megabytes: float


def estimated_megabytes(text: str) -> float:
    words = re.findall(r"\w+", text.lower())
    return (_KB_A_WORD * len(words) + _KB_A_DISTINCT_WORD * len(set(words))) / 1000


def write_lesson(
    book: Book, folder: Path, voice: Voice, options: Options, show_progress: bool = False
) -> Summary:
    """The sounds that `folder` has from an earlier run are used again."""
    is_lesson = any((folder / name).exists() for name in (_JOURNAL, "lesson.json"))
    if folder.is_file() or (not is_lesson and any(folder.glob("[!.]*"))):
        raise UnitselError(f"cannot write {folder}: it is neither empty nor a lesson")
    whole = plan(book, voice._engine, options)
    passages = list(whole.passages)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open_journal(folder / _JOURNAL, folder) as journal:
        (folder / SOUNDS).mkdir(exist_ok=True)
        sounds = LessonSounds(folder, journal, voice, options)
        keys = [digest(whole.direction.digest, passage.digest) for passage in passages]
        missing = {key: own for key, own in zip(keys, passages, strict=True) if not sounds.has(key)}
        recorder = sounds.recorder(book.text)

        def records() -> Iterator[list[tuple[str, Record]]]:
            yield [(sounds.click_key, click_record(voice.sample_rate))]
            with progress_bar("Speaking", len(missing), show_progress and bool(missing)) as bar:
                for key, passage in missing.items():
                    if chunks := [own for _, own in join(whole._replace(passages=[passage]), True)]:
                        *helps, spoken = recorder.records(join_chunks(chunks), passage.start)
                        yield [
                            *((digest(sounds.help_key, each.header), each) for each in helps),
                            (key, spoken),
                        ]
                    bar.update()

        sounds.store(records())
        used = sounds.headers(list(zip(keys, passages, strict=True)))
        if not any(header.get("span") for header in used):
            raise NothingToSay("the text has nothing to say")
        _write_pages(folder, book, voice, sounds.modes, used)
        sounds.remove_all_but({header["file"] for header in used})
    size = sum(path.stat().st_size for path in folder.rglob("*"))
    return Summary(len(missing), len(passages) - len(missing), size / 1e6)


def _write_pages(
    folder: Path, book: Book, voice: Voice, modes: list[str], records: list[Entry]
) -> None:
    lesson = {
        "format": FORMAT,
        "title": book.title,
        "language": voice.language,
        "voice": voice.name,
        "sample_rate": voice.sample_rate,
        "modes": modes,
        "text": book.text,
        "headings": [{"level": h.level, "text_start": h.text_start} for h in book.headings],
        "chapters": [{"title": c.title, "text_start": c.text_start} for c in book.chapters],
        "records": records,
    }
    page = (_PAGE / "index.html").read_text("utf-8").replace("LANGUAGE", voice.language)
    texts = {
        "lesson.json": json.dumps(lesson, separators=(",", ":")),
        "lesson.js": as_script(compact_json(lesson)),
        "unitsel-reader.js": reader_script(),
        "index.html": page.replace("<title></title>", element("title", book.title)),
    }
    if (index := folder / "index.html").is_file():
        own = read_text(index)
        if re.sub("(?s)<title>.*</title>", "<title></title>", own) != page:
            texts["index.html"] = own  # it was edited
    files = ["./", *texts, *sorted({header["file"] for header in records})]
    constants = f"const VERSION = {digest(texts)!r};\nconst FILES = {json.dumps(files)};\n"
    texts["offline.js"] = constants + (_PAGE / "offline.js").read_text("utf-8")
    with all_or_none():
        for name, text in texts.items():
            write_text(folder / name, text)
