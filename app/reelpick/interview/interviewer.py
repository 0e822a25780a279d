"""The rules of a visit: when to ask, when to stop, and what to recommend."""

import hashlib
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.beliefs import Beliefs, Outset
from reelpick.interview.evidence import Evidence, evidence_of
from reelpick.interview.familiarity import Familiarity
from reelpick.interview.filters import FilterError
from reelpick.interview.history import viewing_of
from reelpick.interview.selection import Question, Selector, best_pairs, checking_pairs
from reelpick.interview.shelves import Shelves
from reelpick.interview.space import Floats, Mask, Space
from reelpick.interview.visit import (
    Belief,
    Filters,
    History,
    Mode,
    Offer,
    Pair,
    Reason,
    Recommendation,
    Visit,
    Wish,
)
from reelpick.interview.visitor import Floats32, VisitorModel
from reelpick.interview.wishes import Fit, Weights, Wishes

MAX_PAIRS, MAX_PAIRS_WHEN_CHOOSY, MAX_PAIRS_WITH_A_WISH = 25, 12, 5
MAX_PAIRS_WITH_UNSEEN = 60
PAIRS_AFTER_RESUMING = 3  # and at the start of a forgiving visit
_SHARED_STEPS = 4
_GUESSED = 2  # a guess is one of this many likeliest regions that a pick is from
_MODEL = VisitorModel()


