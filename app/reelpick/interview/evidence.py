"""A visit's answers, with movies named by their position in the catalogue."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reelpick.interview.visit import Answer


class Pick(NamedTuple):
    winner: int
    loser: int


class Evidence(NamedTuple):
    """The same for two visits that differ only in which side a movie was shown on."""

    pairs: tuple[tuple[int, int], ...]  # the better-known movie first
    picks: tuple[Pick, ...]
    declined: tuple[tuple[int, int], ...]  # neither chosen, and neither marked as not seen
    unseen: tuple[int, ...]

    @property
    def misses(self) -> int:
        """The pairs that got no pick."""
        return len(self.pairs) - len(self.picks)

    @property
    def shown(self) -> list[int]:
        return [movie for pair in self.pairs for movie in pair]


def evidence_of(answers: Sequence[Answer], index: Mapping[str, int]) -> Evidence:
    pairs, picks, declined = [], [], []
    for answer in answers:
        left, right = index[answer.pair[0]], index[answer.pair[1]]
        pairs.append((left, right) if left < right else (right, left))
        if answer.pick is not None:
            picks.append(Pick(left, right) if answer.pick == answer.pair[0] else Pick(right, left))
        elif not answer.unseen:
            declined.append(pairs[-1])
    unseen = tuple(index[movie] for answer in answers for movie in answer.unseen)
    return Evidence(tuple(pairs), tuple(picks), tuple(declined), unseen)
