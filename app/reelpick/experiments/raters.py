"""`reelpick bench raters`: real raters, held out of the build, answer pairs from their own ratings."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace

import numpy as np
from numpy.typing import NDArray

from reelpick.catalogue import BuildOptions, Catalogue, Dataset, build_catalogue
from reelpick.experiments.report import Report
from reelpick.experiments.visitors.playing import Visitor, play
from reelpick.experiments.visitors.rivals import plain_hec
from reelpick.experiments.visitors.scores import Estimate, Target, ratio_of, report_targets
from reelpick.interview import Answer, Interviewer, Pair, Visit
from reelpick.interview.shelves import SHELF_SIZE
from reelpick.progress import Progress

PATIENCE = 15
UNRATED = 3
LIKED = 4

PRODUCT, PLAIN = "HEC with costs", "plain HEC"
OVERALL, IN_REGION = "most liked overall", "most liked in the region"
REGION_SHELF, SECOND_SHELF = "the region's shelf", "the second shelf"

Stars = NDArray[np.float32]  # (movies of the catalogue,), 0 where unrated


@dataclass(frozen=True)
class Shelf:
    """One ranking's ten movies for one rater."""

    liked: float  # the share that the rater gave LIKED stars or more
    popularity: float  # their mean number of ratings in the build
    movies: tuple[str, ...]


@dataclass(frozen=True)
class Sitting:
    """One rater's visit with one way of choosing pairs."""

    pairs: int
    picks: int
    shelves: dict[str, Shelf]


def sittings_of(
    dataset: Dataset, options: BuildOptions, folds: int, seed: int, progress: Progress
) -> dict[str, list[Sitting]]:
    """For each way of choosing pairs, one sitting per rater."""
    sittings: dict[str, list[Sitting]] = defaultdict(list)
    raters = np.random.default_rng(seed).permutation(dataset.stars.shape[0])
    for held_out in np.array_split(raters, folds):
        training = dataset.stars[np.setdiff1d(raters, held_out)]
        catalogue = build_catalogue(replace(dataset, stars=training), options)
        column = {movie.id: position for position, movie in enumerate(dataset.movies)}
        columns = np.array([column[movie.id] for movie in catalogue.movies])
        likes = np.bincount(training.indices[training.data >= LIKED], minlength=len(column))[columns]
        interviewers = {PRODUCT: Interviewer(catalogue), PLAIN: Interviewer(catalogue, plain_hec)}
        for rater in held_out.tolist():
            progress("Playing held-out raters", len(sittings[PRODUCT]) / len(raters))
            stars = dataset.stars[[rater]].toarray()[0, columns]
            for name, sitting in _sit(interviewers, stars, likes, Visit(seed=seed * len(raters) + rater)):
                sittings[name].append(sitting)
    return sittings


def rater_answers(catalogue: Catalogue, stars: Stars) -> Visitor:
    """The higher-rated movie wins, unrated counts as 3, and a tie is a skip."""

    def answer(pair: Pair) -> Answer:
        left, right = (stars[catalogue.index[movie]] or UNRATED for movie in pair)
        return Answer(pair, None if left == right else pair[0] if left > right else pair[1])

    return answer


def _sit(
    interviewers: dict[str, Interviewer], stars: Stars, likes: NDArray[np.intp], start: Visit
) -> Iterator[tuple[str, Sitting]]:
    catalogue = interviewers[PRODUCT].catalogue
    visitor = rater_answers(catalogue, stars)
    played = {name: play(each, start, visitor, PATIENCE) for name, each in interviewers.items()}
    # Whatever any method showed is closed to all of them, so all are scored on the same movies.
    shown = tuple(movie for one in played.values() for answer in one.visit.answers for movie in answer.pair)
    held_back = np.ones(len(stars), dtype=np.bool_)
    held_back[[catalogue.index[movie] for movie in shown]] = False

    def top(scores: NDArray[np.number], among: NDArray[np.bool_]) -> list[int]:
        movies = np.flatnonzero(among & held_back)
        return list(movies[np.argsort(-scores[movies], kind="stable")[:SHELF_SIZE]])

    for name, one in played.items():
        result = interviewers[name].recommend(replace(one.visit, seen=shown))
        rankings = {
            OVERALL: top(likes, held_back),
            "most probable target": top(interviewers[name].belief(one.visit).weights, held_back),
            IN_REGION: top(likes, catalogue.membership[:, result.region]),
            REGION_SHELF: [catalogue.index[suggestion.movie] for suggestion in result.movies],
            SECOND_SHELF: [catalogue.index[suggestion.movie] for suggestion in result.also_loved],
        }
        shelves = {ranking: _scored(catalogue, stars, movies) for ranking, movies in rankings.items()}
        yield name, Sitting(one.pairs, one.picks, shelves)


