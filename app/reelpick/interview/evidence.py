"""A visit's answers, with movies named by their position in the catalogue."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reelpick.interview.visit import Answer


class Pick(NamedTuple):
    winner: int
    loser: int


@dataclass(frozen=True, slots=True)
class Evidence:
    pairs: tuple[tuple[int, int], ...]
    picks: tuple[Pick, ...]
    declined: tuple[tuple[int, int], ...]  # both movies known, neither chosen
    unseen: tuple[int, ...]

    @property
    def shown(self) -> list[int]:
        return [movie for pair in self.pairs for movie in pair]


def evidence_of(answers: Sequence[Answer], index: Mapping[str, int]) -> Evidence:
    pairs, picks, declined = [], [], []
    for answer in answers:
        left, right = index[answer.pair[0]], index[answer.pair[1]]
        pairs.append((left, right))
        if answer.pick is not None:
            picks.append(Pick(left, right) if answer.pick == answer.pair[0] else Pick(right, left))
        elif not answer.unseen:
            declined.append((left, right))
    unseen = tuple(index[movie] for answer in answers for movie in answer.unseen)
    return Evidence(tuple(pairs), tuple(picks), tuple(declined), unseen)
