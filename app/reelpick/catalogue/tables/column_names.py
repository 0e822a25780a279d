"""The usual spellings of each column's name."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from reelpick.catalogue.tables.faults import CellError


@dataclass(frozen=True)
class Schema:
    """The roles of a table's columns. Among a role's `names` the earlier wins: "movie id" over "id"."""

    kind: str
    required: tuple[str, ...]
    names: Mapping[str, Sequence[str]]
    pinned: Mapping[str, str] = field(default_factory=dict)  # names that overrule the spellings
    option: str | None = None  # of `reelpick build`, which names this table's columns

    def pinning(self, role: str, name: str) -> "Schema":
        return replace(self, pinned={role: name})

    def without_key(self) -> "Schema":
        """The schema for a header that has an unusual name for the movie's id."""
        return replace(self, required=tuple(role for role in self.required if role not in ("movie", "id")))

    def match(self, header: Sequence[str]) -> dict[str, int]:
        """The position of each role that the header names."""
        keys = [name_key(cell) for cell in header]
        columns: dict[str, int] = {}
        for role, names in self.names.items():
            # A movie's id may be its id at one of the sites as well.
            taken = () if role in ("imdb", "tmdb") else columns.values()
            if name := next((name for name in names if name in keys and keys.index(name) not in taken), None):
                columns[role] = keys.index(name)
        return columns | {role: header.index(name) for role, name in self.pinned.items() if name in header}

    def fits(self, header: Sequence[str]) -> bool:
        return self.match(header).keys() >= set(self.required)

    def remedy(self, header: Sequence[str], role: str) -> str:
        """The example keeps the header's own names, so that copying it unchanged builds nothing wrong."""
        names = ",".join(name_key(cell)[:30] or "-" for cell in header[:40])
        where = f", in the file or in {self.option} {names}" if self.option else ""
        return f"rename the right column to {role}{where}"

    def refuse_doubles(self, header: Sequence[str], columns: Mapping[str, int]) -> None:
        keys = [name_key(cell) for cell in header]
        for role in self.required:
            if keys.count(keys[columns[role]]) > 1:
                remedy = f"choose with {self.option}" if self.option else "rename one"
                raise CellError(f"two columns are named '{header[columns[role]]}'; {remedy}")


def name_key(name: str) -> str:
    """Letters and digits only, without a unit in brackets or a type as in "user_id:token"."""
    # Without a bound on the unit, a name of thousands of open brackets would take seconds.
    return re.sub(r"\(.{0,300}\)|(?<=\w):\w+$|[\W_]", "", unicodedata.normalize("NFKD", name).casefold())


def _ids(*nouns: str) -> list[str]:
    forms = ("{}id", "id{}", "{}ids", "{}no", "{}nr", "{}number", "{}key", "{}code", "{}idx")
    return [form.format(noun) for noun in nouns for form in forms]


_PEOPLE = ("user", "rater", "customer", "member", "reviewer", "person", "viewer", "profile", "account")
_PEOPLE_ABROAD = ("benutzer", "nutzer", "kunde", "utilisateur", "usuario", "utente", "gebruiker")
_MOVIES = ("movie", "item", "film", "pelicula", "filme", "product")
_MOVIE_IDS = [*_ids(*_MOVIES, "title", "movielens"), "mid", "iid"]
_IMDB = ["imdbid", "imdb", "tconst", "const"]
_TMDB = ["tmdbid", "tmdb"]

RATINGS = Schema(
    "ratings",
    ("user", "movie", "rating"),
    {
        "user": [
            *_ids(*_PEOPLE, *_PEOPLE_ABROAD, "cust"),
            "uid",
            *_PEOPLE,
            *_PEOPLE_ABROAD,
            "users",
            "username",
        ],
        "movie": [*_MOVIE_IDS, *_MOVIES, "movies", "items", *_IMDB, *_TMDB],
        "rating": [
            # Beside one of these, a plain "rating" is the movie's average or its age limit.
            *("userrating", "yourrating", "myrating", "myscore"),
            *("rating", "ratings", "movierating", "starrating", "ratingvalue", "ratingval"),
            *("userscore", "reviewscore"),
            *("stars", "star", "score", "rate", "grade", "vote", "bewertung", "sterne", "valoracion"),
            *("puntuacion", "calificacion", "voto", "nota", "note", "preference", "value", "liked", "like"),
        ],
    },
    option="--ratings-columns",
)
MOVIES = Schema(
    "movies",
    ("id", "title"),
    {
        "title": [
            *("title", "movietitle", "filmtitle", "itemtitle", "primarytitle", "moviename", "filmname"),
            *("itemname", "name", "titel", "filmtitel", "titre", "titulo", "titolo", "titles"),
            "originaltitle",
            *_MOVIES,
        ],
        "id": [*_MOVIE_IDS, "id", *_MOVIES, *_IMDB, *_TMDB],
        "genres": [
            *("genres", "genre", "moviegenres", "moviegenre", "genrelist", "categories", "category"),
            *("genero", "generos", "genere", "generi"),
        ],
        "year": [
            *("year", "releaseyear", "movieyear", "yearofrelease", "startyear", "jahr", "annee", "ano"),
            *("anno", "yearreleased", "releasedate", "released"),
        ],
        "imdb": _IMDB,
        "tmdb": _TMDB,
    },
    option="--movies-columns",
)
LINKS = Schema("links", ("id",), {"id": [*_MOVIE_IDS, "id", *_MOVIES], "imdb": _IMDB, "tmdb": _TMDB})
