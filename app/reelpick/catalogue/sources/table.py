"""A text file as a table: its separator, where its rows begin, and which column is which."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile
from operator import not_
from typing import NamedTuple, TypeVar

from reelpick.catalogue.tables.cells import bare_number, identifier, is_missing, number
from reelpick.catalogue.tables.column_names import MOVIES, RATINGS, Schema
from reelpick.catalogue.tables.faults import CellError, SourceError, quoted
from reelpick.catalogue.tables.rows import SEPARATORS, Row, RowReader, sample_rows
from reelpick.catalogue.tables.text import Block, TextFile, text_cause

_SAMPLE_SIZE = 200_000
_TOP_ROWS = 200
_MATRIX_WIDTH = 8
_T = TypeVar("_T")

Guess = Callable[[list[list[str]]], dict[str, int]]
"""Finds the roles of a table without a header from its first rows, or raises `CellError`."""
IsData = Callable[[Mapping[str, str], Mapping[str, str]], bool]
"""Whether a row of a headerless table is data, and not a caption above it. Gets a later row to compare."""


@dataclass(frozen=True)
class Table:
    text: TextFile
    reader: RowReader
    first_line: int
    header: Sequence[str]  # empty if there is none
    columns: Mapping[str, int]  # the position of each role
    guessed: bool  # whether the cells decided the columns, in place of a header or an option
    remarks: list[str] = field(default_factory=list)  # whoever reads the table adds what it has decided

    @property
    def file_name(self) -> str:
        return self.text.file.path.name

    def fault(self, cause: object, line: int | None = None) -> SourceError:
        return SourceError(self.text.file.label, str(cause), line)

    def name_of(self, role: str) -> str:
        return self.header[self.columns[role]] if self.header else ""

    def blocks(self, size: int | None = None) -> Iterator[Block]:
        for block in self.text.blocks(size):
            above = max(self.first_line - block.first_line, 0)
            if text := "".join(block.text.split("\n", above)[above:]):
                yield Block(text, block.first_line + above, block.share_read)

    def rows(self) -> Iterator[Row]:
        for block in self.blocks():
            yield from self.reader.rows_of(block)

    def top_rows(self) -> list[list[str]]:
        """A sample of regular rows. Faults are left to the real reading."""
        rows = sample_rows(next(self.blocks(_SAMPLE_SIZE), Block("")), self.reader.separator)
        return [row.cells for row in rows if len(row.cells) == self.reader.width]

    def by_role(self, cells: Sequence[str]) -> dict[str, str]:
        return {role: cells[at] for role, at in self.columns.items()}

    def records(self, read: Callable[[Mapping[str, str]], _T]) -> Iterator[tuple[str, _T]]:
        """For each row the bare number of its id, and what `read` makes of its cells."""
        for line, cells, _ in self.rows():
            row = self.by_role(cells)
            try:
                yield bare_number(identifier(row["id"])), read(row)
            except CellError as error:
                raise self.fault(error, line) from None

    def all_remarks(self) -> list[str]:
        """What was decided for the user, once the table has been read."""
        notes = []
        if self.text.encoding_guessed:
            notes.append("read as Western text (Windows-1252); --encoding names another code page")
        if self.guessed:
            roles = {at: role for role, at in self.columns.items() if role in (*RATINGS.names, *MOVIES.names)}
            order = ", ".join(roles.get(at, "-") for at in range(max(roles) + 1))
            notes.append(f"no header; read from line {self.first_line} as {order}")
        return [f"{self.file_name}: {note}" for note in (*notes, *self.reader.all_remarks(), *self.remarks)]


class _Sample(NamedTuple):
    """The beginning of a file."""

    text: str
    separator: str
    rows: list[Row]  # without comments
    header: Row | None
    hashed_ids: bool  # nearly every row begins with "#", which is then part of an id and no comment


def open_table(
    text: TextFile, schema: Schema, given: Sequence[str] | None, guess: Guess, is_data: IsData
) -> Table:
    """`given` names the columns in order, and overrules both the header and the guess."""
    sample = _sample(text, schema)
    header, usual_width = sample.header, _usual_width(sample.rows)[0]
    names = header.cells if header else ()
    width = len(names) or usual_width
    body = [row for row in sample.rows if len(row.cells) == width]
    try:
        if given:
            columns = _given_columns(given, schema, width)
        elif schema.fits(names):
            columns = schema.match(names)
            schema.refuse_doubles(names, columns)
        else:
            _refuse_unreadable(names, body, schema)
            columns = guess([row.cells for row in body])
    except CellError as error:
        cause = None if header else _unknown_separator(sample.text, width + 1)
        raise SourceError(text.file.label, cause or str(error), (header or body[0]).line) from None

    if columns.get("title") == width - 1:  # a title there may hold an unquoted separator
        body = [row for row in sample.rows if len(row.cells) >= width]
    first_line = header.line + 1 if header else _first_data_line(body, columns, is_data)
    required = [columns[role] for role in schema.required]
    needed = max(required) + 1 if header else width
    # "#Alive" in a first column of titles or notes is no comment.
    comments = not sample.hashed_ids and 0 in required and columns.get("title") != 0
    reader = RowReader(
        text.file.label, sample.separator, width, needed, columns, comments, text.line_ends, usual_width
    )
    # A table that has no option for its columns is read in MovieLens's order, which is no guess.
    guessed = bool(schema.option) and not (header or given)
    return Table(text, reader, first_line, names, columns, guessed)


def header_of(text: TextFile, schema: Schema) -> Sequence[str]:
    """The names of a table's columns, even if it lacks a required one. Empty without a header."""
    header = _sample(text, schema, _TOP_ROWS).header
    return header.cells if header else ()


