"""The time, size and memory of `synthesize` for each kind of output."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click

from benchmarks.material import FOLDER, print_table, tuning_sentences

KINDS = ("wav", "flac", "ogg", "mp3", "opus", "m4b", "epub", "html")


def measure(source: Path, kind: str) -> list[str]:
    command = [sys.executable, "-c", "from unitsel.cli.synthesize import main; main()"]
    output, start = source.with_suffix(f".{kind}"), time.perf_counter()
    process = subprocess.Popen([*command, "-i", source, "-o", output], stderr=subprocess.DEVNULL)
    usage, seconds = os.wait4(process.pid, 0)[2], time.perf_counter() - start
    size = output.stat().st_size / 1e6
    output.unlink()
    return [kind, f"{seconds:.1f} s", f"{size:.1f} MB", f"{usage.ru_maxrss / 1024:.0f} MB"]


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--count", default=330, show_default=True, help="Sentences; 1,000 make an hour.")
@click.option("--kind", "kinds", multiple=True, default=KINDS, help="Repeatable.")
def main(data: Path, count: int, kinds: tuple[str, ...]) -> None:
    sentences = enumerate(tuning_sentences(data)[:count])
    with tempfile.TemporaryDirectory() as folder:
        lines = (f"# Rozdział\n\n{text}" if n % 100 == 0 else text for n, text in sentences)
        (source := Path(folder, "book.md")).write_text("\n\n".join(lines), "utf-8")
        print_table(["Format", "Time", "Size", "Memory"], (measure(source, k) for k in kinds))


if __name__ == "__main__":
    main()
