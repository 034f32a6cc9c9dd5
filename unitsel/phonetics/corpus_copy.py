"""Close copies of a whole corpus, as a folder that a listening experiment takes as a system."""

import warnings
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from unitsel.api import Voice
from unitsel.builder.corpus import read_corpus
from unitsel.errors import CorpusError, TextError, UnitselWarning
from unitsel.phonetics.close_copy import CloseCopy
from unitsel.phonetics.takes import flat_names
from unitsel.runtime.atomic import new_folder, write_text
from unitsel.runtime.parallel import progress_bar
from unitsel.tables.cells import format_table


def copy_corpus(
    source: Path,
    folder: Path,
    change: Callable[[CloseCopy], CloseCopy],
    speaker: Voice | None,
    aligner: str | None,
    lexicon: Path | None,
    sampa: int | None,
) -> int:
    """Returns the number of copies. A recording that cannot be copied is named and left out."""
    rows = [("id", "text")]
    with new_folder(folder) as draft, TemporaryDirectory() as work:
        corpus = read_corpus(source, Path(work))
        with progress_bar("Copying", len(corpus.takes), True) as bar:
            for name, take in zip(
                flat_names(t.name for t in corpus.takes), corpus.takes, strict=True
            ):
                try:
                    text = None if take.labels else take.text
                    copy = change(
                        CloseCopy.of(
                            take.audio,
                            labels=take.labels,
                            text=text,
                            aligner=aligner,
                            lexicon=lexicon,
                        )
                    )
                    speech = copy.render(speaker)
                except (CorpusError, TextError) as error:
                    corpus.skipped[take.name] = str(error)
                else:
                    speech.save(draft / f"{name}.wav")
                    write_text(draft / f"{name}.TextGrid", copy.textgrid())
                    if speaker:
                        write_text(draft / f"{name}.pho", copy.pho(sampa))
                    rows.append((name, take.text))
                bar.update()
        if len(rows) == 1:
            raise CorpusError(f"no recording can be copied: {next(iter(corpus.skipped.values()))}")
        write_text(draft / "metadata.csv", format_table(rows))
    for name, reason in corpus.skipped.items():
        warnings.warn(f"left out {name}: {reason}", UnitselWarning, stacklevel=2)
    return len(rows) - 1
