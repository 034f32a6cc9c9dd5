"""Fits english.tsv: the Polish spelling of each letter of an English word, by its context."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

import click

from unitsel_english.dictionary import alignments
from unitsel_polish.pronunciation.foreign.english import WINDOWS, contexts
from unitsel_polish.pronunciation.foreign.origins import ORIGINS, word_costs
from unitsel_polish.resources import DATA

# Polish speakers keep a written vowel where English reduces it, and most written consonants.
SOUNDS = {
    "ɹ": "r", "ɡ": "g", "v": "w", "w": "ł", "θ": "t", "ð": "d", "ʃ": "sz", "ʒ": "ż", "t͡ʃ": "cz",
    "d͡ʒ": "dż", "ɛ": "e", "æ": "a", "ɔ": "o", "ʊ": "u", "ʌ": "a", "eɪ": "ej", "aɪ": "aj",
    "aʊ": "ał", "ɔɪ": "oj", "_": "",
}  # fmt: skip
NEARLY_ENGLISH = 2.0  # nats by which another language may fit a word better
HEADER = """\
# Written by frontend/training/english.py, from the dictionary of gruut-lang-en (MIT), which derives
# from the CMU Pronouncing Dictionary.
# Columns: a Polish spelling, or - for none; then the contexts in which the capital letter has it.
# _ is a word's edge. The widest context that is listed wins.
"""


def spelt(sound: str, before: str, letters: str, after: str) -> str:
    is_stressed, sound = sound[0] == "ˈ", sound.lstrip("ˈˌ")
    vowels = re.findall("[aeiouy]", letters) or re.findall("[aeiouy]$", before)
    written = vowels[0].replace("y", "i") if vowels else ""
    if sound == "ə":
        return written if letters[0] in "aeiouy" else ""
    if sound == "ɚ":
        return ("e" if is_stressed or written not in ("a", "o", "u") else written) + "r"
    if sound == "ɛ" and re.match("ar[raeiouy]", letters + after):
        return "e" if after in ("ry", "re") else "a"
    if sound == "ɪ":
        return "e" if letters == "e" and not is_stressed else "i"
    if sound == "ɑ":
        return "o" if written == "o" or re.search("(w|wh|qu)$", before) else "a"
    if sound == "oʊ":
        return "oł" if re.search("ow|oa|oe", (letters + after)[:2]) else "o"
    if sound == "ŋ":
        return "ng" if letters.endswith("g") else "n"
    if sound == "z" and "s" in letters and not re.match("[aeiouy]", after):
        return "s"
    return "ju" if (sound, letters, before[-1:]) == ("u", "ew", "n") else SOUNDS.get(sound, sound)


def letter_spellings(word: str, alignment: str) -> Iterator[str]:
    done = 0
    for group in alignment.split():
        written, _, sounds = group.partition("}")
        letters = written.replace("|", "")
        before, after = word[:done], word[done + len(letters) :]
        yield "".join(spelt(sound, before, letters, after) for sound in sounds.split("|")) or "-"
        yield from "-" * (len(letters) - 1)
        done += len(letters)


def is_english(word: str) -> bool:
    costs = word_costs(word)[-1]
    return costs[ORIGINS.index("en")] <= min(costs) + NEARLY_ENGLISH


@click.command(help=__doc__)
def main() -> None:
    words = {w: a for w, a in alignments().items() if re.fullmatch("[a-z]{3,}", w)}
    words = {w: a for w, a in words.items() if is_english(w) and not w.startswith("mc")}
    examples = [
        (list(contexts(word, place)), spelling)
        for word, alignment in words.items()
        for place, spelling in enumerate(letter_spellings(word, alignment))
    ]
    guesses, rules = [""] * len(examples), {}
    for width in range(len(WINDOWS)):
        groups = defaultdict(list)
        for number, (own, _) in enumerate(examples):
            groups[own[width]].append(number)
        for context, numbers in groups.items():
            best, count = Counter(examples[n][1] for n in numbers).most_common(1)[0]
            if count > sum(guesses[n] == examples[n][1] for n in numbers):
                rules[context] = best
                for number in numbers:
                    guesses[number] = best
    rows = defaultdict(list)
    for context, spelling in sorted(rules.items()):
        rows[spelling].append(context)
    lines = [
        f"{spelling}\t{' '.join(own[first : first + 12])}\n"
        for spelling, own in sorted(rows.items())
        for first in range(0, len(own), 12)
    ]
    path = DATA / "pronunciation" / "foreign" / "english.tsv"
    path.write_bytes("".join([HEADER, *lines]).encode())
    click.echo(f"{len(rules)} contexts from {len(words)} words")


if __name__ == "__main__":
    main()
