from dataclasses import replace

import numpy as np
import pytest
from scipy.special import expit

from reelpick.experiments.visitors.people import FLIPPED, play
from reelpick.interview import Answer, Interviewer, Visit
from reelpick.interview.visitor_model import VisitorModel
from tests.interview.visitors import declining, tossing, wanting


def wants(appeals, bar):
    """The chances of wanting the left movie, the right one, and neither."""
    left, right = np.exp(5 * appeals)
    pulls = np.array(np.broadcast_arrays(left, right, np.exp(5 * bar) + 0.3 * np.minimum(left, right)))
    return pulls / pulls.sum(axis=0)


@pytest.mark.parametrize("pairs", [1, 5, 60])
def test_the_belief_is_bayes_rule(interviewer, catalogue, pairs):
    expected, answers = interviewer.belief(Visit("forgiving")).weights.copy(), []
    directions = catalogue.points / 1024
    for step, pair in enumerate(np.random.default_rng(0).choice(300, (pairs, 2), replace=False)):
        if declined := step % 4 == 3:
            appeals = catalogue.traits[pair].astype(float) @ catalogue.wishes.T
            neither = wants(appeals, 0.1)[2]
            expected *= 0.96 * 0.9 * neither + 0.04 / 3
        else:
            expected *= 0.1 + 0.8 * expit(40 * directions @ (directions[pair[0]] - directions[pair[1]]))
        ids = tuple(catalogue.movies[movie].id for movie in pair)
        answers.append(Answer(ids, None if declined else ids[0]))
    belief = interviewer.belief(Visit("forgiving", answers=tuple(answers)))
    assert belief.weights == pytest.approx(expected / expected.sum(), rel=1e-3, abs=0)
    assert belief.region_shares == pytest.approx(belief.weights @ catalogue.membership)
    kept = belief.weights[belief.candidates]
    assert kept.sum() >= 0.95 > kept[kept > kept.min()].sum()
    assert kept.min() > belief.weights[~belief.candidates].max()


@pytest.mark.parametrize("pairs", [1, 5, 60])
def test_the_belief_in_moods_is_bayes_rule(interviewer, catalogue, pairs):
    bar, frank = np.array([(0.1, 0.03), (0.1, 0.9), (0.6, 0.9)]).T[:, :, None]
    joint, answers = interviewer.mood_weights(Visit()) * np.ones_like(frank), []
    for step, pair in enumerate(np.random.default_rng(0).choice(300, (pairs, 2), replace=False)):
        appeals = catalogue.traits[pair].astype(float) @ catalogue.wishes.T
        left, _, neither = wants(appeals, bar)
        declined = step % 4 == 3
        joint *= 0.96 * (frank * neither if declined else left + (1 - frank) * neither / 2) + 0.04 / 3
        ids = tuple(catalogue.movies[movie].id for movie in pair)
        answers.append(Answer(ids, None if declined else ids[0]))
    found = interviewer.mood_weights(Visit(answers=tuple(answers)))
    assert found == pytest.approx(joint.sum(axis=0) / joint.sum(), rel=1e-3, abs=0)


def test_it_stops_at_its_confidence_and_not_before(interviewer, catalogue):
    for target in range(0, 2000, 250):
        one = play(interviewer, Visit("forgiving", target), wanting(catalogue, target))
        assert one.recommendation.reason == "fits_region"
        assert interviewer.belief(one.visit).region_shares[one.recommendation.region] >= 0.88
        for step in range(3, one.pairs):  # the first few are asked whatever the belief
            earlier = replace(one.visit, answers=one.visit.answers[:step])
            assert interviewer.belief(earlier).confidence < 0.88


def test_despite_slips_it_is_right_about_as_often_as_it_says_and_more_often_than_exact_mode(
    interviewer, catalogue
):
    fame = catalogue.fame / catalogue.fame.sum()
    targets = np.random.default_rng(0).choice(len(fame), 300, replace=False, p=fame).tolist()

    def right(mode):
        visits = {t: play(interviewer, Visit(mode, t), wanting(catalogue, t, FLIPPED)) for t in targets}
        return np.mean([catalogue.membership[t, one.recommendation.region] for t, one in visits.items()])

    assert right("forgiving") > max(right("exact") + 0.1, 0.85)


def test_keep_going_asks_on_however_sure_it_is(interviewer, catalogue):
    visit = Visit("forgiving")
    for _ in range(5):
        before = len(visit.answers)
        visit = play(interviewer, replace(visit, resumed_at=before), wanting(catalogue, 7), patience=99).visit
        assert len(visit.answers) >= before + 3
    assert interviewer.belief(visit).confidence > 0.99


def test_the_cap_counts_from_keep_going(tiny):
    never_sure = Interviewer(tiny.catalogue, model=VisitorModel(confidence=2))
    done = play(never_sure, Visit("forgiving"), declining, patience=99).visit
    resumed = play(never_sure, replace(done, mode="forgiving", resumed_at=12), declining, patience=99)
    assert (len(done.answers), resumed.pairs, resumed.recommendation.reason) == (12, 24, "best_guess")
    assert len({frozenset(answer.pair) for answer in resumed.visit.answers}) == 24


def test_keep_going_carries_the_evidence(interviewer):
    done = play(interviewer, Visit(), tossing(0))
    belief = interviewer.belief(replace(done.visit, mode="forgiving", resumed_at=done.pairs))
    assert (
        belief.region_shares[done.recommendation.region]
        > 2 * interviewer.belief(Visit()).region_shares[done.recommendation.region]
    )
