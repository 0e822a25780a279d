"""Turns a CSV table, JSON or typed lines into columns of cells."""

import csv
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from typing import Any, NamedTuple

from reelpick.catalogue.exports import faults
from reelpick.catalogue.exports.sites import COLUMNS, TRAKT, Site, kind_in, site_of
from reelpick.catalogue.sources.column_names import name_key
from reelpick.catalogue.sources.faults import SourceError
from reelpick.catalogue.sources.mending import Mender
from reelpick.catalogue.sources.rows import split_rows
from reelpick.catalogue.sources.table import Table
from reelpick.catalogue.sources.text import Block, TextFile
from reelpick.catalogue.sources.titles import YEAR

LONGEST_CELL = 300
IMDB_ID = re.compile(r"\btt[0-9]{7,9}\b")
# In folders Trakt's files may be named watched/history-1.json.
TRAKT_WATCHED = re.compile(r"(?:^|/)(?:(?:ratings|watched)[-/]movies|(?:watched-)?history)[^/]*$")

_SEPARATORS = ",;\t|"
_TOTALS = {"Total", "TOTAL", "Sum", "Average"}  # the last row of a spreadsheet
_HEAD_SIZE, _HEAD_ROWS = 20_000, 50
_JSON_START = re.compile(r'\s*(?:\{\s*["}]|\[\s*(?:[\[{]|\]\s*$|$))')
_SIGNS_OF_WATCHING = ("rated_at", "watched_at", "last_watched_at", "plays", "rating")
_TMDB_ID = re.compile("[1-9][0-9]{0,8}")
_BULLET = re.compile(r"^(?:[-*+>–—] +|[•·◦▪●☐☑✓✔] *|\[[ xX]?\] *|#?[0-9]{1,3}(?:[.)](?![0-9])| - |\t)\s*)+")
_LINK = re.compile(r"[(<]?(?:https?://|(?:www\.|m\.)?imdb\.com/)\S+|[(\[]?\btt[0-9]{7,9}\b[)\]]?")
_YEAR_THEN_REMARK = re.compile(rf"[(\[]({YEAR})[)\]]|[\t;|] *({YEAR})\b|,({YEAR})(?=,)")
# A comma alone may be within a title, as in "I, Robot". After a year or a link it cannot.
_NEXT_MOVIE = re.compile(rf"(?:;|(?<=[0-9]{{4}}[)/]),|(?<=[0-9]{{4}}),(?= ))(?! *{YEAR}\b)")
_NO_TITLE = re.compile(r"[,;]|^[\W\d]+$")
_LIKE_A_MOVIE = re.compile(
    rf"[^\W\d].*\b{YEAR}\W*$|^[^,;\t]*[^\W\d][^,;\t]*[,;\t]{YEAR}[,;\t]|{IMDB_ID.pattern}"
)


class Listing(NamedTuple):
    site: Site
    columns: Mapping[str, Sequence[str]]  # by the roles of `COLUMNS`
    places: Sequence[int]  # of the rows, for messages
    place_name: str


def listing_in(text: TextFile, usage: faults.Usage, *, sites_only: bool) -> Listing | None:
    """None if the text is no list of movies."""
    whole, name = "".join(block.text for block in text.blocks()), text.file.path.name
    if _JSON_START.match(whole):
        return _json(text, whole, usage)
    if (found := _header(whole)) is None:
        return None if sites_only else _lines(whole, text.file.path.suffix.lower(), usage)
    separator, line, header = found
    keys, columns = list(map(name_key, header)), COLUMNS.match(header)
    if not (site := site_of(keys, name)).name:
        if sites_only:
            return None
        if "rating" in columns and keys[columns["rating"]] == "rating" and kind_in(name) == "watchlist":
            del columns["rating"]  # the public's, since the visitor has yet to watch these
    usage.add(rows=whole.count("\n"), values=whole.count(separator))
    needed = max([columns.get("title", 0), *map(keys.index, site.marks[:1])]) + 1
    mender = Mender(separator, len(header), needed, columns, line_ends=0)
    table = Table(text, separator, line + 1, len(header), columns, mender, header, False)
    pick = itemgetter(*columns.values(), -1)
    rows = (pick([*row, at]) for at, row in _rows(table, whole) if row != header and row[0] not in _TOTALS)
    return _listing(site, columns, rows)


def _listing(site: Site, roles: Iterable[str], rows: Iterable[Sequence[Any]], place: str = "line") -> Listing:
    """Each row holds a cell for each role, and then its place."""
    *columns, places = list(zip(*rows, strict=True)) or [()]
    return Listing(site, dict(zip(roles, columns, strict=False)), places, place)


