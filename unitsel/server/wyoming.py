"""Speaks for Home Assistant, by the Wyoming protocol."""

import asyncio
import logging
import re
import socket
from contextlib import suppress
from dataclasses import dataclass

from wyoming.audio import AudioChunk, AudioStart, AudioStop
from wyoming.error import Error
from wyoming.event import Event, async_read_event
from wyoming.info import Attribution, Describe, Info, TtsProgram, TtsVoice
from wyoming.server import AsyncEventHandler
from wyoming.tts import (
    Synthesize,
    SynthesizeChunk,
    SynthesizeStart,
    SynthesizeStop,
    SynthesizeStopped,
    SynthesizeVoice,
)

import unitsel
from unitsel.api import Voice
from unitsel.errors import NothingToSay, TextError, UnitselError
from unitsel.formats.ssml import looks_like_ssml
from unitsel.language import Skipped, Skipping, optional_part
from unitsel.runtime.arrays import to_pcm16
from unitsel.server.limits import Limits
from unitsel.server.voices import Voices
from unitsel.synthesis.pauses import BOUNDARY_SECONDS, Boundary
from unitsel.synthesis.planning.cutting import gap_start

_CHUNK_BYTES = 8192
_EDGE_SILENCE = 0.12  # seconds that two sentences have of their own where they meet
_MAY_END = re.compile(r"[.!?…\n]")
_REGIONS = {"pl": "pl_PL", "en": "en_US"}  # Home Assistant matches a code exactly
_log = logging.getLogger(__name__)


async def serve(listener: socket.socket, voices: Voices, limits: Limits) -> None:
    turns = asyncio.Semaphore(limits.requests)

    def protocol() -> asyncio.Protocol:
        return asyncio.StreamReaderProtocol(
            _LimitedReader(limits.body_bytes),
            lambda reader, writer: _Connection(reader, writer, voices, limits, turns).serve(),
        )

    async with await asyncio.get_running_loop().create_server(protocol, sock=listener) as server:
        await server.serve_forever()


class _LimitedReader(asyncio.StreamReader):
    def __init__(self, most: int) -> None:
        super().__init__(most)
        self._most = most

    async def readexactly(self, n: int) -> bytes:
        if n > self._most:
            raise TextError(f"an event may have {self._most:,} bytes")
        return await super().readexactly(n)


@dataclass
class _Request:
    voice: Voice
    is_ssml: bool
    is_stream: bool
    waiting: str = ""
    characters: int = 0
    seconds: float = 0.0


