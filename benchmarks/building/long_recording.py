"""Builds a voice from one long file, in which the bundled voice reads the tuning sentences."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import numpy as np
import soundfile

import unitsel
from benchmarks.material import FOLDER, print_table, tuning_sentences
from unitsel.voice.manifest import read_manifest


def write_chapter(folder: Path, sentences: list[str], hours: float) -> None:
    voice, read = unitsel.Voice.load(), []
    with soundfile.SoundFile(folder / "chapter.flac", "w", voice.sample_rate, 1) as file:
        while file.frames < 3600 * hours * voice.sample_rate:
            read.append(sentences[len(read) % len(sentences)])
            file.write(np.pad(voice.synthesize(read[-1]).samples, (0, voice.sample_rate // 2)))
    (folder / "chapter.txt").write_text("\n\n".join(read), "utf-8")


def measure(sentences: list[str], hours: float) -> list[str]:
    with tempfile.TemporaryDirectory() as corpus, tempfile.TemporaryDirectory() as voice:
        write_chapter(Path(corpus), sentences, hours)
        command = [sys.executable, "-c", "from unitsel.cli.main import main; main()", "voice"]
        start = time.perf_counter()
        build = subprocess.Popen(
            [*command, "build", corpus, "-o", voice, "-q", "--jobs=1"], stdout=sys.stderr
        )
        usage = os.wait4(build.pid, 0)[2]
        seconds, manifest = time.perf_counter() - start, read_manifest(Path(voice))
    kept = manifest.sample_count / manifest.sample_rate / 3600
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024
    return [f"{hours:g}", f"{kept:.2f}", f"{seconds:.0f} s", f"{cpu:.0f} s", f"{megabytes:.0f} MB"]


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--hours", "lengths", type=float, multiple=True, default=[0.5, 3], help="Repeatable.")
def main(data: Path, lengths: tuple[float, ...]) -> None:
    rows = (measure(tuning_sentences(data), hours) for hours in lengths)
    print_table(["Hours", "Hours kept", "Time", "CPU time", "Memory"], rows)


if __name__ == "__main__":
    main()
