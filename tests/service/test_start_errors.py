import socket
import subprocess

import pytest

from reelpick.store import open_database
from tests.conftest import install
from tests.servers import REELPICK, environment, free_port


def failed_start(url, port=0, **settings):
    """The one line that `reelpick serve` ends with."""
    result = subprocess.run(
        [*REELPICK, "serve", "--port", str(port)],
        env=environment(url, **settings),
        capture_output=True,
        text=True,
        timeout=90,
    )
    assert (result.returncode, result.stdout) == (1, "")
    (line,) = result.stderr.splitlines()
    assert "hunter2" not in line
    return line


def test_a_taken_port(sqlite_url):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"cannot listen on 127.0.0.1:{port}: Address already in use" in failed_start(sqlite_url, port)


@pytest.mark.parametrize("query", ["", "?password=hunter2&no_such_option=1"])
def test_a_database_that_cannot_be_reached(query):
    port = free_port()
    line = failed_start(f"postgres://ann:hunter2@127.0.0.1:{port}/films{query}")
    assert f"cannot use the database at 127.0.0.1:{port}/films" in line


def test_a_file_that_is_no_database(tmp_path):
    notes = tmp_path / "notes.txt"
    notes.write_text("Not a database, and not to be overwritten.")
    assert "file is not a database" in failed_start(f"sqlite:///{notes}")
    assert notes.read_text() == "Not a database, and not to be overwritten."


def test_a_schema_newer_than_the_code(database_url):
    with open_database(database_url) as database, database.writing() as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    assert "has schema 9999, newer than" in failed_start(database_url)


def test_a_catalogue_that_cannot_be_read(sqlite_url, catalogue):
    with open_database(install(sqlite_url, catalogue)) as database, database.writing() as connection:
        connection.exec_driver_sql("UPDATE catalogues SET content = substr(content, 1, 1000)")
    assert "damaged" in failed_start(sqlite_url)


def test_a_bad_setting(sqlite_url):
    assert "REELPICK_RATE_LIMIT" in failed_start(sqlite_url, rate_limit="hunter2")