class _Connection(AsyncEventHandler):
    def __init__(
        self,
        reader: asyncio.StreamReader,
        writer: asyncio.StreamWriter,
        voices: Voices,
        limits: Limits,
        turns: asyncio.Semaphore,
    ) -> None:
        super().__init__(reader, writer)
        self._voices, self._limits, self._turns = voices, limits, turns
        self._request: _Request | None = None

    async def serve(self) -> None:
        """Home Assistant ignores an error and would wait for ever, so the connection ends."""
        with suppress(OSError, EOFError):
            try:
                while event := await async_read_event(self.reader):
                    await self.handle_event(event)
            except (UnitselError, KeyError, TypeError, AttributeError) as error:
                problem = (
                    str(error) if isinstance(error, UnitselError) else f"a bad event: {error!r}"
                )
                _log.warning("refused: %s", problem)
                await self.write_event(Error(problem.encode("utf-8", "replace").decode()).event())
            finally:
                self.writer.close()

    async def handle_event(self, event: Event) -> bool:
        kind, request = event.type, self._request
        if Describe.is_type(kind):
            await self.write_event(_info(self._voices).event())
        elif SynthesizeStart.is_type(kind):
            self._request = await self._begin(SynthesizeStart.from_event(event), is_stream=True)
        elif SynthesizeChunk.is_type(kind) and request:
            self._add(request, SynthesizeChunk.from_event(event).text)
            await self._say(request, await asyncio.to_thread(_settled, request))
        elif SynthesizeStop.is_type(kind) and request:
            await self._finish(request)
        elif Synthesize.is_type(kind) and not request:  # in a stream, it repeats the whole text
            request = await self._begin(whole := Synthesize.from_event(event), is_stream=False)
            self._add(request, whole.text)
            await self._finish(request)
        return True

    async def _begin(self, start: Synthesize | SynthesizeStart, is_stream: bool) -> _Request:
        name = _chosen(self._voices, start.voice or SynthesizeVoice())
        voice = await asyncio.to_thread(self._voices.__getitem__, name)
        await self.write_event(AudioStart(voice.sample_rate, 2, 1).event())
        return _Request(voice, start.text_format == "ssml", is_stream)

    def _add(self, request: _Request, text: str) -> None:
        request.waiting += re.sub("[\ud800-\udfff]", "", text)
        request.characters += len(text)
        request.is_ssml = request.is_ssml or looks_like_ssml(request.waiting)
        if request.characters > self._limits.characters:
            raise TextError(f"a text may have {self._limits.characters:,} characters")

    async def _finish(self, request: _Request) -> None:
        await self._say(request, len(request.waiting))
        if not request.seconds:  # a player may refuse a file with no samples
            await self._send(request, _silence(request.voice, _EDGE_SILENCE))
        await self.write_event(AudioStop().event())
        if request.is_stream:
            await self.write_event(SynthesizeStopped().event())
        self._request = None

    async def _say(self, request: _Request, length: int) -> None:
        text, request.waiting = request.waiting[:length], request.waiting[length:]
        pause = BOUNDARY_SECONDS[Boundary.SENTENCE] - _EDGE_SILENCE if request.seconds else 0
        with suppress(NothingToSay):
            chunks = request.voice.astream(text, ssml=request.is_ssml, cast=self._voices)
            while text.strip():
                async with self._turns:  # not held while a slow client is waited for
                    chunk = await anext(chunks, None)
                if chunk is None:
                    break
                await self._send(
                    request, _silence(request.voice, pause) + to_pcm16(chunk.samples).tobytes()
                )
                pause = 0

    async def _send(self, request: _Request, audio: bytes) -> None:
        rate = request.voice.sample_rate
        request.seconds += len(audio) / 2 / rate
        if request.seconds > self._limits.seconds:
            raise TextError(f"the audio would last more than {self._limits.seconds:,} s")
        for at in range(0, len(audio), _CHUNK_BYTES):
            await self.write_event(AudioChunk(rate, 2, 1, audio[at : at + _CHUNK_BYTES]).event())


def _silence(voice: Voice, seconds: float) -> bytes:
    return bytes(2 * round(seconds * voice.sample_rate))


def _settled(request: _Request) -> int:
    """The length of the sentences that no later text can change: another has begun after them."""
    whole_words = request.waiting[: max(0, *map(request.waiting.rfind, " \n"))]
    if request.is_ssml or not _MAY_END.search(whole_words):
        return 0
    front_end = request.voice._engine.front_end
    quiet = optional_part(front_end, Skipping)
    sentences = list(
        quiet.analyse_noting(whole_words, (), Skipped())
        if quiet
        else front_end.analyse(whole_words)
    )
    return gap_start(whole_words, sentences[-1].words[0].span[0]) if len(sentences) > 1 else 0


def _chosen(voices: Voices, wanted: SynthesizeVoice) -> str:
    if wanted.name or not wanted.language:
        return voices.resolve(wanted.name or None)
    language = re.split("[-_]", wanted.language.lower())[0]
    for name, manifest in voices.manifests.items():
        if manifest.language == language:
            return name
    raise UnitselError(f"no voice speaks {wanted.language[:20]!r}")


def _info(voices: Voices) -> Info:
    credit, version = Attribution("unitsel", ""), unitsel.__version__
    offered = [
        TtsVoice(
            name,
            credit,
            True,
            name,
            version,
            [own.language, _REGIONS.get(own.language, own.language)],
        )
        for name, own in voices.manifests.items()
    ]
    about = "Unit-selection speech"
    return Info(tts=[TtsProgram("unitsel", credit, True, about, version, offered, True)])
