"""Teaches Kokoro the sounds of a built Polish voice, and writes the adapter beside SPEAKER."""

from pathlib import Path

import click
import numpy as np
from tqdm import tqdm

from unitsel.errors import UnitselError
from unitsel.language import load_front_end
from voices.recipe.kokoro import Kokoro
from voices.recipe.native import read_native
from voices.recipe.render import (
    adapter_path,
    native_option,
    read_settings,
    speaker_argument,
    threads_option,
)
from voices.recipe.styles import style_of
from voices.recipe.training import Example, Trainer

MOST_SENTENCES = 2000


@click.command(help=__doc__)
@speaker_argument
@native_option
@click.option("--steps", type=click.IntRange(1), default=1500, show_default=True, help="Sentences.")
@threads_option
def main(speaker: Path, native: str, steps: int, threads: int) -> None:
    try:
        settings, sentences = (
            read_settings(speaker),
            read_native(native)[: min(steps, MOST_SENTENCES)],
        )
        kokoro = Kokoro(style_of(settings), threads)
        examples = [Example.of(each, kokoro, settings) for each in tqdm(sentences, "Planning")]
        trainer = Trainer(kokoro, load_front_end().phone_set, examples)
        trainer.warm_up()
        history = []
        for step in (bar := tqdm(range(steps), "Training", mininterval=5)):
            history.append(trainer.step(step, steps, settings["losses"]))
            recent = {name: np.mean([h[name] for h in history[-100:]]) for name in history[0]}
            bar.set_postfix(recent, refresh=False)
        trainer.adapter.save(adapter_path(speaker))
    except (UnitselError, OSError) as error:
        raise click.ClickException(str(error)) from error


if __name__ == "__main__":
    main()
