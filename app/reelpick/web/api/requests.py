"""What clients send. An unknown field is refused, so that a misspelt one is not silently lost."""

from typing import Annotated

from fastapi import Query
from pydantic import BaseModel, ConfigDict, Field, JsonValue, StrictBool, StrictInt

from reelpick.interview import visit
from reelpick.interview.sentences import MAX_LETTERS
from reelpick.interview.wishes import MOST_OF_A_KIND
from reelpick.sessions import MAX_MINUTES, MAX_NAME, MAX_SEED, MAX_YEAR

Step = Annotated[StrictInt, Field(ge=0, description="The session's `step`, as last seen.")]
Year = Annotated[StrictInt, Field(ge=0, le=MAX_YEAR)]
HistoryId = Annotated[str | None, Field(description="The id of a history, whose movies are not recommended.")]
Limit = Annotated[int, Query(ge=0, le=1000, description="How many items to return.")]
Offset = Annotated[int, Query(ge=0, description="How many items to skip.")]


def _body(*examples: JsonValue) -> ConfigDict:
    return ConfigDict(extra="forbid", json_schema_extra={"examples": list(examples)})


class Filters(BaseModel):
    """Limits the pairs and the recommendation. Both years are included. An unknown value fails."""

    model_config = _body({"year_from": 1990, "without_genres": ["Horror"]})

    year_from: Year | None = None
    year_to: Year | None = None
    without_genres: list[str] = Field(default=[], description="Names from `GET /catalogue`.")
    max_minutes: Annotated[StrictInt, Field(ge=0, le=MAX_MINUTES)] | None = None
    for_kids: StrictBool = Field(default=False, description="Only movies that suit young children.")
    only_watchlist: StrictBool = Field(
        default=False,
        description="Recommends only from the history's watchlist; in a party, from any member's.",
    )

    def for_visit(self) -> visit.Filters:
        genres = tuple(dict.fromkeys(self.without_genres))
        return visit.Filters(
            self.year_from, self.year_to, genres, self.max_minutes, self.for_kids, self.only_watchlist
        )


Parts = Annotated[list[Annotated[str, Field(max_length=200)]], Field(max_length=MOST_OF_A_KIND)]
Words = Annotated[
    str | None,
    Field(max_length=MAX_LETTERS, description="A wish in plain words. It is read once, and not kept."),
]


class Wish(BaseModel):
    """What a visitor has said outright. What is to be avoided never gives way."""

    model_config = _body({"subjects": ["heist"], "less": ["violent"]})

    subjects: Parts = Field(default=[], description="Ids from `GET /subjects`.")
    without_subjects: Parts = []
    more: Parts = Field(default=[], description="A movie's `moods`, or `dark`, `recent` or `known`.")
    less: Parts = Field(default=[], description="The same. It leaves out movies with 5 or more of a mood.")
    people: Parts = Field(default=[], description="Full names of directors and stars.")
    without_people: Parts = []
    like: Parts = Field(default=[], description="Ids of movies.")
    unlike: Parts = Field(default=[], description="Ids of movies that were turned down.")
    terms: Parts = Field(default=[], description="Words of keywords and loglines.")
    without_terms: Parts = []
    genres: Parts = Field(default=[], description="Names from `GET /catalogue`. Filters leave genres out.")

    def for_visit(self) -> visit.Wish:
        return visit.Wish(**{kind: tuple(values) for kind, values in vars(self).items()})


class NewSession(BaseModel):
    model_config = _body({"mode": "exact", "seed": 7}, {"words": "a clever heist, nothing too violent"})

    mode: visit.Mode = Field(default="exact", description="`forgiving` survives wrong picks and asks more.")
    seed: Annotated[StrictInt, Field(ge=0, lt=MAX_SEED + 1)] | None = Field(
        default=None, description="The same seed and answers give the same pairs. Random if left out."
    )
    filters: Filters | None = None
    like: str | None = Field(default=None, description="The id of a movie, to search among those like it.")
    history: HistoryId = None
    rewatch: StrictBool = Field(default=False, description="Lets the history's movies be recommended.")
    words: Words = None
    wish: Wish | None = None


class NewParty(BaseModel):
    model_config = _body({"mode": "exact"})

    mode: visit.Mode = "exact"
    filters: Filters | None = None


class NewMember(BaseModel):
    model_config = _body({"name": "Sam"})

    name: str = Field(min_length=1, max_length=MAX_NAME)
    history: HistoryId = None
    words: Words = None


class NewAnswer(BaseModel):
    model_config = _body({"step": 0, "pick": "2571"}, {"step": 0, "pick": None, "unseen": ["2571"]})

    step: Step
    pick: str | None = Field(description="The id of the movie closer to the mood, or null if neither is.")
    unseen: list[str] = Field(
        default=[],
        max_length=10,
        description="Movies of the pair never to offer again. It may name the pick.",
    )
    pair: Annotated[list[str], Field(min_length=2, max_length=2)] | None = Field(
        default=None, description="The two ids that the client saw. If another pair is on offer, it gets 409."
    )


class ModeChange(BaseModel):
    model_config = _body({"mode": "forgiving"})

    mode: visit.Mode


class KeepGoing(BaseModel):
    model_config = _body({"step": 6})

    step: Step


class Finish(BaseModel):
    model_config = _body({"step": 3})

    step: Step


class SeenMovie(BaseModel):
    model_config = _body({"movie": "2571"})

    movie: str = Field(description="The id of a recommended movie.")
