"""Checks an answer against what its trial asks. Several numbers have spaces between them."""

import re

from unitsel.listening.design import Settings
from unitsel.web.hosting import Refusal


def checked_answer(
    settings: Settings, role: str, answer: str, rated: int, choices: list[str]
) -> str:
    """The answer as it is stored. `rated` counts the systems that the trial plays."""
    test = role if role not in ("test", "practice") else settings.test
    if test == "intelligibility":
        return " ".join("".join(c if c.isprintable() else " " for c in answer).split())
    questions = settings.questionnaire if role == "questionnaire" else settings.scales
    if test == "identification":
        pattern, allowed = "|".join(map(re.escape, choices)), "one of the choices"
    elif test == "break":
        pattern, allowed = "", "empty"
    elif test in ("ab", "abx"):
        pattern, allowed = ("[abn]", "a, b or n") if settings.no_preference else ("[ab]", "a or b")
    elif test == "mushra":
        pattern = "(?=.*100)" + " ".join(["(?:100|[1-9]?[0-9])"] * rated)
        allowed = f"{rated} scores from 0 to 100, and one of them 100"
    elif test == "cmos":
        pattern, allowed = "0|-?[1-3]", "a whole number from -3 to 3"
    elif test == "headphones":
        pattern, allowed = "[1-3]", "1, 2 or 3"
    elif test not in ("check", "questionnaire") and settings.scale == "tenths":
        pattern, allowed = r"[1-4]\.[0-9]|5\.0", "from 1.0 to 5.0, with one decimal"
        answer = answer if "." in answer else f"{answer}.0"
    else:
        sizes = [len(own["labels"]["en"]) for own in questions if test != "check"] or [5]
        pattern = " ".join(f"[1-{size}]" for size in sizes)
        allowed = " and ".join(f"a whole number from 1 to {size}" for size in sizes)
    if not re.fullmatch(pattern, answer):
        raise Refusal(422, "out_of_range", f"the answer must be {allowed}", "answer")
    return answer
