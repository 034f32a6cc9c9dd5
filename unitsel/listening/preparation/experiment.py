"""Reads and checks the YAML file that describes an experiment."""

import random
from dataclasses import dataclass
from itertools import combinations, cycle, islice
from pathlib import Path

from unitsel.formats.yaml_values import Value
from unitsel.language import DEFAULT_LANGUAGE, Item, load_front_end
from unitsel.listening.design import DESIGNS, PAIRED_TESTS, TESTS, Design, Settings, shuffled
from unitsel.listening.preparation.items import fresh_sentences, read_items, wording
from unitsel.listening.preparation.systems import FolderSystem, System, audio_files, read_system

_FORMAT = 1
_PAGES = ("pl", "en")
_TEXTS = ("consent", "instructions", "question")
_KEYS = (
    *("format", "title", "test", "scale", "language", "page", "plays", *_TEXTS),
    *("systems", "items", "continuum", "reference", "pairs", "distance"),
    *("design", "seed", "repeats", "practice", "checks", "loudness", "sample_rate", "snr"),
)
_ONLY_FOR = {
    "scale": ("mos", "similarity"),
    "reference": ("similarity",),
    "pairs": PAIRED_TESTS,
    "distance": PAIRED_TESTS,
    "repeats": ("mos", "similarity", *PAIRED_TESTS),
    "continuum": ("mos", "similarity", *PAIRED_TESTS),
}
_USUAL_LOUDNESS = -26.0

Keys = dict[str, Value]


@dataclass(frozen=True)
class SystemSource:
    system: System
    place: Value
    snr: float | None = None


@dataclass(frozen=True)
class Experiment:
    settings: Settings
    design: Design
    sources: dict[str, SystemSource]
    reference: SystemSource | None
    loudness: float | None  # LUFS; None keeps the levels
    sample_rate: int | None


def read_experiment(path: Path) -> Experiment:
    root = Value.read(path)
    if (version := root.mapping().get("format")) and version.integer(1, 10**6) > _FORMAT:
        raise version.error(f"this unitsel reads format {_FORMAT}: upgrade it")
    keys = root.mapping(_KEYS)
    settings = _settings(root, keys)
    seed = _integer(keys, "seed", 0, 0, 2**32 - 1)
    if "continuum" in keys:
        sources, items = _continuum(keys)
    else:
        sources = _sources(_required(root, keys, "systems"), keys)
        if "items" in keys or not _all_folders(sources):
            items = read_items(_required(root, keys, "items"), settings.language, seed)
        else:
            items = [Item(name, "") for name in _file_names(sources)]
    conditions = _conditions(keys, settings.test, list(sources))
    items, practice = _practice(keys, settings, seed, sources, items, conditions)
    _check_texts(keys.get("items", root), settings.test, sources, items, practice)
    design = Design(
        settings.test,
        _layout(keys, settings.test, items, len(conditions)),
        seed,
        conditions,
        items,
        _integer(keys, "repeats", 1, 1, 100),
        practice,
        _integer(keys, "checks", 2, 0, 50),
    )
    is_similarity = settings.test == "similarity"
    return Experiment(
        settings,
        design,
        sources,
        _reference(_required(root, keys, "reference"), sources, design) if is_similarity else None,
        _loudness(keys),
        _integer(keys, "sample_rate", 0, 8000, 96000) or None,
    )


def _required(root: Value, keys: Keys, key: str) -> Value:
    if key not in keys:
        raise root.error(f"the key {key} is missing")
    return keys[key]


def _integer(keys: Keys, key: str, default: int, low: int, high: int) -> int:
    return keys[key].integer(low, high) if key in keys else default


def _snr(keys: Keys) -> float | None:
    return keys["snr"].number(-30, 60) if "snr" in keys else None


def _loudness(keys: Keys) -> float | None:
    if "loudness" not in keys:
        return _USUAL_LOUDNESS
    return None if keys["loudness"].text() == "original" else keys["loudness"].number(-50, -10)


def _settings(root: Value, keys: Keys) -> Settings:
    test = _required(root, keys, "test").choice(TESTS)
    for key, tests in _ONLY_FOR.items():
        if key in keys and test not in tests:
            raise keys[key].error(f"it applies only to the tests {', '.join(tests)}")
    language = DEFAULT_LANGUAGE
    if "language" in keys:
        with keys["language"].blamed():
            load_front_end(language := keys["language"].text())
    texts: dict[str, dict[str, str]] = {page: {} for page in _PAGES}
    for key in (key for key in _TEXTS if key in keys):
        given = keys[key].mapping(_PAGES) if keys[key].is_mapping else {}
        for page in _PAGES:  # a listener must never get our consent text in place of theirs
            texts[page][key] = given.get(page, next(iter(given.values()), keys[key])).text()
    return Settings(
        keys["title"].text() if "title" in keys else root.file.stem,
        test,
        keys["scale"].choice(("five", "tenths")) if "scale" in keys else "five",
        language,
        keys["page"].choice(_PAGES) if "page" in keys else _PAGES[0],
        _integer(keys, "plays", int(test == "intelligibility"), 0, 100),
        texts,
    )


def _sources(place: Value, keys: Keys) -> dict[str, SystemSource]:
    if not (systems := place.mapping()):
        raise place.error("there are no systems")
    return {
        name: SystemSource(read_system(value), value, _snr(keys | value.mapping()))
        for name, value in systems.items()
    }


