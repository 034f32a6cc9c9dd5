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
_EMPHASES = {"reduced": -1, "none": 0, "moderate": 1, "strong": 2}
_NUMBER = re.compile(r"([+-]?)(\d{1,9}(?:\.\d*)?|\.\d+)\s*([a-z%]*)")
PROSODY_ATTRIBUTES = tuple(_NAMED_RATIOS)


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
    if not match or match[1] == "-" or match[3] not in ("s", "ms"):
        raise ValueError(f"time={attributes['time'][:30]!r} is not like 250ms or 1.5s")
    return float(match[2]) / (1000 if match[3] == "ms" else 1)


def prosody_ratio(attribute: str, value: str | None) -> float:
    if value is None or value == "default":
        return 1.0
    if value in _NAMED_RATIOS[attribute]:
        return _NAMED_RATIOS[attribute][value]
    if match := _NUMBER.fullmatch(value.strip().lower()):
        sign, number, unit = match[1], float(match[1] + match[2]), match[3]
        if unit == "%" and (number > -100 or attribute == "volume"):
            return max(0.0, bool(sign) + number / 100)
        if (attribute, unit) in (("pitch", "st"), ("volume", "db")) and abs(number) <= 96:
            return float(2 ** (number / 12) if unit == "st" else 10 ** (number / 20))
        if (attribute, unit, sign) == ("rate", "", ""):
            return number
    examples = {
        "rate": "slow, 80% or 0.8",
        "pitch": "high, +10% or -2st",
        "volume": "soft or -6dB",
    }
    raise ValueError(f"{attribute}={value[:30]!r} is not like {examples[attribute]}")
