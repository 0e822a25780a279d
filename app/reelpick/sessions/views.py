"""A session as pages and API are given it."""

from dataclasses import dataclass

from reelpick.catalogue import Catalogue, Movie
from reelpick.interview.visit import Belief, Pair, Recommendation, Visit
from reelpick.interview.wording import reasons_for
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

    def watchlist(self) -> frozenset[str]:
        return self.visit.history.watchlist if self.visit.history else frozenset()

    def reasons(self) -> dict[str, str]:
        return reasons_for(self.catalogue, self.finished().movies + self.finished().also_loved)


@dataclass(frozen=True)
class Session(SessionView):
    id: str
    history_id: str | None = None
    member: Membership | None = None
