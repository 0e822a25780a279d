import pytest

from reelpick.catalogue import BuildOptions, build_catalogue
from reelpick.interview import Interviewer
from tests.catalogue.ratings import dataset_of, four_tastes, labelled


@pytest.fixture(scope="session")
def interviewer(catalogue):
    return Interviewer(catalogue)


@pytest.fixture(scope="session")
def tiny():
    """48 movies, one for each year from 1950."""
    return Interviewer(
        build_catalogue(dataset_of(four_tastes(), labelled(48)), BuildOptions(6, min_ratings=1))
    )