def _scored(catalogue: Catalogue, stars: Stars, movies: list[int]) -> Shelf:
    return Shelf(
        liked=np.count_nonzero(stars[movies] >= LIKED) / SHELF_SIZE,
        popularity=float(catalogue.rating_counts[movies].sum() / max(len(movies), 1)),
        movies=tuple(catalogue.movies[movie].id for movie in movies),
    )


@dataclass(frozen=True)
class RankingScore:
    pairs_by: str
    ranking: str
    liked: Estimate
    coverage: int  # different movies recommended to anyone
    popularity: float


def report_raters(sittings: dict[str, list[Sitting]], report: Report) -> None:
    answerable = {name: answerable_share(group) for name, group in sittings.items()}
    report.table(
        f"Pairs put to {len(sittings[PRODUCT])} held-out raters",
        ("pairs by", "pairs shown", "answerable"),
        [
            (n, f"{np.mean([s.pairs for s in group]):.1f}", answerable[n].percent)
            for n, group in sittings.items()
        ],
    )
    scores = [
        _ranking_score(name, ranking, group)
        for name, group in sittings.items()
        for ranking in group[0].shelves
    ]
    report.table(
        "Ten recommendations from the same held-back movies",
        ("pairs by", "ranking", "rated 4 or more", "coverage (movies)", "mean popularity (ratings)"),
        [(s.pairs_by, s.ranking, s.liked.percent, s.coverage, f"{s.popularity:.0f}") for s in scores],
    )
    targets = targets_of(sittings[PRODUCT])
    report.save(
        {
            "answerable": {name: asdict(share) for name, share in answerable.items()},
            "rankings": [asdict(score) for score in scores],
            "targets": report_targets(targets, report),
        }
    )
    _plot(scores, report)


def answerable_share(sittings: Sequence[Sitting]) -> Estimate:
    return ratio_of([sitting.picks for sitting in sittings], [sitting.pairs for sitting in sittings])


def targets_of(sittings: Sequence[Sitting]) -> list[Target]:
    def lead(ranking: str, baseline: str) -> Estimate:
        ratio = ratio_of(*([s.shelves[name].liked for s in sittings] for name in (ranking, baseline)))
        return Estimate(ratio.mean - 1, ratio.error)

    return [
        Target.at_least("pairs answerable", 0.40, answerable_share(sittings)),
        Target.at_least(f"{REGION_SHELF} above {IN_REGION}", 0.05, lead(REGION_SHELF, IN_REGION)),
        Target.at_least(f"{SECOND_SHELF} above {OVERALL}", 0.20, lead(SECOND_SHELF, OVERALL)),
    ]


def _ranking_score(pairs_by: str, ranking: str, sittings: Sequence[Sitting]) -> RankingScore:
    shelves = [sitting.shelves[ranking] for sitting in sittings]
    return RankingScore(
        pairs_by,
        ranking,
        Estimate.of([shelf.liked for shelf in shelves]),
        len({movie for shelf in shelves for movie in shelf.movies}),
        float(np.mean([shelf.popularity for shelf in shelves])),
    )


def _plot(scores: Sequence[RankingScore], report: Report) -> None:
    with report.figure("rankings") as figure:
        axes = figure.subplots()
        for offset, pairs_by in ((-0.2, PRODUCT), (0.2, PLAIN)):
            own = [score for score in scores if score.pairs_by == pairs_by]
            means, errors = [100 * s.liked.mean for s in own], [100 * s.liked.error for s in own]
            axes.barh(np.arange(len(own)) + offset, means, 0.4, xerr=errors, label=pairs_by)
        axes.set_yticks(range(len(own)), [score.ranking for score in own])
        axes.invert_yaxis()
        axes.set_xlabel("recommendations that the held-out rater gave 4 stars or more (%)")
        axes.legend(title="pairs by")
