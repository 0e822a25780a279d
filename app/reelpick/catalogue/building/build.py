"""How ratings become a catalogue, step by step. scikit-learn is imported only when a step needs it."""

from dataclasses import dataclass, replace

import numpy as np
from threadpoolctl import threadpool_limits

from reelpick.catalogue.building import embedding, ratings, regions
from reelpick.catalogue.building.map_layout import map_positions
from reelpick.catalogue.building.notes import Note, notes_of
from reelpick.catalogue.building.region_names import distinct_names, profile_of
from reelpick.catalogue.building.regions import EVENINGS_OVERLAP, USUAL_OVERLAP, USUAL_REGIONS, BuildError
from reelpick.catalogue.catalogue import Catalogue, Region
from reelpick.catalogue.movies import Dataset, genre_table
from reelpick.progress import Progress, silent

_FEWEST_NOTES = 100  # fewer cannot teach the build about the other movies, so they are only shown


@dataclass(frozen=True)
class BuildOptions:
    regions: int | None = None  # None: the predefined regions if the notes allow, else USUAL_REGIONS
    overlap: int | None = None  # the most regions that a movie lies in
    min_ratings: int = 10  # a movie with fewer is left out
    ratings_only: bool = False  # the paper's recipe: notes and genres have no say in where a movie lies

    def __post_init__(self) -> None:
        regions.require_workable(
            USUAL_REGIONS if self.regions is None else self.regions,
            USUAL_OVERLAP if self.overlap is None else self.overlap,
        )
        if self.min_ratings < 1:
            raise BuildError(f"min-ratings must be 1 or more, not {self.min_ratings}")


_DEFAULTS = BuildOptions()


def build_catalogue(
    dataset: Dataset, options: BuildOptions = _DEFAULTS, progress: Progress = silent
) -> Catalogue:
    """The same dataset and options give the same catalogue, whatever the ids and the order of the rows."""
    # Threads would add up floats in an order that varies from run to run.
    with threadpool_limits(1):
        return _build(dataset, options, progress)


def _build(dataset: Dataset, options: BuildOptions, progress: Progress) -> Catalogue:
    # A movie is kept if it has enough ratings, or is a bundled one. Its ratings and its note say how well
    # known and liked it is.
    progress("Choosing the movies", 0)
    dataset, notes = _noted_and_sorted(_with_enough_ratings(dataset, options), options)
    movies, stars = dataset.movies, dataset.stars
    counts = ratings.rating_counts(stars)
    fame, mean_stars = ratings.fame_of(counts, notes), ratings.mean_stars_of(stars, counts, notes)
    genres, has_genre = genre_table(movies)

    # It becomes a point, near the movies that the same people liked and that are described alike.
    progress("Embedding the movies", 0)
    if any(notes):
        embedded = embedding.embed_with_notes(stars, fame, has_genre, movies)
    elif options.ratings_only:
        embedded = embedding.embed_ratings(stars, fame)
    else:
        embedded = embedding.embed_with_genres(stars, fame, has_genre)

    # It joins the few regions whose centroids are nearest to that point. The nearest of them is its home.
    # The predefined regions, called evenings, also go by genre: see `regions.by_examples`.
    progress("Finding the regions", 0)
    evenings = {} if options.regions else regions.evenings_among(notes, has_genre)
    if evenings:
        examples, overlap = list(evenings.values()), options.overlap or EVENINGS_OVERLAP
        points, home, membership = regions.by_examples(embedded.points, examples, has_genre, overlap)
    else:
        count, overlap = options.regions or USUAL_REGIONS, options.overlap or USUAL_OVERLAP
        points, home, membership = regions.by_k_means(embedded.points, fame, count, overlap)

    # A region has the name of its evening, or else is named after the movies that are at home in it.
    progress("Naming the regions and drawing the map", 0)
    sizes = membership.sum(axis=0).tolist()
    profiles = [
        profile_of(np.flatnonzero(home == region), movies, genres, has_genre, fame, mean_stars)
        for region in range(len(sizes))
    ]
    names = list(evenings) or distinct_names(profiles)
    return Catalogue(
        name=dataset.name,
        movies=movies,
        regions=tuple(Region(at, name, sizes[at], profiles[at].genres) for at, name in enumerate(names)),
        points=points,
        membership=membership,
        home_region=home,
        rating_counts=counts,
        merit=ratings.merit_of(fame, mean_stars),
        map_xy=map_positions(points, home, len(names)),
        fame=fame,
        wishes=embedded.wishes,
        traits=embedded.traits,
    )


def _with_enough_ratings(dataset: Dataset, options: BuildOptions) -> Dataset:
    if options.ratings_only:
        dataset = replace(dataset, always_kept=frozenset())
    dataset = ratings.kept_and_sorted(dataset, options.min_ratings)
    if len(dataset.movies) < (count := options.regions or USUAL_REGIONS):
        raise BuildError(
            f"only {len(dataset.movies)} movies have {options.min_ratings} or more ratings, fewer than the "
            f"{count} regions: lower --regions or --min-ratings"
        )
    return dataset


def _noted_and_sorted(dataset: Dataset, options: BuildOptions) -> tuple[Dataset, list[Note | None]]:
    """The dataset with its notes written on, and the note that the build goes by for each movie."""
    notes = notes_of(dataset.movies)
    movies = tuple(
        note.written_on(movie) if note else movie for movie, note in zip(dataset.movies, notes, strict=True)
    )
    dataset = replace(dataset, movies=movies)
    if options.ratings_only or sum(note is not None for note in notes) < _FEWEST_NOTES:
        return dataset, [None] * len(movies)
    return ratings.best_known_first(dataset, notes)
