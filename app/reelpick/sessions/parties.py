"""Choosing together: a party's members each play a visit, and get one shelf."""

from dataclasses import dataclass, field

from reelpick.catalogue import Catalogue, Movie
from reelpick.interview.together import Compromise, compromise
from reelpick.interview.visit import Filters, Mode, Visit
from reelpick.sessions.errors import NO_PARTY, ForbiddenError, NotFoundError
from reelpick.sessions.members import checked_name, folded, told_apart
from reelpick.sessions.service import Sessions, checked_filters, checked_seed
from reelpick.sessions.tokens import digest, is_token, new_token
from reelpick.sessions.views import Session
from reelpick.store import Database, parties
from reelpick.store import sessions as stored
from reelpick.store.parties import PartyRecord
from reelpick.store.sessions import Membership, SessionRecord


@dataclass(frozen=True)
class Member:
    name: str
    done: bool
    step: int
    seat: str = ""  # names the member without giving their session away
    vetoed: tuple[str, ...] = ()
    seen: tuple[str, ...] = ()  # marked in this visit


@dataclass(frozen=True)
class Party:
    """It holds no session id, so it is safe to show to every member."""

    id: str
    catalogue: Catalogue
    mode: Mode
    filters: Filters
    members: tuple[Member, ...]
    result: Compromise | None  # for the members who are done, in their order, once there are two
    histories: str = ""  # a digest that changes when the members' histories do

    @property
    def finished(self) -> list[Member]:
        return [member for member in self.members if member.done]

    def movie(self, movie_id: str) -> Movie:
        return self.catalogue.movies[self.catalogue.index[movie_id]]


@dataclass(frozen=True)
class Seats:
    """What one visitor holds in a party."""

    is_host: bool = False
    own: str | None = None  # the id of their own session
    sessions: dict[str, str] = field(default_factory=dict)  # by seat: that id, and those of their guests


class Parties:
    def __init__(self, database: Database, sessions: Sessions) -> None:
        self._database, self._sessions, self._library = database, sessions, sessions.library

    def start(
        self, mode: Mode = "exact", filters: Filters | None = None, *, host: str | None = None
    ) -> Party:
        record = PartyRecord(new_token(), self._library.active().id, mode, checked_filters(filters), host)
        interviewer = self._library.interviewer(record.catalogue_id)
        interviewer.wish_match(Visit(filters=record.filters))  # refuses what leaves no movie
        with self._database.writing() as connection:
            parties.insert(connection, record)
        return self.get(record.id)

    def join(
        self,
        party_id: str,
        name: str,
        history: str | None = None,
        words: str = "",
        *,
        key: str | None = None,
        visitor: str | None = None,
        guest: bool = False,
    ) -> Session:
        """A repeat with the same `key` and name gives the same member.

        A visitor has one seat of their own. Whoever else joins from their browser is a guest.
        """
        party, name = self._find(party_id), checked_name(name)
        guest = guest or self.standing(party_id, visitor).own is not None
        return self._sessions.create(
            party.catalogue_id,
            Visit(party.mode, checked_seed(None), party.filters),
            None if guest else history,
            Membership(party.id, name),
            words,
            visitor=visitor,
            guest=guest,
            join_key=digest(party.id, key, folded(name)) if key else None,
        )

    def remove(self, party_id: str, seat: str, by: str | None) -> None:
        """Deletes that member's session. A repeat changes nothing."""
        if by is None or self._find(party_id).host_id != by:
            raise ForbiddenError("Only whoever started this party can remove someone, from the same browser.")
        leaving = [record.id for record in self._members(party_id) if seat_of(record.id) == seat]
        with self._database.writing() as connection:
            for session_id in leaving:
                stored.delete(connection, session_id)

    def get(self, party_id: str) -> Party:
        """The shelf is worked out afresh, so a late joiner or an undo counts at once."""
        party = self._find(party_id)
        records = list(map(self._sessions.repository.with_history, self._members(party_id)))
        finished = [each.visit for each in records if each.offer.recommendation]
        waiting = [each.visit for each in records if each.offer.pair]
        interviewer = self._library.interviewer(party.catalogue_id)
        names = told_apart(each.member.name for each in records if each.member)  # as old parties need
        members = tuple(map(_member, names, records))
        result = None
        if len(finished) > 1:
            result = compromise(interviewer, finished, waiting, only_watchlist=party.filters.only_watchlist)
        sizes = [
            f"{each.id} {len(history.watched)} {len(history.marked)} {len(history.watchlist)}"
            for each in records
            if (history := each.visit.history)
        ]
        return Party(
            party.id, interviewer.catalogue, party.mode, party.filters, members, result, digest(*sizes)
        )

    def standing(self, party_id: str, visitor: str | None) -> Seats:
        if visitor is None:
            return Seats()
        is_host = self._find(party_id).host_id == visitor
        held = [record for record in self._members(party_id) if record.owner == visitor]
        own = next((record.id for record in held if not record.guest), None)
        return Seats(is_host, own, {seat_of(record.id): record.id for record in held})

    def version(self, party_id: str) -> str:
        """Cheap to ask for, and the same for as long as nothing has happened. Empty if there is no party."""
        with self._database.reading() as connection:
            return parties.version(connection, party_id) if is_token(party_id) else ""

    def _members(self, party_id: str) -> list[SessionRecord]:
        with self._database.reading() as connection:
            return stored.of_party(connection, party_id)

    def _find(self, party_id: str) -> PartyRecord:
        with self._database.reading() as connection:
            record = parties.find(connection, party_id) if is_token(party_id) else None
        if record is None:
            raise NotFoundError(NO_PARTY)
        return record


def seat_of(session_id: str) -> str:
    return digest("seat", session_id)[:8]


def _member(name: str, record: SessionRecord) -> Member:
    visit = record.visit
    done = record.offer.pair is None
    return Member(name, done, len(visit.answers), seat_of(record.id), visit.wish.unlike, visit.seen)
