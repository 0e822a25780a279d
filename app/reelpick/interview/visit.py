"""What an interview is given and what it gives back. Movies are named by id, so all of it can be stored."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Mode = Literal["exact", "forgiving"]
Reason = Literal["fits_region", "best_guess"]
Pair = tuple[str, str]
FEWEST_TO_STEER = 30  # watched movies; a handful would not make enough pairs


@dataclass(frozen=True)
class Filters:
    year_from: int | None = None
    year_to: int | None = None
    without_genres: tuple[str, ...] = ()
    max_minutes: int | None = None
    for_kids: bool = False
    only_watchlist: bool = False  # limits the shelves, and not the pairs

    @property
    def any(self) -> bool:
        return self != Filters()


@dataclass(frozen=True)
class Wish:
    """What a visitor has said outright. Genres to leave out are among the filters."""

    subjects: tuple[str, ...] = ()
    genres: tuple[str, ...] = ()
    people: tuple[str, ...] = ()
    like: tuple[str, ...] = ()  # movies
    more: tuple[str, ...] = ()  # moods, or "dark", "recent" or "known"
    terms: tuple[str, ...] = ()  # words of keywords and loglines
    less: tuple[str, ...] = ()
    without_subjects: tuple[str, ...] = ()
    without_people: tuple[str, ...] = ()
    without_terms: tuple[str, ...] = ()
    unlike: tuple[str, ...] = ()

    def __iter__(self) -> Iterator[tuple[str, str]]:
        """Its parts, each as a field's name and a value."""
        return ((kind, value) for kind, values in vars(self).items() for value in values)

    def __bool__(self) -> bool:
        return any(vars(self).values())

    @classmethod
    def of(cls, parts: Iterable[tuple[str, str]]) -> "Wish":
        """Of two parts that contradict each other, the later one holds."""
        kept: dict[str, dict[str, None]] = {}
        for kind, value in parts:
            kept.get(_OPPOSITES.get(kind, ""), {}).pop(value, None)
            kept.setdefault(kind, {})[value] = None
        return cls(**{kind: tuple(values) for kind, values in kept.items()})


AVOIDING = {"like": "unlike", "more": "less", **{k: f"without_{k}" for k in ("subjects", "people", "terms")}}
_OPPOSITES = AVOIDING | {avoided: wanted for wanted, avoided in AVOIDING.items()}


@dataclass(frozen=True)
class Answer:
    pair: Pair
    pick: str | None
    unseen: tuple[str, ...] = ()  # movies of the pair that the visitor does not know


@dataclass(frozen=True, eq=False)
class History:
    """What a visitor has seen before this visit. Caches tell two apart by identity."""

    watched: Set[str] = frozenset()
    marked: Set[str] = frozenset()  # with "Seen it", in any visit
    watchlist: Set[str] = frozenset()
    ratings: Mapping[str, float] = field(default_factory=dict)  # in stars

    @property
    def steers_pairs(self) -> bool:
        return len(self.watched) >= FEWEST_TO_STEER


@dataclass(frozen=True)
class Visit:
    """Everything that the next pair or the recommendation depends on, besides the catalogue."""

    mode: Mode = "exact"
    seed: int = 0
    filters: Filters = Filters()
    answers: tuple[Answer, ...] = ()
    resumed_at: int | None = None  # the step at which the visitor last asked to keep going
    seen: tuple[str, ...] = ()  # recommendations that the visitor has dismissed with "Seen it"
    like: str | None = None  # the movie that the visit started from
    history: History | None = None
    rewatch: bool = False  # movies of the history may be recommended
    wish: Wish = Wish()

    @property
    def shortlist(self) -> Set[str]:
        """The only movies that the shelves may hold. Empty if they may hold any."""
        return self.history.watchlist if self.history and self.filters.only_watchlist else frozenset()

    @property
    def reply_count(self) -> int:
        """The answers since the last "Keep going", other than "Not seen"."""
        return sum(each.pick is not None or not each.unseen for each in self.answers[self.resumed_at or 0 :])

    @property
    def is_choosy(self) -> bool:
        """After the third "neither", pairs alone are unlikely to find what they want."""
        return sum(answer.pick is None and not answer.unseen for answer in self.answers) >= 3


@dataclass(frozen=True)
class Suggestion:
    movie: str
    because: tuple[str, ...] = ()  # the picks and examples that are really like it, the nearest first


@dataclass(frozen=True)
class Recommendation:
    reason: Reason
    region: int
    movies: tuple[Suggestion, ...]
    also_loved: tuple[Suggestion, ...]  # from the other regions
    mood: str = ""  # the first shelf in a few words, if the notes can tell


class Offer(NamedTuple):
    """What the visitor is shown. Exactly one of the two is set."""

    pair: Pair | None = None
    recommendation: Recommendation | None = None


@dataclass(frozen=True)
class Belief:
    """What HEC's gains and the stop rule go by. Arrays are in the catalogue's order."""

    weights: NDArray[np.float64]  # (movies,), sums to 1
    candidates: NDArray[np.bool_]  # (movies,), still in the running
    region_shares: NDArray[np.float64]  # (regions,), the belief inside each region
    eligible: int  # movies that were in the running at first

    @property
    def remaining(self) -> int:
        return int(np.count_nonzero(self.candidates))

    @property
    def confidence(self) -> float:
        return min(1.0, float(self.region_shares.max()))
