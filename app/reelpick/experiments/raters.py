"""`reelpick bench raters`: real raters whom the catalogue has never seen answer from their own ratings."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from reelpick.catalogue import BuildOptions, Catalogue, Dataset, build_catalogue
from reelpick.catalogue.building.bundled import bundled_catalogue, bundled_dataset
from reelpick.catalogue.lookup.matching import paired
from reelpick.experiments.report import Estimate, Report
from reelpick.experiments.visitors import people
from reelpick.experiments.visitors.people import Played, Visitor, play
from reelpick.experiments.visitors.rivals import plain_hec
from reelpick.interview import Answer, Interviewer, Pair, Visit
from reelpick.interview.shelves import SHELF_SIZE
from reelpick.interview.visit import History
from reelpick.progress import Progress

PATIENCE = 15
UNRATED = 3
LIKED = 4
OVERALL, REGION_SHELF, SECOND_SHELF = "most liked overall", "the region's shelf", "the second shelf"
PRODUCT, PLAIN = "HEC with costs", "plain HEC"
_FEWEST_FOR_A_HISTORY = 60  # ratings
_SAME_RATER = 0.9  # the share of someone's bundled ratings that must recur for it to be them

Stars = NDArray[np.float32]  # (movies of the catalogue,), 0 where unrated


class Panel(NamedTuple):
    """A catalogue, and raters who had no part in it."""

    catalogue: Catalogue
    likes: NDArray[np.intp]  # (movies,), how many of the build's raters liked each
    stars: Stars  # (raters, movies)


class Shelf(NamedTuple):
    """One ranking's ten movies for one rater."""

    movies: list[str]
    stars: Stars  # the rater's own
    rating_counts: list[int]  # in the build


@dataclass(frozen=True)
class Sitting:
    played: dict[str, Played]  # by the way in which the pairs were chosen
    shelves: dict[str, Shelf]  # by ranking, after the product's pairs


@dataclass(frozen=True)
class RankingScore:
    ranking: str
    seen: Estimate
    liked: Estimate  # of those seen
    coverage: int  # the different movies that were recommended to anyone
    popularity: float  # their mean number of ratings in the build
    pairs_by: str = PRODUCT


def folded_panels(dataset: Dataset, options: BuildOptions, folds: int, seed: int) -> Iterator[Panel]:
    raters = np.random.default_rng(seed).permutation(dataset.stars.shape[0])
    for held_out in np.array_split(raters, folds):
        training = replace(dataset, stars=dataset.stars[np.setdiff1d(raters, held_out)])
        catalogue = build_catalogue(training, options)
        likes = (_in_order_of(catalogue, training) >= LIKED).sum(axis=0)
        yield Panel(catalogue, likes, _in_order_of(catalogue, dataset)[held_out].toarray())


def strangers_panel(dataset: Dataset) -> Panel:
    """The bundled catalogue, and those raters of `dataset` who are not among its own."""
    catalogue = bundled_catalogue()
    own, others = _in_order_of(catalogue, bundled_dataset()), _in_order_of(catalogue, dataset).toarray()
    own_counts = np.diff(own.indptr)
    equal = sum((own == level).astype(np.float32) @ (others == level).T for level in np.unique(own.data))
    returning = (equal >= _SAME_RATER * own_counts[:, None])[own_counts >= 2 * SHELF_SIZE - 5].any(axis=0)
    return Panel(catalogue, (own >= LIKED).sum(axis=0), others[~returning])


def _in_order_of(catalogue: Catalogue, dataset: Dataset) -> "csr_array[np.float32]":
    """(raters, the catalogue's movies)."""
    column = {movie.id: at for at, movie in enumerate(dataset.movies)}
    matches = paired(catalogue.movies, dataset.movies)
    for at, movie in enumerate(catalogue.movies):
        if at not in matches and movie.id in column and dataset.movies[column[movie.id]].title == movie.title:
            matches[at] = column[movie.id]
    entries = np.ones(len(matches), dtype=np.float32), (list(matches.values()), list(matches))
    return csr_array(dataset.stars @ csr_array(entries, shape=(len(dataset.movies), len(catalogue.movies))))


def sittings_of(panel: Panel, seed: int, progress: Progress) -> Iterator[Sitting]:
    catalogue = panel.catalogue
    interviewers = {PRODUCT: Interviewer(catalogue), PLAIN: Interviewer(catalogue, plain_hec)}
    most_liked = [catalogue.movies[at].id for at in np.argsort(-panel.likes, kind="stable")]
    for rater, stars in enumerate(panel.stars):
        progress("Playing held-out raters", rater / len(panel.stars))
        visit, visitor = Visit(seed=seed * len(panel.stars) + rater), rater_answers(catalogue, stars)
        played = {name: play(each, visit, visitor, PATIENCE) for name, each in interviewers.items()}
        shown = {movie for answer in played[PRODUCT].visit.answers for movie in answer.pair}
        rankings = {
            OVERALL: [movie for movie in most_liked if movie not in shown][:SHELF_SIZE],
            REGION_SHELF: [each.movie for each in played[PRODUCT].recommendation.movies],
            SECOND_SHELF: [each.movie for each in played[PRODUCT].recommendation.also_loved],
        }
        shelves = {}
        for ranking, movies in rankings.items():
            places = [catalogue.index[movie] for movie in movies]
            shelves[ranking] = Shelf(movies, stars[places], catalogue.rating_counts[places].tolist())
        yield Sitting(played, shelves)


