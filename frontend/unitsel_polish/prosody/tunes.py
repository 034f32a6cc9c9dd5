"""Fujisaki commands for each phrase, by the rules of data/prosody/intonation.yaml."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from unitsel.language import AccentCommand, PhraseCommand, Tune
from unitsel.utterance import Accent, Tone, Utterance
from unitsel_polish import resources

_FULL_MOVE = 3.9  # an accent command reaches its ceiling after this many times 1 / beta
_HELD = 1.0  # seconds for which a final command outlasts its phrase
_LIFT_LEAD = 0.06  # seconds by which a final rise anticipates its vowel, whose end may lose voice


class Beat(NamedTuple):
    """A syllable's accent, and when its vowel starts and ends."""

    accent: Accent
    start: float
    end: float


def tunes(utterance: Utterance, times: Sequence[float]) -> list[Tune]:
    """`times` holds the start of each phone and pause."""
    phone_set = resources.phone_set()
    result, place = [], 0
    for number, phrase in enumerate(utterance.phrases):
        start, beats = times[place], []
        for word in phrase.words:
            for syllable in word.syllables:
                own = range(place, place + len(syllable.phones))
                vowels = [i for i in own if phone_set[syllable.phones[i - place]].is_vowel]
                if core := vowels or (syllable.accent and own):
                    beats.append(Beat(syllable.accent, times[core[0]], times[core[-1] + 1]))
                place = own.stop
            end = times[place]
            place += bool(word.pause)
        level = "high" if number == 0 else "low" if number == len(utterance.phrases) - 1 else "mid"
        result.append(
            _tune(beats or [Beat(Accent.NONE, start, end)], start, end, level, phrase.tone)
        )
    return result


def _rules() -> Mapping[str, Any]:
    return resources.read_yaml("prosody/intonation.yaml")


def _tune(beats: Sequence[Beat], start: float, end: float, level: str, tone: Tone) -> Tune:
    rules = _rules()["phrase"]
    alpha = _by_length(rules["alphas"], end - start)
    height = rules["heights"][level] + (0 if beats[0].accent else rules["anacrusis"])
    # The response peaks as the phrase begins, and declines from there.
    phrase = PhraseCommand(start - 1 / alpha, height * math.e / alpha, alpha)
    decay = alpha * (beats[-1].start - start)
    declination = height * (1 + decay) * math.exp(-decay)

    heads = [index for index, beat in enumerate(beats) if beat.accent] or [len(beats) - 1]
    ending = _ending(beats[heads[-1] :], end, tone, declination)
    return Tune(phrase, (*_before_nucleus(beats, heads), *ending))


def _before_nucleus(beats: Sequence[Beat], heads: Sequence[int]) -> Iterator[AccentCommand]:
    rules = _rules()
    for number, head in enumerate(heads[:-1]):
        if beats[head].accent == Accent.EMPHATIC:
            shape = rules["emphatic"]
        elif number == 0:
            shape = rules["initial"]
        else:
            share = rules["downstep"] ** (number - 1)
            share *= rules["weak_syllable"] ** (head - heads[number - 1] - 1)
            height = max(rules["medial"]["height"] * share, rules["least_medial"])
            shape = {**rules["medial"], "height": height}
        yield _peak(beats[head], beats[heads[number + 1]].start, shape)


def _ending(
    group: Sequence[Beat], end: float, tone: Tone, declination: float
) -> Iterator[AccentCommand]:
    rules = _rules()
    ending, nucleus, last = rules["endings"][tone.name.lower()], group[0], group[-1]
    if nucleus.accent == Accent.EMPHATIC and tone not in (Tone.EXCLAMATION, Tone.YES_NO_QUESTION):
        ending = {**ending, **rules["emphatic"]}
    if "height" in ending:
        peak = _peak(nucleus, end, ending)
        yield peak
        fall, speed = peak.end, peak.offset_beta
    else:
        speed = rules["speeds"]["fast"]
        fall = nucleus.start - _FULL_MOVE / speed / 2  # the stressed vowel is to be low already
    yield AccentCommand(fall, end + _HELD, -ending["drop"] * declination, speed, speed)
    if "lift" in ending:
        speed = rules["speeds"][ending["lift_speed"]]
        # A last vowel that has the accent too needs its beginning for the low point.
        rise = max(last.start - _LIFT_LEAD, group[-2].end) if len(group) > 1 else last.start
        yield AccentCommand(rise, end + _HELD, ending["lift"], speed, speed)


def _peak(beat: Beat, group_end: float, shape: Mapping[str, Any]) -> AccentCommand:
    rules = _rules()
    time = beat.start + rules["peaks"][shape["peak"]] * (beat.end - beat.start)
    rise = rules["speeds"][shape["rise"]]
    fall = rules["speeds"][_by_length(rules["falls"], group_end - beat.start)]
    return AccentCommand(time - _FULL_MOVE / rise, time, shape["height"], rise, fall)


def _by_length(classes: Sequence[Sequence[Any]], seconds: float) -> Any:
    return next(value for longest, value in classes if seconds <= longest)
