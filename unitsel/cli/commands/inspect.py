"""`unitsel inspect`."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import click

from unitsel.cli.running import (
    FILE_OR_DASH,
    is_dash,
    language_option,
    lexicon_option,
    output_option,
    printing_to,
    read_input_bytes,
)
from unitsel.formats.documents import Book, extract_book
from unitsel.formats.documents.book import chapter_lines, summarise
from unitsel.formats.transcription import phonemic_form
from unitsel.language import FrontEnd, Guesses, check_size, load_front_end, optional_part
from unitsel.utterance import Phrase, Utterance, Word

_SAMPLES, _SAMPLE_LENGTH = 3, 70


@click.command()
@click.argument("source", metavar="FILE", type=FILE_OR_DASH)
@language_option
@lexicon_option
@output_option
def inspect(source: Path, language: str, lexicon: Path | None, output: Path | None) -> None:
    """Show a document's chapters, what is left out of it, and the names that are guessed.

    The output is a lexicon: save it, correct the names, and pass it as --lexicon.
    """
    book, front_end = extract_book(*read_input_bytes(source)), load_front_end(language, lexicon)
    check_size(book.text)
    if output and not is_dash(output) and output.resolve() == source.resolve():
        raise click.UsageError("-o would replace the input")
    facts = {"Title": book.title, "Author": book.author}
    about = [f"{name}: {fact}" for name, fact in facts.items() if fact]
    with printing_to(output) as say:
        for line in (*about, "Chapters:", *chapter_lines(book), *_left_out(book)):
            say(f"# {line}")
        say("# Names whose pronunciation is a guess, the commonest first:")
        for line in _guessed_names(book, front_end):
            say(line)


def _left_out(book: Book) -> Iterator[str]:
    yield f"Left out: {summarise(book.left_out) or 'nothing'}"
    shown = Counter[str]()
    for kind, text in book.left_out:
        shown[kind] += 1
        if shown[kind] <= _SAMPLES:
            plain = " ".join(text[: 4 * _SAMPLE_LENGTH].split())
            yield f"  {kind}: {plain[:_SAMPLE_LENGTH]}{'…' if len(plain) > _SAMPLE_LENGTH else ''}"


def _guessed_names(book: Book, front_end: FrontEnd) -> Iterator[str]:
    guesses = optional_part(front_end, Guesses)
    counts, first = Counter[str](), dict[str, Word]()
    for utterance in front_end.analyse(book.text):
        for word in utterance.words:
            written = book.text[slice(*word.span)]
            if written[0].isupper() and written.lower() == word.spoken:
                counts[word.spoken] += 1
                first.setdefault(word.spoken, word)
    for spoken, count in counts.most_common():
        if guesses and guesses.is_guessed(word := first[spoken]):
            alone = Word(spoken, word.span, word.citation, word.citation)
            phones = phonemic_form([Utterance((Phrase((alone,)),))], front_end.phone_set)
            yield f"{spoken.capitalize()} = /{phones}/  # {count}"
