"""The rules of a visit: when to ask, when to stop, and what to recommend."""

import hashlib
from contextlib import suppress
from dataclasses import replace

import numpy as np

from reelpick.catalogue import Catalogue
from reelpick.interview.beliefs import InferenceCache, Preferences
from reelpick.interview.filters import FilterError
from reelpick.interview.selection import PairChooser, Pairs, Selector, best_pairs
from reelpick.interview.shelves import Shelves
from reelpick.interview.space import Floats, Mask, Space
from reelpick.interview.visit import Belief, Filters, Offer, Pair, Reason, Recommendation, Visit, Wish
from reelpick.interview.visitor_model import Floats32, VisitorModel
from reelpick.interview.wishes import WishMatch

MAX_REPLIES, MAX_REPLIES_WHEN_CHOOSY, MAX_REPLIES_WITH_NARROW_WISH = 25, 12, 5
MAX_PAIRS_SHOWN = 60
FEWEST_FORGIVING_REPLIES = 3
_GUESSED = 2  # a best guess chooses among this many likely regions, preferring those that hold a pick
_MODEL = VisitorModel()


class Interviewer:
    """One per catalogue. It is safe to share between threads."""

    def __init__(
        self, catalogue: Catalogue, select: Selector = best_pairs, model: VisitorModel = _MODEL
    ) -> None:
        """`select` and `model` are for benchmarks, which set other rules beside the product's."""
        self.catalogue, self._model, self._space = catalogue, model, Space(catalogue)
        self._cache = InferenceCache(catalogue, self._space, model)
        self._pairs = PairChooser(self._cache, select)
        merit = model.per_star * catalogue.stars_below_best + model.per_fame * np.log(catalogue.fame)
        self._shelf_bonus = (merit + model.sequel * self._space.is_sequel).astype(np.float32)

    def offer(self, visit: Visit) -> Offer:
        pair = self.next_pair(visit)
        return Offer(pair, None if pair else self.recommend(visit))

    def advance(self, visit: Visit) -> Pair | Recommendation:
        """The released form of `offer`."""
        return self.next_pair(visit) or self.recommend(visit)

    def next_pair(self, visit: Visit) -> Pair | None:
        """None if the visit is over."""
        (evidence, inferred), step = self._cache.about(visit), len(visit.answers)
        belief, fitting = inferred.verdict(visit.mode)
        asked, replies = step - (visit.resumed_at or 0), visit.reply_count
        if asked >= MAX_PAIRS_SHOWN or replies >= self.patience(visit) or not belief.remaining:
            return None
        # Forgiving mode can be sure at once, after "Keep going" or near a starting movie. It asks anyway.
        if fitting and not (visit.mode == "forgiving" and replies < FEWEST_FORGIVING_REPLIES):
            # A region fits, so the visit ends here, unless one more pair is needed to confirm it.
            pairs = self._checking_pairs(visit)
        else:
            pairs = self._pairs.best(visit, evidence)
        return self._drawn(pairs, visit.seed, step) if pairs else None

    def patience(self, visit: Visit) -> int:
        """After this many replies, a guess serves better than another pair."""
        if self.wish_match(visit).narrow:
            return MAX_REPLIES_WITH_NARROW_WISH
        return MAX_REPLIES_WHEN_CHOOSY if visit.is_choosy else MAX_REPLIES

    def recommend(self, visit: Visit) -> Recommendation:
        """What the answers so far lead to, whether or not there is more to ask."""
        (evidence, inferred), shelves = self._cache.about(visit), self._shelves(visit)
        fitting = inferred.verdict(visit.mode).fitting
        picked_from = self.catalogue.membership[evidence.picks].sum(axis=0) > 0
        regions = [region for region in fitting if picked_from[region]]
        if not regions and evidence.replies and not (self._was_checked(visit) or self._checking_pairs(visit)):
            regions = list(fitting)  # no pair could check them
        reason: Reason = "fits_region" if regions else "best_guess"
        if not regions:
            shares = self._space.region_shares(inferred.posterior.weights)
            likeliest = [region for region in np.argsort(-shares).tolist() if shares[region] > 0]
            regions = ([region for region in likeliest if picked_from[region]] or likeliest)[:_GUESSED]
        return shelves.filled(Recommendation(reason, shelves.leading_region(regions), (), ()))

    def replace_seen(self, visit: Visit, recommendation: Recommendation) -> Recommendation:
        """Drops the movies in `visit.seen`, keeps the order of the rest, and fills up with the next best."""
        return self._shelves(visit).filled(recommendation)

    def with_wish(self, visit: Visit, wish: Wish, asked: Filters) -> Visit:
        """The visit with that wish, and with the filters that its words gave.

        Years or a length that would leave no movie give way, so that the rest of the wish is still served.
        """
        own = visit.filters
        years = (asked.year_from, asked.year_to)
        required = replace(
            own,
            without_genres=tuple(dict.fromkeys(own.without_genres + asked.without_genres)),
            for_kids=own.for_kids or (asked.for_kids and any(m.for_kids for m in self.catalogue.movies)),
        )
        dated = replace(required, year_from=years[0] or own.year_from, year_to=years[1] or own.year_to)
        minutes = asked.max_minutes or own.max_minutes
        visit = replace(visit, wish=self._cache.matcher.checked(wish))
        for filters in (replace(dated, max_minutes=minutes), dated, replace(required, max_minutes=minutes)):
            with suppress(FilterError):
                self.wish_match(loosened := replace(visit, filters=filters))
                return loosened
        return replace(visit, filters=required)

    def wish_match(self, visit: Visit) -> WishMatch:
        """Raises FilterError if the filters and the wish leave no movie."""
        return self._cache.wish_match(Preferences.of(visit))

    def belief(self, visit: Visit) -> Belief:
        return self._cache.about(visit)[1].verdict(visit.mode).belief

    def mood_weights(self, visit: Visit) -> Floats:
        """(movies,), the posterior of the visitor model, whatever the mode."""
        return self._cache.about(visit)[1].posterior.weights

    def confidence(self, visit: Visit, belief: Belief, recommendation: Recommendation | None) -> float:
        """The belief in the leading region. Only a region that fits is certain: anyone may have slipped."""
        believed = belief.confidence
        if believed < 1 or (recommendation and recommendation.reason == "fits_region"):
            return believed
        return float(self._space.region_shares(self.mood_weights(visit)).max()) * (1 - self._model.slips)

    def suggested_subjects(self, visit: Visit) -> list[str]:
        subjects, (_, inferred) = self._cache.subjects, self._cache.about(visit)
        left_out = {*visit.wish.subjects, *visit.wish.without_subjects}
        if inferred.wish_match.narrow:
            left_out |= subjects.scarce(inferred.wish_match.prior)
        return subjects.likeliest(inferred.posterior.subjects, left_out)

    def scores(self, visit: Visit) -> Floats32:
        """(movies,), what the shelves rank by: expected appeal, with merit, the wish and a little luck."""
        _, inferred = self._cache.about(visit)
        posterior = inferred.posterior
        scores = self._space.appeals(posterior.weights.astype(np.float32).dot(self._space.mood_vectors))
        scores += (
            self._shelf_bonus + inferred.wish_match.favour + self._cache.subjects.favour(posterior.subjects)
        )
        luck = np.random.default_rng(visit.seed).random(len(scores), np.float32)
        scores += np.float32(self._model.luck) * luck
        return scores + self._cache.history(visit.history).favour if visit.history else scores

    def offerable(self, visit: Visit) -> Mask:
        """(movies,), those that the shelves may hold."""
        if visit.history and visit.shortlist:
            return self.unwatched(visit) & self._cache.history(visit.history).listed
        return self.unwatched(visit)

    def unwatched(self, visit: Visit) -> Mask:
        """(movies,), those that may be shown, less the ones waved away here and those of the history."""
        unwatched, index = self.wish_match(visit).showable.copy(), self.catalogue.index
        unwatched[[index[movie] for movie in visit.seen if movie in index]] = False
        if visit.history and not visit.rewatch:
            unwatched &= ~self._cache.history(visit.history).watched
        return unwatched

    def _checking_pairs(self, visit: Visit) -> Pairs:
        """Picking the less disliked movie can lead to a region far from every pick. One more pair checks."""
        evidence, inferred = self._cache.about(visit)
        fitting = list(inferred.verdict(visit.mode).fitting)
        if visit.mode != "exact" or not (fitting and evidence.replies) or self._was_checked(visit):
            return []
        likely = self._space.region_shares(inferred.posterior.weights) >= self._model.stray
        if (likely & self.catalogue.membership[evidence.picks].any(axis=0))[fitting].any():
            return []
        return self._pairs.checking(visit, evidence, fitting)

    def _was_checked(self, visit: Visit) -> bool:
        """Whether a region already held the candidates before the last answer."""
        return visit.mode == "exact" and bool(self._cache.about(visit)[1].earlier.verdict("exact").fitting)

    def _shelves(self, visit: Visit) -> Shelves:
        evidence, inferred = self._cache.about(visit)
        return Shelves(
            self.catalogue,
            self._space,
            self.scores(visit),
            self.offerable(visit),
            evidence.shown,
            evidence.picks,
            inferred.wish_match.examples,
            visit.wish,
            inferred.wish_match.asks or bool(visit.shortlist),
            self._model,
        )

    def _drawn(self, pairs: Pairs, seed: int, step: int) -> Pair:
        """The seed chooses the pair and its sides, the same way on any machine."""
        draw = int.from_bytes(hashlib.blake2b(f"{seed} {step}".encode(), digest_size=8).digest())
        first, second = (self.catalogue.movies[movie].id for movie in pairs[draw // 2 % len(pairs)])
        return (first, second) if draw % 2 else (second, first)
