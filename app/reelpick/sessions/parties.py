"""Choosing together: a party's members each play a visit, and get one shelf."""

import unicodedata
from dataclasses import dataclass

from reelpick.catalogue import Catalogue, Movie
from reelpick.interview.together import Compromise, compromise
from reelpick.interview.visit import Filters, Mode, Visit
from reelpick.sessions.errors import InvalidRequestError, NotFoundError
from reelpick.sessions.ledger import NO_PARTY
from reelpick.sessions.tokens import is_token, new_token
from reelpick.sessions.views import Session
from reelpick.sessions.visits import Sessions, checked_filters, checked_seed
from reelpick.store import Database, parties
from reelpick.store import sessions as stored
from reelpick.store.parties import PartyRecord
from reelpick.store.sessions import Membership

MAX_NAME = 60
# Controls, halves of a character, and the marks that would reverse the text after a name.
_NOT_IN_A_NAME = {"Cc", "Cs"}
_REVERSING = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


@dataclass(frozen=True)
class Member:
    name: str
    done: bool
    step: int


@dataclass(frozen=True)
class Party:
    """It holds no session id, so it is safe to show to every member."""

    id: str
    catalogue: Catalogue
    mode: Mode
    filters: Filters
    members: tuple[Member, ...]
    result: Compromise | None  # for the members who are done, in their order, once there are two

    @property
    def finished(self) -> list[Member]:
        return [member for member in self.members if member.done]

    def movie(self, movie_id: str) -> Movie:
        return self.catalogue.movies[self.catalogue.index[movie_id]]


class Parties:
    def __init__(self, database: Database, sessions: Sessions) -> None:
        self._database, self._sessions, self._library = database, sessions, sessions.library

    def start(self, mode: Mode = "exact", filters: Filters | None = None) -> Party:
        record = PartyRecord(new_token(), self._library.active().id, mode, checked_filters(filters))
        interviewer = self._library.interviewer(record.catalogue_id)
        interviewer.eligible(record.filters)  # refuses what leaves no movie
        with self._database.writing() as connection:
            parties.insert(connection, record)
        return self.get(record.id)

    def join(self, party_id: str, name: str, history: str | None = None, words: str = "") -> Session:
        party = self._find(party_id)
        visit = Visit(party.mode, checked_seed(None), party.filters)
        return self._sessions.open(
            party.catalogue_id, visit, history, Membership(party.id, _checked_name(name)), words
        )

    def get(self, party_id: str) -> Party:
        """The shelf is worked out afresh, so a late joiner or an undo counts at once."""
        party = self._find(party_id)
        with self._database.reading() as connection:
            records = stored.of_party(connection, party_id)
        records = list(map(self._sessions.ledger.with_history, records))
        finished = [each.visit for each in records if each.offer.recommendation]
        waiting = [each.visit for each in records if each.offer.pair]
        interviewer = self._library.interviewer(party.catalogue_id)
        members = tuple(
            Member(each.member.name, not each.offer.pair, len(each.visit.answers))
            for each in records
            if each.member
        )
        result = compromise(interviewer, finished, waiting) if len(finished) > 1 else None
        return Party(party.id, interviewer.catalogue, party.mode, party.filters, members, result)

    def version(self, party_id: str) -> str:
        """Cheap to ask for, and the same for as long as nothing has happened. Empty if there is no party."""
        with self._database.reading() as connection:
            return parties.version(connection, party_id) if is_token(party_id) else ""

    def _find(self, party_id: str) -> PartyRecord:
        with self._database.reading() as connection:
            record = parties.find(connection, party_id) if is_token(party_id) else None
        if record is None:
            raise NotFoundError(NO_PARTY)
        return record


def _checked_name(typed: str) -> str:
    name = " ".join(typed.split())
    visible = any(
        unicodedata.category(c)[0] in "LNPS" and "FILLER" not in unicodedata.name(c, "") for c in name
    )
    if not visible or len(name) > MAX_NAME:
        raise InvalidRequestError(f"Give a name of 1 to {MAX_NAME} characters.")
    if any(
        unicodedata.category(c) in _NOT_IN_A_NAME or unicodedata.bidirectional(c) in _REVERSING for c in name
    ):
        raise InvalidRequestError("A name cannot hold control characters.")
    return name
