"""The cards' artwork and the taste map."""

import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest

from reelpick.catalogue import Movie, Region
from reelpick.interview import Belief, Interviewer, Visit
from reelpick.sessions import SessionView
from reelpick.web.pages.artwork import SCENES, artworks, drawn_genres
from reelpick.web.pages.chart import MAX_DOTS, SIZE, Island, chart_of
from reelpick.web.pages.map_labels import LARGE_TYPE, PIN_SIZE, place_labels
from reelpick.web.pages.palettes import OTHER, PALETTES
from reelpick.web.pages.taste_map import asking_map, region_map, whole_map

MOVIELENS_GENRES = (
    "Action|Adventure|Animation|Children|Children's|Comedy|Crime|Documentary|Drama|Fantasy|Film-Noir|Horror|"
    "Musical|Mystery|Romance|Sci-Fi|Thriller|War|Western"
)


def places(dots):
    steps = (re.findall(r"m(-?\d+) (-?\d+)h0", part) for part in dots.path.split("M0 0"))
    return [place for part in steps for place in np.array(part, dtype=int).cumsum(axis=0).tolist()]


def count(dots):
    return sum(each.path.count("h0") for each in dots)


def test_every_movielens_genre_has_artwork_of_its_own():
    drawn = {drawn_genres(Movie("1", "A", genres=(genre,)))[0] for genre in MOVIELENS_GENRES.split("|")}
    assert drawn == set(PALETTES) - {OTHER}
    assert len(drawn) == 18


@pytest.mark.parametrize("genres", [(), ("unknown",), ("<b>Mumblecore</b>",)])
def test_other_genres_fall_back(genres):
    assert drawn_genres(Movie("1", "A", genres=genres)) == [OTHER]


@pytest.mark.parametrize("genre", PALETTES)
def test_movies_of_one_genre_get_sound_drawings_that_differ(genre):
    assert SCENES[genre]
    drawings = set(artworks(Movie("1", f"Secret {number}", 1999, (genre,)) for number in range(40)))
    assert len(drawings) == 40
    for drawing in drawings:
        assert ElementTree.fromstring(drawing).tag == "svg"
        assert "Secret" not in drawing
        assert "--" not in drawing, "a negated number came out negative"
        assert len(drawing) < 4000


def test_neighbours_take_different_scenes():
    drama = Movie("1", "A", 1999, ("Drama",))
    drawings = artworks([drama] * len(SCENES["drama"]))
    assert len(set(drawings)) == len(drawings)
    assert drawings[:1] == artworks([drama])


def test_a_title_stands_out_from_every_palette():
    def luminance(colour):
        return np.dot((np.array(list(bytes.fromhex(colour[1:]))) / 255) ** 2.2, [0.2126, 0.7152, 0.0722])

    darkest_text = luminance("#e2d8c8")
    inks = [palette.ink for palettes in PALETTES.values() for palette in palettes]
    assert min((darkest_text + 0.05) / (luminance(ink) + 0.05) for ink in inks) >= 7


@pytest.fixture(scope="module")
def huge(catalogue):
    """As many movies as ml-32m has."""
    copies = np.resize(np.arange(len(catalogue.movies)), 87_585)
    shaken = catalogue.map_xy[copies] + np.random.default_rng(0).uniform(-0.01, 0.01, (len(copies), 2))
    return replace(
        catalogue,
        movies=tuple(Movie(str(number), "A") for number in range(len(copies))),
        home_region=catalogue.home_region[copies],
        membership=catalogue.membership[copies],
        map_xy=shaken.clip(0, 1).astype(np.float32),
    )


def test_a_huge_catalogue_is_sampled(huge):
    drawn = whole_map(huge)
    assert MAX_DOTS / 2 < count(drawn.lit) <= MAX_DOTS
    assert len(drawn.lit) == len(set(huge.home_region))
    chart = chart_of(huge)
    assert sorted(place for dots in drawn.lit for place in places(dots)) == sorted(
        chart.xy[chart.dots].tolist()
    )
    assert all(0 <= value <= SIZE for dots in drawn.lit for place in places(dots) for value in place)


def test_a_regions_dots_stand_where_its_movies_do(catalogue):
    region = catalogue.regions[0]
    (dots,) = region_map(catalogue, region).lit
    assert sorted(places(dots)) == sorted(chart_of(catalogue).xy[catalogue.membership[:, region.id]].tolist())


def test_the_last_candidates_are_lit_even_outside_the_sample(huge):
    def belief(candidates):
        weights = candidates / candidates.sum()
        return Belief(weights, candidates, weights @ huge.membership, len(candidates))

    positions = np.arange(len(huge.movies))
    view = SessionView(huge, Visit(), ("0", "1"), None, belief(positions >= len(positions) - 7))

    drawn = asking_map(view, ("0", "1"), before=belief(positions >= 0))

    assert count(drawn.lit) == 7
    assert count(drawn.leaving) <= MAX_DOTS


def test_pins_on_one_spot_step_apart(catalogue):
    twin = catalogue.movies[0].id
    belief = Interviewer(catalogue).belief(Visit())
    a, b = asking_map(SessionView(catalogue, Visit(), (twin, twin), None, belief), (twin, twin), belief).pins
    assert np.hypot(a.x - b.x, a.y - b.y) >= PIN_SIZE - 1


def test_names_on_the_map_keep_clear_of_each_other_and_the_edge():
    islands = [Island(Region(number, "Romantic comedies", 1), 0, 100, 250, "") for number in range(8)]
    labels = place_labels(islands, LARGE_TYPE)
    rows = [y for label in labels for y, _ in label.lines]
    assert 1 < len(labels) < len(islands)
    assert all(abs(one - other) >= LARGE_TYPE for one, other in combinations(rows, 2))
    assert all(label.x > 2 * LARGE_TYPE for label in labels)
