"""The pages that need no session: the regions, the subjects, the movies, search, and how it works."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse

from reelpick.catalogue import Catalogue, Movie
from reelpick.catalogue.movies import WORDS
from reelpick.web.dependencies import (
    CatalogueDep,
    LibraryDep,
    find_movie,
    find_region,
    find_subject,
    unless_active,
)
from reelpick.web.other_sites import posters_of
from reelpick.web.pages.rendering import fixed_page, prefix, render
from reelpick.web.pages.taste_map import region_map, whole_map

router = APIRouter(include_in_schema=False)

PAGE_SIZE = 30
MAX_QUERY = 200
_SIMILAR = 10
_FEELINGS = 7

PageNumber = Annotated[int, Query(ge=1)]


@dataclass(frozen=True)
class Listing:
    movies: list[Movie]
    total: int
    page: int
    pages: int


@router.get("/regions")
def regions_page(request: Request, library: LibraryDep) -> Response:
    catalogue = library.active()
    # Each region is shown by its three best movies.
    emblems = [
        [catalogue.movies[position] for position in catalogue.region_movies(region.id)[:3]]
        for region in catalogue.regions
    ]
    return render(request, "regions.html", catalogue=catalogue, map=whole_map(catalogue), emblems=emblems)


@router.get("/regions/{region_id}")
def region_page(request: Request, library: LibraryDep, region_id: str, page: PageNumber = 1) -> Response:
    catalogue = library.active()
    region = find_region(catalogue, region_id)
    listing = _listing(request, catalogue, catalogue.region_movies(region.id), page)
    return render(request, "region.html", region=region, map=region_map(catalogue, region), **listing)


@router.get("/subjects")
def subjects_page(request: Request, library: LibraryDep) -> Response:
    return render(request, "subjects.html", catalogue=library.active())


@router.get("/subjects/{subject_id}")
def subject_page(request: Request, library: LibraryDep, subject_id: str, page: PageNumber = 1) -> Response:
    catalogue = library.active()
    subject = find_subject(catalogue, subject_id)
    listing = _listing(request, catalogue, catalogue.subject_movies(subject.id), page)
    return render(request, "subject.html", subject=subject, **listing)


@router.get("/movies/{movie_id:text}")
def movie_page(request: Request, library: LibraryDep, catalogue: CatalogueDep, movie_id: str) -> Response:
    position = find_movie(catalogue, movie_id)
    movie = catalogue.movies[position]
    similar = [catalogue.movies[other] for other in catalogue.similar(position)[:_SIMILAR]]
    feelings = sorted(zip(WORDS.values(), movie.moods or (), strict=False), key=lambda pair: -pair[1])
    return render(
        request,
        "movie.html",
        movie=movie,
        feelings=feelings[:_FEELINGS],
        regions=catalogue.regions_of(position),
        similar=similar,
        elsewhere=unless_active(library, catalogue),
        posters=posters_of(request, [movie, *similar]),
    )


@router.get("/search")
def search_page(
    request: Request,
    library: LibraryDep,
    q: Annotated[str, Query(max_length=MAX_QUERY)] = "",
    page: PageNumber = 1,
) -> Response:
    catalogue = library.active()
    listing = _listing(request, catalogue, catalogue.search(q), page)
    return render(
        request,
        "search.html",
        catalogue=catalogue,
        query=q.strip(),
        subjects=catalogue.search_subjects(q),
        max_query=MAX_QUERY,
        **listing,
    )


@router.get("/how-it-works")
def how_it_works_page(request: Request) -> Response:
    return HTMLResponse(fixed_page(prefix(request), "how-it-works.html"))


def _listing(request: Request, catalogue: Catalogue, positions: Sequence[int], page: int) -> dict[str, Any]:
    """The template's variables for one page of those movies. A page past the end shows the last one."""
    pages = max(1, math.ceil(len(positions) / PAGE_SIZE))
    page = min(page, pages)
    movies = [catalogue.movies[position] for position in positions[(page - 1) * PAGE_SIZE : page * PAGE_SIZE]]
    return {"listing": Listing(movies, len(positions), page, pages), "posters": posters_of(request, movies)}
