"""What a pair costs, in the paper's sense: more when few could answer it, or when people would disagree."""

from collections.abc import Callable

import numpy as np

from reelpick.catalogue.catalogue import RADIUS
from reelpick.interview.audience import Audience
from reelpick.interview.cravings import Cravings
from reelpick.interview.evidence import Evidence
from reelpick.interview.pool import Pairs
from reelpick.interview.space import CROWD_SHARPNESS, Floats32, Positions, Space
from reelpick.interview.visit import Belief, Mode

Chances = Callable[[Pairs], Floats32]
"""For each pair, in proportion to the chance of a sound answer. Its cost is the inverse."""

# Exponents. HEC's gains lie close together, so a small one already decides among the good pairs.
_EASE, _EASE_PER_UNSEEN, _EASE_MAX = 0.04, 0.2, 0.8
_OPINION_MAX = 2  # one more for each decline
_CLARITY = {"exact": 1.6, "forgiving": 2.0}
_OPENING_CLARITY = 0.24  # low, so that many pairs are about as good to open a visit with

_WITNESSES = 32
_DOUBT = 12.0  # witnesses with this much fame in all are half believed; the best-known movie has 1
_TORN = 0.3  # the chance of an answer to a pair that does not touch the visitor's craving


class Costs:
    def __init__(self, space: Space, audience: Audience, cravings: Cravings) -> None:
        self._space, self._audience, self._cravings = space, audience, cravings
        self._fame = ((space.prior / space.prior.max()) ** 2).astype(np.float32)
        self._usual_ease: Floats32 = self._fame**_EASE

    def chances_after(self, mode: Mode, evidence: Evidence, belief: Belief) -> Chances:
        witnesses = self._witnesses(belief)
        exponent = _CLARITY[mode] if evidence.pairs else _OPENING_CLARITY
        answerable = self._answerable_after(evidence)
        return lambda pairs: answerable(pairs) * self._clarity(pairs, witnesses) ** np.float32(exponent)

    def _answerable_after(self, evidence: Evidence) -> Chances:
        """Fame at first. Each "not seen" and each decline gives more weight to what such people know."""
        if not evidence.unseen and not evidence.declined:
            return lambda pairs: self._usual_ease.take(pairs.first) * self._usual_ease.take(pairs.second)
        known = np.minimum(self._audience.familiarity(self._audience.alike(evidence)), 0.9)
        craved = self._cravings.given(evidence)

        def answerable(pairs: Pairs) -> Floats32:
            first, second = known.take(pairs.first), known.take(pairs.second)
            chances = (first * second) ** min(_EASE + _EASE_PER_UNSEEN * len(evidence.unseen), _EASE_MAX)
            if evidence.declined:
                # One movie that they care about settles a pair, unless they like both the same.
                chances *= (first + second - 1.2 * first * second) ** min(
                    len(evidence.declined), _OPINION_MAX
                )
                chances *= _TORN + (1 - _TORN) * self._cravings.settled_by(craved, pairs.first, pairs.second)
            return np.asarray(chances)

        return answerable

    def _witnesses(self, belief: Belief) -> Positions:
        """The candidates that are both probable and well known."""
        candidates = belief.candidates.nonzero()[0]
        if len(candidates) <= _WITNESSES:
            return candidates
        standing = belief.weights[candidates] * self._space.prior[candidates]
        return candidates.compress(standing >= np.partition(standing, -_WITNESSES)[-_WITNESSES])[:_WITNESSES]

    def _clarity(self, pairs: Pairs, witnesses: Positions) -> Floats32:
        """The chance that two people who want the same witness pick alike.

        One goes by the embedding and the other by crowds, and each is less sure the closer the call.
        Clipped lines stand in for their sigmoids, at a fraction of the time.
        """
        by_embedding = self._space.margins(pairs.cuts, witnesses)
        by_embedding.clip(-(RADIUS**2) / 2, RADIUS**2 / 2, out=by_embedding)
        agreement = pairs.crowd_cuts @ (CROWD_SHARPNESS / 2 * self._space.crowds[witnesses].T)
        agreement.clip(-0.9, 0.9, out=agreement)
        agreement *= by_embedding
        fame = self._fame[witnesses]
        return np.asarray(0.5 + agreement @ (fame / (fame.sum() + _DOUBT) / RADIUS**2))
