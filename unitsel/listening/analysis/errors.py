"""What listeners mishear: the phones that they confuse, and the shapes of syllable."""

from collections import Counter
from collections.abc import Collection

from unitsel.language import load_front_end
from unitsel.listening.analysis.results import Results
from unitsel.listening.analysis.scoring import Scorer
from unitsel.listening.analysis.tables import ReportTable

_NOTHING = "(none)"


def error_tables(results: Results, included: Collection[str]) -> list[ReportTable]:
    front_end = load_front_end(results.language)
    scorer, phones = Scorer(front_end), front_end.phone_set
    said, confused, shapes, right = (Counter[tuple[str, ...]]() for _ in range(4))
    for answer in (a for a in results.answers if a.role == "test" and a.listener in included):
        [system], first = answer.systems, 0
        syllables, edits = scorer.edits(answer.item.text, answer.given)
        said.update((system, phone) for syllable in syllables for phone in syllable)
        confused.update((system, own.said or _NOTHING, own.heard or _NOTHING) for own in edits)
        for syllable in syllables:
            shape = "".join("V" if phones[phone].is_vowel else "C" for phone in syllable)
            shapes[system, shape] += 1
            right[system, shape] += not any(0 <= own.place - first < len(syllable) for own in edits)
            first += len(syllable)
    return [
        ReportTable(
            "structures",
            "By syllable structure",
            "C is a consonant and V a vowel. A syllable is right if no phone of it was lost, "
            "changed or added to. The unit is the syllable, so no interval is given.",
            ("system", "structure", "syllables", "right, %"),
            [(*key, count, 100 * right[key] / count) for key, count in sorted(shapes.items())],
        ),
        ReportTable(
            "confusions",
            "Phone confusions",
            "From the alignment with the fewest edits, in SAMPA, the commonest first.",
            ("system", "said", "heard", "count", "% of those said"),
            [
                (*key, count, 100 * count / said[key[:2]] if said[key[:2]] else None)
                for key, count in sorted(
                    confused.items(), key=lambda own: (own[0][0], -own[1], own)
                )
            ],
        ),
    ]
