from datetime import timedelta

import pytest

from reelpick.sessions import Sessions
from reelpick.store import open_database, tables
from reelpick.store.pruning import Pruned, prunable, prune
from tests.conftest import install
from tests.made_up import made_up_catalogue

MONTH = timedelta(days=30)


@pytest.fixture
def database(database_url):
    with open_database(install(database_url, made_up_catalogue())) as database:
        yield database


def leave_idle(database, table, *ids):
    with database.writing() as connection:
        connection.execute(
            table.update().where(table.c.id.in_(ids)).values(updated_at=tables.now() - 2 * MONTH)
        )


def test_a_history_is_pruned_only_when_neither_it_nor_a_session_of_it_was_used(database):
    sessions = Sessions(database)
    histories = {name: sessions.histories.start() for name in ("idle", "idle session", "playing", "edited")}
    left, _ = (sessions.start(history=histories[name]) for name in ("idle session", "playing"))
    leave_idle(database, tables.sessions, left.id)
    leave_idle(database, tables.histories, *histories.values())
    sessions.histories.upload("", b"Picture 20 (1960)", histories["edited"], "watched")

    assert prunable(database, MONTH) == Pruned(sessions=1, catalogues=0, histories=2)
    assert prune(database, MONTH) == Pruned(sessions=1, catalogues=0, histories=2)
    assert [name for name, id_ in histories.items() if sessions.histories.exists(id_)] == [
        "playing",
        "edited",
    ]


def test_starting_a_session_counts_as_using_its_history(database):
    sessions = Sessions(database)
    history = sessions.histories.start()
    leave_idle(database, tables.histories, history)
    sessions.delete(sessions.start(history=history).id)

    assert prune(database, MONTH) == Pruned(sessions=0, catalogues=0, histories=0)
