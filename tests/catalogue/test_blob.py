from dataclasses import replace

import pytest

from reelpick.catalogue import Catalogue, CatalogueFormatError
from reelpick.interview import Interviewer, Visit
from tests.made_up import made_up_catalogue


@pytest.fixture(scope="module")
def small():
    return made_up_catalogue()


def test_a_catalogue_comes_back_whole(small):
    loaded = Catalogue.from_bytes(small.to_bytes())
    assert (loaded.id, loaded.name, loaded.movies, loaded.regions) == (
        small.id,
        small.name,
        small.movies,
        small.regions,
    )
    # A copy works its id out afresh, from every array.
    assert replace(loaded).id == small.id
    assert Interviewer(loaded).recommend(Visit()) == Interviewer(small).recommend(Visit())


def test_a_loaded_catalogue_holds_a_recurring_name_once(small):
    movies = tuple(replace(movie, stars=("Ada Quill",)) for movie in small.movies)
    first, second, *_ = Catalogue.from_bytes(replace(small, movies=movies).to_bytes()).movies
    assert first.stars[0] is second.stars[0]


def test_the_id_follows_the_content(small):
    assert replace(small, merit=small.merit + 1).id != small.id


def test_arrays_cannot_be_changed(small):
    with pytest.raises(ValueError, match="read-only"):
        small.membership[0, 0] = True


@pytest.mark.parametrize(
    "damage",
    [
        lambda blob: b"",
        lambda blob: b"PK" + blob[2:],
        lambda blob: blob[:30],
        lambda blob: blob[:-100],
        lambda blob: blob[:12] + bytes(32) + blob[44:],
        lambda blob: blob[:500] + bytes(8) + blob[508:],
    ],
)
def test_damage_is_named(small, damage):
    with pytest.raises(CatalogueFormatError, match="damaged"):
        Catalogue.from_bytes(damage(small.to_bytes()))


def test_a_newer_format_is_named(small):
    blob = small.to_bytes()
    with pytest.raises(CatalogueFormatError, match=r"format 99 .* upgrade"):
        Catalogue.from_bytes(blob[:8] + bytes([99]) + blob[9:])
