"""Turns a CSV table, JSON or typed lines into one shape: a `Sheet` of columns."""

import csv
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from operator import itemgetter
from typing import Any, NamedTuple

from reelpick.catalogue.exports import faults
from reelpick.catalogue.exports.sites import COLUMNS, TRAKT, Site, kind_in, site_of
from reelpick.catalogue.tables.column_names import name_key
from reelpick.catalogue.tables.faults import SourceError
from reelpick.catalogue.tables.files import SourceFile
from reelpick.catalogue.tables.rows import Row, RowReader, sample_rows
from reelpick.catalogue.tables.text import Block
from reelpick.catalogue.tables.titles import YEAR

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
_MARK = r"[-*+>–—] +|[•·◦▪●☐☑✓✔] *|\[[ xX]?\] *"
_NUMBER = r"#?[0-9]{1,3}(?:[.)](?![0-9])| - |\t)\s*"
# A second number before nothing but a year is the title, as in "1. 300 - 2006".
_BULLET = re.compile(rf"^(?:{_MARK})*(?:{_NUMBER})?(?:{_MARK}|{_NUMBER}(?!\s*{YEAR}$))*")
_LINK = re.compile(r"[(<]?(?:https?://|(?:www\.|m\.)?imdb\.com/)\S+|[(\[]?\btt[0-9]{7,9}\b[)\]]?")
_YEAR_THEN_REMARK = re.compile(rf"[(\[]({YEAR})[)\]]|[\t;|] *({YEAR})\b|,({YEAR})(?=,)")
# A comma alone may be within a title, as in "I, Robot". After a year or a link it cannot.
_NEXT_MOVIE = re.compile(rf"(?:;|(?<=[0-9]{{4}}[)/]),|(?<=[0-9]{{4}}),(?= ))(?! *{YEAR}\b)")
_NO_TITLE = re.compile(r"[,;]|^[\W\d]+$")
_LIKE_A_MOVIE = re.compile(
    rf"[^\W\d].*\b{YEAR}\W*$|^[^,;\t]*[^\W\d][^,;\t]*[,;\t]{YEAR}[,;\t]|{IMDB_ID.pattern}"
)


class Sheet(NamedTuple):
    label: str  # of the file, for messages
    site: Site
    columns: Mapping[str, Sequence[str]]  # by the roles of `COLUMNS`
    places: Sequence[int]  # the line of each row, or its number among the entries of JSON

    def fault(self, cause: object, place: int) -> SourceError:
        return SourceError(f"{self.label}, {'entry' if self.site is TRAKT else 'line'} {place}", str(cause))


def sheet_in(file: SourceFile, text: str, usage: faults.Usage, *, sites_only: bool) -> Sheet | None:
    """None if the text is no list of movies, or if it is the visitor's own and `sites_only` is set."""
    if _JSON_START.match(text):
        return _json(file, text, usage)
    if (found := _header(text)) is None:
        return None if sites_only else _typed_list(file, text, usage)
    separator, (line, header, _) = found
    keys, columns = list(map(name_key, header)), COLUMNS.match(header)
    if not (site := site_of(keys, file.path.name)).name:
        if sites_only:
            return None
        plain_rating = "rating" in columns and keys[columns["rating"]] == "rating"
        if plain_rating and kind_in(file.path.name) == "watchlist":
            del columns["rating"]  # it is the public's, since the visitor has yet to watch these
    lines = text.count("\n")
    # Short rows are filled up to the header's width, so their missing cells count too.
    usage.add(rows=lines, values=max(text.count(separator), lines * (len(header) - 1)))
    needed = max([columns.get("title", 0), *map(keys.index, site.marks[:1])]) + 1
    rows = _rows(RowReader(file.label, separator, len(header), needed, columns), text, line + 1)
    pick = itemgetter(*columns.values(), -1)
    picked = (pick([*row, at]) for at, row in rows if row != header and row[0] not in _TOTALS)
    return _sheet(file, site, columns, picked)


def _sheet(file: SourceFile, site: Site, roles: Iterable[str], rows: Iterable[Sequence[Any]]) -> Sheet:
    """Each row holds a cell for each role, and then its place."""
    *columns, places = list(zip(*rows, strict=True)) or [()]
    return Sheet(file.label, site, dict(zip(roles, columns, strict=False)), places)


def _header(text: str) -> tuple[str, Row] | None:
    """The separator and the header. The fullest header wins, because a Letterboxd list has two."""
    head, found, most = Block(text[:_HEAD_SIZE] + "\n"), None, 0
    for separator in _SEPARATORS:
        rows = sample_rows(head, separator, _HEAD_ROWS)
        for row in rows:
            roles = COLUMNS.match(row.cells[:100]) if len(row.cells) > 1 else {}
            names_movies = roles.keys() & {"title", "imdb", "tmdb", "link"}
            if len(roles) > most and names_movies and not _is_data(row, roles, rows):
                found, most = (separator, row), len(roles)
    return found


