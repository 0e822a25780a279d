"""Routes that browse a catalogue."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from reelpick.web.api import responses
from reelpick.web.api.presenter import movie_models, movies_json, region_model, subject_model
from reelpick.web.api.requests import Limit, Offset
from reelpick.web.api.responses import Movie, Page, Region, Subject
from reelpick.web.api.routing import ApiRoute, as_json, problems
from reelpick.web.dependencies import CatalogueDep, find_movie, find_region, find_subject

router = APIRouter(prefix="/api/v1", tags=["catalogue"], route_class=ApiRoute, responses=problems(404))

Words = Annotated[str, Query(max_length=200, description="A title, person or subject. A typo is forgiven.")]


@router.get("/catalogue", response_model=responses.Catalogue)
def read_catalogue(catalogue: CatalogueDep) -> Response:
    """The catalogue's size, and the years and genres that filters can name."""
    first_year, last_year = catalogue.years or (None, None)
    summary = responses.Catalogue(
        id=catalogue.id,
        name=catalogue.name,
        movies=len(catalogue.movies),
        regions=len(catalogue.regions),
        k=catalogue.k,
        genres=list(catalogue.genres),
        first_year=first_year,
        last_year=last_year,
    )
    return as_json(summary)


@router.get("/movies", response_model=Page[Movie])
def search_movies(
    request: Request, catalogue: CatalogueDep, q: Words = "", limit: Limit = 50, offset: Offset = 0
) -> Response:
    """Best match first. Without `q`, every movie, best known first."""
    return movies_json(request, catalogue, catalogue.search(q), limit, offset)


@router.get("/movies/{movie_id:text}/similar", response_model=Page[Movie])
def list_similar_movies(
    request: Request, catalogue: CatalogueDep, movie_id: str, limit: Limit = 50, offset: Offset = 0
) -> Response:
    """Nearest first, without the movie itself."""
    if f"{movie_id}/similar" in catalogue.index:
        return read_movie(request, catalogue, f"{movie_id}/similar")
    return movies_json(request, catalogue, catalogue.similar(find_movie(catalogue, movie_id)), limit, offset)


@router.get("/movies/{movie_id:text}", response_model=Movie)
def read_movie(request: Request, catalogue: CatalogueDep, movie_id: str) -> Response:
    return as_json(movie_models(request, [catalogue.movies[find_movie(catalogue, movie_id)]])[movie_id])


@router.get("/subjects", response_model=Page[Subject])
def list_subjects(catalogue: CatalogueDep, limit: Limit = 200, offset: Offset = 0) -> Response:
    """What movies can be about. Empty for a catalogue without notes."""
    subjects = [subject_model(catalogue, id_) for id_ in list(catalogue.subjects)[offset : offset + limit]]
    return as_json(Page[Subject](items=subjects, total=len(catalogue.subjects)))


@router.get("/subjects/{subject_id}/movies", response_model=Page[Movie])
def list_subject_movies(
    request: Request, catalogue: CatalogueDep, subject_id: str, limit: Limit = 50, offset: Offset = 0
) -> Response:
    """The most typical first."""
    movies = catalogue.subject_movies(find_subject(catalogue, subject_id).id)
    return movies_json(request, catalogue, movies, limit, offset)


@router.get("/regions", response_model=Page[Region])
def list_regions(catalogue: CatalogueDep, limit: Limit = 50, offset: Offset = 0) -> Response:
    regions = [region_model(region) for region in catalogue.regions[offset : offset + limit]]
    return as_json(Page[Region](items=regions, total=len(catalogue.regions)))


@router.get("/regions/{region_id}", response_model=Region)
def read_region(catalogue: CatalogueDep, region_id: int) -> Response:
    return as_json(region_model(find_region(catalogue, region_id)))


@router.get("/regions/{region_id}/movies", response_model=Page[Movie])
def list_region_movies(
    request: Request, catalogue: CatalogueDep, region_id: int, limit: Limit = 50, offset: Offset = 0
) -> Response:
    """Best first."""
    movies = catalogue.region_movies(find_region(catalogue, region_id).id)
    return movies_json(request, catalogue, movies, limit, offset)
