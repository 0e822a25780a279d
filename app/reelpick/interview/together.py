"""One shelf for several visitors: the movies on which the least happy of them does best."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reelpick.interview.interviewer import Interviewer
from reelpick.interview.shelves import SHELF_SIZE, next_best
from reelpick.interview.visit import Visit, Wish
from reelpick.interview.wording import shelf_words

_FAR_APART = -0.1  # two visitors' scores for the movies correlate less than this
_BESIDE_THE_WISH = 0.8  # of its percentile, for a movie that is not what a member asked for
_SUITS_WELL = 0.9  # with a top pick at this percentile for everyone, nobody is compromising


@dataclass(frozen=True)
class Compromise:
    movies: tuple[str, ...]
    suits: tuple[tuple[int, ...], ...]  # (movies, visitors), the movie's percentile for that visitor
    mood: str  # the shelf in a few words; may be empty
    far_apart: bool
    all_seen: bool  # no movie is new to everyone, so these are not
    places: tuple[str, ...]  # for each visitor, the movie that stands for their mood


def compromise(
    interviewer: Interviewer,
    finished: Sequence[Visit],
    waiting: Sequence[Visit] = (),
    *,
    only_watchlist: bool = False,
) -> Compromise:
    """Of those `waiting`, only what they avoid, have watched or have listed counts. The shelf may be empty.

    With `only_watchlist`, a movie must be on the watchlist of at least one of them.
    """
    catalogue, everyone = interviewer.catalogue, (*finished, *waiting)
    eligible = np.all([interviewer.wish_match(visit).showable for visit in everyone], axis=0)
    scores = np.array([interviewer.scores(visit) for visit in finished])
    # Percentiles, or someone with a vague mood, who scores all movies alike, would always be the unhappiest.
    percentiles = np.array([np.searchsorted(np.sort(row[eligible]), row, "right") for row in scores])
    percentiles = percentiles / max(np.count_nonzero(eligible), 1)
    # A subject has so few movies that many without it would still be in the top tenth.
    matches = map(interviewer.wish_match, finished)
    percentiles *= [np.where(match.prior > 0, 1, _BESIDE_THE_WISH if match.asks else 1) for match in matches]
    stock = eligible
    if only_watchlist:
        listed = {movie for visit in everyone if visit.history for movie in visit.history.watchlist}
        stock = eligible & np.array([movie.id in listed for movie in catalogue.movies])
    new_to_all = stock & np.all([interviewer.unwatched(visit) for visit in everyone], axis=0)
    lowest = percentiles.min(axis=0).astype(np.float32)
    shelf = next_best(catalogue, lowest, new_to_all if new_to_all.any() else stock, SHELF_SIZE)
    opposed = eligible.sum() > 2 and np.corrcoef(scores[:, eligible]).min() < _FAR_APART
    moods = [interviewer.mood_weights(visit) for visit in finished]
    points = catalogue.points.astype(np.float64)
    return Compromise(
        movies=tuple(catalogue.movies[movie].id for movie in shelf),
        suits=tuple(map(tuple, (100 * percentiles[:, shelf].T).astype(int).tolist())),
        mood=shelf_words([catalogue.movies[movie] for movie in shelf], Wish()),
        far_apart=bool(opposed and shelf and percentiles[:, shelf[0]].min() < _SUITS_WELL),
        all_seen=bool(shelf) and not new_to_all.any(),
        places=tuple(catalogue.movies[int((points @ (weights @ points)).argmax())].id for weights in moods),
    )
