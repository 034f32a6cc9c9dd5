"""An HTML file that holds a text, its sound and the reader component."""

import re
from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing
from hashlib import sha256
from itertools import chain, count
from pathlib import Path
from typing import Any
from urllib.parse import quote

from unitsel.errors import UnitselError
from unitsel.formats.documents import Book
from unitsel.formats.html import element
from unitsel.readalong.records import Record, Recorder, Say, as_script, click_record, compact_json
from unitsel.runtime.atomic import replacing, replacing_folder
from unitsel.runtime.workers import start_worker
from unitsel.synthesis.speech import Speech, join_chunks
from unitsel.web.component import FOLDER, reader_script

_RECORD_SECONDS = 20  # a page decodes one record at a time
_MODES = ("words", "syllables")  # a book has too many words for more kinds of help
_STYLE = "html, body, unitsel-reader { height: 100%; margin: 0; }"
_LONGEST_SINGLE_FILE = 60_000  # characters, or about an hour: a longer book's sound is in a folder


def write_page(
    chunks: Iterable[Speech], book: Book, path: Path, rate: int, language: str, say: Say
) -> None:
    def serialise(records: list[Record]) -> list[tuple[dict[str, Any], str]]:
        return [(record.header, record.as_json(rate)) for record in records]

    headings = [{"level": each.level, "text_start": each.text_start} for each in book.headings]
    head = {"text": book.text, "headings": headings, "modes": _MODES, "sample_rate": rate}
    script, folder, numbers = reader_script(), path.with_name(f"{path.stem}_files"), count()
    with ExitStack() as stack:
        draft = stack.enter_context(replacing(path))
        file = stack.enter_context(draft.open("wb"))
        is_long = len(book.text) > _LONGEST_SINGLE_FILE
        sounds = stack.enter_context(_sound_folder(folder)) if is_long else None

        def write(header: dict[str, Any], content: str) -> None:
            if sounds and content:
                name = f"{next(numbers)}.js"
                (sounds / name).write_text(as_script(content), "ascii")
                header, content = header | {"file": quote(f"{folder.name}/{name}")}, ""
            lines = f"{compact_json(header)}\n{content}"
            file.write(f'<script type="text/plain">{lines}</script>\n'.encode())

        file.write(_opening(book.title or path.stem, language, script))
        write(head, "")
        worker = stack.enter_context(closing(start_worker(serialise)))
        worker.submit([click_record(rate)])
        recorder = Recorder(book.text, say, _MODES, lambda word: ())
        for records in chain(map(recorder.records, _in_records(chunks)), [[]]):
            for done in worker.collect():
                write(*done)
            worker.submit(records)
        file.write(f"</unitsel-reader>\n<script>{script}</script>\n</body></html>\n".encode())


def _sound_folder(folder: Path) -> AbstractContextManager[Path]:
    """It takes the place of an earlier export's, and of nothing else."""
    if folder.exists() and not all(re.fullmatch(r"[0-9]+\.js", p.name) for p in folder.iterdir()):
        raise UnitselError(f"{folder} is in the way: the book's sound goes there")
    return replacing_folder(folder)


def _opening(title: str, language: str, script: str) -> bytes:
    script_hash, *style_hashes = (
        f"'sha256-{b64encode(sha256(own.encode()).digest()).decode()}'"
        for own in (script, _STYLE, (FOLDER / "reader.css").read_text("utf-8"))
    )
    policy = (
        f"default-src 'none'; script-src {script_hash} 'strict-dynamic'; "
        f"style-src {' '.join(style_hashes)}"
    )
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=policy),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        element("style", _STYLE),
    )
    reader = '<unitsel-reader role="main" remember>'
    opening = f'<!doctype html>\n<html lang="{language}">{head}<body>\n{reader}\n'
    return opening.encode("utf-8", "replace")


def _in_records(chunks: Iterable[Speech]) -> Iterator[Speech]:
    held: list[Speech] = []
    for chunk in chunks:
        held.append(chunk)
        if chunk.start - held[0].start > _RECORD_SECONDS * (1 if chunk.sentences else 3):
            yield join_chunks(held)
            held = []
    if held:
        yield join_chunks(held)
