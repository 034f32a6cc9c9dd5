"""Whole-process speed beside espeak-ng, the cold start, and where the time goes. Needs Unix."""

import cProfile
import itertools
import os
import pstats
import subprocess
import sys
import tempfile
import time
from collections import defaultdict, deque
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import click
import soundfile

import unitsel
from benchmarks.material import FOLDER, tuning_sentences
from unitsel.synthesis.joining import chunks_of
from unitsel.synthesis.planning.planner import plan

SYNTHESIZE = str(Path(sys.executable).with_name("synthesize"))
# The starter voice has a recording of the first, which needs no search.
_SHORT_TEXTS = ("Kot.", "Ala ma 2 koty.")
_PIPELINE = 'espeak-ng -v pl -f "$1" --stdout | ffmpeg -y -i - -b:a 32k "$2"'
STAGES = {
    "Front end": ("front_end.py", "analyse_noting"),
    "Target features": ("description.py", "describe"),
    "Lattice": ("lattice.py", "build_lattice"),
    "Viterbi": ("viterbi.py", "best_path"),
    "Coupling": ("coupling.py", "chain_periods"),
    "Corrections": ("concatenation.py", "_ratios"),
    "PSOLA": ("psola.py", "overlap_add"),
    "Acoustic targets": ("acoustics.py", "targets"),
}


class Run(NamedTuple):
    seconds: float  # on the clock
    processor: float  # seconds on all cores
    memory: float  # the peak resident size in MB, with what is mapped of the voice

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.processor:.2f} s of CPU, {self.memory:.0f} MB"


def timed(*command: object, **environment: str) -> Run:
    os.sync()  # so that it does not pay for writing the files of the run before
    start = time.perf_counter()
    process = subprocess.Popen(
        list(map(str, command)), stderr=subprocess.DEVNULL, env=os.environ | environment
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise click.ClickException(f"{command[0]} failed")
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, megabytes)


def median(runs: Iterable[Run]) -> Run:
    ordered = sorted(runs)
    return ordered[len(ordered) // 2]


def stage_shares(name: str, text: str) -> dict[str, float]:
    voice = unitsel.Voice.load(name)
    voice.synthesize(_SHORT_TEXTS[-1])
    with cProfile.Profile() as profile:
        deque(chunks_of(plan(text, voice._engine, unitsel.Options(), has_marks=False)), 0)
    stats = pstats.Stats(profile)
    spent = {
        (Path(file).name, function): row[3] for (file, _, function), row in stats.stats.items()
    }
    return {stage: spent.get(place, 0) / stats.total_tt for stage, place in STAGES.items()}


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", default="starter")
@click.option("--count", default=2000)
@click.option("--rounds", default=5, help="The systems take turns; the median is shown.")
@click.option("--earlier", metavar="PROGRAM", help="The `synthesize` of an earlier release.")
def main(data: Path, voice: str, count: int, rounds: int, earlier: str | None) -> None:
    sentences = tuning_sentences(data)
    with tempfile.TemporaryDirectory() as scratch:
        text, sound = Path(scratch, "text.txt"), Path(scratch, "sound.wav")
        ours = (SYNTHESIZE, "--voice", voice, "-o", sound)
        first = timed(*ours, _SHORT_TEXTS[-1], UNITSEL_CACHE=scratch, NUMBA_CACHE_DIR=scratch)
        click.echo(f"The first run: {first}")
        second = (SYNTHESIZE, "--voice", "alto", "-o", sound, _SHORT_TEXTS[-1])
        click.echo(f"Then alto's: {timed(*second, UNITSEL_CACHE=scratch, NUMBA_CACHE_DIR=scratch)}")
        for short in _SHORT_TEXTS:
            click.echo(f'"{short}": {median(timed(*ours, short) for _ in range(rounds))}')
        if earlier:
            programs = SYNTHESIZE, earlier
            pairs = [
                [timed(p, "Żyrafka.", "-o", sound) for p in programs] for _ in range(3 * rounds)
            ]
            now, then = (median(each).seconds for each in zip(*pairs, strict=True))
            click.echo(f"One word: {now:.2f} s, {now / then:.2f} of the earlier release's time")
        for size in (1, 2, 4):
            page = "--explain", sound.with_suffix(".html")
            click.echo(
                f"A page for {size} sentences: {timed(*ours, ' '.join(sentences[:size]), *page)}"
            )

        text.write_text("\n".join(sentences[:count]), "utf-8")
        systems = {
            "unitsel": (*ours, "-i", text),
            "unitsel --jobs 1": (*ours, "-i", text, "--jobs", 1),
            **{
                f"unitsel, {kind} workers": ("env", f"UNITSEL_WORKERS={kind}", *ours, "-i", text)
                for kind in ("spawn", "thread")
            },
            "espeak-ng": ("espeak-ng", "-v", "pl", "-f", text, "-w", sound),
        }
        runs, durations = defaultdict(list), {}
        for _, name in itertools.product(range(rounds), systems):
            sound.unlink()
            runs[name].append(timed(*systems[name]))
            durations[name] = soundfile.info(sound).duration
        for name, own in runs.items():
            click.echo(
                f"{name}, {count} sentences: {median(own)}, "
                f"{median(own).seconds / median(runs['espeak-ng']).seconds:.2f} of espeak-ng's, "
                f"{durations[name] / median(own).seconds:.0f} × real time "
                f"(from {min(own).seconds:.1f} to {max(own).seconds:.1f} s)"
            )

        text.write_text("\n".join(sentences[:300]), "utf-8")
        for kind in ("mp3", "opus"):
            encoded = sound.with_suffix(f".{kind}")
            own = (SYNTHESIZE, "--voice", voice, "-i", text, "-o", encoded)
            piped = ("sh", "-c", _PIPELINE, "sh", text, encoded)
            pairs = [(timed(*own), timed(*piped)) for _ in range(rounds)]
            mine, theirs = (median(each).seconds for each in zip(*pairs, strict=True))
            click.echo(f"300 sentences to {kind}: {mine:.2f} s; espeak-ng, ffmpeg: {theirs:.2f} s")

        unheard = (SYNTHESIZE, "--voice", voice, "-i", text, "-o", os.devnull)
        words = list(filter(str.isalpha, " ".join(sentences).lower().split()))
        for size in (1000, 10_000, 40_000):
            text.write_text(" ".join(words[:size]), "utf-8")
            click.echo(f"One sentence of {size} words: {timed(*unheard)}")
        for book in (sentences, 2 * sentences):
            text.write_text("\n".join(book), "utf-8")
            click.echo(f"{len(book)} sentences: {timed(*unheard)}")
    for stage, share in stage_shares(voice, "\n".join(sentences[:count])).items():
        click.echo(f"{stage}: {share:.0%}")


if __name__ == "__main__":
    main()
