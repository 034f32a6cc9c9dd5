"""The sentences that each method needs to cover every diphone of a text, side by side."""

import time
from functools import partial
from pathlib import Path

import click

from unitsel.builder.prompts import covering
from unitsel.builder.prompts.candidates import candidate_prompts, reduction_to
from unitsel.language import load_front_end
from unitsel.runtime.textfile import read_text


@click.command()
@click.option(
    "--data", type=click.Path(exists=True, file_okay=False, path_type=Path), required=True
)
@click.option("--phones", "sizes", type=int, multiple=True, default=(40, 37), show_default=True)
@click.option("--time-limit", type=float, default=60, show_default=True)
def main(data: Path, sizes: tuple[int, ...], time_limit: float) -> None:
    """Read DATA/text/common-voice.txt."""
    front_end = load_front_end()
    text = read_text(data / "text" / "common-voice.txt")
    for size in sizes:
        prompts = candidate_prompts(text, front_end, reduction_to(size, front_end.phone_set))
        sentences = [prompt.diphones for prompt in prompts]
        wanted, costs = covering.demand(sentences), [1] * len(sentences)
        click.echo(f"{size} phones: {len(sentences)} sentences, {len(wanted)} diphones")
        methods = {
            "threshold": covering.cover_by_threshold,
            "greedy": partial(covering.cover_greedily, costs=costs),
            "milp": partial(covering.cover_exactly, costs=costs, seconds=time_limit),
        }
        baseline = 0
        for name, method in methods.items():
            started = time.process_time()
            cover = method(sentences, wanted)
            seconds = time.process_time() - started
            chosen = [sentences[place] for place in cover.chosen]
            if set().union(*chosen) != set(wanted):
                raise click.ClickException(f"{name} misses diphones")
            baseline = baseline or len(chosen)
            click.echo(
                f"  {name:<10}{len(chosen):>4} sentences ({len(chosen) / baseline - 1:+.1%}), "
                f"{sum(sentence.total() for sentence in chosen)} diphone tokens, "
                f"{seconds:.1f} s of CPU{', proved optimal' if cover.is_optimal else ''}"
            )


if __name__ == "__main__":
    main()