class Interviewer:
    """One per catalogue. Safe to share between threads; its caches are bounded and never change a result."""

    def __init__(
        self,
        catalogue: Catalogue,
        select: Selector = best_pairs,
        model: VisitorModel = _MODEL,
    ) -> None:
        """`select` and `model` are for benchmarks, which set other rules beside the product's."""
        self.catalogue = catalogue
        self._select, self._model = select, model
        self._space = Space(catalogue)
        self._familiarity = Familiarity(catalogue)
        merit = model.per_star * catalogue.stars_below_best + model.per_fame * np.log(catalogue.fame)
        self._merit = (merit + model.sequel * self._space.is_sequel).astype(np.float32)
        self.wishes = Wishes(catalogue, self._space, Weights())
        self._beliefs = Beliefs(catalogue, self._space, model, self.wishes)
        self.eligible = self._beliefs.eligible
        self._viewing = lru_cache(32)(
            partial(viewing_of, catalogue=catalogue, space=self._space, model=model)
        )
        # Visits that know every movie walk the same tree for their first steps.
        self._shared_pairs = lru_cache(8192)(self._best_pairs)
        self._openings = lru_cache(128)(self._best_pairs)  # fewer, since each holds many pairs

    def belief(self, visit: Visit) -> Belief:
        return self._beliefs.verdict(visit.mode, _outset(visit), self._evidence(visit).replies).belief

    def advance(self, visit: Visit) -> Pair | Recommendation:
        return self.next_pair(visit) or self.recommend(visit)

    def offer(self, visit: Visit) -> Offer:
        pair = self.next_pair(visit)
        return Offer(pair, None if pair else self.recommend(visit))

    def next_pair(self, visit: Visit) -> Pair | None:
        """None if the visit is over."""
        evidence, outset, step = self._evidence(visit), _outset(visit), len(visit.answers)
        belief, fitting = self._beliefs.verdict(visit.mode, outset, evidence.replies)
        asked, answered = step - (visit.resumed_at or 0), visit.answered
        if asked >= MAX_PAIRS_WITH_UNSEEN or answered >= self.patience(visit) or not belief.remaining:
            return None
        # Forgiving mode may be sure enough at once, after a visit or near the movie that it starts from.
        if fitting and not (visit.mode == "forgiving" and answered < PAIRS_AFTER_RESUMING):
            pairs = self._check(visit)
        else:
            history = _steering(visit)
            shared = step < _SHARED_STEPS and not (evidence.unseen or history or visit.wish)
            cached = self._shared_pairs if step else self._openings
            pairs = (cached if shared else self._best_pairs)(visit.mode, outset, evidence, history)
        return self._drawn(pairs, visit.seed, step) if pairs else None

    def recommend(self, visit: Visit) -> Recommendation:
        """What the answers so far lead to, whether or not there is more to ask."""
        evidence, shelves = self._evidence(visit), self._shelves(visit)
        fitting = self._beliefs.verdict(visit.mode, _outset(visit), evidence.replies).fitting
        picked_from = self.catalogue.membership[evidence.picks].sum(axis=0) > 0
        regions = [region for region in fitting if picked_from[region]]
        if not regions and evidence.replies and not (self._was_checked(visit) or self._check(visit)):
            regions = list(fitting)  # no pair could check them
        reason: Reason = "fits_region" if regions else "best_guess"
        if not regions:
            shares = self._space.region_shares(self.mood_weights(visit))
            likeliest = [region for region in np.argsort(-shares).tolist() if shares[region] > 0]
            regions = ([region for region in likeliest if picked_from[region]] or likeliest)[:_GUESSED]
        return shelves.filled(Recommendation(reason, shelves.leading_region(regions), (), ()))

    def replace_seen(self, visit: Visit, recommendation: Recommendation) -> Recommendation:
        """Drops the movies in `visit.seen`, keeps the order of the rest, and fills up with the next best."""
        return self._shelves(visit).filled(recommendation)

    def mood_weights(self, visit: Visit) -> Floats:
        """(movies,), the posterior of the visitor model, whatever the mode."""
        return self._beliefs.posterior(_outset(visit), self._evidence(visit).replies).weights

    def wishing(self, visit: Visit, wish: Wish, asked: Filters) -> Visit:
        """The visit with that wish, and with the filters that its words gave.

        Years or a length that would leave no movie give way, so that the rest of the wish is still served.
        """
        own = visit.filters
        years = (asked.year_from, asked.year_to)
        firm = replace(
            own,
            without_genres=tuple(dict.fromkeys(own.without_genres + asked.without_genres)),
            for_kids=own.for_kids or (asked.for_kids and any(m.for_kids for m in self.catalogue.movies)),
        )
        dated = replace(firm, year_from=years[0] or own.year_from, year_to=years[1] or own.year_to)
        minutes = asked.max_minutes or own.max_minutes
        visit = replace(visit, wish=self.wishes.checked(wish))
        for filters in (replace(dated, max_minutes=minutes), dated, replace(firm, max_minutes=minutes)):
            with suppress(FilterError):
                self.fit(loosened := replace(visit, filters=filters))
                return loosened
        return replace(visit, filters=firm)

    def confidence(self, visit: Visit, belief: Belief, recommendation: Recommendation | None) -> float:
        """The belief in the leading region. Only a region that fits is certain: anyone may have slipped."""
        believed = belief.confidence
        if believed < 1 or (recommendation and recommendation.reason == "fits_region"):
            return believed
        return float(self._space.region_shares(self.mood_weights(visit)).max()) * (1 - self._model.slips)

    def suggested_subjects(self, visit: Visit) -> list[str]:
        said = {*visit.wish.subjects, *visit.wish.without_subjects}
        if (fit := self.fit(visit)).narrow:
            said |= self._beliefs.subjects.scarce(fit.prior)
        return self._beliefs.subjects.likeliest(self._subject_belief(visit), said)

    def fit(self, visit: Visit) -> Fit:
        return self._beliefs.fit(_outset(visit))

    def scores(self, visit: Visit) -> Floats32:
        """(movies,), what the shelves rank by: expected appeal, with merit, the wish and a little luck."""
        scores = self._space.appeals(self.mood_weights(visit).astype(np.float32).dot(self._space.wishes))
        scores += (
            self._merit + self.fit(visit).favour + self._beliefs.subjects.favour(self._subject_belief(visit))
        )
        scores += np.float32(self._model.luck) * np.random.default_rng(visit.seed).random(
            len(scores), np.float32
        )
        return scores + self._viewing(visit.history).favour if visit.history else scores

    def showable(self, visit: Visit) -> Mask:
        """(movies,), those that the filters and the wish allow, less the ones that the visitor has named."""
        return self._showable(_outset(visit))

    def offerable(self, visit: Visit) -> Mask:
        """(movies,), those that the shelves may hold."""
        if visit.history and visit.shortlist:
            return self.unwatched(visit) & self._viewing(visit.history).listed
        return self.unwatched(visit)

    def unwatched(self, visit: Visit) -> Mask:
        """(movies,), those that may be shown, less the seen and the watched."""
        unwatched, index = self.showable(visit), self.catalogue.index
        unwatched[[index[movie] for movie in visit.seen if movie in index]] = False
        if visit.history and not visit.rewatch:
            unwatched &= ~self._viewing(visit.history).watched
        return unwatched

    def patience(self, visit: Visit) -> int:
        """After this many answers, a guess serves better than another pair."""
        if self.fit(visit).narrow:
            return MAX_PAIRS_WITH_A_WISH
        return MAX_PAIRS_WHEN_CHOOSY if visit.is_choosy else MAX_PAIRS

    def _check(self, visit: Visit) -> list[tuple[int, int]]:
        """Picks of the lesser evil can leave exact mode in a far corner. One more pair then checks that."""
        evidence, outset = self._evidence(visit), _outset(visit)
        fitting = list(self._beliefs.verdict(visit.mode, outset, evidence.replies).fitting)
        if visit.mode != "exact" or not (fitting and evidence.replies) or self._was_checked(visit):
            return []
        likely = self._space.region_shares(self.mood_weights(visit)) >= self._model.stray
        if (likely & self.catalogue.membership[evidence.picks].any(axis=0))[fitting].any():
            return []
        return checking_pairs(self._question(visit.mode, outset, evidence, _steering(visit)), fitting)

    def _was_checked(self, visit: Visit) -> bool:
        """Whether a region already held the candidates before the last answer."""
        replies = self._evidence(visit).replies
        return visit.mode == "exact" and bool(
            self._beliefs.verdict("exact", _outset(visit), replies[:-1]).fitting
        )

    def _subject_belief(self, visit: Visit) -> Floats:
        return self._beliefs.subject_belief(_outset(visit), self._evidence(visit).replies)

    def _evidence(self, visit: Visit) -> Evidence:
        return evidence_of(visit.answers, self.catalogue.index)

    def _showable(self, outset: Outset) -> Mask:
        showable = self._beliefs.fit(outset).allowed.copy()
        showable[self._examples(outset) + [self.catalogue.index[m] for m in outset.wish.unlike]] = False
        return showable

    def _best_pairs(
        self, mode: Mode, outset: Outset, evidence: Evidence, history: History | None
    ) -> list[tuple[int, int]]:
        return self._select(self._question(mode, outset, evidence, history))

    def _question(self, mode: Mode, outset: Outset, evidence: Evidence, history: History | None) -> Question:
        fit, showable = self._beliefs.fit(outset), self._showable(outset)
        if fit.parts or outset.wish.like:  # someone who asked for a heist is asked about heists
            showable &= fit.prior > 0
        posterior = self._beliefs.posterior(outset, evidence.replies)
        belief = self._beliefs.verdict(mode, outset, evidence.replies).belief
        known = self._familiarity.given(evidence, self._viewing(history).watched if history else None)
        return Question(
            self._space, self._model, mode, evidence, posterior, belief, known, showable, fit.narrow
        )

    def _shelves(self, visit: Visit) -> Shelves:
        evidence = self._evidence(visit)
        return Shelves(
            self.catalogue,
            self._space,
            self.scores(visit),
            self.offerable(visit),
            evidence.shown,
            evidence.picks,
            self._examples(_outset(visit)),
            visit.wish,
            self.fit(visit).asks or bool(visit.shortlist),
            self._model,
        )

    def _examples(self, outset: Outset) -> list[int]:
        return [
            self.catalogue.index[movie] for movie in (outset.like, *outset.wish.like) if movie is not None
        ]

    def _drawn(self, pairs: list[tuple[int, int]], seed: int, step: int) -> Pair:
        """The seed chooses the pair and its sides, the same way on any machine."""
        draw = int.from_bytes(hashlib.blake2b(f"{seed} {step}".encode(), digest_size=8).digest())
        first, second = (self.catalogue.movies[movie].id for movie in pairs[draw // 2 % len(pairs)])
        return (first, second) if draw % 2 else (second, first)


def _outset(visit: Visit) -> Outset:
    return Outset(visit.filters, visit.like, visit.wish)


def _steering(visit: Visit) -> History | None:
    return visit.history if visit.history and visit.history.steers_pairs else None
