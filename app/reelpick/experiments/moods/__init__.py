"""`reelpick bench moods`: do people in a real mood get a movie for that mood?"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from typing import get_args

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.catalogue.building import bundled
from reelpick.experiments.moods.judgements import Judgements, read_judgements
from reelpick.experiments.report import Estimate, Report
from reelpick.experiments.visitors.people import Person, play
from reelpick.experiments.visitors.rivals import HEC, RIVAL_SHARE, SELECTORS
from reelpick.interview import Answer, Filters, Interviewer, Mode, Visit
from reelpick.interview.together import compromise
from reelpick.progress import Progress

POOR = 60  # a result under this percentile is a poor one
RECENT = 2005
BLIND = "a list that ignores the picks"
RATINGS_ONLY = "HEC, on ratings alone"
_LAST_JUDGED_YEAR = Filters(year_to=2010)


@dataclass(frozen=True)
class Outcome:
    person: Person
    visit: Visit
    shelf: list[str]

    @property
    def percentile(self) -> float:
        return self.person.percentile(self.shelf)


@dataclass(frozen=True)
class Row:
    pairs_by: str
    mode: str
    visitor: str
    tuned_on: Estimate  # the percentile, on each half of the moods
    held_out: Estimate
    pairs: Estimate
    poor: Estimate

    def cells(self) -> tuple[str, ...]:
        figures = self.tuned_on.rounded(), self.held_out.rounded(), self.pairs.rounded(), self.poor.percent
        return self.pairs_by, self.mode, self.visitor, *figures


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
            ranks = np.array([[each.percentile for each in mood] for mood in by_mood])
            pairs = Estimate.of([each.visit.reply_count for mood in by_mood for each in mood])
            visitor = "declining" if declines else "forced"
            yield Row(pairs_by, mode, visitor, *Estimate.of_halves(ranks), pairs, Estimate.of(ranks < POOR))

    def _outcomes(self, pairs_by: str, mode: Mode, declines: bool) -> list[list[Outcome]]:
        """For each mood, its visitors."""
        interviewer = Interviewer(self.catalogue, SELECTORS[pairs_by])
        count = self.per_mood if pairs_by == HEC else max(1, round(self.per_mood * RIVAL_SHARE))

        def outcome(mood: str, rng: np.random.Generator) -> Outcome:
            person = self._person(mood, declines, rng)
            played = play(interviewer, Visit(mode, int(rng.integers(2**63)), _LAST_JUDGED_YEAR), person)
            visit = person.waving_away(played.visit, self.catalogue)
            shelf = interviewer.replace_seen(visit, played.recommendation).movies
            return Outcome(person, visit, [each.movie for each in shelf])

        return [
            [outcome(mood, np.random.default_rng([self.seed, at, visitor])) for visitor in range(count)]
            for at, mood in enumerate(self.judgements.moods)
        ]

    def _blind(self) -> Row:
        best = [self.catalogue.movies[at].id for at in np.argsort(-self.catalogue.merit, kind="stable")]
        rng = np.random.default_rng(self.seed)
        ranks = np.array([self._person(mood, False, rng).percentile(best) for mood in self.judgements.moods])
        return Row(BLIND, "", "", *Estimate.of_halves(ranks), Estimate(0, 0), Estimate.of(ranks < POOR))

    def _person(self, mood: str, declines: bool, rng: np.random.Generator) -> Person:
        ids = [self.catalogue.movies[movie].id for movie in self.judgements.movies]
        return Person(dict(zip(ids, self.judgements.moods[mood].tolist(), strict=True)), declines, rng)


def run_moods(data: Path, per_mood: int, seed: int, report: Report, progress: Progress) -> None:
    def study_on(catalogue: Catalogue) -> MoodStudy:
        return MoodStudy(catalogue, read_judgements(data, catalogue), per_mood, seed, progress)

    study = study_on(bundled.bundled_catalogue(progress))
    rows = list(study.rows())
    on_ratings = study_on(bundled.ratings_only_catalogue(progress))
    rows += [replace(row, pairs_by=RATINGS_ONLY) for row in on_ratings.rows_by(HEC)]
    couples = couples_of(study.catalogue, study.outcomes(HEC, "exact", True), seed)
    visits = 25 * per_mood
    variety = variety_of(study.catalogue, visits, seed)

    report.save({"rows": report_moods(rows, report), "couples": couples, "variety": variety})
    report.table(f"Variety over {visits} visits with random picks", ("measure", "result"), variety.items())
    title = "Two declining visitors in different moods: the less happy one's percentile"
    report.table(title, ("when", "percentile"), [(name, each.rounded()) for name, each in couples.items()])


def report_moods(rows: Sequence[Row], report: Report) -> list[dict[str, object]]:
    report.table(
        "The first five movies' percentile in the visitor's mood; chance is 50",
        ("pairs by", "mode", "visitor", "moods tuned on", "moods held out", "pairs", "poor"),
        [row.cells() for row in rows],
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


def couples_of(catalogue: Catalogue, by_mood: Sequence[Sequence[Outcome]], seed: int) -> dict[str, Estimate]:
    """Each visitor meets one from another mood. Does the less happy one gain if they choose together?"""
    interviewer, rng = Interviewer(catalogue), np.random.default_rng(seed)
    alone, together = [], []
    for mood, outcomes in enumerate(by_mood):
        for one in outcomes:
            others = by_mood[(mood + int(rng.integers(1, len(by_mood)))) % len(by_mood)]
            other = others[int(rng.integers(len(others)))]
            shared = list(compromise(interviewer, [one.visit, other.visit]).movies)
            alone.append(min(each.person.percentile(other.shelf) for each in (one, other)))
            together.append(min(each.person.percentile(shared) for each in (one, other)))
    return {
        "one of them chooses alone": Estimate.of(alone),
        "they choose together": Estimate.of(together),
        "the gain": Estimate.of(np.subtract(together, alone)),
    }


def variety_of(catalogue: Catalogue, visits: int, seed: int) -> dict[str, str]:
    """How far the results of many visits differ, when the picks are random."""
    interviewer, rng = Interviewer(catalogue), np.random.default_rng(seed)
    played = [
        play(interviewer, Visit(seed=int(draw)), lambda pair: Answer(pair, pair[rng.integers(2)]))
        for draw in rng.integers(2**63, size=visits)
    ]
    results = [each.recommendation for each in played]
    shelved = [catalogue.index[each.movie] for result in results for each in result.movies]

    def commonest(movies: list[str]) -> str:
        movie, times = Counter(movies).most_common(1)[0]
        return f"{times / visits:.1%} ({catalogue.movies[catalogue.index[movie]].title})"

    better = catalogue.stars_below_best >= np.median(catalogue.stars_below_best)
    return {
        "different opening pairs": f"{len({frozenset(each.visit.answers[0].pair) for each in played})}",
        "different movies on the first shelf": f"{len(set(shelved))}",
        f"from {RECENT} on": f"{np.mean([(catalogue.movies[at].year or 0) >= RECENT for at in shelved]):.0%}",
        "from the better-liked half of the catalogue": f"{better[shelved].mean():.0%}",
        "commonest top pick": commonest([result.movies[0].movie for result in results]),
        "commonest on the second shelf": commonest(
            [s.movie for result in results for s in result.also_loved]
        ),
    }