def full_header(rows: Sequence[Row], schema: Schema) -> Row | None:
    """The row near the top that names every required column."""
    return next((row for row in rows[:_TOP_ROWS] if not _is_hashed(row) and schema.fits(row.cells)), None)


def _sample(text: TextFile, schema: Schema, limit: int | None = None) -> _Sample:
    block = next(text.blocks(_SAMPLE_SIZE), Block(""))
    if cause := text_cause(block.text):
        raise SourceError(text.file.label, cause)
    separator = _separator(block, schema, text.file.label)
    rows = sample_rows(block, separator, limit)
    header = full_header(rows, schema)
    hashed_ids = sum(map(_is_hashed, rows)) > 0.9 * len(rows)
    if not hashed_ids:
        rows = [row for row in rows if not _is_hashed(row)]
    width = _usual_width(rows)[0]
    header = header or _header_in_comment(block, schema, width) or _half_header(rows, schema, width)
    return _Sample(block.text, separator, rows, header, hashed_ids)


def _header_in_comment(block: Block, schema: Schema, width: int) -> Row | None:
    """The last comment near the top that names the columns. It may use another separator than the rows."""
    header = None
    for line, text in enumerate(block.text.split("\n", _TOP_ROWS)[:_TOP_ROWS], 1):
        for mark in SEPARATORS if text.startswith("#") else ():
            cells = [cell for cell in text.lstrip("# ").split(mark) if cell.strip()]
            if len(cells) == width and schema.fits(cells):
                header = Row(line, cells, cells)
    return header


def _is_hashed(row: Row) -> bool:
    """Whether the row looks like a comment. A lone "#" is not one: it heads a column of row numbers."""
    return row.cells[0].startswith("#") and row.cells[0] != "#"


def _usual_width(rows: Sequence[Row]) -> tuple[int, int]:
    """The commonest number of cells, and how many rows have it."""
    widths = Counter(len(row.cells) for row in rows)
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))


