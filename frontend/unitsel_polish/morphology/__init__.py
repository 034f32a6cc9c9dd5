"""What a written word can be: its class, and its case, number and gender."""

from unitsel_polish.morphology.analyser import analyse, closed_class, current_analyser
from unitsel_polish.morphology.declension import decline, gender_of, inflect_adjective
from unitsel_polish.morphology.forms import Analysis, Form

__all__ = [
    "Analysis",
    "Form",
    "analyse",
    "closed_class",
    "current_analyser",
    "decline",
    "gender_of",
    "inflect_adjective",
]
