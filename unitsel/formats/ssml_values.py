"""What the values of SSML's attributes mean. A wrong one is a ValueError that says why."""

import re
from collections.abc import Mapping

_STRENGTHS = {
    "none": 0.0,
    "x-weak": 0.1,
    "weak": 0.2,
    "medium": 0.35,
    "strong": 0.65,
    "x-strong": 1.2,
}
_NAMED_RATIOS = {
    "rate": {"x-slow": 0.5, "slow": 0.75, "medium": 1.0, "fast": 1.3, "x-fast": 1.7},
    "pitch": {"x-low": 0.7, "low": 0.85, "medium": 1.0, "high": 1.2, "x-high": 1.4},
    "volume": {
        "silent": 0.0,
        "x-soft": 0.25,
        "soft": 0.5,
        "medium": 1.0,
        "loud": 1.4,
        "x-loud": 2.0,
    },
}
# Azure's editor leaves out the plus, and a smaller percentage makes no sense as a ratio.
_LEAST_PERCENTAGE = {"rate": 20, "pitch": 50, "volume": 1e-9}
_EXAMPLES = {"rate": "slow, 80% or 0.8", "pitch": "high, +10% or -2st", "volume": "soft or -6dB"}
_EMPHASES = {"reduced": -1, "none": 0, "moderate": 1, "strong": 2}
_NUMBER = re.compile(r"([+-]?)(\d{1,9}(?:\.\d*)?|\.\d+)\s*([a-z%]*)")
PROSODY_ATTRIBUTES = tuple(_NAMED_RATIOS)
_X_SAMPA = {
    **{"s`": "ʂ", "z`": "ʐ", "s\\": "ɕ", "z\\": "ʑ", "r\\": "ɹ", "J\\": "ɟ", "3`": "ɝ", "@`": "ɚ"},
    **{"_j": "ʲ", "'": "ʲ", "~": "\u0303", "_": "\u0361", '"': "ˈ", "%": "ˌ", ":": "ː"},
    **dict(zip("ABCDEGIJLMNOQRSTUVXYZ", "ɑβçðɛɣɪɲʎɯŋɔɒʁʃθʊʌχʏʒ", strict=True)),
    **dict(zip("1234569{@?", "ɨøɜɾɫɐœæəʔ", strict=True)),
}


def emphasis_level(attributes: Mapping[str, str]) -> int:
    return int(_choice("level", attributes.get("level", "moderate"), _EMPHASES))


def _choice(attribute: str, value: str, choices: Mapping[str, float]) -> float:
    if value not in choices:
        raise ValueError(f"{attribute}={value[:30]!r} is none of {', '.join(choices)}")
    return choices[value]


def break_seconds(attributes: Mapping[str, str]) -> float:
    if "time" not in attributes:
        return _choice("strength", attributes.get("strength", "medium"), _STRENGTHS)
    match = _NUMBER.fullmatch(attributes["time"].strip().lower())
    if not match or match[1] == "-" or match[3] not in ("s", "ms", ""):
        raise ValueError(f"time={attributes['time'][:30]!r} is not like 250ms or 1.5s")
    return float(match[2]) / (1 if match[3] == "s" else 1000)


def prosody_ratio(attribute: str, value: str, outer: float, middle_hertz: float) -> float:
    """The ratio to the voice's own, inside an element that has the ratio `outer`."""
    word = value.strip().lower()
    if word == "default" or word in _NAMED_RATIOS[attribute]:
        return _NAMED_RATIOS[attribute].get(word, 1.0)
    if match := _NUMBER.fullmatch(word):
        is_signed, number, unit = bool(match[1]), float(match[1] + match[2]), match[3]
        if unit == "%":
            is_change = is_signed or number < _LEAST_PERCENTAGE[attribute]
            return max(0.0, outer * (1 + number / 100) if is_change else number / 100)
        if (attribute, unit) in (("pitch", "st"), ("volume", "db")) and abs(number) <= 96:
            return outer * float(2 ** (number / 12) if unit == "st" else 10 ** (number / 20))
        if (attribute, unit) in (("pitch", "hz"), ("volume", "")):
            return max(0.0, outer * is_signed + number / (middle_hertz if unit else 100))
        if (attribute, unit, is_signed) == ("rate", "", False):
            return number
    raise ValueError(f"{attribute}={value[:30]!r} is not like {_EXAMPLES[attribute]}")


def phones_and_alphabet(attributes: Mapping[str, str]) -> tuple[str, str]:
    """X-SAMPA becomes IPA. The alphabet is "ipa", or empty for the front end to tell."""
    phones, alphabet = attributes["ph"], attributes.get("alphabet", "").strip().lower()
    if alphabet == "x-sampa" and "^" not in phones:  # that sign is of the front end's notation
        tied = re.sub(r"(?<=t)(?=[sS])|(?<=d)(?=[zZ])", "_", phones)
        return re.sub(r"_j|.[`\\]?", lambda m: _X_SAMPA.get(m[0], m[0]), tied), "ipa"
    return phones, ""
