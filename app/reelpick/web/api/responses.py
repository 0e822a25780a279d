"""What clients get. Fields may be added; none may be renamed or removed.

Those that a pick sends are typed dictionaries, because validating them as models would slow it.
"""

from typing import Annotated, Generic, Literal, TypeVar

from pydantic import BaseModel, Field
from typing_extensions import TypedDict  # pydantic refuses the standard one before Python 3.12

from reelpick.interview.visit import Mode, Reason
from reelpick.web.api.requests import Filters, Wish

Item = TypeVar("Item")


class Link(TypedDict):
    site: Annotated[str, Field(examples=["IMDb"])]
    url: Annotated[str, Field(examples=["https://www.imdb.com/title/tt0133093/"])]


Strength = Annotated[int, Field(ge=0, le=9)]


class Moods(BaseModel):
    """Model-labelled, each from 0 (not at all) to 9 (as much as any movie)."""

    funny: Strength
    scary: Strength
    violent: Strength
    action: Strength
    tense: Strength
    romantic: Strength
    moving: Strength
    warm: Strength
    cerebral: Strength
    weird: Strength
    fantastical: Strength
    epic: Strength
    kids: Strength
    slow: Strength


class Movie(TypedDict):
    id: Annotated[str, Field(examples=["2571"])]
    title: Annotated[str, Field(examples=["The Matrix"])]
    year: Annotated[int | None, Field(examples=[1999])]
    genres: Annotated[list[str], Field(examples=[["Action", "Sci-Fi", "Thriller"]])]
    links: list[Link]
    poster_url: Annotated[
        str | None, Field(description="From TMDB, which asks to be credited.", examples=[None])
    ]
    synopsis: Annotated[str | None, Field(description="From TMDB.", examples=[None])]
    logline: Annotated[
        str | None, Field(description="Model-labelled, like the fields below, and so can be wrong.")
    ]
    director: str | None
    stars: Annotated[list[str], Field(examples=[["Keanu Reeves", "Laurence Fishburne"]])]
    minutes: Annotated[int | None, Field(examples=[136])]
    moods: Moods | None
    for_kids: Annotated[bool | None, Field(description="Whether it suits young children.")]
    subjects: Annotated[
        list[str], Field(description="Ids, the most central first.", examples=[["cyberpunk", "robots"]])
    ]


class Subject(TypedDict):
    id: Annotated[str, Field(examples=["time-travel"])]
    name: Annotated[str, Field(examples=["Time travel"])]
    size: Annotated[int, Field(description="How many movies have it.", examples=[80])]
    spoils: Annotated[bool, Field(description="Showing it beside a movie would give something away.")]


Pair = Annotated[list[Movie], Field(min_length=2, max_length=2)]


class RecommendedMovie(Movie):
    because: Annotated[
        list[str], Field(description="The ids of the picks that are really like it, nearest first.")
    ]
    why: Annotated[str, Field(description="Its reason, if it has a good one.", examples=["Like Heat: Heist"])]
    on_watchlist: Annotated[bool, Field(description="By the session's history. Always false in a share.")]


class Region(TypedDict):
    id: Annotated[int, Field(examples=[3])]
    name: Annotated[str, Field(examples=["Cartoons for everyone"])]
    size: Annotated[int, Field(description="How many movies it holds. Regions overlap.", examples=[240])]
    genres: Annotated[
        list[str], Field(description="Its leading genres.", examples=[["Children", "Animation"]])
    ]


class RegionBelief(Region):
    share: Annotated[float, Field(ge=0, le=1, description="The belief that lies inside the region.")]


class Answer(TypedDict):
    step: int
    pair: Pair
    pick: str | None
    unseen: list[str]


class Recommendation(TypedDict):
    reason: Annotated[Reason, Field(description="`fits_region` if the mode's stop rule was met.")]
    mood: Annotated[str, Field(examples=["Heist: funny and tense"])]
    region: Region
    movies: Annotated[
        list[RecommendedMovie],
        Field(description="Top pick first. From the region, unless a wish asks for more."),
    ]
    also_loved: Annotated[
        list[RecommendedMovie], Field(description="Well liked and near the mood, from other regions.")
    ]


