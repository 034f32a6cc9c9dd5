"""Gives a sound file its tags, its cover and its chapters, through PyAV."""

import io
import struct
import warnings
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain
from pathlib import Path
from typing import Any

from unitsel.errors import UnitselWarning
from unitsel.formats.audio import has_pyav
from unitsel.formats.encoders import BIT_EXACT, CONTAINERS, ffmpeg_errors

_PICTURE_TYPES = {b"\xff\xd8": "image/jpeg", b"\x89P": "image/png"}
_FRONT_COVER, _AUDIOBOOK = 3, "2"
_MOST_ID3_CHAPTERS = 255  # a table of contents counts them in one byte


def picture_type(data: bytes) -> str | None:
    return _PICTURE_TYPES.get(data[:2])


def is_picture(data: bytes) -> bool:
    """Whether it is a JPEG or PNG file, and, if PyAV can tell, one that can be shown."""
    if not (picture_type(data) and has_pyav()):
        return bool(picture_type(data))
    import av

    try:
        with av.open(io.BytesIO(data), "r") as picture:
            return bool(picture.streams.video and next(picture.decode(video=0), None))
    except av.FFmpegError:
        return False


def copy_with_tags(
    parts: Sequence[tuple[Path, float]],
    target: Path,
    suffix: str,
    tags: Mapping[str, str],
    chapters: Sequence[tuple[str, float, float]],
    cover: bytes = b"",
) -> None:
    """Join sound files, of which all but the last are cut to their seconds.

    Chapters are titles with their seconds, which only the end of a book tells.
    """
    import av

    kind, options = CONTAINERS[suffix], dict(BIT_EXACT)
    if kind == "mp3":
        options["id3v2_version"] = "3"  # the one that Windows reads
        chapters = _at_most(_MOST_ID3_CHAPTERS, chapters)
    if kind == "ipod":  # which takes no PNG
        kind, options["brand"], tags = "mp4", "M4B ", {**tags, "media_type": _AUDIOBOOK}
    with (
        ffmpeg_errors(),
        av.open(str(parts[0][0].absolute()), format=_demuxer(kind)) as old,
        av.open(str(target.absolute()), "w", kind, options) as new,
    ):
        stream = new.add_stream_from_template(old.streams.audio[0])
        new.metadata.update(tags)
        if kind in ("ogg", "opus"):
            new.metadata.update(_chapter_comments(chapters))
            new.metadata.update({"METADATA_BLOCK_PICTURE": _picture_block(cover)} if cover else {})
        else:
            _set_chapters(new, chapters)
            new.mux(_attached_picture(new, cover) if cover else [])
        for packet in _joined_packets(parts, _demuxer(kind)):
            packet.stream = stream
            new.mux(packet)


def _at_most(
    count: int, chapters: Sequence[tuple[str, float, float]]
) -> Sequence[tuple[str, float, float]]:
    """Too many are joined in runs, each under the title of its first."""
    if len(chapters) <= count:
        return chapters
    size = -(-len(chapters) // count)
    message = f"an MP3 can list {count} chapters, so each entry has {size}; an .m4b lists all"
    warnings.warn(message, UnitselWarning, stacklevel=2)
    runs = (chapters[at : at + size] for at in range(0, len(chapters), size))
    return [(run[0][0], run[0][1], run[-1][2]) for run in runs]


def _demuxer(container: str) -> str:
    return "ogg" if container == "opus" else container


def _joined_packets(parts: Sequence[tuple[Path, float]], demuxer: str) -> Iterator[Any]:
    import av

    offset = 0
    for number, (path, seconds) in enumerate(parts, 1):
        with av.open(str(path.absolute()), format=demuxer) as part:
            packets: Iterator[Any] = (packet for packet in part.demux(audio=0) if packet.size)
            first = next(packets)
            zero, length = first.pts, round(seconds / first.time_base)
            for packet in chain([first], packets):
                if number < len(parts) and packet.pts - zero >= length:
                    break
                packet.pts = packet.dts = packet.pts + offset
                yield packet
            offset += length


def _set_chapters(container: Any, chapters: Sequence[tuple[str, float, float]]) -> None:
    rows = [
        {"id": n, "start": round(1000 * start), "end": round(1000 * end)}
        | {"time_base": Fraction(1, 1000), "metadata": {"title": name}}
        for n, (name, start, end) in enumerate(chapters)
    ]
    if hasattr(container, "set_chapters"):
        container.set_chapters(rows)
    elif rows:
        warnings.warn("chapters need PyAV 16 or later", UnitselWarning, stacklevel=2)


def _attached_picture(container: Any, cover: bytes) -> list[Any]:
    import av

    with av.open(io.BytesIO(cover), "r") as picture:
        stream = container.add_stream_from_template(picture.streams.video[0])
    stream.disposition = av.stream.Disposition.attached_pic.value  # PyAV 15 takes no flag
    stream.metadata["comment"] = "Cover (front)"
    packet = av.Packet(cover)
    packet.stream, packet.pts, packet.dts = stream, 0, 0
    return [packet]


def _picture_block(cover: bytes) -> str:
    """As FLAC has it. Its size and colours may be left at 0."""
    kind = (picture_type(cover) or "").encode()
    head = struct.pack(f">II{len(kind)}s6I", _FRONT_COVER, len(kind), kind, *[0] * 5, len(cover))
    return b64encode(head + cover).decode()


def _chapter_comments(chapters: Sequence[tuple[str, float, float]]) -> Iterator[tuple[str, str]]:
    """FFmpeg would write these itself, but a second late whenever the fraction is over a half."""
    for number, (name, start, _) in enumerate(chapters):
        minutes, milliseconds = divmod(round(1000 * start), 60_000)
        time = f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
        yield f"CHAPTER{number:03}", time
        yield f"CHAPTER{number:03}NAME", name