def rater_answers(catalogue: Catalogue, stars: Stars) -> Visitor:
    """The higher-rated movie wins, unrated counts as 3, and a tie is a "neither"."""

    def answer(pair: Pair) -> Answer:
        left, right = (stars[catalogue.index[movie]] or UNRATED for movie in pair)
        return Answer(pair, None if left == right else pair[0] if left > right else pair[1])

    return answer


def history_effect(panels: Sequence[Panel], seed: int, progress: Progress) -> dict[str, Estimate]:
    """Do a rater's own ratings help to rank within tonight's mood, without overruling it?

    Half of each rater's ratings are the history. The other half are ranked, with and without its ratings.
    The rater's mood is that of a movie from the other half, and they pick the nearer of each pair.
    """
    rng, known, rows = np.random.default_rng(seed), [], []
    for panel in panels:
        catalogue, interviewer = panel.catalogue, Interviewer(panel.catalogue)
        for done, stars in enumerate(panel.stars):
            progress("Playing raters with a history", done / len(panel.stars))
            if len(rated := rng.permutation(np.flatnonzero(stars))) < _FEWEST_FOR_A_HISTORY:
                continue
            given, held_back = np.array_split(rated, 2)
            ratings = {catalogue.movies[movie].id: float(stars[movie]) for movie in given}
            history = History(frozenset(ratings), ratings=ratings)
            closeness = people.closeness_in_embedding(catalogue, held_back[0])
            seeker = people.seeker(catalogue, closeness, people.NEVER_WRONG, rng)
            visit = play(interviewer, Visit(seed=done, history=history), seeker).visit
            if len(given) >= 200:
                known.append(np.mean([set(answer.pair) <= history.watched for answer in visit.answers]))
            row = []
            for each in (replace(visit, history=History(history.watched)), visit):
                top = held_back[1:][np.argsort(-interviewer.scores(each)[held_back[1:]])[: people.TOP]]
                row += [stars[top].mean(), 100 * (closeness[top, None] > closeness[held_back]).mean()]
            rows.append(row)
    if not rows:
        return {}
    plain_stars, plain_fit, own_stars, own_fit = np.array(rows).T
    effect = {
        "stars of the top five, without the ratings": Estimate.of(plain_stars),
        "stars gained with them": Estimate.of(own_stars - plain_stars),
        "percentile in the mood, without the ratings": Estimate.of(plain_fit),
        "percentile gained with them": Estimate.of(own_fit - plain_fit),
    }
    if known:
        effect["% of pairs of two watched movies, given 200"] = Estimate.of(100 * np.array(known))
    return effect


def run_raters(panels: Sequence[Panel], seed: int, report: Report, progress: Progress) -> None:
    sittings = [sitting for panel in panels for sitting in sittings_of(panel, seed, progress)]
    effect = history_effect(panels, seed, progress)
    answerable = {name: _answerable([each.played[name] for each in sittings]) for name in (PRODUCT, PLAIN)}
    scores = [_score(name, [each.shelves[name] for each in sittings]) for name in sittings[0].shelves]

    liked = f"gave {LIKED} stars or more, of those seen"
    report.table(
        f"Shelves for {len(sittings)} held-out raters, who could pick in {answerable[PRODUCT].percent} of "
        f"pairs ({answerable[PLAIN].percent} with {PLAIN})",
        ("ranking", "had seen", liked, "different movies", "mean number of ratings"),
        [(s.ranking, s.seen.percent, s.liked.percent, s.coverage, round(s.popularity)) for s in scores],
    )
    rows = [(name, each.rounded(2)) for name, each in effect.items()]
    report.table("With half of their ratings as a history", ("measure", "result"), rows)
    # Released programs read the product's share either directly in `answerable` or under its name.
    shares = asdict(answerable[PRODUCT]) | answerable
    report.save({"raters": len(sittings), "answerable": shares, "rankings": scores, "history": effect})
    with report.figure("rankings") as figure:
        axes = figure.subplots()
        for s in scores:
            seen, good = s.seen, s.liked
            axes.errorbar(100 * seen.mean, 100 * good.mean, 100 * good.error, fmt="o", label=s.ranking)
        axes.set(xlabel="had seen (%)", ylabel=f"{liked} (%)")
        axes.legend()


def _answerable(played: Sequence[Played]) -> Estimate:
    return Estimate.of_ratio([one.picks for one in played], [one.pairs for one in played])


def _score(ranking: str, shelves: Sequence[Shelf]) -> RankingScore:
    seen = np.array([np.count_nonzero(shelf.stars) for shelf in shelves])
    liked = [np.count_nonzero(shelf.stars >= LIKED) for shelf in shelves]
    coverage = len({movie for shelf in shelves for movie in shelf.movies})
    popularity = float(np.mean([count for shelf in shelves for count in shelf.rating_counts] or 0))
    return RankingScore(
        ranking, Estimate.of(seen / SHELF_SIZE), Estimate.of_ratio(liked, seen), coverage, popularity
    )
