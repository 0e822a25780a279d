"""What routes ask for: the app's services, and the catalogue, movie, subject or region of an address."""

from typing import Annotated, Any

from fastapi import Depends, Header, Query, Request

from reelpick.catalogue import Catalogue, Region
from reelpick.catalogue.subjects import Subject
from reelpick.library import Library
from reelpick.sessions import Histories, NotFoundError, Parties, Sessions, Visitors


def _service(name: str) -> Any:
    """The dependency on one of the services that `create_app` puts in `app.state`."""

    async def provide(request: Request) -> object:  # FastAPI would run a plain function in a thread
        return getattr(request.app.state, name)

    return Depends(provide)


SessionsDep = Annotated[Sessions, _service("sessions")]
PartiesDep = Annotated[Parties, _service("parties")]
HistoriesDep = Annotated[Histories, _service("histories")]
VisitorsDep = Annotated[Visitors, _service("visitors")]
LibraryDep = Annotated[Library, _service("library")]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key", description="Random and secret. With it, a repeat gives the same member."
    ),
]
CatalogueId = Annotated[
    str | None,
    Query(pattern="^[0-9a-f]{1,64}$", description="A session's `catalogue`. The default is the active one."),
]


def _catalogue(library: LibraryDep, catalogue: CatalogueId = None) -> Catalogue:
    return library.stored(catalogue) if catalogue else library.active()


CatalogueDep = Annotated[Catalogue, Depends(_catalogue)]


def unless_active(library: Library, catalogue: Catalogue) -> str | None:
    """The catalogue's id for a link to one of its movies, or None if it is active and links need no id."""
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