def _is_data(row: Row, roles: Mapping[str, int], rows: Sequence[Row]) -> bool:
    """Data can look like a header: "Film,1965", or "Heat,Movie,Watched" where other rows say "Movie" too."""
    if len(roles) == 1 and any(map(str.isdigit, row.cells[1:])):
        return True
    if (at := roles.get("title")) is None:
        return False
    return len({tuple(other.cells) for other in rows if other.cells[at : at + 1] == [row.cells[at]]}) > 2


def _rows(reader: RowReader, text: str, line: int) -> Iterator[tuple[int, list[str]]]:
    """The rows from `line` on. `csv` is several times faster, so it reads up to the first irregular one."""
    lines = text.split("\n")
    regular = csv.reader(lines[line - 1 :], delimiter=reader.separator, skipinitialspace=True, strict=True)
    with suppress(csv.Error):
        for count, cells in enumerate(regular, 1):
            if len(cells) != reader.width or regular.line_num != count or cells[0].startswith("# "):
                break
            yield line, cells
            line += 1
    for row in reader.rows_of(Block("\n".join(lines[line - 1 :]), line)):
        yield row.line, row.cells


def _json(file: SourceFile, text: str, usage: faults.Usage) -> Sheet | None:
    """None if it is not Trakt's."""
    usage.add(values=sum(map(text.count, ",[{")))
    try:
        items = json.loads(text)
    except json.JSONDecodeError as error:
        raise SourceError(file.label, "the JSON is damaged or cut off", error.lineno) from None
    except RecursionError:
        raise SourceError(file.label, "the JSON is nested too deeply") from None
    except ValueError:
        raise SourceError(file.label, "a number in it is too long") from None
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        return None
    if items and not any(item.keys() & {"movie", "show", "season", "episode"} for item in items):
        return None
    usage.add(rows=len(items))
    rows = []
    wanted = kind_in(file.path.name) == "watchlist"
    all_watched = TRAKT_WATCHED.search(str(file.path).lower())
    for place, item in enumerate(items, 1):
        if (movie := item.get("movie")) is None or item.get("show") or item.get("episode"):
            continue
        if not isinstance(movie, dict) or not isinstance(ids := movie.get("ids") or {}, dict):
            raise SourceError(f"{file.label}, entry {place}", "the movie is not as Trakt writes it")
        watched = not wanted and (all_watched or any(map(item.get, _SIGNS_OF_WATCHING)))
        # A slip in an id is passed over: the visitor cannot mend it, and the rest still tells the movie.
        tmdb = _TMDB_ID.fullmatch(str(ids.get("tmdb")))
        cells = movie.get("title"), movie.get("year"), ids.get("imdb"), tmdb and tmdb[0], item.get("rating")
        rows.append((*[str(cell or "") for cell in cells], "watched" if watched else "", place))
    return _sheet(file, TRAKT, ("title", "year", "link", "tmdb", "rating", "status"), rows)


def _typed_list(file: SourceFile, text: str, usage: faults.Usage) -> Sheet | None:
    """Any text would pass for titles, so a file must look like a list, or be named like one."""
    suffix = file.path.suffix.lower()
    top = [line[:LONGEST_CELL] for line in text[:_HEAD_SIZE].split("\n") if line.strip()][:_HEAD_ROWS]
    one_column = suffix == ".csv" and sum(bool(_NO_TITLE.search(line)) for line in top) < len(top) / 2
    dated = sum(bool(_LIKE_A_MOVIE.search(line)) for line in top) > len(top) / 2
    # A first line such as "Title" is a heading, but "Link (1986)" is a movie.
    heading = COLUMNS.match(top[:1]) if top and not re.search(YEAR, top[0]) else {}
    of_ids = heading.keys() & {"imdb", "tmdb"} and all(line.strip().isdigit() for line in top[1:])
    if "\0" in text or not (suffix in (".txt", ".md") or one_column or dated or of_ids):
        return None
    usage.add(rows=text.count("\n"))
    lines = [(at, line) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    if of_ids:
        return _sheet(file, Site(), heading, ((line, at) for at, line in lines[1:]))
    if len(lines) == 1:
        usage.add(rows=text.count(",") + text.count(";"))
        lines = [(1, piece) for piece in _NEXT_MOVIE.split(text)]
    elif heading:
        del lines[0]
    rows = ((*_typed_line(line.strip()[:LONGEST_CELL]), line, at) for at, line in lines)
    return _sheet(file, Site(), ("title", "year", "link"), rows)


def _typed_line(line: str) -> tuple[str, str]:
    """The title, and the year if that is set apart from it."""
    if line.endswith(":") or line.startswith(("# ", "##")):  # a heading
        return "", ""
    title, year = _BULLET.sub("", line), ""
    if "tt" in title and _LINK.search(title):  # "tt" is in "http" as in an id
        title = _LINK.sub("", title).strip(" []")
    if dated := _YEAR_THEN_REMARK.search(title, 1):
        title, year = title[: dated.start()], dated[1] or dated[2] or dated[3]
    return title.strip(' \t,;:|-–—"“”_='), year
