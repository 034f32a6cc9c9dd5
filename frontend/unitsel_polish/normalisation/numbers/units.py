"""Units of measure and currencies, and their inflected names."""

from typing import NamedTuple

from unitsel_polish.morphology import Form, decline, gender_of, inflect_adjective
from unitsel_polish.morphology.forms import ACC
from unitsel_polish.resources import read_rows


class MeasureUnit(NamedTuple):
    kind: str
    name: str
    hundredth: str = ""
    per: str = ""  # the rest of a rate: "na godzinę"

    @property
    def lemma(self) -> str:
        return self.name.partition(" ")[0]

    @property
    def gender(self) -> str:
        return gender_of(self.lemma)

    def words(self, form: Form) -> list[str]:
        return [
            decline(self.lemma, form.case, form.plural),
            *(
                inflect_adjective(word[1:], form) if word[0] == "~" else word
                for word in self.name.split()[1:]
            ),
            *self.per.split(),
        ]


_UNITS = {
    spelling: MeasureUnit(*rest)
    for spellings, *rest in read_rows("normalisation/units.tsv")
    for spelling in spellings.split()
}


_LOWER_CASE = frozenset(map(str.lower, _UNITS))


def is_unit(word: str) -> bool:
    """Whether a lower-case word spells a unit in any case."""
    return word in _LOWER_CASE


def find_unit(written: str) -> MeasureUnit | None:
    """A unit, or a rate such as "km/h" and "zł/kg"."""
    top, slash, bottom = written.partition("/")
    unit = _UNITS.get(top) or (_UNITS.get(top.lower()) if len(top) > 1 and top != "PP" else None)
    if not slash or not unit:
        return unit
    per = _UNITS.get(bottom) or _UNITS.get(bottom.lower())
    if not per and not bottom.isalpha():
        return None
    words = per.words(Form(ACC, per.gender)) if per else [bottom.lower()]
    link = "za" if unit.kind == "money" and per else "na"
    return unit._replace(kind="other", per=" ".join([link, *words]))
