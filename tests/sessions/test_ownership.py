"""What belongs to a visitor, and what does not belong to their guests or to strangers."""

import pytest

from reelpick.sessions import ForbiddenError, NotFoundError, Parties, Sessions, Visitors
from reelpick.sessions.histories import match_list
from reelpick.sessions.tokens import new_token
from reelpick.store import open_database
from tests.conftest import install
from tests.made_up import made_up_catalogue


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    url = f"sqlite:///{tmp_path_factory.mktemp('owners') / 'reelpick.sqlite3'}"
    with open_database(install(url, made_up_catalogue())) as database:
        yield database


@pytest.fixture(scope="module")
def sessions(database):
    return Sessions(database)


@pytest.fixture
def parties(database, sessions):
    return Parties(database, sessions)


@pytest.fixture
def visitors(database, sessions):
    return Visitors(database, sessions)


@pytest.fixture
def ann():
    return new_token()


def upload(sessions, visitor):
    sessions.histories.add(
        match_list(sessions.library.active(), "", b"Picture 20 (1960)", "watched"), visitor
    )


def with_top_pick_seen(sessions, visitor):
    session = sessions.finish(sessions.start(seed=1, visitor=visitor).id, 0)
    top = session.recommendation.movies[0].movie
    return sessions.mark_seen(session.id, top, by=visitor), top


def test_a_stranger_cannot_bring_back_a_movie_that_the_owner_has_seen(sessions, ann):
    session, top = with_top_pick_seen(sessions, ann)
    by_stranger = sessions.unmark_seen(session.id, top, by=new_token())
    assert top not in [each.movie for each in by_stranger.recommendation.movies]


def test_a_share_does_not_hold_what_was_marked_as_seen(sessions, ann):
    session, top = with_top_pick_seen(sessions, ann)
    assert session.visit.seen == (top,)
    assert sessions.shared(sessions.share(session.id)).visit.seen == ()


def test_nobody_can_remove_a_member_of_a_party_that_has_no_host(parties):
    party = parties.start()
    parties.join(party.id, "Bo")
    with pytest.raises(ForbiddenError):
        parties.remove(party.id, parties.get(party.id).members[0].seat, by=None)


def test_one_key_with_two_names_gives_two_members(parties):
    party = parties.start()
    for name in ("Ann", "Bo", "ANN"):
        parties.join(party.id, name, key="one form")
    assert [member.name for member in parties.get(party.id).members] == ["Ann", "Bo"]


@pytest.mark.parametrize("uploads_first", [True, False])
def test_a_guest_never_gets_the_history_of_the_browsers_owner(sessions, parties, ann, uploads_first):
    party = parties.start()
    if uploads_first:
        upload(sessions, ann)
    own, guest = (
        parties.join(party.id, name, ann if uploads_first else None, visitor=ann) for name in ("Ann", "Cy")
    )
    upload(sessions, ann)
    assert [sessions.get(each.id).history_id for each in (own, guest)] == [ann, None]


def test_a_guests_session_is_not_offered_to_continue(parties, visitors, ann):
    party = parties.start()
    own, _ = (parties.join(party.id, name, visitor=ann) for name in ("Ann", "Cy"))
    assert visitors.lately(ann).unfinished.id == own.id


def test_a_forgotten_host_is_not_kept_in_a_party_that_goes_on(parties, visitors, ann):
    party = parties.start(host=ann)
    parties.join(party.id, "Bo", visitor=new_token())
    assert parties.standing(party.id, ann).is_host
    visitors.forget(ann)
    assert not parties.standing(party.id, ann).is_host


def test_forgetting_deletes_what_a_program_began_with_the_history(sessions, visitors, ann):
    upload(sessions, ann)
    session = sessions.start(history=ann)
    visitors.forget(ann)
    with pytest.raises(NotFoundError):
        sessions.get(session.id)
