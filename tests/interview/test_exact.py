from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from reelpick.catalogue import BuildOptions, build_catalogue
from reelpick.engine import HEC, Problem
from reelpick.experiments.visitors.people import play
from reelpick.interview import Answer, Interviewer, Recommendation, Visit, selection
from reelpick.interview.selection import best_pairs
from tests.catalogue.ratings import dataset_of, four_tastes, labelled
from tests.interview.visitors import declining, shown_in, tossing, wanting


def test_a_visitor_who_never_slips_gets_their_region_in_few_picks(interviewer, catalogue):
    prior = catalogue.fame
    targets = np.random.default_rng(0).choice(len(prior), 150, p=prior / prior.sum())
    played = [play(interviewer, Visit(seed=s), wanting(catalogue, t)) for s, t in enumerate(targets)]
    for target, one in zip(targets, played, strict=True):
        assert one.recommendation.reason == "fits_region"
        assert interviewer.belief(one.visit).candidates[target]
        assert catalogue.membership[target, one.recommendation.region]
    assert np.mean([one.pairs for one in played]) <= 8.5


@pytest.mark.parametrize("seed", range(20))
def test_any_picks_end_as_soon_as_a_region_holds_the_candidates(interviewer, catalogue, seed):
    one = play(interviewer, Visit(seed=seed), tossing(seed))
    beliefs = [
        interviewer.belief(replace(one.visit, answers=one.visit.answers[:n])) for n in range(one.pairs + 1)
    ]
    fits = [catalogue.membership[b.candidates].all(axis=0).any() for b in beliefs]
    settled = fits.index(True)
    assert one.pairs - settled in (0, 1)  # one more pair may check the ending
    assert (np.diff([belief.remaining for belief in beliefs[: settled + 1]]) < 0).all()
    if beliefs[-1].remaining:
        assert catalogue.membership[beliefs[-1].candidates, one.recommendation.region].all()
        assert (one.recommendation.reason, one.confidence) == ("fits_region", 1)
    else:
        assert (one.pairs, one.recommendation.reason) == (settled + 1, "best_guess")
    assert len(set(shown_in(one.visit))) == 2 * one.pairs


def test_an_ending_far_from_every_pick_is_checked_and_rarely_stands(interviewer, catalogue):
    played = [play(interviewer, Visit(seed=seed), tossing(seed)) for seed in range(300)]
    picks = [[catalogue.index[answer.pick] for answer in one.visit.answers] for one in played]
    near = [
        catalogue.membership[own, one.recommendation.region].any()
        for own, one in zip(picks, played, strict=True)
    ]
    assert near.count(False) <= 2
    assert 0 < sum(one.recommendation.reason == "best_guess" for one in played) < 60


@pytest.mark.parametrize("seed", range(5))
def test_the_least_helpful_picks_still_end_in_a_region(interviewer, seed):
    visit = Visit(seed=seed)
    while isinstance(outcome := interviewer.advance(visit), tuple):
        options = [replace(visit, answers=(*visit.answers, Answer(outcome, pick))) for pick in outcome]
        options = [option for option in options if interviewer.belief(option).remaining]
        visit = min(
            options, key=lambda v: (interviewer.belief(v).confidence == 1, -interviewer.belief(v).remaining)
        )
    assert outcome.reason == "fits_region"


def test_the_pair_served_is_within_a_few_percent_of_hecs_best_in_the_pool(catalogue):
    points = catalogue.points.astype(float)
    shares = []

    def checked(question):
        served, left = best_pairs(question), question.belief.candidates
        pool = next(question.pools(next(selection.allowed_movies(question))))
        if not question.evidence.pairs or served[0] not in pool.listed():
            return served
        distances = (points[pool.movies] ** 2).sum(axis=1) - 2 * points[left] @ points[pool.movies].T
        # Movies that are out stay in the problem, ruled out by a test of their own, so that k stays the same.
        table = np.zeros((len(points), len(pool.first) + 1), dtype=np.int8)
        table[left, :-1], table[left, -1] = distances[:, pool.first] > distances[:, pool.second], 1
        problem = Problem(question.space.prior, catalogue.membership, table)
        values = HEC(problem).gains([(len(pool.first), 1)])[:-1] * question.ease(pool)
        shares.append(values[pool.listed().index(served[0])] / values.max())
        return served

    for seed in range(4):
        play(Interviewer(catalogue, checked), Visit(seed=seed), tossing(seed) if seed else _skipping_once())
    assert len(shares) > 15
    assert min(shares) >= 0.95


def _skipping_once():
    answers = iter([declining])
    return lambda pair: next(answers, tossing(0))(pair)


@pytest.mark.parametrize("mode", ["exact", "forgiving"])
def test_openings_are_many_unlike_and_often_recent(interviewer, catalogue, mode):
    openings = {frozenset(interviewer.advance(Visit(mode, seed))) for seed in [*range(400), 2**63 - 1]}
    pairs = [[catalogue.index[movie] for movie in pair] for pair in openings]
    assert len(pairs) >= 100
    assert np.mean([max(catalogue.movies[movie].year for movie in pair) >= 2015 for pair in pairs]) > 0.1
    assert all(first not in catalogue.similar(second)[:500] for first, second in pairs)


def test_replicas_and_threads_agree_whatever_they_have_cached(interviewer, catalogue):
    def run(replica, seed):
        return play(replica, Visit("exact" if seed % 4 else "forgiving", seed), tossing(seed))

    fresh = Interviewer(catalogue)
    with ThreadPoolExecutor(4) as threads:
        backwards = list(threads.map(lambda seed: run(fresh, seed), range(15, -1, -1)))
    assert backwards[::-1] == [run(interviewer, seed) for seed in range(16)]


