"""Chooses practice trials that let a listener hear the whole range before it counts."""

import random
import warnings
from itertools import cycle, islice

from unitsel.errors import UnitselWarning
from unitsel.formats.yaml_values import Value
from unitsel.language import Item
from unitsel.listening.design import Settings, shuffled
from unitsel.listening.preparation.items import fresh_sentences, read_items

_MOST_BY_DEFAULT = 10


def plan_practice(
    place: Value | None,
    settings: Settings,
    seed: int,
    items: list[Item],
    conditions: list[list[str]],
    recorded: set[str],
) -> tuple[list[Item], list[tuple[Item, list[str]]]]:
    """The items that stay in the test, and the trials. `recorded` systems say only those items."""
    generator, needed = random.Random(f"practice {seed}"), _covering(conditions)
    count = min(max(len(needed), 1 if settings.test == "mushra" else 2), _MOST_BY_DEFAULT)
    if place and place.is_list:
        chosen = read_items(place, settings.language, seed, "practice")
        if clashes := {item.id for item in chosen} & {item.id for item in items}:
            raise place.error(f"the id {min(clashes)!r} is among the items too")
    elif not (count := place.integer(0, 50) if place else count):
        chosen = []
    elif settings.test != "intelligibility":
        chosen = list(islice(cycle(shuffled(items, generator)), count))
    elif spoken := [condition for condition in needed if condition[0] not in recorded]:
        chosen, needed = fresh_sentences(count, items, settings.language, seed), spoken
    elif place is None:
        chosen = []
    elif count < len(items):
        items, chosen = items[:-count], items[-count:]
    else:
        raise place.error("it would leave no item for the test")
    if 0 < len(chosen) < len(needed):  # the first and the last are the ends of a continuum
        steps = (round(n * (len(needed) - 1) / max(1, len(chosen) - 1)) for n in range(len(chosen)))
        if place:
            problem = place.error(f"it takes {len(needed)} trials to play every system")
            warnings.warn(str(problem), UnitselWarning, stacklevel=2)
        needed = [needed[step] for step in steps]
    return items, list(zip(chosen, cycle(shuffled(needed, generator))))


def _covering(conditions: list[list[str]]) -> list[list[str]]:
    """Few of the conditions that have every system among them."""
    unheard, chosen = {system for condition in conditions for system in condition}, []
    while unheard:
        chosen.append(max(conditions, key=lambda condition: len(unheard.intersection(condition))))
        unheard.difference_update(chosen[-1])
    return chosen
