"""From a catalogue, a seed and the answers so far to the next pair or the recommendation. No I/O."""

from reelpick.interview.filters import FilterError
from reelpick.interview.interviewer import Interviewer
from reelpick.interview.visit import (
    Answer,
    Belief,
    Filters,
    Mode,
    Pair,
    Reason,
    Recommendation,
    Suggestion,
    Visit,
    Wish,
)

__all__ = [
    "Answer",
    "Belief",
    "FilterError",
    "Filters",
    "Interviewer",
    "Mode",
    "Pair",
    "Reason",
    "Recommendation",
    "Suggestion",
    "Visit",
    "Wish",
]
