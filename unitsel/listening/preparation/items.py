"""The sentences or words of an experiment: listed, in a file, or one of the language's sets."""

import itertools
import unicodedata
import warnings
from collections.abc import Sequence
from pathlib import Path

from unitsel.errors import UnitselWarning
from unitsel.formats.yaml_values import Value
from unitsel.language import Item, Materials, load_front_end, required_part
from unitsel.listening.design import level_name
from unitsel.tables.cells import columns, read_table
from unitsel.tables.texts import read_texts


def read_items(place: Value, language: str, seed: int, prefix: str = "") -> list[Item]:
    """An item with no id gets `prefix` and its number, as in 01."""
    if place.is_list:
        items = [_listed(entry) for entry in place.sequence()]
    elif place.is_mapping:
        items = _material(place, language, seed)
    else:
        with place.blamed():
            items = _from_file(place.path())
    if not items:
        raise place.error("there are no items")
    named: dict[str, Item] = {}
    for number, item in enumerate(items, 1):
        name = unicodedata.normalize("NFC", item.id or f"{prefix}{number:02}")
        if name in named:
            raise place.error(f"two items have the id {name!r}")
        named[name] = item._replace(id=name)
    lacking = [item.id for item in named.values() if not item.level]
    if 0 < len(lacking) < len(named):
        problem = f"{lacking[0]!r} has no level, though other items do"
        warnings.warn(str(place.error(problem)), UnitselWarning, stacklevel=2)
    return list(named.values())


def _listed(entry: Value) -> Item:
    if not entry.is_mapping:
        return Item("", entry.text())
    keys = entry.mapping(Item._fields)
    if not keys.keys() & {"id", "text"}:
        raise entry.error("an item needs an id or a text")
    return Item(*(keys[key].text() if key in keys else "" for key in Item._fields))


def _material(place: Value, language: str, seed: int) -> list[Item]:
    keys = place.mapping(("material", "count", "levels"))
    if "material" not in keys:
        raise place.error("the key material is missing")
    count = keys["count"].integer(1, 100_000) if "count" in keys else None
    with keys["material"].blamed():
        items = _materials(language).material(keys["material"].text(), count, seed)
    if "levels" not in keys:
        return items
    known = dict.fromkeys(item.level for item in items)
    wanted = {level.choice(known) for level in keys["levels"].one_or_more()}
    return [item for item in items if item.level in wanted]


def _from_file(path: Path) -> list[Item]:
    if path.suffix.lower() in (".csv", ".tsv"):
        table = read_table(path, columns("id", "text", "level"))
        if "id" in table.columns and "text" not in table.columns:  # for folders of recordings
            records = [table.record(row) for row in table.rows]
            return [Item(each["id"], "", level_name(each.get("level", ""))) for each in records]
    rows = read_texts(path, ["level"])
    return [Item(row.id, row.text, level_name(row.others.get("level", ""))) for row in rows]


def wording(item: Item) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", item.text).casefold()))


def fresh_sentences(count: int, items: Sequence[Item], language: str, seed: int) -> list[Item]:
    """Sentences for practice that are not among `items`."""
    used = set(map(wording, items))
    drawn = _materials(language).material("unpredictable", 2 * count + 20, seed + 1)
    texts = [item.text for item in drawn if wording(item) not in used][:count]
    taken = {item.id for item in items}
    names = (f"practice{number:02}" for number in itertools.count(1))
    return list(map(Item, (name for name in names if name not in taken), texts))


def _materials(language: str) -> Materials:
    return required_part(load_front_end(language), Materials, "listening material")
