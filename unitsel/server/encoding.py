"""Encodes 16-bit samples in the formats that clients ask for."""

import io
from collections.abc import Generator, Iterator

import numpy as np
import soundfile
import soxr

from unitsel.formats.audio import PYAV_ADVICE, has_pyav
from unitsel.formats.audio_output import wav_header
from unitsel.runtime.arrays import Integers
from unitsel.web.hosting import Refusal

MEDIA_TYPES = {
    "mp3": "audio/mpeg",
    "opus": "audio/ogg",
    "aac": "audio/aac",
    "flac": "audio/flac",
    "wav": "audio/wav",
    "pcm": "audio/pcm",
}
COMMON_RATE = 24_000  # OpenAI's, and one that every lossy codec takes
LOSSLESS = ("wav", "flac", "pcm")
_SNDFILE = {"mp3": ("MP3", "MPEG_LAYER_III"), "opus": ("OGG", "OPUS"), "flac": ("FLAC", "PCM_16")}
_BLOCK = 32_768


def check_format(kind: str, param: str) -> None:
    if kind == "aac" and not has_pyav():
        raise Refusal(400, "format_unavailable", f"on the server, aac {PYAV_ADVICE}", param)
    if kind in _SNDFILE and not soundfile.check_format(*_SNDFILE[kind]):
        message = f"the server's libsndfile cannot write {kind}"
        raise Refusal(400, "format_unavailable", message, param)


def encode(pcm: Integers, rate: int, kind: str, new_rate: int) -> Generator[bytes, None, bytes]:
    """Returns the file. Between blocks it yields nothing, which lets other requests go on."""
    if new_rate != rate:
        pcm = soxr.resample(pcm, rate, new_rate)
    if kind in ("wav", "pcm"):
        return (wav_header(new_rate, len(pcm)) if kind == "wav" else b"") + pcm.tobytes()

    file, blocks = io.BytesIO(), (pcm[at : at + _BLOCK] for at in range(0, len(pcm), _BLOCK))
    if kind == "aac":
        yield from _write_aac(file, blocks, new_rate)
    else:
        container, codec = _SNDFILE[kind]
        with soundfile.SoundFile(file, "w", new_rate, 1, codec, format=container) as sound:
            for block in blocks:
                sound.write(block)
                yield b""
    return file.getvalue()


def _write_aac(file: io.BytesIO, blocks: Iterator[Integers], rate: int) -> Iterator[bytes]:
    import av

    with av.open(file, "w", format="adts") as container:
        stream = container.add_stream("aac", rate=rate, layout="mono")
        stream.codec_context.bit_rate = 64_000
        for block in blocks:
            frame = av.AudioFrame.from_ndarray(block[None].astype(np.int16), "s16", "mono")
            frame.sample_rate = rate
            container.mux(stream.encode(frame))
            yield b""
        container.mux(stream.encode(None))
