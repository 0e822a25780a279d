"""What a visitor can do with a session: start it, answer its pairs, and work through its result."""

import secrets
import threading
import time
from collections.abc import Callable, Collection
from dataclasses import replace

from reelpick.interview import FilterError
from reelpick.interview.sentences import Understood, read_words
from reelpick.interview.visit import Answer, Belief, Filters, Mode, Offer, Pair, Recommendation, Visit, Wish
from reelpick.interview.wishes import MOST_OF_A_KIND
from reelpick.library import Library
from reelpick.metrics import Metrics
from reelpick.sessions.errors import ConflictError, InvalidRequestError, NotFoundError, NothingToAskError
from reelpick.sessions.histories import Histories
from reelpick.sessions.repository import SessionRepository, speaks_for_owner
from reelpick.sessions.shares import open_share, save_share
from reelpick.sessions.tokens import new_token
from reelpick.sessions.views import Session, SessionView
from reelpick.store import Database
from reelpick.store.sessions import Membership, SessionRecord

MAX_SEED = 2**63 - 1
MAX_YEAR = 9999
MAX_MINUTES = 9999
LAST_STEP_TO_KEEP_GOING = 100
MAX_SEEN = 200
_NOTHING = Understood(Wish(), Filters())


class Sessions:
    def __init__(self, database: Database, metrics: Metrics | None = None) -> None:
        self._database = database
        self._metrics = metrics or Metrics()
        # NumPy lets go of the interpreter lock at every small step, so threads that select together thrash.
        self._selecting = threading.Lock()
        self.library = Library(database)
        self.histories = Histories(database, self.library)
        self.repository = SessionRepository(database, self.library, self.histories, self._metrics)

    def start(
        self,
        mode: Mode = "exact",
        seed: int | None = None,
        filters: Filters | None = None,
        *,
        like: str | None = None,
        history: str | None = None,
        rewatch: bool = False,
        wish: Wish | None = None,
        words: str = "",
        visitor: str | None = None,
    ) -> Session:
        """The words are read once, into the wish and the filters, and are not kept."""
        seed, filters = checked_seed(seed), checked_filters(filters)
        visit = Visit(mode, seed, filters, like=like, rewatch=rewatch, wish=wish or Wish())
        catalogue = self.library.active()
        if like is not None and like not in catalogue.index:
            raise InvalidRequestError(f"like: there is no movie {like!r} in this catalogue.")
        return self.create(catalogue.id, visit, history, words=words, visitor=visitor)

    def create(
        self,
        catalogue_id: str,
        visit: Visit,
        history_id: str | None,
        member: Membership | None = None,
        words: str = "",
        *,
        visitor: str | None = None,
        guest: bool = False,
        join_key: str | None = None,
    ) -> Session:
        """Stores a new visit, alone or in a party. It belongs to `visitor` from now on."""
        if words or visit.wish:
            visit = self._with_added_wish(
                catalogue_id, visit, read_words(self.library.catalogue(catalogue_id), words)
            )
        if history_id is not None:
            visit = replace(visit, history=self.histories.in_catalogue(history_id, catalogue_id))
            if visit.history is None:
                raise InvalidRequestError("history: there is no such history. It may have been deleted.")
        if visit.filters.only_watchlist and not member:  # in a party, another member may bring the list
            self._check_watchlist(catalogue_id, visit)
        offer = self._offer(catalogue_id, visit)
        record = SessionRecord(
            new_token(), catalogue_id, visit, offer, 0, history_id, member, visitor, guest, join_key
        )
        return self._session(self.repository.add(record))

    open = create  # a released name

    def get(self, session_id: str) -> Session:
        return self._session(self.repository.find(session_id))

    def answer(
        self,
        session_id: str,
        step: int,
        pick: str | None,
        unseen: Collection[str] = (),
        shown: Pair | None = None,
        *,
        just_right: bool = False,
    ) -> Session:
        """Answers the pair on offer, which must be `shown` if that is given. A repeat changes nothing.

        A pick that is `just_right` also joins the wish, as a movie to be like.
        """

        def change(record: SessionRecord) -> SessionRecord:
            given, pair = record.visit.answers, record.offer.pair
            if 0 <= step < len(given):
                same = (given[step].pick, set(given[step].unseen)) == (pick, set(unseen))
                if same and _is_shown(given[step].pair, shown):
                    return record
                raise ConflictError(f"Step {step} has another answer already. Take that back first.")
            if pair is None:
                raise ConflictError("This session is done and has no pair to answer.")
            if step != len(given):
                raise ConflictError(f"This session is at step {len(given)}, not {step}.")
            if not _is_shown(pair, shown):
                raise ConflictError(f"Step {step} has another pair now.")
            for name, movie in [("pick", pick), *(("unseen", movie) for movie in unseen)]:
                if movie is not None and movie not in pair:
                    raise InvalidRequestError(f"{name}: {movie!r} is not in the pair {list(pair)}.")
            answer = Answer(pair, pick, tuple(movie for movie in pair if movie in unseen))
            visit = replace(record.visit, answers=(*given, answer))
            if just_right and pick is not None:
                visit = self._with_added_wish(
                    record.catalogue_id, visit, Understood(Wish(like=(pick,)), Filters())
                )
            return self._with_next_offer(record, visit)

        return self._change(session_id, change)

    def undo(self, session_id: str, step: int, at: int | None = None) -> Session:
        """Takes back that answer and all later ones. `at`, if given, must be the session's step."""

        def change(record: SessionRecord) -> SessionRecord:
            visit = record.visit
            if not 0 <= step < len(visit.answers):
                raise NotFoundError(f"This session has no answer for step {step}.")
            if at not in (None, len(visit.answers)):
                raise ConflictError(f"This session is at step {len(visit.answers)}, not {at}.")
            resumed_at = None if visit.resumed_at is None else min(step, visit.resumed_at)
            earlier = replace(visit, answers=visit.answers[:step], resumed_at=resumed_at)
            interviewer, pair = self.library.interviewer(record.catalogue_id), visit.answers[step].pair
            allowed, index = interviewer.wish_match(earlier).allowed, interviewer.catalogue.index
            if not all(allowed[index[movie]] for movie in pair):  # the visitor has since asked to avoid one
                return self._with_next_offer(record, earlier)
            return replace(record, visit=earlier, offer=Offer(pair))

        return self._change(session_id, change)

    def set_mode(self, session_id: str, mode: Mode) -> Session:
        """Keeps the evidence. A finished session that turns forgiving asks on."""

        def change(record: SessionRecord) -> SessionRecord:
            if mode == record.visit.mode:
                return record
            if mode == "forgiving" and record.offer.recommendation:
                return self._resumed(record)
            return self._with_next_offer(record, replace(record.visit, mode=mode, resumed_at=None))

        return self._change(session_id, change)

    def finish(self, session_id: str, step: int) -> Session:
        """Recommends from the answers so far. A repeat changes nothing."""

        def change(record: SessionRecord) -> SessionRecord:
            if step != len(record.visit.answers):
                raise ConflictError(f"This session is at step {len(record.visit.answers)}, not {step}.")
            if record.offer.recommendation:
                return record
            result = self.library.interviewer(record.catalogue_id).recommend(record.visit)
            return replace(record, offer=Offer(recommendation=result))

        return self._change(session_id, change)

    def keep_going(self, session_id: str, step: int) -> Session:
        """Reopens a session that finished at `step`, in forgiving mode."""

        def change(record: SessionRecord) -> SessionRecord:
            if step == len(record.visit.answers) and record.offer.recommendation:
                resumed = self._resumed(record)
                if resumed.offer.recommendation:
                    raise NothingToAskError("There is no pair left to ask about.")
                return resumed
            if step == record.visit.resumed_at:
                return record
            raise ConflictError(f"This session has not finished at step {step}.")

        return self._change(session_id, change)

    def set_wish(self, session_id: str, wish: Wish) -> Session:
        """A session that is done stays done, with new shelves. One that is asking keeps its answers."""
        return self.steer(session_id, lambda visit: replace(visit, wish=wish))

    def steer(
        self,
        session_id: str,
        edit: Callable[[Visit], Visit] = lambda visit: visit,
        added: Understood = _NOTHING,
    ) -> Session:
        """`edit` changes the wish or the filters, and `added` joins them."""

        def change(record: SessionRecord) -> SessionRecord:
            visit = self._with_added_wish(record.catalogue_id, edit(record.visit), added)
            if (visit.wish, visit.filters) == (record.visit.wish, record.visit.filters):
                return record
            if record.offer.pair:
                return self._with_next_offer(record, visit)
            result = self.library.interviewer(record.catalogue_id).recommend(visit)
            return replace(record, visit=visit, offer=Offer(recommendation=result))

        return self._change(session_id, change)

    def mark_seen(
        self, session_id: str, movie_id: str, history_id: str | None = None, *, by: str | None = None
    ) -> Session:
        """Takes a movie off the recommendation and brings up the next one.

        The owner's history remembers it, unless the visitor `by` is someone else. For a session without a
        history, a program may name one to remember it in.
        """

        def change(record: SessionRecord) -> SessionRecord:
            shown = record.offer.recommendation
            if shown is None:
                raise ConflictError("This session has no recommendation yet.")
            if movie_id in record.visit.seen:
                return record
            # A party's shelf can hold any movie.
            anything = record.member and movie_id in self.library.catalogue(record.catalogue_id).index
            if not anything and all(each.movie != movie_id for each in (*shown.movies, *shown.also_loved)):
                raise InvalidRequestError(f"movie: {movie_id!r} is not among the recommended movies.")
            if len(record.visit.seen) >= MAX_SEEN:
                raise ConflictError(f"A session can mark at most {MAX_SEEN} movies as seen.")
            return self._reshelved(record, (*record.visit.seen, movie_id), shown)

        session = self._change(session_id, change, by)
        if history_id and not session.history_id:
            self.histories.mark(history_id, session.catalogue, movie_id, seen=True)
        return session

    def unmark_seen(self, session_id: str, movie_id: str, *, by: str | None = None) -> Session:
        """Puts a movie back where it ranks."""

        def change(record: SessionRecord) -> SessionRecord:
            if movie_id not in record.visit.seen:
                raise NotFoundError("This session has not marked that movie as seen.")
            seen = tuple(movie for movie in record.visit.seen if movie != movie_id)
            if (history := record.visit.history) and speaks_for_owner(record, by):
                history = replace(history, marked=history.marked - {movie_id})
                record = replace(record, visit=replace(record.visit, history=history))
            shown = record.offer.recommendation
            return self._reshelved(record, seen, shown and replace(shown, movies=(), also_loved=()))

        return self._change(session_id, change, by)

    def delete(self, session_id: str) -> None:
        self.repository.delete(session_id)

    def share(self, session_id: str) -> str:
        """A token under which `shared` shows the result as it stands now."""
        return save_share(self._database, self.get(session_id))

    def shared(self, token: str) -> SessionView:
        return open_share(self._database, self.library, token)

    def belief_after(self, view: SessionView, steps: int) -> Belief:
        """The belief as it stood after the first `steps` answers."""
        visit = replace(view.visit, answers=view.visit.answers[:steps])
        return self.library.interviewer(view.catalogue.id).belief(visit)

    def _change(
        self, session_id: str, change: Callable[[SessionRecord], SessionRecord], by: str | None = None
    ) -> Session:
        return self._session(self.repository.update(session_id, change, by))

    def _check_watchlist(self, catalogue_id: str, visit: Visit) -> None:
        if not (visit.history and visit.history.watchlist):
            raise FilterError("“Only from my watchlist” needs a watchlist. Add one to your history first.")
        if not self.library.interviewer(catalogue_id).offerable(visit).any():
            raise FilterError(
                "These filters leave no movies on your watchlist. Loosen one of them, or allow a rewatch."
            )

    def _resumed(self, record: SessionRecord) -> SessionRecord:
        step = len(record.visit.answers)
        if step > LAST_STEP_TO_KEEP_GOING:
            raise ConflictError(f"After {LAST_STEP_TO_KEEP_GOING} pairs a session cannot go on. Start again.")
        shelf = record.offer.recommendation.movies if record.offer.recommendation else ()
        # To go on is to turn the top pick down.
        wish = Wish.of([*record.visit.wish, *(("unlike", top.movie) for top in shelf[:1])])
        wish = replace(wish, unlike=wish.unlike[-MOST_OF_A_KIND:])
        return self._with_next_offer(
            record, replace(record.visit, mode="forgiving", resumed_at=step, wish=wish)
        )

    def _with_added_wish(self, catalogue_id: str, visit: Visit, added: Understood) -> Visit:
        interviewer = self.library.interviewer(catalogue_id)
        return interviewer.with_wish(visit, Wish.of([*visit.wish, *added.wish]), added.filters)

    def _reshelved(
        self, record: SessionRecord, seen: tuple[str, ...], shown: Recommendation | None
    ) -> SessionRecord:
        visit = replace(record.visit, seen=seen)
        if shown is None:
            return replace(record, visit=visit)
        result = self.library.interviewer(record.catalogue_id).replace_seen(visit, shown)
        return replace(record, visit=visit, offer=Offer(recommendation=result))

    def _with_next_offer(self, record: SessionRecord, visit: Visit) -> SessionRecord:
        return replace(record, visit=visit, offer=self._offer(record.catalogue_id, visit))

    def _offer(self, catalogue_id: str, visit: Visit) -> Offer:
        interviewer = self.library.interviewer(catalogue_id)
        began = time.perf_counter()
        with self._selecting:
            offer = interviewer.offer(visit)
        self._metrics.selection_seconds.labels(visit.mode).observe(time.perf_counter() - began)
        return offer

    def _session(self, record: SessionRecord) -> Session:
        interviewer = self.library.interviewer(record.catalogue_id)
        belief = interviewer.belief(record.visit)
        return Session(
            interviewer.catalogue,
            record.visit,
            *record.offer,
            belief,
            record.id,
            record.history_id,
            record.member,
            interviewer=interviewer,
            guest=record.guest,
        )


def checked_seed(seed: int | None) -> int:
    if seed is not None and not 0 <= seed <= MAX_SEED:
        raise InvalidRequestError(f"The seed must be from 0 to {MAX_SEED}.")
    return secrets.randbits(32) if seed is None else seed


def checked_filters(filters: Filters | None) -> Filters:
    filters = filters or Filters()
    if not all(0 <= (year or 0) <= MAX_YEAR for year in (filters.year_from, filters.year_to)):
        raise FilterError(f"A year must be from 0 to {MAX_YEAR}.")
    if not 0 <= (filters.max_minutes or 0) <= MAX_MINUTES:
        raise FilterError(f"A running time must be from 0 to {MAX_MINUTES} minutes.")
    return filters


def _is_shown(pair: Pair, shown: Pair | None) -> bool:
    return shown is None or set(shown) == set(pair)
