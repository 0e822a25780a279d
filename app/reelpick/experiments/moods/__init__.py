"""`reelpick bench moods`: do people in a real mood get a movie for that mood?"""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from functools import cache
from itertools import product
from typing import get_args

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.experiments.moods.judgements import Judgements
from reelpick.experiments.moods.people import LAST_JUDGED_YEAR, Outcome, person_in, waving_away
from reelpick.experiments.report import Report
from reelpick.experiments.visitors.playing import play
from reelpick.experiments.visitors.rivals import HEC, RIVAL_SHARE, SELECTORS
from reelpick.experiments.visitors.scores import Estimate
from reelpick.interview import Interviewer, Mode, Visit
from reelpick.progress import Progress

POOR = 60
BLIND = "a list that ignores the picks"
RATINGS_ONLY = "HEC, on ratings alone"
_HALVES = ("tuned on", "held out")


@dataclass(frozen=True)
class Row:
    pairs_by: str
    mode: str
    visitor: str
    tuned_on: Estimate  # the percentile, on each half of the moods
    held_out: Estimate
    pairs: Estimate
    poor: Estimate


@dataclass
class MoodStudy:
    catalogue: Catalogue
    judgements: Judgements
    per_mood: int
    seed: int
    progress: Progress

    def __post_init__(self) -> None:
        self.outcomes = cache(self._outcomes)

    def rows(self) -> Iterator[Row]:
        yield from self.rows_by(*SELECTORS)
        yield self._blind()

    def rows_by(self, *selectors: str) -> Iterator[Row]:
        runs = list(product(selectors, get_args(Mode), (False, True)))
        for done, (pairs_by, mode, declines) in enumerate(runs):
            self.progress("Playing visitors in a mood", done / len(runs))
            by_mood = self.outcomes(pairs_by, mode, declines)
            halves = [[each for mood in by_mood[half::2] for each in mood] for half in range(len(_HALVES))]
            everyone = halves[0] + halves[1]
            yield Row(
                pairs_by,
                mode,
                "declining" if declines else "forced",
                Estimate.of([each.percentile for each in halves[0]]),
                Estimate.of([each.percentile for each in halves[1]]),
                pairs=Estimate.of([each.pairs for each in everyone]),
                poor=Estimate.of([each.percentile < POOR for each in everyone]),
            )

    def _outcomes(self, pairs_by: str, mode: Mode, declines: bool) -> list[list[Outcome]]:
        """For each mood, its visitors."""
        interviewer = Interviewer(self.catalogue, SELECTORS[pairs_by])
        count = self.per_mood if pairs_by == HEC else max(1, round(self.per_mood * RIVAL_SHARE))

        def outcome(mood: str, rng: np.random.Generator) -> Outcome:
            person = person_in(mood, self.judgements, self.catalogue, declines, rng)
            played = play(interviewer, Visit(mode, int(rng.integers(2**63)), LAST_JUDGED_YEAR), person)
            visit = waving_away(played.visit, self.catalogue, person)
            shelf = interviewer.replace_seen(visit, played.recommendation).movies
            return Outcome(person, visit, played.answered, [each.movie for each in shelf])

        return [
            [outcome(mood, np.random.default_rng([self.seed, at, visitor])) for visitor in range(count)]
            for at, mood in enumerate(self.judgements.moods)
        ]

    def _blind(self) -> Row:
        best = [self.catalogue.movies[at].id for at in np.argsort(-self.catalogue.merit, kind="stable")]
        rng = np.random.default_rng(self.seed)
        people = [
            person_in(mood, self.judgements, self.catalogue, False, rng) for mood in self.judgements.moods
        ]
        ranks = [person.percentile(best) for person in people]
        poor = Estimate.of([rank < POOR for rank in ranks])
        return Row(BLIND, "", "", Estimate.of(ranks[::2]), Estimate.of(ranks[1::2]), Estimate(0, 0), poor)


def report_moods(rows: Sequence[Row], report: Report) -> list[dict[str, object]]:
    report.table(
        "The first five movies' percentile in the visitor's mood; chance is 50",
        ("pairs by", "mode", "visitor", *(f"moods {half}" for half in _HALVES), "pairs", "poor"),
        [
            (r.pairs_by, r.mode, r.visitor, r.tuned_on.rough, r.held_out.rough, r.pairs.rough, r.poor.percent)
            for r in rows
        ],
    )
    with report.figure("percentiles") as figure:
        axes = figure.subplots()
        for colour, pairs_by in enumerate([*SELECTORS, RATINGS_ONLY]):
            own = [row for row in rows if row.pairs_by == pairs_by]
            pairs, ranks = [row.pairs.mean for row in own], [row.held_out.mean for row in own]
            errors = [row.held_out.error for row in own]
            axes.errorbar(pairs, ranks, errors, fmt="o", color=f"C{colour}", label=pairs_by)
        axes.set(xlabel="pairs answered", ylabel="percentile, moods held out")
        axes.legend(title="pairs by")
    return [asdict(row) for row in rows]