def _header(whole: str) -> tuple[str, int, list[str]] | None:
    """Its separator, line and cells. The fullest wins: a Letterboxd list has one of its own above it."""
    head, found, most = Block(whole[:_HEAD_SIZE] + "\n", 1, 0), None, 0
    for separator in _SEPARATORS:
        with suppress(SourceError):  # the real reading reports an open quote
            for line, cells, _ in islice(split_rows(head, separator, "", comments=False), _HEAD_ROWS):
                roles = COLUMNS.match(cells[:100]).keys() if len(cells) > 1 else set()
                is_row = len(roles) == 1 and any(map(str.isdigit, cells[1:]))  # such as "Film,1965"
                if len(roles) > most and roles & {"title", "imdb", "tmdb", "link"} and not is_row:
                    found, most = (separator, line, cells), len(roles)
    return found


def _rows(table: Table, whole: str) -> Iterator[tuple[int, list[str]]]:
    """`csv` is several times faster, so it reads up to the first row that is out of the ordinary."""
    lines, at = whole.split("\n"), table.first_line
    reader = csv.reader(lines[at - 1 :], delimiter=table.separator, skipinitialspace=True, strict=True)
    with suppress(csv.Error):
        for count, cells in enumerate(reader, 1):
            if len(cells) != table.width or reader.line_num != count or cells[0].startswith("# "):
                break
            yield at, cells
            at += 1
    for row in table.rows_of(Block("\n".join(lines[at - 1 :]), at, 1)):
        yield row.line, row.cells


def _json(text: TextFile, whole: str, usage: faults.Usage) -> Listing | None:
    """None if it is not Trakt's."""
    usage.add(values=sum(map(whole.count, ",[{")))
    try:
        items = json.loads(whole)
    except json.JSONDecodeError as error:
        raise faults.broken(text.file.label, "the JSON is damaged or cut off", error.lineno) from None
    except RecursionError:
        raise faults.broken(text.file.label, "the JSON is nested too deeply") from None
    except ValueError:
        raise faults.broken(text.file.label, "a number in it is too long") from None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        return None
    if items and not any(item.keys() & {"movie", "show", "season", "episode"} for item in items):
        return None
    usage.add(rows=len(items))
    rows = []
    wanted = kind_in(text.file.path.name) == "watchlist"
    all_watched = TRAKT_WATCHED.search(str(text.file.path).lower())
    for place, item in enumerate(items, 1):
        if (movie := item.get("movie")) is None or item.get("show") or item.get("episode"):
            continue
        if not isinstance(movie, dict) or not isinstance(ids := movie.get("ids") or {}, dict):
            raise faults.broken(f"{text.file.label}, entry {place}", "the movie is not as Trakt writes it")
        watched = not wanted and (all_watched or any(map(item.get, _SIGNS_OF_WATCHING)))
        # A slip in an id is passed over: the visitor cannot mend it, and the rest still tells the movie.
        tmdb = _TMDB_ID.fullmatch(str(ids.get("tmdb")))
        cells = movie.get("title"), movie.get("year"), ids.get("imdb"), tmdb and tmdb[0], item.get("rating")
        rows.append((*[str(cell or "") for cell in cells], "watched" if watched else "", place))
    return _listing(TRAKT, ("title", "year", "link", "tmdb", "rating", "status"), rows, "entry")


def _lines(whole: str, suffix: str, usage: faults.Usage) -> Listing | None:
    """Any text would pass for titles, so a file must look like a list, or be named like one."""
    top = [line[:LONGEST_CELL] for line in whole[:_HEAD_SIZE].split("\n") if line.strip()][:_HEAD_ROWS]
    one_column = suffix == ".csv" and sum(bool(_NO_TITLE.search(line)) for line in top) < len(top) / 2
    dated = sum(bool(_LIKE_A_MOVIE.search(line)) for line in top) > len(top) / 2
    if "\0" in whole or not (suffix in (".txt", ".md") or one_column or dated):
        return None
    usage.add(rows=whole.count("\n"))
    lines = [(at, line) for at, line in enumerate(whole.split("\n"), 1) if line.strip()]
    if len(lines) == 1:
        usage.add(rows=whole.count(",") + whole.count(";"))
        lines = [(1, piece) for piece in _NEXT_MOVIE.split(whole)]
    elif COLUMNS.match(top[:1]):  # a heading such as "Title"
        del lines[0]
    rows = ((*_typed(line.strip()[:LONGEST_CELL]), line, at) for at, line in lines)
    return _listing(Site(), ("title", "year", "link"), rows)


def _typed(line: str) -> tuple[str, str]:
    """The title, and the year if that is set apart from it."""
    if line.endswith(":") or line.startswith(("# ", "##")):  # a heading
        return "", ""
    title, year = _BULLET.sub("", line), ""
    if "tt" in title and _LINK.search(title):  # "tt" is in "http" as in an id
        title = _LINK.sub("", title).strip(" []")
    if dated := _YEAR_THEN_REMARK.search(title, 1):
        title, year = title[: dated.start()], dated[1] or dated[2] or dated[3]
    return title.strip(' \t,;:|-–—"“”_='), year
