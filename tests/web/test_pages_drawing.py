"""The cards' artwork and the taste map."""

import re
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest

from reelpick.assets import TEMPLATES
from reelpick.catalogue import Movie, Region
from reelpick.catalogue.subjects import vocabulary
from reelpick.interview import Belief, Interviewer, Visit
from reelpick.sessions import SessionView
from reelpick.web.pages.artwork import (
    BARRED_SCENES,
    GENRE_SCENES,
    KEYWORD_SCENES,
    SUBJECT_SCENES,
    artworks,
    chosen_palettes,
    chosen_scenes,
    drawn_genres,
)
from reelpick.web.pages.map_layout import LARGE_TYPE, Island, chart_of, place_labels
from reelpick.web.pages.palettes import OTHER, PALETTES
from reelpick.web.pages.taste_map import asking_map, region_map, whole_map

MOVIELENS_GENRES = (
    "Action|Adventure|Animation|Children|Children's|Comedy|Crime|Documentary|Drama|Fantasy|Film-Noir|Horror|"
    "Musical|Mystery|Romance|Sci-Fi|Thriller|War|Western"
)
SCENES = sorted(path.stem for path in (TEMPLATES / "art" / "scenes").glob("*.svg"))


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
def test_movies_of_one_genre_get_drawings_that_differ(genre):
    assert len(set(artworks(Movie("1", f"A {number}", 1999, (genre,)) for number in range(40)))) == 40


@pytest.mark.parametrize("scene", SCENES)
def test_every_scene_renders(scene, monkeypatch):
    monkeypatch.setitem(SUBJECT_SCENES, scene, [scene])
    for number in range(8):
        movie = Movie(scene, f"Secret {number}", subjects=(scene,))
        assert chosen_scenes([movie]) == [scene]
        (drawing,) = artworks([movie])
        assert ElementTree.fromstring(drawing).tag == "svg"
        assert "Secret" not in drawing
        assert "--" not in drawing, "a negated number came out negative"
        assert len(drawing) < 4000


def test_the_table_names_every_scene_and_no_other():
    rows = (*GENRE_SCENES.values(), *SUBJECT_SCENES.values(), *KEYWORD_SCENES.values())
    assert sorted({scene for row in rows for scene in row}) == SCENES
    assert {scene for row in BARRED_SCENES.values() for scene in row} <= set(SCENES)


def test_the_table_is_keyed_by_genres_and_by_subjects_that_spoil_nothing():
    assert set(GENRE_SCENES) == set(PALETTES)
    harmless = {subject.id for subject in vocabulary().values() if not subject.spoils}
    assert {*SUBJECT_SCENES, *KEYWORD_SCENES, *BARRED_SCENES} <= harmless


@pytest.mark.parametrize(
    ("subjects", "keywords", "scene"),
    [
        (("prison", "friendship"), (), "bars"),
        (("twist", "korean", "unheard-of", "prison"), (), "bars"),
        (("animal-attack",), ("bear",), "claws"),
        (("animal-attack",), ("beach", "shark"), "fin"),
        (("gambling",), ("shark",), "dice"),
        (("parenthood",), (), "parent"),
        (("parenthood", "animals"), (), "tracks"),
        (("french",), (), "banner"),
        ((), (), "banner"),
    ],
)
def test_a_scene_goes_by_subject_before_genre(subjects, keywords, scene):
    assert chosen_scenes([Movie("1", "A", 1999, ("War",), subjects=subjects, keywords=keywords)]) == [scene]


@pytest.mark.parametrize(
    ("title", "subjects", "keywords", "scene"),
    [
        ("Brokeback Mountain", "lgbtq forbidden-love tearjerker marriage", ("cowboys", "wyoming"), "pride"),
        ("WALL·E", "robots space apocalypse", ("pixar", "environment"), "robot"),
        ("Finding Nemo", "animals at-sea parenthood", ("pixar", "fish"), "reef"),
        ("Princess Mononoke", "anime epic-fantasy wilderness", ("ghibli", "forest spirits"), "forest"),
    ],
)
def test_well_known_movies_get_a_true_scene(title, subjects, keywords, scene):
    movie = Movie("1", title, subjects=tuple(subjects.split()), keywords=keywords)
    assert chosen_scenes([movie]) == [scene]


def test_a_taken_scene_falls_to_the_next_subject_then_the_genre():
    movie = Movie("1", "A", 1999, ("War",), subjects=("prison", "gambling"))
    assert chosen_scenes([movie] * 3) == ["bars", "dice", "banner"]


@pytest.mark.parametrize("subject", ["heist", "christmas", "zombies"])
def test_neighbours_on_a_shelf_of_one_subject_differ(subject):
    shelf = [Movie("1", f"A {number}", 1999, ("Comedy",), subjects=(subject,)) for number in range(10)]
    scenes = chosen_scenes(shelf)
    assert all(len(set(scenes[start : start + 6])) == 6 for start in range(5))


@pytest.mark.parametrize("genre", PALETTES)
def test_a_pair_differs_in_scene_and_palette(genre):
    for pair in pairwise(Movie("1", f"A {number}", 1999, (genre,)) for number in range(20)):
        assert len(set(chosen_scenes(pair))) == len(set(chosen_palettes(pair))) == 2


def test_a_horror_christmas_is_dark():
    shelf = [Movie("1", f"A {n}", 1984, ("Comedy", "Horror"), subjects=("christmas",)) for n in range(20)]
    assert set(chosen_palettes(shelf)) == set(PALETTES["horror"])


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
    assert 1750 < count(drawn.lit) <= 3500
    assert len(drawn.lit) == len(set(huge.home_region))
    chart = chart_of(huge)
    assert sorted(place for dots in drawn.lit for place in places(dots)) == sorted(
        chart.xy[chart.dots].tolist()
    )
    assert all(0 <= value <= 1000 for dots in drawn.lit for place in places(dots) for value in place)


def test_a_regions_dots_stand_where_its_movies_do(catalogue):
    region = catalogue.regions[0]
    (dots,) = region_map(catalogue, region).lit
    chart = chart_of(catalogue)
    sampled = chart.dots[catalogue.membership[chart.dots, region.id]]
    assert sorted(places(dots)) == sorted(chart.xy[sampled].tolist())


def test_the_last_candidates_are_lit_even_outside_the_sample(huge):
    def belief(candidates):
        weights = candidates / candidates.sum()
        return Belief(weights, candidates, weights @ huge.membership, len(candidates))

    positions = np.arange(len(huge.movies))
    view = SessionView(huge, Visit(), ("0", "1"), None, belief(positions >= len(positions) - 7))

    drawn = asking_map(view, ("0", "1"), before=belief(positions >= 0))

    assert count(drawn.lit) == 7
    assert count(drawn.leaving) <= 3500


def test_pins_on_one_spot_step_apart(catalogue):
    twin = catalogue.movies[0].id
    belief = Interviewer(catalogue).belief(Visit())
    a, b = asking_map(SessionView(catalogue, Visit(), (twin, twin), None, belief), (twin, twin), belief).pins
    assert np.hypot(a.x - b.x, a.y - b.y) >= 67


def test_names_on_the_map_keep_clear_of_each_other_and_the_edge():
    islands = [Island(Region(number, "Romantic comedies", 1), 0, 100, 250, "") for number in range(8)]
    labels = place_labels(islands, LARGE_TYPE)
    rows = [y for label in labels for y, _ in label.lines]
    assert 1 < len(labels) < len(islands)
    assert all(abs(one - other) >= 33 for one, other in combinations(rows, 2))
    assert all(label.x > 66 for label in labels)
