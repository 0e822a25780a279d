"""Which column is which in a table without a header. MovieLens's order settles what the cells leave open."""

import re
from collections.abc import Callable, Collection, Sequence

from reelpick.catalogue.tables.cells import FLAGS_OF_100K, is_missing, known_genre, number, parse_genres
from reelpick.catalogue.tables.column_names import MOVIES, RATINGS, Schema
from reelpick.catalogue.tables.faults import CellError
from reelpick.catalogue.tables.titles import YEAR

_FEW_LEVELS = 11
_MOMENT = re.compile(
    r"1?[0-9]{9}(?:[0-9]{3}|\.[0-9]+)?$|[0-9]{1,4}[-/.]\w{1,3}[-/.][0-9]{2,4}(?![\w-])|[0-9-]{10}T"
)

Column = Sequence[str]


def unclear(what: str, schema: Schema) -> CellError:
    return CellError(
        f"there is no header, and the cells do not show {what}; add a header, or name the columns"
        f" in order with {schema.option}: which is {', which '.join(schema.required)}, and - for any other"
    )


def _mostly(column: Column, test: Callable[[str], object], share: float = 0.8) -> bool:
    filled = [cell for cell in column if cell]
    return bool(filled) and sum(bool(test(cell)) for cell in filled) >= share * len(filled)


def guess_rating_columns(rows: list[list[str]]) -> dict[str, int]:
    """The two id columns come back in the file's order; `movies_come_first` checks that on all rows."""
    table = list(zip(*rows, strict=True))
    if len(table) > 3 and _holds_row_numbers(table[0]):
        table[0] = ()
    rating = _rating_column(table)
    others = [at for at, column in enumerate(table) if at != rating and any(column)]
    if len(others) > 2:
        others = [at for at in others if not _mostly(table[at], _MOMENT.match)]
    if len(others) > 2 and (others[:2], rating) != ([0, 1], 2):
        others = [at for at in others if len(set(table[at])) > 1]
    if len(others) != 2 and (others[:2], rating) != ([0, 1], 2):
        raise unclear("which columns hold the user and the movie", RATINGS)
    in_doubt = [rating] if rating == 2 else others
    if any(_mostly(table[at], _MOMENT.match) for at in in_doubt):
        raise unclear("any rating, only a time", RATINGS)
    if any(set(column) == {"0", "5"} for column in table[rating + 1 : rating + 2]):
        raise unclear("whether a decimal comma has split the rating in two", RATINGS)
    return {"user": others[0], "movie": others[1], "rating": rating}


def _holds_row_numbers(column: Column) -> bool:
    return len(column) > 9 and any(
        list(column[1:]) == [str(start + n) for n in range(len(column) - 1)] for start in (0, 1, 2)
    )


def _rating_column(table: Sequence[Column]) -> int:
    levels: dict[int, set[float]] = {}
    for at, column in enumerate(table):
        values = {cell: number(cell) for cell in set(column)}
        small = {cell: value for cell, value in values.items() if value is not None and abs(value) <= 100}
        if _mostly([cell for cell in column if not is_missing(cell)], small.__contains__, 0.9):
            levels[at] = set(small.values())
    fractional = [at for at, values in levels.items() if any(value % 1 for value in values)]
    few = [at for at, values in levels.items() if 1 < len(values) <= _FEW_LEVELS]
    likely = fractional or few or list(levels)
    if 2 in likely or not likely:
        return 2
    if len(likely) > 1 or (2 in levels and not fractional):
        raise unclear("which column holds the rating", RATINGS)
    return likely[0]


def movies_come_first(first: Collection[str], second: Collection[str], listed: Collection[str]) -> bool:
    """Whether the first id column is the movies', judged by how each column's ids match the listed ones."""
    in_first, in_second = (sum(id_ in listed for id_ in ids) for ids in (first, second))
    first_overlap = in_first / (len(first) + len(listed) - in_first)
    second_overlap = in_second / (len(second) + len(listed) - in_second)
    if first_overlap <= second_overlap:
        return False
    lists_just_the_movies = in_first == len(first) == len(listed) and in_second < 0.7 * len(listed)
    if lists_just_the_movies or in_second / len(second) < 0.9 * in_first / len(first):
        return True
    raise unclear("which column holds the user and which the movie", RATINGS)


def guess_movie_columns(rows: list[list[str]]) -> dict[str, int]:
    table = dict(enumerate(zip(*rows, strict=True)))
    flags = list(table)[-len(FLAGS_OF_100K) :]
    if len(table) > len(FLAGS_OF_100K) + 2 and all(
        _mostly(table[at], {"0", "1"}.__contains__) for at in flags
    ):
        return {"id": 0, "title": 1, "year": 2} | dict(zip(FLAGS_OF_100K, flags, strict=True))

    columns: dict[str, int] = {}

    def take(role: str, candidates: Sequence[int]) -> None:
        if candidates:
            columns[role] = candidates[0]
            del table[candidates[0]]

    def where(test: Callable[[str], object], share: float = 0.8) -> list[int]:
        return [at for at, column in table.items() if _mostly(column, test, share)]

    def varied(candidates: Sequence[int]) -> list[int]:
        return [at for at in candidates if len(set(table[at]) - {""}) > 0.5 * len(rows)]

    take("genres", where(lambda cell: "|" in cell or any(map(known_genre, parse_genres(cell))), 0.5))
    take("title", where(re.compile(rf"\({YEAR}").search, 0.5))
    years = where(re.compile(rf"{YEAR}(\.0)?$").match)
    ids = varied(where(re.compile(r"\S*[0-9]\S*$").match)) or varied(where(re.compile(r"\S+$").match))
    ids = [at for at in ids if at not in years] or ids
    if not ids or (len(ids) > 1 and (ids[0] != 0 or (ids[1] == 1 and _mostly(table[1], str.isdigit)))):
        raise unclear("which column holds the id", MOVIES)
    take("id", ids)
    take("year", [at for at in years if at in table and ("title" in columns or len(table) > 1)])
    if "title" not in columns:
        titles = varied(list(table))
        if not titles or (len(titles) > 1 and (columns["id"], titles[0]) != (0, 1)):
            raise unclear("which column holds the title", MOVIES)
        take("title", titles)
    if "genres" not in columns and (columns["id"], columns["title"]) == (0, 1):
        take("genres", [at for at in where(re.compile(r"[^0-9:]+$").match) if at == 2 and not varied([at])])
    return columns
