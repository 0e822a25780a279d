"""Commands that make a catalogue, choose among the stored ones, and add posters."""

import json
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reelpick.cli.terminal import show, shown_progress
from reelpick.errors import ReelpickError
from reelpick.settings import load_settings

if TYPE_CHECKING:
    from reelpick.catalogue import BuildOptions, Catalogue
    from reelpick.catalogue.sources import Hints, Summary

SHORT_ID = 12

commands = typer.Typer()
stored = typer.Typer(help="List the stored catalogues, or switch to another.")
commands.add_typer(stored, name="catalogues")

Regions = Annotated[
    int | None,
    typer.Option(help="How many regions, found by k-means.", show_default="the predefined ones, or 16"),
]
Overlap = Annotated[
    int | None,
    typer.Option(help="How many regions each movie lies in.", show_default="2, or up to 3 predefined ones"),
]
MinRatings = Annotated[
    int | None, typer.Option(help="Leave out movies with fewer ratings.", show_default="10")
]
RatingsOnly = Annotated[
    bool, typer.Option("--ratings-only", help="The paper's recipe: embed by the ratings alone, then k-means.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print the summary as one JSON object.")]


def _hint(metavar: str | None, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Only where the files leave it open")


@commands.command()
def build(
    source: Annotated[
        Path, typer.Argument(help="A folder or zip with a table of ratings and one of movies.")
    ],
    regions: Regions = None,
    overlap: Overlap = None,
    min_ratings: MinRatings = None,
    as_json: AsJson = False,
    ratings: Annotated[str | None, _hint("FILE", "The file within SOURCE that holds who rated what.")] = None,
    movies: Annotated[str | None, _hint("FILE", "The file within SOURCE that holds the titles.")] = None,
    ratings_columns: Annotated[
        str | None,
        _hint(
            "NAMES", "The ratings' columns in the file's order: user, movie, rating, and - for one to skip."
        ),
    ] = None,
    movies_columns: Annotated[
        str | None,
        _hint(
            "NAMES",
            "The movies' columns in the file's order: id, title, year, genres, and - for one to skip.",
        ),
    ] = None,
    encoding: Annotated[
        str | None, _hint(None, "The code page of files that are not Unicode, such as cp1251.")
    ] = None,
    scale: Annotated[tuple[float, float] | None, _hint("LOW HIGH", "The lowest and highest rating.")] = None,
    ratings_only: RatingsOnly = False,
) -> None:
    """Build a catalogue from a MovieLens edition or your own ratings, and make it the active one."""
    from reelpick.catalogue.sources import Hints

    hints = Hints(ratings, movies, _names(ratings_columns), _names(movies_columns), encoding, scale)
    _build(source, _options(regions, overlap, min_ratings, ratings_only), hints, as_json)


@commands.command()
def fetch(
    name: Annotated[str, typer.Argument(help="Such as ml-latest-small, ml-100k, ml-1m, ml-25m or ml-32m.")],
    regions: Regions = None,
    overlap: Overlap = None,
    min_ratings: MinRatings = None,
    as_json: AsJson = False,
    accept_unverified: Annotated[
        bool,
        typer.Option(
            "--accept-unverified", help="Take an edition that was replaced, or has no known checksum."
        ),
    ] = False,
    ratings_only: RatingsOnly = False,
) -> None:
    """Download and verify a MovieLens edition, then build it."""
    from reelpick.catalogue.remote.grouplens import edition_named, fetch_edition

    settings, options = load_settings(), _options(regions, overlap, min_ratings, ratings_only)
    print(f"The licence of {name}, in brief: {edition_named(name).terms}", file=sys.stderr)
    with shown_progress() as progress:
        archive = fetch_edition(
            name,
            settings.cache_dir,
            progress,
            base_url=settings.movielens_url,
            accept_unverified=accept_unverified,
        )
    print(f"The zip is kept at {archive}", file=sys.stderr)
    _build(archive, options, None, as_json)


def _names(text: str | None) -> tuple[str, ...] | None:
    return tuple(text.split(",")) if text else None


def _options(
    regions: int | None, overlap: int | None, min_ratings: int | None, ratings_only: bool
) -> "BuildOptions":
    from reelpick.catalogue import BuildOptions

    given = {"regions": regions, "overlap": overlap, "min_ratings": min_ratings}
    if overlap is None and regions == 2:
        given["overlap"] = 1
    chosen = {name: value for name, value in given.items() if value is not None}
    return BuildOptions(**chosen, ratings_only=ratings_only)


def _build(source: Path, options: "BuildOptions", hints: "Hints | None", as_json: bool) -> None:
    from reelpick.catalogue import BuildError, build_catalogue
    from reelpick.catalogue.sources import SourceError, read_source
    from reelpick.store import catalogues, open_database

    # The database is opened first, so that a bad URL shows before minutes of work.
    with open_database(load_settings().database_url) as database, shown_progress() as progress:
        reading = read_source(source, progress, hints)
        try:
            catalogue = build_catalogue(reading.dataset, options, progress)
        except BuildError as error:
            raise SourceError(reading.ratings_file, str(error)) from None
        progress("Storing the catalogue", 0)
        with database.writing() as connection:
            catalogues.save(connection, catalogue)
            catalogues.activate(connection, catalogue.id)
        progress("Storing the catalogue", 1)
    if as_json:
        made = {"movies": len(catalogue.movies), "regions": len(catalogue.regions), "k": catalogue.k}
        read = {**asdict(reading.summary), "best_known": _best_known(catalogue)}
        print(json.dumps({"id": catalogue.id, "name": catalogue.name, **made, **read}))
    else:
        _print_summary(catalogue, reading.summary, options)


def _best_known(catalogue: "Catalogue") -> list[str]:
    """The most rated titles, in which a wrong join shows at a glance."""
    movies = (catalogue.movies[at] for at in (-catalogue.rating_counts).argsort(kind="stable")[:3])
    return [f"{movie.title} ({movie.year})" if movie.year else movie.title for movie in movies]


def _print_summary(catalogue: "Catalogue", summary: "Summary", options: "BuildOptions") -> None:
    low, high = summary.scale
    rare = summary.listed_movies - len(catalogue.movies)
    handled = {
        "repeated rating(s), averaged": summary.repeated_ratings,
        "rating(s) of unknown or untitled movies, left out": summary.unknown_movie_ratings,
        "row(s) with an empty rating, left out": summary.empty_ratings,
        "movie(s) listed twice, merged": summary.duplicate_movies,
        "movie(s) without a title, left out": summary.untitled_movies,
        "movie(s) without a year": summary.movies_without_year,
        "movie(s) without genres": summary.movies_without_genres,
        f"movie(s) with fewer than {options.min_ratings} rating(s), left out": rare,
    }
    lines = [
        f"Read {summary.ratings:,} ratings from {low:g} to {high:g}, by {summary.raters:,} raters.",
        *(f"  {count:,} {what}" for what, count in handled.items() if count),
        *(f"  {note}" for note in summary.notes),
        f"Found notes for {sum(bool(m.moods or m.logline) for m in catalogue.movies):,} movie(s).",
        f"Kept {len(catalogue.movies):,} movies in {len(catalogue.regions)} regions (k = {catalogue.k}):",
        *(f"  {region.size:7,}  {region.name}" for region in catalogue.regions),
        f"Best known: {'; '.join(_best_known(catalogue))}",
        f"Catalogue {catalogue.id[:SHORT_ID]} ({catalogue.name}) is now active.",
    ]
    show("\n".join(lines))


@stored.callback(invoke_without_command=True)
def list_by_default(context: typer.Context) -> None:
    if context.invoked_subcommand is None:
        list_catalogues()


@stored.command("list")
def list_catalogues(
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON array.")] = False,
) -> None:
    """List the catalogues, newest first. A star marks the active one."""
    from reelpick.store import catalogues, open_database
    from reelpick.store.database import NoDatabaseError

    url, entries = load_settings().database_url, []
    with (
        suppress(NoDatabaseError),
        open_database(url, create=False) as database,
        database.reading() as connection,
    ):
        entries = catalogues.listing(connection)
    if as_json:
        print(json.dumps([asdict(entry) for entry in entries], default=lambda time: f"{time:%FT%TZ}"))
    elif not entries:
        print("There is no catalogue yet. `reelpick serve`, `build` or `fetch` makes one.")
    else:
        print(f"  {'id':{SHORT_ID}}  {'built (UTC)':16}  {'movies':>7}  regions  k  name")
        for entry in entries:
            show(
                f"{'*' if entry.active else ' '} {entry.id[:SHORT_ID]}  {entry.created_at:%F %H:%M}"
                f"  {entry.movies:7,}  {entry.regions:7}  {entry.k}  {entry.name}"
            )


@stored.command()
def use(catalogue_id: Annotated[str, typer.Argument(metavar="ID", help="An id, or its beginning.")]) -> None:
    """Start new sessions on that catalogue. Open sessions finish on their own."""
    from reelpick.store import catalogues, open_database

    url = load_settings().database_url
    with open_database(url, create=False) as database, database.writing() as connection:
        entry = catalogues.activate(connection, catalogue_id)
    show(f"Catalogue {entry.id[:SHORT_ID]} ({entry.name}) is now active.")


@commands.command()
def posters(
    limit: Annotated[int | None, typer.Option(min=1, help="Stop after this many movies.")] = None,
) -> None:
    """Store TMDB's poster paths and synopses for the active catalogue. A rerun goes on where it stopped."""
    from reelpick.sessions.posters import fetch_posters
    from reelpick.store import open_database

    settings = load_settings()
    if settings.tmdb_token is None:
        raise ReelpickError("set REELPICK_TMDB_TOKEN to the API Read Access Token of a TMDB account")
    token = settings.tmdb_token.get_secret_value()
    with open_database(settings.database_url, create=False) as database, shown_progress() as progress:
        fetched = fetch_posters(database, token, settings.tmdb_api_url, limit, progress)
    print(
        f"Asked TMDB about {fetched.asked:,} movie(s) and found {fetched.with_poster:,} poster(s)."
        f" {fetched.stored_already:,} were stored already, and {fetched.left:,} are left."
    )
