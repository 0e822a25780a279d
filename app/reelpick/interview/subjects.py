"""Which subject the answers point to.

It is the visitor model again, with a subject in place of a mood. To someone who wants a subject, a movie
appeals by how near it lies to that subject's movies, and more if it has the subject itself.
"""

from collections.abc import Collection

import numpy as np
from scipy.sparse import csr_array

from reelpick.catalogue import Catalogue
from reelpick.catalogue.movies import genre_table
from reelpick.interview.space import Floats, Space
from reelpick.interview.visitor_model import Floats32, VisitorModel

MOST_SUGGESTED = 8
_FEWEST_MOVIES = 3


class SubjectModel:
    def __init__(self, catalogue: Catalogue, space: Space, model: VisitorModel) -> None:
        self._ids, self._model, self._directions = list(catalogue.subjects), model, space.directions
        # A genre can be wanted just as a subject can. Its columns come last, and are not suggested.
        genres = genre_table(catalogue.movies)[1] if self._ids else catalogue.centrality
        table = np.hstack([catalogue.centrality, genres], dtype=np.float32)
        self._has, self._of_movies = table > 0, csr_array(table)
        centres = (table.T * catalogue.fame.astype(np.float32)) @ space.directions
        self._centres = centres / np.linalg.norm(centres, axis=1, keepdims=True).clip(1e-9)
        self._usual = np.asarray(space.prior @ self._of_movies)

    def odds(self, prior: Floats) -> Floats:
        """(subjects,), of wanting each rather than a mood, by the movies that the prior leaves it."""
        chances = np.asarray(prior @ self._of_movies) / self._usual**self._model.subject_rarity
        return np.asarray(self._model.subject_odds * chances / (chances.sum() or 1))

    def appeals(self, movie: int) -> Floats32:
        """(subjects,), the appeal of that movie to someone who wants each."""
        nearness, model = self._centres @ self._directions[movie], self._model
        return np.asarray(model.near_subject * nearness + model.has_subject * self._has[movie], np.float32)

    def favour(self, belief: Floats) -> Floats32:
        """(movies,), what the shelves add to each one's appeal."""
        return np.asarray(self._of_movies @ (self._model.per_subject * belief), dtype=np.float32)

    def likeliest(self, belief: Floats, besides: Collection[str]) -> list[str]:
        ranked = (-belief[: len(self._ids)]).argsort(kind="stable")[: MOST_SUGGESTED + len(besides)].tolist()
        possible = (self._ids[at] for at in ranked if belief[at])
        return [subject for subject in possible if subject not in besides][:MOST_SUGGESTED]

    def scarce(self, prior: Floats) -> set[str]:
        """Those that too few of the candidates have to be worth a tap."""
        counts = np.count_nonzero(self._has[prior > 0], axis=0)
        return {id_ for id_, count in zip(self._ids, counts, strict=False) if count < _FEWEST_MOVIES}