def _continuum(keys: Keys) -> tuple[dict[str, SystemSource], list[Item]]:
    """Each step is a system, and each folder an item."""
    for key in ("systems", "items"):
        if key in keys:
            raise keys[key].error("a continuum takes the place of systems and items")
    steps: dict[str, dict[str, Path]] = {}
    items: list[Item] = []
    for place in keys["continuum"].one_or_more():
        files = audio_files(place)
        if steps and files.keys() != steps.keys():
            raise place.error(f"its files are not named like those of {items[0].id}")
        items.append(Item(place.text(), ""))
        for step, path in files.items():
            steps.setdefault(step, {})[place.text()] = path
    sources = {
        step: SystemSource(FolderSystem(files), keys["continuum"], _snr(keys))
        for step, files in steps.items()
    }
    return sources, list(dict.fromkeys(items))


def _all_folders(sources: dict[str, SystemSource]) -> bool:
    return all(isinstance(source.system, FolderSystem) for source in sources.values())


def _file_names(sources: dict[str, SystemSource]) -> list[str]:
    folders = [s.system for s in sources.values() if isinstance(s.system, FolderSystem)]
    return list(dict.fromkeys(name for folder in folders for name in folder.files))


def _conditions(keys: Keys, test: str, names: list[str]) -> list[list[str]]:
    if test not in PAIRED_TESTS:
        return [[name] for name in names]
    if len(names) < 2:
        raise keys["test"].error(f"{test} needs two systems or more")
    if "pairs" not in keys:
        if "distance" not in keys and "continuum" not in keys:
            return [list(pair) for pair in combinations(names, 2)]
        distance = _integer(keys, "distance", 1, 1, len(names) - 1)
        return [list(pair) for pair in zip(names, names[distance:], strict=False)]
    if "distance" in keys:
        raise keys["distance"].error("give either pairs or distance")
    pairs: list[list[str]] = []
    for entry in keys["pairs"].sequence():
        pair = [name.choice(names) for name in entry.one_or_more()]
        if len(pair) != 2 or pair[0] == pair[1]:
            raise entry.error("expected pairs of two different systems, like [[a, b], [a, c]]")
        if pair in pairs or pair[::-1] in pairs:
            raise entry.error("this pair is given twice; both orders are played anyway")
        pairs.append(pair)
    return pairs


def _layout(keys: Keys, test: str, items: list[Item], conditions: int) -> str:
    if "design" not in keys:
        is_small = "continuum" in keys or len(items) < conditions
        return "full" if is_small and test != "intelligibility" else "latin"
    layout = keys["design"].choice(DESIGNS)
    if layout == "full" and test == "intelligibility" and conditions > 1:
        raise keys["design"].error("a listener would hear each sentence more than once: use latin")
    if layout == "latin-levels" and not all(item.level for item in items):
        raise keys["design"].error("latin-levels needs a level for every item")
    return layout


def _practice(
    keys: Keys,
    settings: Settings,
    seed: int,
    sources: dict[str, SystemSource],
    items: list[Item],
    conditions: list[list[str]],
) -> tuple[list[Item], list[tuple[Item, list[str]]]]:
    """The items that stay in the test, and the practice trials."""
    generator, place = random.Random(f"practice {seed}"), keys.get("practice")
    if place and place.is_list:
        chosen = read_items(place, settings.language, seed, "practice")
        if clashes := {item.id for item in chosen} & {item.id for item in items}:
            raise place.error(f"the id {min(clashes)!r} is among the items too")
    elif not (count := _integer(keys, "practice", 2, 0, 50)):
        chosen = []
    elif settings.test != "intelligibility":
        chosen = list(islice(cycle(shuffled(items, generator)), count))
    elif not _all_folders(sources):
        chosen = fresh_sentences(count, items, settings.language, seed)
        conditions = [c for c in conditions if not isinstance(sources[c[0]].system, FolderSystem)]
    elif place is None:
        chosen = []
    elif count < len(items):
        items, chosen = items[:-count], items[-count:]
    else:
        raise place.error("it would leave no item for the test")
    return items, list(zip(chosen, cycle(shuffled(conditions, generator))))


def _check_texts(
    place: Value,
    test: str,
    sources: dict[str, SystemSource],
    items: list[Item],
    practice: list[tuple[Item, list[str]]],
) -> None:
    if test == "intelligibility" or not _all_folders(sources):
        for item in items:
            if not wording(item):
                raise place.error(f"the item {item.id!r} needs a text")
    if test == "intelligibility":
        first: dict[str, Item] = {}
        for item in [*items, *(item for item, _ in practice if item.text)]:
            if (other := first.setdefault(wording(item), item)) is not item:
                raise place.error(f"{other.id} and {item.id} have the same text")


def _reference(place: Value, sources: dict[str, SystemSource], design: Design) -> SystemSource:
    """A system, which says each item, or one recording for all."""
    if place.text() in sources:
        return SystemSource(sources[place.text()].system, place)
    if not place.path().is_file():
        raise place.error(f"{place.text()!r} is neither a system nor an audio file")
    items = [*design.items, *(item for item, _ in design.practice)]
    return SystemSource(FolderSystem({item.id: place.path() for item in items}), place)
