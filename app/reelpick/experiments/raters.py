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
from reelpick.experiments.report import Report
from reelpick.experiments.visitors.playing import Visitor, play
from reelpick.experiments.visitors.scores import Estimate, ratio_of
from reelpick.interview import Answer, Interviewer, Pair, Visit
from reelpick.interview.shelves import SHELF_SIZE
from reelpick.progress import Progress

PATIENCE = 15
UNRATED = 3
LIKED = 4
OVERALL, REGION_SHELF, SECOND_SHELF = "most liked overall", "the region's shelf", "the second shelf"
_SAME_RATER = 0.9  # the share of someone's bundled ratings that must recur for it to be them

Stars = NDArray[np.float32]  # (movies of the catalogue,), 0 where unrated


class Panel(NamedTuple):
    """A catalogue, and raters who had no part in it."""

    catalogue: Catalogue
    likes: NDArray[np.intp]  # (movies,), how many of the build's raters liked each
    stars: Stars  # (raters, movies)


@dataclass(frozen=True)
class Sitting:
    pairs: int
    picks: int
    shelves: dict[str, list[float]]  # the rater's stars for each ranking's ten movies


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
    catalogue, interviewer = panel.catalogue, Interviewer(panel.catalogue)
    most_liked = np.argsort(-panel.likes, kind="stable").tolist()
    for rater, stars in enumerate(panel.stars):
        progress("Playing held-out raters", rater / len(panel.stars))
        visit = Visit(seed=seed * len(panel.stars) + rater)
        played = play(interviewer, visit, rater_answers(catalogue, stars), PATIENCE)
        shown = {catalogue.index[movie] for answer in played.visit.answers for movie in answer.pair}
        rankings = {
            OVERALL: [movie for movie in most_liked if movie not in shown][:SHELF_SIZE],
            REGION_SHELF: [catalogue.index[each.movie] for each in played.recommendation.movies],
            SECOND_SHELF: [catalogue.index[each.movie] for each in played.recommendation.also_loved],
        }
        yield Sitting(played.pairs, played.picks, {name: stars[m].tolist() for name, m in rankings.items()})


def rater_answers(catalogue: Catalogue, stars: Stars) -> Visitor:
    """The higher-rated movie wins, unrated counts as 3, and a tie is a "neither"."""

    def answer(pair: Pair) -> Answer:
        left, right = (stars[catalogue.index[movie]] or UNRATED for movie in pair)
        return Answer(pair, None if left == right else pair[0] if left > right else pair[1])

    return answer


def report_raters(sittings: Sequence[Sitting], report: Report) -> dict[str, object]:
    answerable = ratio_of([each.picks for each in sittings], [each.pairs for each in sittings])
    scores = {}
    for ranking in sittings[0].shelves:
        shelves = [np.array(each.shelves[ranking]) for each in sittings]
        rated, good = ([float((shelf >= least).sum()) for shelf in shelves] for least in (0.1, LIKED))
        scores[ranking] = Estimate.of([count / SHELF_SIZE for count in rated]), ratio_of(good, rated)
    report.table(
        f"Shelves for {len(sittings)} held-out raters, who could pick in {answerable.percent} of pairs",
        ("ranking", "had seen", f"gave {LIKED} stars or more, of those seen"),
        [(ranking, seen.percent, liked.percent) for ranking, (seen, liked) in scores.items()],
    )
    with report.figure("rankings") as figure:
        axes = figure.subplots()
        for ranking, (seen, liked) in scores.items():
            axes.errorbar(100 * seen.mean, 100 * liked.mean, 100 * liked.error, fmt="o", label=ranking)
        axes.set(xlabel="had seen (%)", ylabel=f"gave {LIKED} stars or more, of those seen (%)")
        axes.legend()
    rankings = [
        {"ranking": r, "seen": asdict(seen), "liked": asdict(liked)} for r, (seen, liked) in scores.items()
    ]
    return {"raters": len(sittings), "answerable": asdict(answerable), "rankings": rankings}
