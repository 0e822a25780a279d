"""How far a visit has come, such as "3 of about 8"."""

import math
from typing import NamedTuple

from reelpick.interview import Visit
from reelpick.interview.interviewer import MAX_PAIRS

# Fitted to played visits: 8 pairs for 5,500 movies, 6 for 550 and 4 for 64.
_PAIRS_PER_HALVING = 0.65
_MORE_WHEN_FORGIVING = 2
_USUAL_AFTER_RESUMING = 4


class Progress(NamedTuple):
    words: str
    share: float  # never 1, since a pair is still to be answered


def progress_of(visit: Visit, eligible: int, patience: int) -> Progress:
    """`eligible` movies were in the running at first, and the visit ends after `patience` answers."""
    done = visit.answered
    limit = max(patience, done + 1)  # an earlier release may have asked more
    # A long visit's estimate keeps ahead of it, so that no pair is wrongly called the last.
    expected = min(max(_usual(visit, eligible), done + 2), limit)
    total = f"at most {limit}" if patience < MAX_PAIRS or expected == limit else f"about {expected}"
    return Progress(f"{done + 1} of {total}", done / expected)


def _usual(visit: Visit, eligible: int) -> int:
    if visit.resumed_at is not None:
        return _USUAL_AFTER_RESUMING
    pairs = round(_PAIRS_PER_HALVING * math.log2(max(eligible, 1)))
    return pairs + _MORE_WHEN_FORGIVING if visit.mode == "forgiving" else pairs
