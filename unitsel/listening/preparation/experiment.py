"""Reads and checks the YAML file that describes an experiment."""

from dataclasses import dataclass, field, replace
from itertools import combinations
from pathlib import Path

from unitsel.formats.yaml_values import Value
from unitsel.language import DEFAULT_LANGUAGE, Item, load_front_end
from unitsel.listening.design import (
    ANCHOR,
    DESIGNS,
    PAGES,
    PAIRED_TESTS,
    RATING_TESTS,
    REFERENCE_TESTS,
    TESTS,
    Design,
    Question,
    Settings,
)
from unitsel.listening.preparation.commands import make_missing
from unitsel.listening.preparation.items import read_items, wording
from unitsel.listening.preparation.practice import plan_practice
from unitsel.listening.preparation.questions import (
    built_in,
    by_page,
    read_choices,
    read_labels,
    read_pictures,
    read_questions,
)
from unitsel.listening.preparation.systems import (
    FolderSystem,
    LowPass,
    System,
    VoiceSystem,
    audio_files,
    read_system,
)
from unitsel.voice.locate import DEFAULT_VOICE

_FORMAT = 2
_TEXTS = ("consent", "instructions", "question")
_SECTION_KEYS = (
    *("title", "test", "scale", "language", "plays", "instructions", "question"),
    *("systems", "items", "continuum", "reference", "pairs", "distance", "most_different"),
    *("design", "seed", "repeats", "practice", "checks", "loudness", "sample_rate", "snr"),
    *("labels", "scales", "no_preference", "anchors", "choices", "pictures"),
)
_WHOLE_KEYS = (
    "format",
    "page",
    "consent",
    "questionnaire",
    "headphones",
    "completion",
    "sections",
    "setup",
)
_ONLY_FOR = {
    **dict.fromkeys(("scale", "labels", "scales"), RATING_TESTS),
    **dict.fromkeys(("pairs", "distance"), PAIRED_TESTS),
    **dict.fromkeys(("choices", "pictures"), ("identification",)),
    "reference": REFERENCE_TESTS,
    "no_preference": ("ab",),
    "anchors": ("mushra",),
    "repeats": tuple(test for test in TESTS if test != "intelligibility"),
    "continuum": (*RATING_TESTS, *PAIRED_TESTS, "identification"),
}
_ANCHORS = (3500, 7000)  # Hz, as in ITU-R BS.1534
_MOST_COMPARED = 12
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
    most_different: int = 0
    pictures: dict[str, Path] = field(default_factory=dict)
    announcer: SystemSource | None = None  # of spoken checks


def read_experiment(path: Path) -> list[Experiment]:
    """One for each section. A section has the file's own keys too, where they apply to it."""
    root = Value.read(path)
    if (version := root.mapping().get("format")) and version.integer(1, 10**6) > _FORMAT:
        raise version.error(f"this unitsel reads format {_FORMAT}: upgrade it")
    keys, sections = root.mapping((*_SECTION_KEYS, *_WHOLE_KEYS)), []
    if "setup" in keys:
        make_missing(keys["setup"])
    if "sections" not in keys:
        return [_section(root, keys)]
    for place in keys["sections"].sequence():
        own = place.mapping(_SECTION_KEYS)
        test = _required(place, keys | own, "test").choice(TESTS)
        shared = {key: value for key, value in keys.items() if test in _ONLY_FOR.get(key, TESTS)}
        replaced = ("systems", "items") if "continuum" in own else ()
        sections.append(
            _section(place, {k: v for k, v in shared.items() if k not in replaced} | own)
        )
    return sections


def _section(root: Value, keys: Keys) -> Experiment:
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
    reference = _add_anchors(root, keys, sources) if settings.test == "mushra" else ""
    conditions = _conditions(keys, settings.test, list(sources))
    recorded = {name for name, own in sources.items() if isinstance(own.system, FolderSystem)}
    items, practice = plan_practice(
        keys.get("practice"), settings, seed, items, conditions, recorded
    )
    choices = {}
    if settings.test == "identification":
        choices = read_choices(_required(root, keys, "choices"), items + [i for i, _ in practice])
    checks = keys["checks"].mapping(("count", "voice")) if settings.has_spoken_checks else None
    _check_texts(keys.get("items", root), settings.test, sources, items, practice)
    design = Design(
        settings.test,
        _layout(keys, settings.test, items, len(conditions)),
        seed,
        conditions,
        items,
        _integer(keys, "repeats", 1, 1, 100),
        practice,
        _integer(keys, "checks", 2, 0, 50)
        if checks is None
        else _integer(checks, "count", 2, 0, 50),
        choices,
        reference,
    )
    has_reference = settings.test in REFERENCE_TESTS
    return Experiment(
        settings,
        design,
        sources,
        _reference(_required(root, keys, "reference"), sources, design) if has_reference else None,
        _loudness(keys),
        _integer(keys, "sample_rate", 0, 8000, 96000) or None,
        _integer(keys, "most_different", 0, 1, len(items)),
        read_pictures(keys.get("pictures"), choices),
        None if checks is None else _announcer(keys["checks"], settings.language),
    )