def test_declining_everything_ends_in_a_best_guess_after_12_pairs(interviewer):
    one = play(interviewer, Visit(), declining, patience=99)
    assert (one.pairs, one.recommendation.reason) == (12, "best_guess")
    assert len(set(shown_in(one.visit))) == 24
    assert len(one.recommendation.movies) == 10


def test_pairs_that_were_not_seen_do_not_use_up_the_patience(interviewer):
    one = play(interviewer, Visit(), lambda pair: Answer(pair, None, pair), patience=99)
    assert (one.pairs, one.recommendation.reason) == (60, "best_guess")


def test_a_tie_goes_to_the_better_known_movie_on_either_side():
    twins = build_catalogue(dataset_of(np.tile(four_tastes(movies=8), 2)), BuildOptions(4, min_ratings=1))
    first, second = sorted(("m0", "m8"), key=twins.index.get)
    for pair in ((first, second), (second, first)):
        left = [
            Interviewer(twins).belief(Visit(answers=(Answer(pair, p),))).remaining for p in (first, second)
        ]
        assert left == [16, 0]


@pytest.mark.parametrize(("movies", "regions", "overlap"), [(4, 4, 1), (6, 5, 2), (12, 12, 1), (48, 8, 4)])
def test_tiny_catalogues_always_reach_a_region(movies, regions, overlap):
    small = build_catalogue(
        dataset_of(four_tastes(movies), labelled(movies)), BuildOptions(regions, overlap, 1)
    )
    interviewer = Interviewer(small)
    for target in range(movies):
        result = play(interviewer, Visit(seed=target), wanting(small, target)).recommendation
        assert (result.reason, small.membership[target, result.region]) == ("fits_region", True)
        assert result.movies


def test_a_movie_returns_only_when_no_other_pair_would_do(tiny):
    catalogue, repeats = tiny.catalogue, 0
    points = catalogue.points.astype(float)
    distances = ((points[:, None] - points) ** 2).sum(axis=2) + np.arange(48) / 100
    for seed in range(10):
        # Passing over the first 22 pairs leaves four movies that were not shown.
        passing = lambda pair: Answer(pair, None, pair[:1])  # noqa: E731
        visit, toss = play(tiny, Visit(seed=seed), passing, patience=22).visit, tossing(seed)
        while isinstance(pair := tiny.advance(visit), tuple):
            assert set(pair) not in [set(answer.pair) for answer in visit.answers]
            if set(pair) & set(shown_in(visit)):
                fresh = [catalogue.index[m] for m in catalogue.index.keys() - shown_in(visit)]
                rankings = distances[tiny.belief(visit).candidates][:, fresh].argsort(axis=1)
                assert (rankings == rankings[0]).all()
                repeats += 1
            visit = replace(visit, answers=(*visit.answers, toss(pair)))
    assert repeats


@pytest.mark.parametrize("mode", ["exact", "forgiving"])
def test_an_unseen_movie_never_returns_even_if_it_was_picked(tiny, mode):
    for answer in (lambda pair: Answer(pair, None, pair), lambda pair: Answer(pair, pair[0], pair[:1])):
        answers = play(tiny, Visit(mode), answer).visit.answers
        for step, earlier in enumerate(answers):
            assert not any(set(earlier.unseen) & set(later.pair) for later in answers[step + 1 :])


def test_evidence_that_no_movie_fits_ends_in_an_honest_guess(interviewer):
    pair = interviewer.advance(Visit())
    visit = Visit(answers=(Answer(pair, pair[0]), Answer(pair, pair[1])))
    result, belief = interviewer.advance(visit), interviewer.belief(visit)
    assert isinstance(result, Recommendation)
    assert (result.reason, len(result.movies), belief.remaining) == ("best_guess", 10, 0)
    assert belief.weights.sum() == pytest.approx(1)


def test_finishing_before_a_far_ending_is_checked_gives_only_a_guess(interviewer, catalogue):
    reasons = []
    for seed in range(100):
        visit = play(interviewer, Visit(seed=seed), tossing(seed)).visit
        unchecked = replace(visit, answers=visit.answers[:-1])
        fitting = catalogue.membership[interviewer.belief(unchecked).candidates].all(axis=0)
        picks = [catalogue.index[answer.pick] for answer in unchecked.answers]
        if fitting.any() and not catalogue.membership[picks][:, fitting].any():
            reasons.append(interviewer.recommend(unchecked).reason)
    assert set(reasons) == {"best_guess"}


def test_a_guess_after_one_pick_is_a_region_of_that_pick(interviewer, catalogue):
    for seed in range(40):
        one = play(interviewer, Visit(seed=seed), tossing(seed), patience=1)
        assert catalogue.membership[catalogue.index[one.visit.answers[0].pick], one.recommendation.region]


def test_the_better_known_movie_is_on_either_side_equally_often(interviewer, catalogue):
    pairs = [interviewer.next_pair(Visit(seed=seed)) for seed in range(200)]
    assert 80 <= sum(catalogue.index[left] < catalogue.index[right] for left, right in pairs) <= 120


@pytest.mark.parametrize("mode", ["exact", "forgiving"])
def test_not_seen_says_nothing_about_the_mood(interviewer, mode):
    pair = interviewer.next_pair(Visit(mode))
    passed = Visit(mode, answers=(Answer(pair, None, pair[:1]),))
    assert np.array_equal(interviewer.belief(passed).weights, interviewer.belief(Visit(mode)).weights)