def _separator(block: Block, schema: Schema, label: str) -> str:
    """The one under which a header fits, or else under which most rows have the same width."""
    if not block.text.strip():
        raise SourceError(label, "the file is empty")
    regular: dict[str, int] = {}
    marks = [mark for mark in SEPARATORS if mark != " " and mark in block.text]
    if schema.kind == "ratings":  # titles hold spaces, so no other table can be separated by them
        marks.append(" ")
    for separator in marks:
        rows = sample_rows(block, separator, _TOP_ROWS)
        if any(len(row.cells) > 1 and not _is_hashed(row) and schema.fits(row.cells) for row in rows):
            return separator
        plain = [row for row in rows if not _is_hashed(row)] or rows
        width, count = _usual_width(plain)
        if width >= max(len(schema.required), 2):
            regular[separator] = count
    if not regular:
        wanted = ", ".join(schema.required)
        cause = f"expected the columns {wanted}, separated by commas, semicolons, tabs, bars or '::'"
        raise SourceError(label, _unknown_separator(block.text, len(schema.required)) or cause, 1)
    # Title lines may favour a separator by a row or two; the order of SEPARATORS then decides.
    return next(mark for mark, count in regular.items() if count >= 0.9 * max(regular.values()))


def _unknown_separator(text: str, columns: int) -> str | None:
    """Names a mark that nearly every line holds often enough to separate that many columns."""
    lines = [line for line in text.split("\n", _TOP_ROWS)[:_TOP_ROWS] if line.strip()]
    for mark in "#~^@!$%*\x01\x1f":
        parted = sum(line[1:].count(mark) >= columns - 1 for line in lines)
        if len(lines) > 1 and parted > 0.9 * len(lines):
            return f"its columns seem to be separated by {mark!r}; replace that with tabs"
    return None


def _given_columns(given: Sequence[str], schema: Schema, width: int) -> dict[str, int]:
    columns = schema.match(given)
    if len(given) > width:
        raise CellError(f"{schema.option} names {len(given)} columns, and the table has {width}")
    if missing := [role for role in schema.required if role not in columns]:
        raise CellError(f"{schema.option} does not name the {missing[0]} column")
    schema.refuse_doubles(given, columns)
    return columns


def _half_header(rows: Sequence[Row], schema: Schema, width: int) -> Row | None:
    """A header that names only some of the columns. The others must then not be guessed from the cells."""
    full = 0
    for row in rows[:_TOP_ROWS]:
        if any(number(cell) is not None for cell in row.cells) and len(row.cells) == width:
            break
        # A header may lack a name over a first column of row numbers, and over empty last columns.
        filled = list(dropwhile(not_, reversed(row.cells[1:])))
        if len(row.cells) == width and filled and all(filled):
            if schema.match(row.cells):
                return row
            # Only the first two full rows can be the header. Further down, "Film" is a movie's title.
            if (full := full + 1) == 2:
                break
    return None


def _refuse_unreadable(header: Sequence[str], body: Sequence[Row], schema: Schema) -> None:
    if schema.kind == "ratings" and _is_matrix([row.cells for row in body]):
        raise CellError(
            "this is a wide matrix, with a column for each movie or rater;"
            " reshape it to rows of user, movie and rating, as pandas's melt does"
        )
    if header:
        missing = next(role for role in schema.required if role not in schema.match(header))
        names = quoted(", ".join(header))
        raise CellError(f"found no {missing} column among {names}; {schema.remedy(header, missing)}")


def _is_matrix(rows: Sequence[Sequence[str]]) -> bool:
    """Below the first row, each row is a new name and then nothing but ratings and gaps."""
    body = rows[1:]
    if len(body) < 2 or len(body[0]) < _MATRIX_WIDTH or len({row[0] for row in body}) < len(body):
        return False
    values = (number(cell) for cell in {cell for row in body for cell in row[1:]} if not is_missing(cell))
    return all(value is not None and abs(value) <= 100 for value in values)


def _first_data_line(body: Sequence[Row], columns: Mapping[str, int], is_data: IsData) -> int:
    def by_role(row: Row) -> dict[str, str]:
        return {role: row.cells[at] for role, at in columns.items()}

    for row in body:
        numbered_header = row.cells == [str(at) for at in range(len(row.cells))]
        if not numbered_header and is_data(by_role(row), by_role(body[-1])):
            return row.line
    return 1
