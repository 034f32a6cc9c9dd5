"""What a primer writes: sounds, held sounds, stammers, words with a gap, and pseudo-words."""

import re
from collections.abc import Sequence
from dataclasses import replace

from unitsel.utterance import PartOfSpeech, Stress, Syllable
from unitsel_polish.normalisation.context.context import Context
from unitsel_polish.normalisation.context.lists import listed
from unitsel_polish.normalisation.context.sentence import REACH
from unitsel_polish.normalisation.reading import Candidate, SpokenWord, lower, only, say_word
from unitsel_polish.normalisation.words.letters import has_vowel, is_one_letter_word
from unitsel_polish.pronunciation import literal_steps, read_literally
from unitsel_polish.pronunciation.alignment import with_letters
from unitsel_polish.sounds import can_be_held, released, sound_table
from unitsel_polish.text import Token
from unitsel_polish.text.tokens import HOLE

# Seconds of a held sound: for each time that it is written, and at most.
_HELD_SECONDS, _LONGEST_HELD = 0.18, 1.5
_SHORTEST_WORD = 4  # if all pieces are this long, underscores join whole words: nazwa_pliku
HELD = re.compile(r"(ch|sz|rz)\1+|(sz|rz)z{2,}|s{2,}(sz)|([^\W\d_])\4{2,}")


def read_letters_as(context: Context, reading: str) -> Sequence[SpokenWord]:
    """A token that is read literally, sound by sound, or both."""
    token = context.token
    parts = re.findall(r"[^-./]+", lower(token.text))
    is_word = reading == "literal" and is_one_letter_word(context)
    if "blend" in reading and len(parts) > 1 and all(map(is_sound, parts)):
        return [_literal(token, "".join(parts))]
    if len(parts) == 1 and (found := held(context)):
        return found[0].verbalise()
    return [
        _sound(token, part)
        if is_sound(part, "".join(parts[number : number + 1])) and not is_word
        else _literal(token, part)
        for number, part in enumerate(parts, 1)
    ]


def sound(context: Context) -> list[Candidate]:
    """A letter or a digraph after "głoska", unless "litera" has come since."""
    distance, cues, stops = 0, listed("before_sound").words, listed("before_letter").words
    for word in reversed(context.sentence.words[max(0, context.index - 4 * REACH) : context.index]):
        if word in cues and not is_one_letter_word(context) and not context.has(r"-1~\d\W*$"):
            return only([_sound(context.token, context.token.text.lower())])
        distance += not is_sound(word)
        if word in cues or word in stops or distance > REACH:
            break
    return []


def held(context: Context) -> list[Candidate]:
    """ "ssss", "szszsz" and "nieee": a sound that is written several times lasts longer."""
    token, letters = context.token, context.token.text.lower()
    runs = list(HELD.finditer(letters))
    if not runs or not letters.isalpha() or {token.text, letters} & listed("never_held").words:
        return []
    spelling, seconds, done = "", {}, 0
    for run in runs:
        unit = run[run.lastindex or 0]
        spelling += letters[done : run.start()] + unit
        count = sum(len(step.phones) for step in literal_steps(spelling))
        seconds[count - 1] = min(_HELD_SECONDS * len(run[0]), _LONGEST_HELD)
        done = run.end()
    spelling += letters[done:]
    syllables = read_literally(spelling)
    if is_sound(spelling):
        syllables = (Syllable(sound_table()[spelling][0], letters, Stress.PRIMARY),)
    phones = [phone for syllable in syllables for phone in syllable.phones]
    if not all(0 <= place < len(phones) and can_be_held(phones[place]) for place in seconds):
        return []
    durations = tuple(seconds.get(place, 0.0) for place in range(len(phones)))
    word = say_word(token, letters, PartOfSpeech.NOUN)
    return only([word._replace(syllables=with_letters(letters, syllables), durations=durations)])


def stammer(context: Context) -> list[Candidate]:
    """ "t-to" and "p-p-proszę": the word's first sound comes before it."""
    token = context.token
    *starts, word = context.token.text.lower().split("-")
    if not starts or not word.isalpha() or not has_vowel(word) or len(word) < 2:
        return []
    if context.has("0=@never_stammered"):
        return []
    if not all(word.startswith(start) and not has_vowel(start) and start for start in starts):
        return []
    tries = [_piece(token, start)._replace(is_cut_off=True) for start in starts]
    return only([*tries, say_word(token, word)])


def gapped(context: Context) -> list[Candidate]:
    """ "kr_l": the pieces, with silence for the gap, and no hint of what belongs in it."""
    token = context.token
    pieces = context.token.text.lower().split(HOLE)
    if len(pieces) == 1 or not "".join(pieces).isalpha():
        return []
    are_words = all(len(piece) >= _SHORTEST_WORD and has_vowel(piece) for piece in pieces)
    words = []
    for number, piece in enumerate(pieces, 1):
        is_cut_off = number < len(pieces)
        if piece:
            word = say_word(token, piece) if are_words else _piece(token, piece, is_cut_off)
            words.append(word._replace(is_cut_off=is_cut_off))
    if not pieces[0]:
        words[0] = words[0]._replace(prepunctuation=token.prepunctuation + "…")
    return only(words)


def is_sound(letters: str, following: str = "") -> bool:
    """A letter or a digraph. "si" is one sound only where a vowel follows it."""
    is_softened = len(letters) > 1 and letters.endswith("i")
    return letters in sound_table() and (not is_softened or following in listed("vowel"))


def _sound(token: Token, letters: str) -> SpokenWord:
    syllable = Syllable(released(sound_table()[letters][0]), letters, Stress.PRIMARY)
    return say_word(token, letters, PartOfSpeech.NOUN)._replace(syllables=(syllable,))


def _literal(token: Token, letters: str) -> SpokenWord:
    return say_word(token, letters)._replace(syllables=read_literally(letters))


def _piece(token: Token, letters: str, is_cut_off: bool = True) -> SpokenWord:
    """A part of a word, said as it is written."""
    if is_sound(letters):
        return _sound(token, letters)
    syllables = read_literally(letters, is_cut_off)
    if syllables and is_cut_off:
        syllables = (*syllables[:-1], replace(syllables[-1], phones=released(syllables[-1].phones)))
    return say_word(token, letters, PartOfSpeech.NOUN)._replace(syllables=syllables)
