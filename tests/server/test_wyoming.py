"""Home Assistant's protocol, through the `wyoming` package's own client."""

import asyncio
import re
import subprocess
import sys

import numpy as np
import pytest
from wyoming.client import AsyncTcpClient
from wyoming.event import Event
from wyoming.info import Describe, Info
from wyoming.tts import (
    Synthesize,
    SynthesizeChunk,
    SynthesizeStart,
    SynthesizeStop,
    SynthesizeVoice,
)

import unitsel
from unitsel.runtime.arrays import to_pcm16


@pytest.fixture(scope="module")
def talk(tmp_path_factory):
    """Sends events. At the name of one it waits for that, and it returns what came each time."""

    async def talk(*steps):
        answers = []
        async with AsyncTcpClient("127.0.0.1", port) as client:
            for step in steps:
                if not isinstance(step, str):
                    await client.write_event(step if isinstance(step, Event) else step.event())
                    continue
                answers.append([])
                while event := await asyncio.wait_for(client.read_event(), 120):
                    answers[-1].append(event)
                    if event.type == step:
                        break
        return answers

    (lexicon := tmp_path_factory.mktemp("home") / "a.txt").write_text("Roomba = rumba\n")
    command = [sys.executable, "-c", "from unitsel.cli.main import main; main()", "wyoming"]
    command += [
        "--port",
        "0",
        "--max-characters",
        "200",
        "--max-seconds",
        "20",
        "--lexicon",
        lexicon,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r"tcp://127\.0\.0\.1:(\d+)", server.stdout.readline())[1])
            yield lambda *steps: asyncio.run(talk(*steps))
        finally:
            server.terminate()


def sound(events):
    return b"".join(event.payload for event in events if event.type == "audio-chunk")


def pcm(voice, text, **options):
    return to_pcm16(voice.synthesize(text, **options).samples).tobytes()


def test_it_describes_its_voices(talk):
    [program] = Info.from_event(talk(Describe(), "info")[0][0]).tts
    assert program.supports_synthesize_streaming and program.installed
    assert program.voices[0].name == "starter" and "pl_PL" in program.voices[0].languages


def test_a_text_is_spoken_with_the_voice_and_the_lexicon(talk, voice):
    text, markup = "Roomba ma 2 koła.", '<speak>Raz<break time="1s"/>dwa</speak>'
    first, second, third = talk(
        *(Synthesize(text, SynthesizeVoice("alto")), "audio-stop"),
        *(Synthesize(markup), "audio-stop"),
        *(Synthesize("…"), "audio-stop"),
    )
    assert (first[0].type, first[0].data["rate"], first[0].data["width"]) == (
        "audio-start",
        24000,
        2,
    )
    assert sound(first) == pcm(unitsel.Voice.load("alto", lexicon={"Roomba": "rumba"}), text)
    assert sound(second) == pcm(voice, markup, ssml=True)
    assert not np.frombuffer(sound(third), np.int16).any() and sound(third)


def test_a_sentence_is_spoken_while_the_text_is_still_arriving(talk, voice):
    sentences = "Prof. Nowak ma 2 koty.", "Jest 21 stopni."
    pieces = [
        SynthesizeChunk(own) for own in ("Prof. No", "wak ma 2", " koty. Jest 2", "1 stopni.")
    ]
    early, late = talk(
        *(SynthesizeStart(), *pieces[:3], "audio-chunk"),
        *(pieces[3], Synthesize(" ".join(sentences)), SynthesizeStop(), "synthesize-stopped"),
    )
    first, second = (pcm(voice, own) for own in sentences)
    whole = sound(early + late)
    assert whole.startswith(first) and whole.endswith(second)
    assert not any(whole[len(first) : -len(second)]) and late[-2].type == "audio-stop"


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ([Synthesize("Kot. " * 41)], "200 characters"),
        ([SynthesizeStart(), *[SynthesizeChunk("a" * 101)] * 2], "200 characters"),
        ([Synthesize('<speak>a<break time="30s"/>a</speak>', text_format="ssml")], "20 s"),
        ([Synthesize("Kot.", SynthesizeVoice("../starter"))], "unknown voice"),
        ([Event("synthesize", {"text": 3})], "bad event"),
    ],
)
def test_a_refusal_is_named_and_ends_the_connection(talk, events, cause):
    last = talk(*events, "the end")[0][-1]
    assert last.type == "error" and cause in last.data["text"]