def _add_anchors(root: Value, keys: Keys, sources: dict[str, SystemSource]) -> str:
    """MUSHRA's anchors are its reference, low-passed. Returns the name of that."""
    name, place = _required(root, keys, "reference").choice(sources), keys.get("anchors")
    cutoffs = [own.integer(500, 20_000) for own in place.one_or_more()] if place else _ANCHORS
    for cutoff in cutoffs:
        sources[f"{ANCHOR}{cutoff}"] = replace(
            sources[name], system=LowPass(sources[name].system, cutoff)
        )
    if len(sources) > _MOST_COMPARED:
        raise keys["systems"].error(f"mushra compares {_MOST_COMPARED} at most, with its anchors")
    return name


def _announcer(checks: Value, language: str) -> SystemSource:
    voice = checks.mapping().get("voice") or Value.of(DEFAULT_VOICE, str(checks.file))
    system = VoiceSystem({"voice": voice})
    if system.language != language or language not in built_in("check").mapping():
        raise checks.error(f"spoken checks need a `voice` in the test's language, {language}")
    return SystemSource(system, checks)


def _is_on(keys: Keys, key: str) -> bool:
    return key in keys and keys[key].choice(("true", "false")) == "true"


def _scales(keys: Keys) -> list[Question]:
    given = [key for key in ("labels", "scales") if key in keys]
    is_fine = "scale" in keys and keys["scale"].text() == "tenths"
    if len(given) + is_fine > 1:
        raise keys[given[0]].error("give only one of labels, scales and `scale: tenths`")
    if "labels" in keys:
        return [
            {
                "name": "Rating",
                "question": dict.fromkeys(PAGES, ""),
                "labels": read_labels(keys["labels"]),
            }
        ]
    return read_questions(keys["scales"], "p85", "p85") if given else []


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
    given = {key: by_page(keys[key]) for key in _TEXTS if key in keys}
    texts = {page: {key: own[page].text() for key, own in given.items()} for page in PAGES}
    asked = keys.get("questionnaire")
    return Settings(
        keys["title"].text() if "title" in keys else root.file.stem,
        test,
        keys["scale"].choice(("five", "tenths")) if "scale" in keys else "five",
        language,
        keys["page"].choice(PAGES) if "page" in keys else PAGES[0],
        _integer(keys, "plays", int(test == "intelligibility"), 0, 100),
        texts,
        _scales(keys),
        _is_on(keys, "no_preference"),
        "checks" in keys and keys["checks"].is_mapping,
        read_questions(asked, "questionnaire", "true") if asked else [],
        _is_on(keys, "headphones"),
        keys["completion"].text() if "completion" in keys else "",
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
    return all(isinstance(own.system, FolderSystem | LowPass) for own in sources.values())


def _file_names(sources: dict[str, SystemSource]) -> list[str]:
    folders = [s.system for s in sources.values() if isinstance(s.system, FolderSystem)]
    return list(dict.fromkeys(name for folder in folders for name in folder.files))


def _conditions(keys: Keys, test: str, names: list[str]) -> list[list[str]]:
    if test == "mushra":
        return [names]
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
        is_small = "continuum" in keys or test == "mushra" or len(items) < conditions
        return "full" if is_small and test != "intelligibility" else "latin"
    layout = keys["design"].choice(DESIGNS)
    if layout == "full" and test == "intelligibility" and conditions > 1:
        raise keys["design"].error("a listener would hear each sentence more than once: use latin")
    if layout == "latin-levels" and not all(item.level for item in items):
        raise keys["design"].error("latin-levels needs a level for every item")
    return layout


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
                raise place.error(f"the item {item.id!r} needs a text; a table has it under `text`")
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
