"""A visit's answers, with movies named by their position in the catalogue."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from reelpick.interview.visit import Answer


class Reply(NamedTuple):
    """An answer that says something about the mood: the first movie was picked, or else neither was."""

    first: int
    second: int
    picked: bool


class Evidence(NamedTuple):
    """The same for two visits that differ only in which side a movie was shown on."""

    pairs: tuple[tuple[int, int], ...]  # the better-known movie first
    replies: tuple[Reply, ...]
    unseen: tuple[int, ...]

    @property
    def picks(self) -> list[int]:
        return [reply.first for reply in self.replies if reply.picked]

    @property
    def shown(self) -> list[int]:
        return [movie for pair in self.pairs for movie in pair]


def evidence_of(answers: Sequence[Answer], index: Mapping[str, int]) -> Evidence:
    pairs, replies = [], []
    for answer in answers:
        left, right = index[answer.pair[0]], index[answer.pair[1]]
        pairs.append((left, right) if left < right else (right, left))
        if answer.pick is not None:
            replies.append(
                Reply(left, right, True) if answer.pick == answer.pair[0] else Reply(right, left, True)
            )
        elif not answer.unseen:
            replies.append(Reply(*pairs[-1], False))
    unseen = tuple(index[movie] for answer in answers for movie in answer.unseen)
    return Evidence(tuple(pairs), tuple(replies), unseen)
