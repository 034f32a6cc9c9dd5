"""What listeners are asked: rating scales, a questionnaire, and the choices of identification."""

from pathlib import Path
from typing import Any

from unitsel.formats.yaml_values import Value
from unitsel.language import Item
from unitsel.listening.design import PAGES, Question

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp")


def built_in(name: str) -> Value:
    return Value.read(Path(__file__).with_name("questions.yaml")).mapping()[name]


def by_page(place: Value) -> dict[str, Value]:
    """What is given in one language serves both, so a listener never gets our text for theirs."""
    given = place.mapping(PAGES) if place.is_mapping else {}
    return {page: given.get(page, next(iter(given.values()), place)) for page in PAGES}


def read_labels(place: Value) -> dict[str, list[str]]:
    labels = {page: [v.written() for v in own.sequence()] for page, own in by_page(place).items()}
    if len({len(own) for own in labels.values()}) > 1 or not 2 <= len(labels[PAGES[0]]) <= 9:
        raise place.error("expected from 2 to 9 labels, and as many in each language")
    return labels


def read_questions(place: Value, preset: str, word: str) -> list[Question]:
    """A mapping of names to a `question` and its `labels`, or the `word` that asks for ours."""
    if not place.is_mapping:
        if place.choice((word, "false")) == "false":
            return []
        place = built_in(preset)
    questions: list[Question] = []
    for name, entry in place.mapping().items():
        keys = entry.mapping(("question", "labels"))
        texts = {page: own.text() for page, own in by_page(keys["question"]).items()}
        questions.append({"name": name, "question": texts, "labels": read_labels(keys["labels"])})
    return questions


def read_choices(place: Value, items: list[Item]) -> dict[str, list[str]]:
    """One list for all items, or a list for each id."""
    lists: Any = place.mapping([item.id for item in items]) if place.is_mapping else None
    choices = {}
    for item in items:
        own = place if lists is None else lists[item.id]
        choices[item.id] = [choice.text() for choice in own.sequence()]
        if not 2 <= len(set(choices[item.id])) == len(choices[item.id]) <= 9:
            raise own.error("expected from 2 to 9 different choices")
    return choices


def read_pictures(place: Value | None, choices: dict[str, list[str]]) -> dict[str, Path]:
    pictures = {}
    known = dict.fromkeys(choice for own in choices.values() for choice in own)
    for choice, file in place.mapping(known).items() if place else ():
        if file.path().suffix.lower() not in PICTURE_SUFFIXES or not _is_picture(file.path()):
            raise file.error(f"{file.path()} is not a PNG, JPEG, GIF or WebP file")
        pictures[choice] = file.path()
    return pictures


def _is_picture(path: Path) -> bool:
    from PIL import Image

    try:
        with Image.open(path, formats=["PNG", "JPEG", "GIF", "WEBP"]) as picture:
            picture.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return False
    return True