class SharedResult(TypedDict):
    mode: Mode
    confidence: Annotated[
        float, Field(ge=0, le=1, description="The belief in the leading region.", examples=[0.31])
    ]
    answers: list[Answer]
    recommendation: Recommendation
    wish: Wish
    catalogue: Annotated[
        str, Field(description="The id of the catalogue that its movies and region are from.")
    ]


class Session(TypedDict):
    id: Annotated[str, Field(description="Keep it secret: whoever has it can change the session.")]
    mode: Mode
    status: Literal["asking", "done"]
    step: Annotated[int, Field(description="Answers so far.", examples=[0])]
    pair: Pair | None
    remaining: Annotated[
        int, Field(description="Movies still consistent; in forgiving mode, still plausible.")
    ]
    confidence: Annotated[
        float, Field(ge=0, le=1, description="The belief in the leading region.", examples=[0.31])
    ]
    leading_regions: list[RegionBelief]
    answers: list[Answer]
    recommendation: Recommendation | None
    seed: int
    filters: Filters
    party: Annotated[str | None, Field(description="The id of the party that it is a member of.")]
    like: Annotated[str | None, Field(description="The id of the movie that it started from.")]
    seen: Annotated[list[str], Field(description="Recommendations marked as seen.")]
    wish: Wish
    gave_way: Annotated[
        Wish, Field(description="If no movie meets the wish in full, what the best one lacks of it.")
    ]
    suggested_subjects: Annotated[list[Subject], Field(description="At most eight, the likeliest first.")]
    catalogue: Annotated[str, Field(description="The id of the catalogue that the session stays on.")]


class History(BaseModel):
    id: Annotated[str, Field(description="Keep it secret: whoever has it can use and delete the history.")]
    watched: int
    rated: int
    watchlist: int
    unmatched: Annotated[
        int, Field(description="Movies of the upload that the catalogue lacks. They are not kept.")
    ]


class Member(TypedDict):
    name: Annotated[str, Field(description="A second Sam is `Sam (2)`.")]
    status: Literal["asking", "done"]
    step: int


class PartyMovie(Movie):
    suits: Annotated[
        list[int],
        Field(description="Its percentile for each of the `members`, less a fifth if it misses their wish."),
    ]


class PartyRecommendation(TypedDict):
    movies: Annotated[list[PartyMovie], Field(description="Those on which the least happy member does best.")]
    members: Annotated[list[str], Field(description="The names of those who are done, whom it covers.")]
    mood: Annotated[str, Field(description="The shelf in a few words. May be empty.")]
    far_apart: bool


class Party(TypedDict):
    id: Annotated[str, Field(description="Whoever has it can join, and see the names and the result.")]
    mode: Mode
    filters: Filters
    members: list[Member]
    recommendation: Annotated[PartyRecommendation | None, Field(description="Once two members are done.")]
    catalogue: str


class Share(TypedDict):
    token: str
    path: Annotated[str, Field(description="The read-only page, on this host.")]
    catalogue: str


class Catalogue(TypedDict):
    id: str
    name: str
    movies: int
    regions: int
    k: Annotated[int, Field(description="The paper's hyperedge cardinality.")]
    genres: list[str]
    first_year: int | None
    last_year: int | None


class MapPoint(TypedDict):
    movie: str
    x: Annotated[float, Field(ge=0, le=1)]
    y: Annotated[float, Field(ge=0, le=1)]
    region: Annotated[int, Field(description="The movie's nearest region.")]
    candidate: Annotated[bool, Field(description="Whether the movie is still in the running.")]


class Page(BaseModel, Generic[Item]):
    items: list[Item]
    total: int


class Problem(BaseModel):
    """An RFC 9457 problem document."""

    type: str = Field(examples=["about:blank"])
    title: str = Field(examples=["Conflict"])
    status: int = Field(examples=[409])
    detail: str = Field(examples=["This session is at step 2, not 5."])
