"""A session as pages and API are given it."""

from collections.abc import Set
from dataclasses import dataclass, field
from functools import cached_property

from reelpick.catalogue import Catalogue, Movie
from reelpick.interview import Belief, Interviewer, Pair, Recommendation, Visit, Wish
from reelpick.interview.wording import reason_for
from reelpick.sessions.errors import ConflictError
from reelpick.store.sessions import Membership


@dataclass(frozen=True)
class SessionView:
    """A session without its id, and so safe to show to anyone."""

    catalogue: Catalogue
    visit: Visit
    pair: Pair | None
    recommendation: Recommendation | None
    belief: Belief
    interviewer: Interviewer | None = field(default=None, kw_only=True, repr=False)

    @cached_property
    def _rules(self) -> Interviewer:
        """Released programs make a view without an interviewer."""
        return self.interviewer or Interviewer(self.catalogue)

    @property
    def step(self) -> int:
        return len(self.visit.answers)

    def movie(self, movie_id: str) -> Movie:
        return self.catalogue.movies[self.catalogue.index[movie_id]]

    def finished(self) -> Recommendation:
        if self.recommendation is None:
            raise ConflictError("This session has no recommendation yet.")
        return self.recommendation

    def mood(self) -> str:
        """The region's name stands in where the notes cannot tell."""
        result = self.finished()
        return result.mood or self.catalogue.regions[result.region].name

    def watchlist(self) -> Set[str]:
        return self.visit.history.watchlist if self.visit.history else frozenset()

    def reasons(self) -> dict[str, str]:
        """By movie id. A movie with no good reason has an empty one."""
        match, index = self._rules.wish_match(self.visit), self.catalogue.index
        return {
            each.movie: reason_for(self.catalogue, each, match.met_by(index[each.movie]))
            for each in self.finished().movies + self.finished().also_loved
        }

    def confidence(self) -> float:
        return self._rules.confidence(self.visit, self.belief, self.recommendation)

    def gave_way(self) -> Wish:
        """What the top pick lacks of a wish that no movie meets in full."""
        shelf = self.recommendation.movies if self.recommendation else ()
        return self._rules.wish_match(self.visit).gave_way(
            self.catalogue.index[shelf[0].movie] if shelf else None
        )

    def suggested_subjects(self) -> list[str]:
        return self._rules.suggested_subjects(self.visit)


@dataclass(frozen=True)
class Session(SessionView):
    id: str
    history_id: str | None = None
    member: Membership | None = None
    guest: bool = field(default=False, kw_only=True)
