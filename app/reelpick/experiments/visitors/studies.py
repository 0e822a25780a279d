"""The studies of simulated visitors. Most of them share the product's embedding, and so flatter it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import TypeVar, get_args

import numpy as np
from scipy.sparse import csr_array
from sklearn.preprocessing import normalize

from reelpick.catalogue import BuildError, BuildOptions, Catalogue, Dataset, build_catalogue
from reelpick.experiments.report import Estimate, Report
from reelpick.experiments.visitors import people
from reelpick.experiments.visitors.people import Played, Visitor, play
from reelpick.experiments.visitors.rivals import HEC, RIVAL_SHARE, SELECTORS
from reelpick.interview import Answer, Interviewer, Mode, Visit
from reelpick.interview.space import Mask
from reelpick.progress import Progress

NOISES = {"never wrong": people.NEVER_WRONG, "10% flipped": people.FLIPPED}
HALVES = ("any half", "the newer half", "half, by fame")  # which movies a visitor has seen
GENRE_SHARE = 0.025  # of the catalogue, for a genre to have its fans
WELL_KNOWN = 500
_SPLITS = 4

Case = TypeVar("Case")


@dataclass(frozen=True)
class Row:
    visitor: str
    mode: Mode
    pairs_by: str
    visitors: int
    measures: dict[str, Estimate]


@dataclass(frozen=True)
class Studies:
    catalogue: Catalogue
    visitors: int
    seed: int
    progress: Progress

    def noisy(self) -> Iterator[Row]:
        """They have one movie in mind, pick the nearer of a pair, and may slip."""
        cases = product(get_args(Mode), NOISES)
        for (mode, name), pairs_by, count in self._runs("Visitors with one movie in mind", cases):
            yield Row(name, mode, pairs_by, count, self._seekers(pairs_by, count, mode, NOISES[name]))

    def half_unseen(self) -> Iterator[Row]:
        """They have one movie in mind and never slip, but answer only pairs of movies that they have seen."""
        for half, pairs_by, count in self._runs("Visitors who have seen half", HALVES, share=0.25):
            measures = self._seekers(pairs_by, count, "exact", people.NEVER_WRONG, half)
            yield Row(half, "exact", pairs_by, count, measures)

    def independent(self, dataset: Dataset) -> Iterator[Row]:
        """They judge likeness by half of the raters, on a catalogue that is built from the other half."""
        self.progress("Building from half of the raters", 0)
        splits = list(_splits(dataset, self.seed))
        cases: list[tuple[Mode, str]] = [("exact", "never wrong"), ("forgiving", "10% flipped")]
        for (mode, name), pairs_by, count in self._runs("Independent visitors", cases if splits else []):
            rng, outcomes = np.random.default_rng(self.seed), []
            for catalogue, ratings in splits:
                interviewer = Interviewer(catalogue, SELECTORS[pairs_by])
                for _ in range(-(-count // len(splits))):
                    outcomes.append(_independent_visit(interviewer, ratings, mode, NOISES[name], rng))
            measures = {measure: Estimate.of([each[measure] for each in outcomes]) for measure in outcomes[0]}
            yield Row(name, mode, pairs_by, len(outcomes), measures)

    def one_genre(self) -> Iterator[Row]:
        """They pick the movie that carries their genre, and differ in what they do when torn."""
        catalogue, interviewer = self.catalogue, Interviewer(self.catalogue)
        carriers = {
            genre: np.array([genre in m.genres for m in catalogue.movies]) for genre in catalogue.genres
        }
        carriers = {genre: has for genre, has in carriers.items() if has.mean() >= GENRE_SHARE}
        for torn in ("says neither", "leans to the nearer", "tosses a coin") if carriers else ():
            rng, measures, pairs = np.random.default_rng(self.seed), {}, []
            for done, (genre, has) in enumerate(carriers.items()):
                self.progress(f"A visitor who wants one genre and {torn}", done / len(carriers))
                nearness = catalogue.points @ catalogue.points[has].mean(axis=0)
                when_torn: dict[str, Visitor] = {
                    "says neither": lambda pair: Answer(pair, None),
                    "leans to the nearer": people.seeker(catalogue, nearness, people.NEVER_WRONG, rng),
                    "tosses a coin": people.seeker(catalogue, nearness, people.Noise(slips=0.5), rng),
                }
                fan = people.genre_fan(catalogue, genre, when_torn[torn])
                visits = range(-(-self.visitors // len(carriers)))
                played = [play(interviewer, _visit("exact", rng), fan) for _ in visits]
                measures[genre] = Estimate.of([has[_top(catalogue, one)].mean() for one in played])
                pairs += [one.pairs for one in played]
            yield Row(torn, "exact", HEC, len(pairs), {"pairs": Estimate.of(pairs), **measures})

    def _runs(self, stage: str, cases: Iterable[Case], share: float = 1) -> Iterator[tuple[Case, str, int]]:
        """Each case with each way to choose pairs, and how many visitors play it."""
        runs = list(product(cases, SELECTORS))
        for done, (case, pairs_by) in enumerate(runs):
            self.progress(stage, done / len(runs))
            count = self.visitors * share * (1 if pairs_by == HEC else RIVAL_SHARE)
            yield case, pairs_by, max(2, round(count))

    def _seekers(
        self, pairs_by: str, count: int, mode: Mode, noise: people.Noise, half: str | None = None
    ) -> dict[str, Estimate]:
        """Plays visitors who each have a movie in mind, and have seen `half` of the movies or else all."""
        catalogue, rng = self.catalogue, np.random.default_rng(self.seed)
        interviewer, played = Interviewer(catalogue, SELECTORS[pairs_by]), []
        targets = rng.choice(len(catalogue.movies), count, p=catalogue.fame / catalogue.fame.sum())
        for target in targets:
            visitor = people.seeker(catalogue, people.closeness_in_embedding(catalogue, target), noise, rng)
            if half:
                visitor = people.knowing_only(catalogue, _seen(catalogue, half, rng), visitor)
            played.append(play(interviewer, _visit(mode, rng), visitor))
        right = catalogue.membership[targets, [one.recommendation.region for one in played]]
        pairs = [one.pairs for one in played]
        measures = {"pairs": Estimate.of(pairs), "right region": Estimate.of(right)}
        if half:
            return measures | {"answerable": Estimate.of_ratio([one.picks for one in played], pairs)}
        stated = [
            interviewer.confidence(p.visit, interviewer.belief(p.visit), p.recommendation) for p in played
        ]
        return measures | {"stated confidence": Estimate.of(stated)}


def _seen(catalogue: Catalogue, half: str, rng: np.random.Generator) -> Mask:
    """The movies above the median of a standing in which luck has a part."""
    luck = rng.random(len(catalogue.movies))
    years = np.array([movie.year or 0 for movie in catalogue.movies])
    standings = {
        "any half": luck,
        "the newer half": years + luck,
        "half, by fame": -catalogue.fame / np.log(luck),
    }
    standing = standings[half]
    return np.asarray(standing > np.median(standing))


def _splits(dataset: Dataset, seed: int) -> Iterator[tuple[Catalogue, "csr_array[np.float32]"]]:
    """Catalogues from half of the raters, each with the others' (movies, raters) ratings at unit length."""
    column = {movie.id: at for at, movie in enumerate(dataset.movies)}
    options = BuildOptions(min_ratings=BuildOptions.min_ratings // 2)
    for split in range(_SPLITS):
        raters = np.random.default_rng([seed, split]).permutation(dataset.stars.shape[0])
        built_from, held_out = (dataset.stars[half] for half in np.array_split(raters, 2))
        with suppress(BuildError):  # half of a small dataset may be too little to build from
            catalogue = build_catalogue(replace(dataset, stars=built_from, always_kept=frozenset()), options)
            columns = np.array([column[movie.id] for movie in catalogue.movies])
            yield catalogue, normalize(held_out[:, columns].T)


def _independent_visit(
    interviewer: Interviewer,
    ratings: "csr_array[np.float32]",
    mode: Mode,
    noise: people.Noise,
    rng: np.random.Generator,
) -> dict[str, float]:
    """Someone has a well-known movie in mind. A percentile says how like it some movies are, among others."""
    catalogue = interviewer.catalogue
    known = min(WELL_KNOWN, len(catalogue.movies))
    target = int(rng.integers(known))
    closeness = ratings @ ratings[[target]].toarray()[0].astype(np.float64)
    played = play(interviewer, _visit(mode, rng), people.seeker(catalogue, closeness, noise, rng))
    shown = {catalogue.index[movie] for answer in played.visit.answers for movie in answer.pair}

    def percentile(movies: list[int], among: int) -> float:
        return float((closeness[movies, None] > np.delete(closeness[:among], target)).mean())

    return {
        "pairs": played.pairs,
        "right region": catalogue.membership[target, played.recommendation.region],
        "percentile": percentile(_top(catalogue, played), known),
        f"among {2 * WELL_KNOWN:,}": percentile(_top(catalogue, played), 2 * known),
        "five best known": percentile([at for at in range(known) if at not in shown][: people.TOP], known),
    }


def run_visitors(dataset: Dataset, visitors: int, seed: int, report: Report, progress: Progress) -> None:
    studies = Studies(build_catalogue(dataset, progress=progress), visitors, seed, progress)
    results = {
        "noisy": list(studies.noisy()),
        "half_unseen": list(studies.half_unseen()),
        "independent": list(studies.independent(dataset)),
        "one_genre": list(studies.one_genre()),
    }
    for study, who in (
        ("noisy", "with one movie in mind"),
        ("half_unseen", "who have seen half of the movies"),
        ("independent", "with their own sense of likeness"),
    ):
        if results[study]:
            report.table_of_rows(f"Simulated visitors {who}", [_cells(row) for row in results[study]])
    report.table(
        "Simulated visitors who want one genre: the share of the top five that carry it",
        ("when torn", "pairs", "mean of the genres", "worst genre"),
        [
            (row.visitor, row.measures["pairs"].rounded(), *_across_genres(row))
            for row in results["one_genre"]
        ],
    )
    report.save(results)
    with report.figure("noise") as figure:
        axes = figure.subplots()
        for pairs_by in SELECTORS:
            own = [row.measures for row in results["noisy"] if row.pairs_by == pairs_by]
            right = [100 * each["right region"].mean for each in own]
            axes.plot([each["pairs"].mean for each in own], right, "o", label=pairs_by)
        axes.set(xlabel="pairs", ylabel="right region (%)")
        axes.legend(title="pairs by")


def _cells(row: Row) -> dict[str, str]:
    figures = {
        name: each.rounded() if name == "pairs" else each.percent for name, each in row.measures.items()
    }
    return {"visitor": row.visitor, "mode": row.mode, "pairs by": row.pairs_by, **figures}


def _across_genres(row: Row) -> tuple[str, str]:
    shares = {genre: share for genre, share in row.measures.items() if genre != "pairs"}
    error = np.linalg.norm([share.error for share in shares.values()]) / len(shares)
    mean = Estimate(float(np.mean([share.mean for share in shares.values()])), float(error))
    worst = min(shares, key=lambda genre: shares[genre].mean)
    return mean.percent, f"{shares[worst].percent} ({worst})"


def _visit(mode: Mode, rng: np.random.Generator) -> Visit:
    return Visit(mode, seed=int(rng.integers(2**63)))


def _top(catalogue: Catalogue, played: Played) -> list[int]:
    return [catalogue.index[each.movie] for each in played.recommendation.movies[: people.TOP]]
