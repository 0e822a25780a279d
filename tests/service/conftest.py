import pytest

from reelpick.experiments.load.postgres import find_binaries, running_postgres


@pytest.fixture(scope="module")
def own_postgres():
    """A PostgreSQL server that a test may stop, if it starts it again."""
    binaries = find_binaries()
    if binaries is None:
        pytest.skip("PostgreSQL's server programs (initdb) are not installed")
    with running_postgres(binaries) as server:
        yield server
