"""Whole-process speed beside espeak-ng, the cold start, and where the time goes. Needs Unix."""

import cProfile
import os
import pstats
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import soundfile

import unitsel
from benchmarks.material import FOLDER, tuning_sentences

SYNTHESIZE = str(Path(sys.executable).with_name("synthesize"))
STAGES = {
    "Front end": ("front_end.py", "analyse"),
    "Target features": ("targets.py", "describe"),
    "Lattice": ("lattice.py", "build_lattice"),
    "Viterbi": ("viterbi.py", "best_path"),
    "Corrections": ("concatenation.py", "_ratios"),
    "PSOLA": ("psola.py", "overlap_add"),
    "Marks": ("performance.py", "_place"),
}


def timed(*command: object) -> tuple[float, float]:
    """Seconds on the clock, and the peak resident memory in MB."""
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise click.ClickException(f"{command[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )


def stage_shares(name: str, text: str) -> dict[str, float]:
    voice = unitsel.Voice.load(name)
    voice.synthesize("Kot.")
    with cProfile.Profile() as profile:
        voice.synthesize(text)
    stats = pstats.Stats(profile)
    spent = {
        (Path(file).name, function): row[3] for (file, _, function), row in stats.stats.items()
    }
    return {stage: spent.get(place, 0) / stats.total_tt for stage, place in STAGES.items()}


@click.command(help=__doc__)
@click.option("--data", type=FOLDER, required=True)
@click.option("--voice", default="starter")
@click.option("--count", default=2000)
def main(data: Path, voice: str, count: int) -> None:
    sentences = tuning_sentences(data)[:count]
    with tempfile.TemporaryDirectory() as scratch:
        text, sound = Path(scratch, "text.txt"), Path(scratch, "sound.wav")
        text.write_text("\n".join(sentences), "utf-8")
        ours = (SYNTHESIZE, "--voice", voice, "-o", sound)
        seconds, memory = sorted(timed(*ours, "Kot.") for _ in range(5))[2]
        click.echo(f'"Kot.", median of 5: {seconds:.2f} s, {memory:.0f} MB')
        systems = {
            "unitsel": (*ours, "-i", text),
            "espeak-ng": ("espeak-ng", "-v", "pl", "-f", text, "-w", sound),
        }
        for name, command in systems.items():
            seconds, memory = timed(*command)
            speed = soundfile.info(sound).duration / seconds
            click.echo(
                f"{name}, {count} sentences: {seconds:.1f} s, {speed:.0f} × real time, "
                f"{memory:.0f} MB"
            )
        for words in (1000, 10_000):
            text.write_text(
                " ".join(
                    filter(str.isalpha, " ".join(sentences).lower().split()[: words * 5 // 4])
                ),
                "utf-8",
            )
            found = len(text.read_text("utf-8").split())
            click.echo(f"One sentence of {found} words: {timed(*systems['unitsel'])[0]:.1f} s")
    for stage, share in stage_shares(voice, "\n".join(sentences[:300])).items():
        click.echo(f"{stage}: {share:.0%}")


if __name__ == "__main__":
    main()
