"""Plays one visit from its first pair to its recommendation."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from reelpick.interview import Answer, Interviewer, Pair, Recommendation, Visit
from reelpick.interview.interviewer import MAX_PAIRS_WITH_UNSEEN

Visitor = Callable[[Pair], Answer]


@dataclass(frozen=True)
class Played:
    visit: Visit
    recommendation: Recommendation
    confidence: float

    @property
    def pairs(self) -> int:
        return len(self.visit.answers)

    @property
    def picks(self) -> int:
        return sum(answer.pick is not None for answer in self.visit.answers)


def play(
    interviewer: Interviewer, visit: Visit, visitor: Visitor, patience: int = MAX_PAIRS_WITH_UNSEEN
) -> Played:
    """A visitor who runs out of `patience` gets the recommendation as it then stands."""
    while len(visit.answers) < patience and (pair := interviewer.next_pair(visit)):
        visit = replace(visit, answers=(*visit.answers, visitor(pair)))
    return Played(visit, interviewer.recommend(visit), interviewer.belief(visit).confidence)
