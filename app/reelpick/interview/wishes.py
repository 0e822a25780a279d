"""Turns a wish into a prior and a ranking.

Each thing that was asked for adds about 1 to the score of a movie that has it. The movies that score nearly
as well as the best are the hypotheses, among which HEC asks, and the shelves add the score to a movie's
appeal. So a wish that no movie meets in full is served as far as it can be. What is to be avoided is removed
beforehand, and never gives way.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.catalogue.lookup.spelling import plain_text, words_of
from reelpick.catalogue.movies import MOODS, NOTABLE, STRONGEST
from reelpick.errors import ReelpickError
from reelpick.interview.filters import FilterError
from reelpick.interview.space import Floats, Mask, Space
from reelpick.interview.visit import Wish
from reelpick.interview.visitor_model import Floats32

SCALES = (*MOODS, "dark", "recent", "known")  # what a wish can ask for more or less of
MOST_OF_A_KIND = 100
_FEWEST_WANTED, _NEARLY = 6, 0.5  # the hypotheses score at most this much less than the sixth best
_FEW = 0.1  # of the catalogue
_FEWEST_NEAR = 60


class WishError(ReelpickError):
    """The wish names something that this catalogue does not have."""


@dataclass(frozen=True)
class Weights:
    """Tuned on the first halves of `reelpick bench subjects` and `requests`."""

    subject: float = 1.4
    centrality: float = 0.5  # the part of that which fades as a subject is less central to a movie
    genre: float = 1.0
    mood: float = 0.7
    person: float = 1.5
    term: float = 0.25  # times BM25
    like: float = 2.0  # times the cosine in the embedding
    like_keywords: float = 1.0
    unlike: float = 0.15
    leaning: float = 0.8  # from one end of a scale to the other
    childish: float = 0.2  # those who want a children's movie say so
    prior: float = 3.0  # a hypothesis is e ** (this * score) times as likely
    shelf: float = 1.2  # appeal for each point of score


class Part(NamedTuple):
    """One thing that was asked for."""

    kind: str  # a field of Wish
    value: str
    met: Mask  # (movies,)
    score: Floats32


@dataclass(frozen=True)
class WishMatch:
    """How each movie fits a wish and its filters."""

    allowed: Mask  # (movies,), those that pass the filters and have nothing that is to be avoided
    showable: Mask  # the same, less the movies that the visitor has named
    examples: list[int]  # the movies that the visitor wants something like
    prior: Floats  # (movies,), not normalised
    favour: Floats32  # (movies,), what the shelves add to each one's appeal
    parts: tuple[Part, ...]
    asks: bool  # for something, and does not only avoid
    narrow: bool  # few movies are hypotheses
    hypotheses: int  # movies with a prior above 0

    def gave_way(self, movie: int | None) -> Wish:
        """If no movie meets the wish in full, what that movie lacks of it, or else the best one."""
        if not self.parts or np.logical_and.reduce([self.allowed, *(part.met for part in self.parts)]).any():
            return Wish()
        best = int(np.where(self.allowed, self.favour, -np.inf).argmax()) if movie is None else movie
        return Wish.of((part.kind, part.value) for part in self.parts if not part.met[best])

    def met_by(self, movie: int) -> Wish:
        return Wish.of((part.kind, part.value) for part in self.parts if part.met[movie])


class WishMatcher:
    def __init__(self, catalogue: Catalogue, space: Space) -> None:
        self._catalogue, self._space, self._weights = catalogue, space, Weights()

    def checked(self, wish: Wish) -> Wish:
        """Without repeats. What it both asks for and avoids is avoided."""
        catalogue = self._catalogue
        for kinds, noun, known in (
            (("subjects", "without_subjects"), "subject", catalogue.subjects),
            (("more", "less"), "mood", SCALES),
            (("like", "unlike"), "movie", catalogue.index),
            (("genres",), "genre", catalogue.genres),
        ):
            for kind, value in wish:
                if kind in kinds and value not in known:
                    raise WishError(f"wish.{kind}: there is no {noun} {value!r} in this catalogue.")
        wish = Wish.of(wish)
        for kind, values in vars(wish).items():
            if len(values) > MOST_OF_A_KIND:
                raise WishError(f"wish.{kind}: a wish holds at most {MOST_OF_A_KIND} of these.")
            if not all(
                words_of(value) and value.isprintable()
                for value in values
                if kind.endswith(("people", "terms"))
            ):
                raise WishError(f"wish.{kind}: each needs a letter or a digit, and no control character.")
        return wish

    def match(self, wish: Wish, eligible: Mask, start: str | None = None) -> WishMatch:
        """`start` is the movie that the visit began from, which a session stores apart from its wish."""
        weights, allowed = self._weights, eligible & ~self._avoided(wish)
        if not allowed.any():
            raise FilterError("This wish leaves no movies: every one has something that it avoids.")
        parts = tuple(self._parts(wish))
        score = sum((part.score for part in parts), np.zeros(len(allowed), dtype=np.float32))
        score += self._likeness(wish.like)
        prior = self._space.prior * allowed
        if asks := bool(parts or wish.like):
            ranked = np.sort(score[allowed & ~self._among(wish.like)], stable=True)[-_FEWEST_WANTED:]
            # Where fewer than six have anything of the wish, it is those few.
            bar = max(ranked[0] - _NEARLY, min(ranked[-1], 1e-6)) if len(ranked) else -np.inf
            prior *= (score >= bar) * np.exp(weights.prior * (score - score.max()).astype(np.float64))
            score -= weights.childish * self._scales["kids"]
        if start is not None:
            prior = self._near(start, prior)
            score += self._likeness((start,))
        score -= weights.unlike / weights.like * self._likeness(wish.unlike).clip(0)
        for scale, sign in (*((each, 1) for each in wish.more), *((each, -1) for each in wish.less)):
            score += sign * weights.leaning * self._scales[scale]
        examples = wish.like if start is None else (start, *wish.like)
        hypotheses = int(np.count_nonzero(prior))
        return WishMatch(
            allowed,
            showable=allowed & ~self._among(examples + wish.unlike),
            examples=[self._catalogue.index[movie] for movie in examples],
            prior=prior,
            favour=np.float32(weights.shelf) * score,
            parts=parts,
            asks=asks or start is not None,
            narrow=asks and hypotheses <= _FEW * len(prior),
            hypotheses=hypotheses,
        )

    def _parts(self, wish: Wish) -> Iterator[Part]:
        weights = self._weights
        for subject in wish.subjects:
            centrality = self._centrality(subject)
            score = np.where(centrality > 0, weights.subject * (1 - weights.centrality * (1 - centrality)), 0)
            yield Part("subjects", subject, centrality > 0, score)
        for genre in wish.genres:
            # One of many genres is less central.
            shares = np.array([(genre in m.genres) / (len(m.genres) or 1) for m in self._catalogue.movies])
            yield Part("genres", genre, shares > 0, (weights.genre * shares**0.15).astype(np.float32))
        for person in wish.people:
            has = self._with(person)
            yield Part("people", person, has, np.float32(weights.person) * has)
        for mood in (scale for scale in wish.more if scale in MOODS):
            strength = STRONGEST * self._scales[mood]
            yield Part("more", mood, strength > NOTABLE - 0.5, weights.mood * ((strength - 2) / 4).clip(0, 1))
        for term in wish.terms:
            score = self._catalogue.terms.scores(term)
            yield Part("terms", term, score > 0, np.float32(weights.term) * score)

    def _avoided(self, wish: Wish) -> Mask:
        masks = [
            *(self._centrality(subject) > 0 for subject in wish.without_subjects),
            *(self._with(person) for person in wish.without_people),
            *(self._catalogue.terms.scores(term) > 0 for term in wish.without_terms),
            *(STRONGEST * self._scales[mood] > NOTABLE - 0.5 for mood in wish.less if mood in MOODS),
        ]
        return np.asarray(np.logical_or.reduce([self._among(()), *masks]))

    def _likeness(self, examples: Iterable[str]) -> Floats32:
        """(movies,). Halfway between the likeness to all of the examples and to the nearest one."""
        catalogue, weights, directions = self._catalogue, self._weights, self._space.directions
        rows = [
            weights.like * (directions @ directions[at])
            + weights.like_keywords * catalogue.terms.likeness(at)
            for at in map(catalogue.index.__getitem__, examples)
        ] or [np.zeros(len(directions))]
        return np.asarray((np.mean(rows, axis=0) + np.max(rows, axis=0)) / 2, dtype=np.float32)

    def _near(self, start: str, prior: Floats) -> Floats:
        """Keeps the nearest tenth, or more if those all lie in one region and would leave nothing to ask."""
        nearness = self._space.directions @ self._space.directions[self._catalogue.index[start]]
        ranked = np.flatnonzero(prior)[np.argsort(-nearness[prior > 0], kind="stable")]
        near = max(_FEWEST_NEAR, int(_FEW * len(prior)))
        while near < len(ranked) and self._space.regions_holding(ranked[:near]).any():
            near *= 2
        prior[ranked[near:]] = 0
        return np.asarray(prior * np.exp(self._weights.prior * self._weights.like * nearness))

    def _centrality(self, subject: str) -> Floats32:
        """A stored wish may name a subject that has left the vocabulary since."""
        columns = [id_ == subject for id_ in self._catalogue.subjects]
        return np.asarray(self._catalogue.centrality[:, columns].sum(axis=1))

    def _with(self, person: str) -> Mask:
        return self._among(self._credits.get(plain_text(person), ()))

    def _among(self, movies: Iterable[str]) -> Mask:
        mask = np.zeros(len(self._catalogue.movies), dtype=np.bool_)
        mask[[self._catalogue.index[movie] for movie in movies]] = True
        return mask

    @cached_property
    def _credits(self) -> dict[str, list[str]]:
        credits: dict[str, list[str]] = {}
        for movie in self._catalogue.movies:
            for person in movie.people:
                credits.setdefault(plain_text(person), []).append(movie.id)
        return credits

    @cached_property
    def _scales(self) -> dict[str, Floats32]:
        """(movies,) each, from 0 to 1. An unknown mood counts as none."""
        movies = self._catalogue.movies
        moods = np.array([movie.moods or (0,) * len(MOODS) for movie in movies], dtype=np.float32) / STRONGEST
        scales = dict(zip(MOODS, moods.T, strict=True))
        grim = scales["violent"] + scales["scary"] + scales["tense"]
        # These three only lean, and so they span more.
        scales["dark"] = (grim - 2 * scales["warm"] - scales["funny"]) * 0.8
        scales["recent"] = 3 * _ranks([movie.year or 0 for movie in movies])
        scales["known"] = _ranks(self._catalogue.fame.tolist()) * 1.5
        return scales


def _ranks(values: list[int] | list[float]) -> Floats32:
    return np.asarray(np.searchsorted(np.sort(values), values) / len(values), dtype=np.float32)
