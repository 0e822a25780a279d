import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial import KDTree

from reelpick.catalogue import BuildError, BuildOptions, Movie, build_catalogue
from reelpick.engine.hypergraph import Hypergraph
from tests.catalogue.ratings import dataset_of, four_tastes, labelled

SMALL = BuildOptions(regions=4, min_ratings=1)


def assert_sound(catalogue, options):
    movies, regions = np.arange(len(catalogue.movies)), options.regions or len(catalogue.regions)
    depths = {options.overlap or 2} if options.regions else {1, 2, 3}
    assert set(catalogue.membership.sum(axis=1)) == depths
    assert catalogue.membership[movies, catalogue.home_region].all()
    assert set(catalogue.home_region) == set(range(regions))
    assert [region.size for region in catalogue.regions] == catalogue.membership.sum(axis=0).tolist()
    assert len({region.name.casefold() for region in catalogue.regions}) == regions
    assert ((catalogue.map_xy >= 0) & (catalogue.map_xy <= 1)).all()
    assert np.isfinite(catalogue.merit).all()
    assert catalogue.k == Hypergraph(catalogue.membership).k
    # No pair can tell two movies at one point apart, so they must not need to be.
    _, first, point_of = np.unique(catalogue.points, axis=0, return_index=True, return_inverse=True)
    assert (catalogue.membership == catalogue.membership[first[point_of]]).all()


def test_the_bundled_catalogue(catalogue):
    assert_sound(catalogue, BuildOptions())
    assert len(catalogue.movies) >= 3000
    assert 16 <= len(catalogue.regions) <= 24
    assert (np.diff(catalogue.fame) <= 0).all()
    for region in catalogue.regions:
        assert region.genres
        assert not any(sign in region.name for sign in (" like ", "IMAX", *"0123456789"))


@pytest.mark.parametrize(
    ("title", "genre"),
    [
        ("Pulp Fiction", "Crime"),
        ("The Shawshank Redemption", "Drama"),
        ("The Lion King", "Animation"),
        ("Jurassic Park", "Sci-Fi"),
        ("Schindler's List", "War"),
        ("The Silence of the Lambs", "Thriller"),
        ("Ace Ventura: Pet Detective", "Comedy"),
    ],
)
def test_the_hits_of_the_mid_nineties_sit_with_their_kind(catalogue, title, genre):
    movie = catalogue.search(title)[0]
    neighbours = np.flatnonzero(catalogue.home_region == catalogue.home_region[movie])
    assert genre in catalogue.regions[catalogue.home_region[movie]].genres
    assert np.mean([1993 <= catalogue.movies[other].year <= 1996 for other in neighbours]) < 0.4


def test_regions_are_separate_islands_on_the_map(catalogue):
    tree, home = KDTree(catalogue.map_xy), catalogue.home_region
    assert not tree.query_pairs(0.003)
    one, other = tree.query_pairs(0.015, output_type="ndarray").T
    assert (home[one] == home[other]).all()


def test_ratings_alone_find_the_kinds():
    catalogue = build_catalogue(dataset_of(four_tastes(raters=200)), SMALL)
    kinds = {
        (int(movie.id[1:]) % 4, home)
        for movie, home in zip(catalogue.movies, catalogue.home_region, strict=True)
    }
    assert len(kinds) == 4
    assert (catalogue.genres, catalogue.years) == ((), None)
    assert all(region.name.startswith("Movies like Picture") for region in catalogue.regions)


@pytest.mark.parametrize(
    "stars",
    [
        four_tastes(),
        np.sign(four_tastes()) * 3,
        np.sign(four_tastes()) * 0.5,
        np.tile(four_tastes(movies=6), 8),
        four_tastes()[:3] + 0.5,
        np.eye(48) * 4,
    ],
    ids=["varied", "all equal", "all low", "identical vectors", "three raters", "one rating each"],
)
@pytest.mark.parametrize("movies", [None, labelled(48)], ids=["bare", "labelled"])
def test_odd_ratings_still_build(stars, movies):
    catalogue = build_catalogue(dataset_of(stars, movies), SMALL)
    assert len(catalogue.movies) == 48
    assert_sound(catalogue, SMALL)


@pytest.mark.parametrize(("regions", "overlap"), [(2, 1), (5, 4), (12, 3), (48, 2)])
def test_other_shapes(regions, overlap):
    options = BuildOptions(regions, overlap, min_ratings=1)
    assert_sound(build_catalogue(dataset_of(four_tastes(), labelled(48)), options), options)


@pytest.mark.parametrize("genres", [(), ("Drama",), ("Krimi", "{odd}")])
def test_names_stay_distinct_when_every_movie_is_described_alike(genres):
    movies = [Movie(f"m{n}", "Same {0}", 1999, genres) for n in range(48)]
    assert_sound(build_catalogue(dataset_of(four_tastes(), movies), SMALL), SMALL)


def test_the_result_depends_on_neither_ids_nor_order_nor_name():
    stars, movies, rng = four_tastes(), labelled(48), np.random.default_rng(1)
    plain = build_catalogue(dataset_of(stars, movies), SMALL)
    order = rng.permutation(48)
    shuffled = dataset_of(rng.permutation(stars)[:, order], [movies[n] for n in order])
    assert build_catalogue(replace(shuffled, name="another folder"), SMALL).id == plain.id

    renamed = build_catalogue(dataset_of(stars, [replace(m, id=m.id[::-1]) for m in movies]), SMALL)
    assert renamed.id != plain.id
    assert renamed.regions == plain.regions
    assert (renamed.points == plain.points).all()


def test_movies_with_few_ratings_are_left_out():
    stars = four_tastes()
    stars[2:, 5] = 0
    catalogue = build_catalogue(dataset_of(stars), BuildOptions(regions=4, min_ratings=3))
    assert set(catalogue.index) == {f"m{n}" for n in range(48)} - {"m5"}


def test_progress_names_its_stages():
    stages = []
    build_catalogue(dataset_of(four_tastes()), SMALL, lambda stage, done: stages.append(stage))
    assert len(set(stages)) >= 4


@pytest.mark.parametrize(
    ("stars", "message"),
    [
        (four_tastes(movies=3), "only 3 movies have 1 or more ratings, fewer than the 4 regions"),
        (np.zeros((5, 48)), "only 0 movies"),
        (np.full((5, 48), 4), "only 1 distinct"),
        (np.tile(four_tastes(movies=3), 16), "only 3 distinct"),
    ],
)
def test_too_few_distinct_movies(stars, message):
    with pytest.raises(BuildError, match=message):
        build_catalogue(dataset_of(stars), SMALL)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"regions": 1}, "from 2 to 64"),
        ({"regions": 10**9}, "from 2 to 64"),
        ({"overlap": 0}, "from 1 to 4"),
        ({"overlap": 5}, "from 1 to 4"),
        ({"regions": 3, "overlap": 3}, "less than regions"),
        ({"regions": 64, "overlap": 4}, "the limit is 5,000"),
        ({"min_ratings": 0}, "1 or more"),
    ],
)
def test_options_beyond_the_limits(options, message):
    with pytest.raises(BuildError, match=message):
        BuildOptions(**options)


def test_serving_does_not_import_scikit_learn():
    check = "import sys, reelpick.catalogue, reelpick.interview; sys.exit('sklearn' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
