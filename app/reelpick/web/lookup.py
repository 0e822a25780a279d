"""Finds the catalogue, movie, subject or region that an address names."""

from typing import Annotated

from fastapi import Depends, Query

from reelpick.catalogue import Catalogue, Region
from reelpick.catalogue.subjects import Subject
from reelpick.library import Library
from reelpick.sessions import NotFoundError
from reelpick.web.context import LibraryDep

CatalogueId = Annotated[
    str | None,
    Query(pattern="^[0-9a-f]{1,64}$", description="A session's `catalogue`. The default is the active one."),
]


def _catalogue(library: LibraryDep, catalogue: CatalogueId = None) -> Catalogue:
    return library.stored(catalogue) if catalogue else library.active()


CatalogueDep = Annotated[Catalogue, Depends(_catalogue)]


def unless_active(library: Library, catalogue: Catalogue) -> str | None:
    """The id that an address needs to name that catalogue."""
    return None if library.active().id == catalogue.id else catalogue.id


def find_movie(catalogue: Catalogue, movie_id: str) -> int:
    if movie_id not in catalogue.index:
        raise NotFoundError("There is no such movie in this catalogue.")
    return catalogue.index[movie_id]


def find_subject(catalogue: Catalogue, subject_id: str) -> Subject:
    if subject_id not in catalogue.subjects:
        raise NotFoundError("There is no such subject in this catalogue.")
    return catalogue.subjects[subject_id]


def find_region(catalogue: Catalogue, region_id: int | str) -> Region:
    for region in catalogue.regions:
        if str(region.id) == str(region_id):
            return region
    raise NotFoundError("There is no such region in this catalogue.")
