"""`unitsel prompts`."""

import re
import sys
from collections import Counter
from pathlib import Path

import click

from unitsel.cli.running import FILE_OR_DASH, is_dash, lexicon_option, read_input
from unitsel.errors import TextError
from unitsel.language import DEFAULT_LANGUAGE, load_front_end
from unitsel.runtime.atomic import write_text

_POSITIVE = click.IntRange(1)


@click.command()
@click.argument("texts", nargs=-1, type=FILE_OR_DASH, metavar="[TEXT_FILE]...")
@click.option(
    "-o", "--output", type=FILE_OR_DASH, metavar="FILE", help="By default, standard output."
)
@click.option(
    "--method",
    type=click.Choice(["milp", "greedy", "threshold"]),
    default="milp",
    show_default=True,
)
@click.option("--phones", type=int, metavar="37|40", help="The phone set; by default 40.")
@click.option("--voice", metavar="NAME|DIR", help="Only fill this voice's gaps; it needs no text.")
@click.option(
    "--instances", type=_POSITIVE, default=1, help="How many of each diphone; by default 1."
)
@click.option(
    "--minimize",
    type=click.Choice(["sentences", "phones"]),
    default="sentences",
    show_default=True,
    help="What milp and greedy save.",
)
@click.option("--count", type=_POSITIVE, help="Write at most so many prompts.")
@click.option("--max-words", type=_POSITIVE, default=30, show_default=True, help="In a prompt.")
@click.option(
    "--time-limit",
    type=click.FloatRange(0),
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="For milp.",
)
@click.option("--language", help=f"By default that of --voice, or {DEFAULT_LANGUAGE}.")
@lexicon_option
@click.option("-q", "--quiet", is_flag=True, help="Show no progress and no summary.")
def prompts(
    texts: tuple[Path, ...],
    output: Path | None,
    method: str,
    phones: int | None,
    voice: str | None,
    instances: int,
    minimize: str,
    count: int | None,
    max_words: int,
    time_limit: float,
    language: str | None,
    lexicon: Path | None,
    quiet: bool,
) -> None:
    """Choose few sentences that hold every diphone of a text, as `id|text` lines to record."""
    from unitsel.builder.prompts import covering
    from unitsel.builder.prompts.candidates import (
        bundled_prompts,
        candidate_prompts,
        reduction_to,
        voice_diphones,
    )
    from unitsel.voice.locate import locate_voice
    from unitsel.voice.recordings import read_recordings
    from unitsel.voice.store import StoredVoice

    is_piped = sys.stdin is not None and not sys.stdin.isatty()
    if not texts and not is_piped and voice is None:
        raise click.UsageError("give a text file to choose the sentences from, or --voice")
    if output and output.resolve() in [path.resolve() for path in texts if not is_dash(path)]:
        raise click.UsageError(f"{output} is the text itself: write the prompts to another file")
    stored = StoredVoice.open(locate_voice(voice)) if voice is not None else None
    own_language = stored.manifest.language if stored else language or DEFAULT_LANGUAGE
    if language not in (None, own_language):
        raise click.UsageError(f"the language of {voice} is {own_language}, not {language}")
    front_end = load_front_end(own_language, lexicon)
    reduction = reduction_to(phones, front_end.phone_set)
    text = "\n".join(read_input(path) for path in texts or ([None] if is_piped else []))
    if stored and not texts and not text.strip():
        text = "\n".join(bundled_prompts(own_language))
        if not text:
            raise TextError(f"no prompts come with the language {own_language!r}: give a text")
    shown = not quiet and sys.stderr.isatty()
    candidates = candidate_prompts(
        text, front_end, reduction, most_words=max_words, show_progress=shown
    )
    if not candidates:
        raise TextError(
            f"the text has no sentence that can be spoken in {max_words} words or fewer"
        )

    sentences = [candidate.diphones for candidate in candidates]
    wanted = covering.demand(
        sentences, instances, voice_diphones(stored, reduction) if stored else None
    )
    costs = [sentence.total() if minimize == "phones" else 1 for sentence in sentences]
    if method == "threshold":
        cover = covering.cover_by_threshold(sentences, wanted)
    elif method == "greedy":
        cover = covering.cover_greedily(sentences, wanted, costs)
    else:
        cover = covering.cover_exactly(sentences, wanted, costs, time_limit)
    chosen = [candidates[place] for place in cover.chosen[:count]]

    first = _next_number(
        [recording.name for recording in read_recordings(stored)] if stored else []
    )
    script = "".join(f"prompt{n:04}|{prompt.text}\n" for n, prompt in enumerate(chosen, first))
    if output is None or is_dash(output):
        click.echo(script, nl=False)
    else:
        write_text(output, script)
    if not quiet:
        missing = wanted - sum((prompt.diphones for prompt in chosen), Counter())
        which = "that the voice is short of" if stored else "in the text"
        is_cut_short = method == "milp" and not cover.is_optimal
        click.echo(
            f"{len(chosen)} of {len(candidates)} sentences cover {len(wanted) - len(missing)} of "
            f"the {len(wanted)} diphones {which}"
            + ("; a longer --time-limit may find fewer" if is_cut_short else ""),
            err=True,
        )


def _next_number(names: list[str]) -> int:
    """Numbering goes on from a voice's earlier script, so that the files can share a folder."""
    matches = (re.fullmatch(r"prompt([0-9]+)", name) for name in names)
    return max((int(match[1]) for match in matches if match), default=0) + 1
