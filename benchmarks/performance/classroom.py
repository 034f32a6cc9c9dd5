"""A default `unitsel serve` under a class that starts together, and under ten such classes."""

import asyncio
import json
import re
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from urllib.parse import urlsplit

import click
import numpy as np

from benchmarks.material import FOLDER, print_table, tuning_sentences

SECTION = 1500  # characters, as the reader component asks for


async def ask(address: str, order: dict[str, str]) -> tuple[str, float]:
    """The outcome, and the seconds until the first line of sound. It speaks bare HTTP for speed."""
    start, place, body = time.perf_counter(), urlsplit(address), json.dumps(order).encode()
    reader, writer = await asyncio.open_connection(place.hostname, place.port, limit=1 << 24)
    head = "POST /v1/speech/stream HTTP/1.0\r\nHost: localhost\r\nContent-Type: application/json"
    writer.write(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n".encode() + body)
    await reader.readuntil(b"\r\n\r\n")
    last, delay = await reader.readline(), time.perf_counter() - start
    while block := await reader.read(1 << 20):
        last = (last + block)[-2000:]
    writer.close()
    refusal = re.search(rb'"code": "(\w+)"', last)
    return refusal[1].decode() if refusal else "done" if b'"done"' in last else "cut off", delay


def megabytes(pid: int) -> str:
    """Its own, and those of mapped files, which grow until all of the voice has been played."""
    status = Path(f"/proc/{pid}/status").read_text()
    return "+".join(str(int(kb) // 1024) for kb in re.findall(r"Rss(?:Anon|File):\s*(\d+)", status))


async def load(address: str, pid: int, sentences: list[str], seconds: int) -> None:
    text = " ".join(sentences)
    # Each pupil has another section, so that the cache does not help.
    sections = (text[at : at + SECTION] for at in range(0, 10**9, 7))
    pupils = asyncio.gather(*(ask(address, {"text": next(sections)}) for _ in range(30)))
    await asyncio.sleep(1)
    _, tap = await ask(address, {"text": "ciasto", "mode": "syllables"})
    outcomes, delays = zip(*await pupils, strict=True)
    row = [
        str(dict(Counter(outcomes))),
        *(f"{t:.2f} s" for t in (np.median(delays), max(delays), tap)),
    ]
    print_table(["30 pupils", "Median wait", "Longest", "A word tapped meanwhile"], [row])

    counts, sizes, end = Counter[str](), [], time.monotonic() + seconds

    async def pupil() -> None:
        while time.monotonic() < end:
            counts[outcome := (await ask(address, {"text": next(sections)}))[0]] += 1
            await asyncio.sleep(outcome == "busy")  # as Retry-After says

    crowd = asyncio.gather(*(pupil() for _ in range(300)))
    while time.monotonic() < end:
        await asyncio.sleep(seconds / 6)
        sizes.append(megabytes(pid))
    await crowd
    print_table(
        ["300 pupils", "The server's MB, own+mapped"], [[str(dict(counts)), " ".join(sizes)]]
    )


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--seconds", default=60, show_default=True, help="Of the overload.")
def main(data: Path, seconds: int) -> None:
    command = [
        sys.executable,
        "-c",
        "from unitsel.cli.main import main; main()",
        "serve",
        "--port=0",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = re.findall(r"http://\S+", server.stdout.readline())[0]
            asyncio.run(load(address, server.pid, tuning_sentences(data), seconds))
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
