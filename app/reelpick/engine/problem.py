"""The decision region determination problem of Javdani et al., AISTATS 2014."""

import operator
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reelpick.engine import arrays
from reelpick.engine.arrays import Indices
from reelpick.engine.errors import ImpossibleEvidenceError, MalformedEvidenceError
from reelpick.engine.hypergraph import cardinality, group_into_subregions

Evidence = Iterable[tuple[int, int]]


class Guess(NamedTuple):
    """A region, and the chance that it holds the truth."""

    region: int
    chance: float


class Problem:
    """Hypotheses with a prior, the regions they lie in, and the outcome each gives to each test.

    prior: (hypotheses,) weights, normalised on the way in. A weight of zero does not rule a hypothesis out.
    regions: (hypotheses, regions), true where that decision would succeed. A row may be all false.
    outcomes: (hypotheses, tests) integer labels, which are only ever compared for equality.
    costs: (tests,), above zero; 1 each by default.

    The attributes of the same names are read-only copies. Pandas inputs are matched by position, so their
    labels must agree. A default index of 0, 1, 2 ... agrees with any labels.
    """

    def __init__(
        self, prior: ArrayLike, regions: ArrayLike, outcomes: ArrayLike, costs: ArrayLike | None = None
    ) -> None:
        self.prior = arrays.checked_prior(prior)
        self.regions = arrays.checked_regions(regions)
        self.outcomes = arrays.checked_outcomes(outcomes)
        arrays.require_rows(len(self.prior), regions=self.regions, outcomes=self.outcomes)
        self.costs = arrays.checked_costs(costs, self.outcomes.shape[1])
        arrays.require_same_labels(
            ("prior", prior, "index"), ("regions", regions, "index"), ("outcomes", outcomes, "index")
        )
        arrays.require_same_labels(("outcomes", outcomes, "columns"), ("costs", costs, "index"))

    @cached_property
    def k(self) -> int:
        """The cardinality of the hyperedges."""
        return cardinality(group_into_subregions(self.regions)[1])

    def consistent(self, evidence: Evidence = ()) -> Indices:
        """V(S): the hypotheses that give every observed outcome, in ascending order."""
        hypotheses = np.arange(len(self.prior))
        for test, outcome in checked_evidence(evidence, len(self.costs)):
            hypotheses = hypotheses[self.outcomes[hypotheses, test] == outcome]
            if not len(hypotheses):
                raise ImpossibleEvidenceError(
                    f"no hypothesis fits the evidence: none left gives outcome {outcome} to test {test}"
                )
        return hypotheses

    def decided_region(self, evidence: Evidence = ()) -> int | None:
        """The first region that holds every consistent hypothesis, or None."""
        # Not through `self`, because a subclass may have a `decided_regions` of its own.
        return next(iter(Problem.decided_regions(self, evidence)), None)

    def decided_regions(self, evidence: Evidence = ()) -> list[int]:
        """Every region that holds every consistent hypothesis, in ascending order."""
        return np.flatnonzero(self.regions[self.consistent(evidence)].all(axis=0)).tolist()

    def best_guess(self, evidence: Evidence = ()) -> Guess | None:
        """The region likeliest to hold the truth, or None when no consistent hypothesis lies in any.

        Of equals it takes the one that holds the most hypotheses, then the first, so a decided region wins.
        """
        consistent = self.consistent(evidence)
        weights, inside = arrays.relative_weights(self.prior[consistent]), self.regions[consistent]
        if not inside.any():
            return None
        # Ranking by the mass missed, before the mass held, keeps small risks from rounding away.
        held, missed = ((weights[:, None] * side).sum(axis=0) for side in (inside, ~inside))
        region = int(np.lexsort((-inside.sum(axis=0), -held, missed))[0])
        return Guess(region, float(held[region] / (held[region] + missed[region])))


def checked_evidence(evidence: Evidence, tests: int) -> Iterator[tuple[int, int]]:
    try:
        pairs = iter(evidence)
    except TypeError:
        raise MalformedEvidenceError(f"evidence must be (test, outcome) pairs, not {evidence!r}") from None
    for pair in pairs:
        try:
            test, outcome = map(_whole, pair)
        except (TypeError, ValueError):
            raise MalformedEvidenceError(
                f"evidence must be (test, outcome) pairs of integers, but holds {pair!r}"
            ) from None
        if not 0 <= test < tests:
            raise MalformedEvidenceError(
                f"evidence names test {test}, but there are {tests} tests, numbered from 0"
            )
        yield test, outcome


def _whole(value: Any) -> int:
    """Also takes NumPy's booleans and whole floats, since the caller's outcome table may hold those."""
    if isinstance(value, np.bool_) or (isinstance(value, float | np.floating) and value.is_integer()):
        return int(value)
    return operator.index(value)
