"""What a pair costs, in the paper's sense: more when few could answer it, or when people would disagree."""

from collections.abc import Callable

import numpy as np

from reelpick.interview.audience import Audience
from reelpick.interview.cravings import Cravings
from reelpick.interview.evidence import Evidence
from reelpick.interview.pool import Pairs
from reelpick.interview.space import CROWD_SHARPNESS, Floats32, Positions, Space
from reelpick.interview.visit import Belief, Mode

Chances = Callable[[Pairs], Floats32]
"""For each pair, in proportion to the chance of a sound answer. Its cost is the inverse."""

# Exponents. HEC's gains lie close together, so a small one already decides among the good pairs.
EASE, EASE_PER_MISS, EASE_MAX = 0.02, 0.12, 0.6
CLARITY = {"exact": 0.85, "forgiving": 1.8}
OPENING = 0.33  # the share of the clarity exponent that the first pair bears, so that many can open a visit
WITNESSES = 32
DOUBT = 12.0  # witnesses with this much fame in all are half believed; the best-known movie has 1
TORN = 0.1  # the chance of an answer to a pair that does not touch the visitor's craving


class Costs:
    def __init__(self, space: Space, audience: Audience, cravings: Cravings) -> None:
        self._space, self._audience, self._cravings = space, audience, cravings
        self._fame = ((space.prior / space.prior.max()) ** 2).astype(np.float32)
        self._usual_ease: Floats32 = self._fame**EASE

    def chances_after(self, mode: Mode, evidence: Evidence, belief: Belief) -> Chances:
        ease = self._ease(evidence)
        craved = self._cravings.given(evidence) if evidence.declined else None
        witnesses = self._witnesses(belief)
        exponent = CLARITY[mode] * (1 if evidence.pairs else OPENING)

        def chances(pairs: Pairs) -> Floats32:
            chances = (
                ease.take(pairs.first) * ease.take(pairs.second) * self._clarity(pairs, witnesses) ** exponent
            )
            if craved is not None:
                chances *= TORN + (1 - TORN) * self._cravings.settled_by(craved, pairs.first, pairs.second)
            return np.asarray(chances)

        return chances

    def _ease(self, evidence: Evidence) -> Floats32:
        """(movies,). With each pair left unanswered, it matters more that people like this know the movie."""
        if not evidence.misses:
            return self._usual_ease
        familiarity = self._audience.familiarity(self._audience.alike(evidence))
        return np.asarray(familiarity ** min(EASE + EASE_PER_MISS * evidence.misses, EASE_MAX))

    def _witnesses(self, belief: Belief) -> Positions:
        """The candidates that are both probable and well known."""
        candidates = belief.candidates.nonzero()[0]
        if len(candidates) <= WITNESSES:
            return candidates
        standing = belief.weights[candidates] * self._space.prior[candidates]
        return candidates.compress(standing >= np.partition(standing, -WITNESSES)[-WITNESSES])[:WITNESSES]

    def _clarity(self, pairs: Pairs, witnesses: Positions) -> Floats32:
        """The chance that someone who wants a witness, but goes by crowds, picks as the embedding does."""
        # A clipped line stands in for the sigmoid, at a fraction of its time.
        by_crowd = pairs.crowd_cuts @ (CROWD_SHARPNESS / 2 * self._space.crowds[witnesses].T)
        by_crowd.clip(-0.9, 0.9, out=by_crowd)
        by_crowd *= self._space.sides(pairs.cuts, witnesses)
        fame = self._fame[witnesses]
        return np.asarray(0.5 + by_crowd @ (fame / (fame.sum() + DOUBT)))
