"""The table of ratings to three arrays, block by block.

Arrow splits a regular block, `RowReader` any other. Python then reads each distinct cell only once.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import csv

from reelpick.catalogue.sources.headerless import guess_rating_columns
from reelpick.catalogue.sources.table import Table, open_table
from reelpick.catalogue.tables.cells import identifier, is_missing, number
from reelpick.catalogue.tables.column_names import RATINGS, Schema
from reelpick.catalogue.tables.faults import CellError, SourceError, quoted
from reelpick.catalogue.tables.rows import PADDING
from reelpick.catalogue.tables.text import Block, TextFile
from reelpick.progress import Progress

_Column = tuple[list[str], NDArray[np.int32]]
"""The distinct cells of a block's column, and for each row the index of its cell."""


@dataclass(frozen=True)
class Ratings:
    """One entry per row. `users` and `movies` index the id lists; `values` is NaN for an empty rating."""

    user_ids: list[str]
    movie_ids: list[str]
    users: NDArray[np.int32]
    movies: NDArray[np.int32]
    values: NDArray[np.float32]


def open_ratings(
    text: TextFile, schema: Schema, given: Sequence[str] | None, listed: Collection[str] = ()
) -> Table:
    def is_data(row: Mapping[str, str], _later: object) -> bool:
        names_a_movie = row["user"] in listed or row["movie"] in listed
        return names_a_movie or (all(row.values()) and number(row["rating"]) is not None)

    return open_table(text, schema, given, guess_rating_columns, is_data)


class _Codes(dict[str, int]):
    """Numbers the ids of one column. Cells that spell the same id get the same number."""

    def __init__(self, role: str) -> None:
        self.role = role
        self.ids: dict[str, int] = {}

    def __missing__(self, cell: str) -> int:
        id_ = identifier(cell)
        if not id_:
            raise CellError(f"the row has no {self.role} id")
        self[cell] = self.ids.setdefault(id_, len(self.ids))
        return self[cell]


def _rating(cell: str) -> float:
    value = np.nan if is_missing(cell) else number(cell)
    if value is None:
        raise CellError(f"the rating {quoted(cell)} is not a number")
    return value


def read_ratings(table: Table, progress: Progress) -> Ratings:
    users, movies = _Codes("user"), _Codes("movie")
    parts: tuple[list[NDArray[np.generic]], ...] = ([], [], [])
    readers = ((users.__getitem__, np.int32), (movies.__getitem__, np.int32), (_rating, np.float32))
    for block in table.blocks():
        for part, column, (read, dtype) in zip(parts, _columns(table, block), readers, strict=True):
            part.append(np.array(_read_cells(table, block, column, read), dtype)[column[1]])
        progress(f"Reading {table.file_name}", block.share_read)
    if not users.ids:
        raise table.fault("it has no ratings", table.first_line)
    return Ratings(
        list(users.ids),
        list(movies.ids),
        np.concatenate(parts[0], dtype=np.int32),
        np.concatenate(parts[1], dtype=np.int32),
        np.concatenate(parts[2], dtype=np.float32),
    )


def _read_cells(table: Table, block: Block, column: _Column, read: Callable[[str], float]) -> list[float]:
    cells, index = column
    values: list[float] = []
    try:
        values.extend(map(read, cells))
    except CellError as error:
        raise _fault_in(table, block, int(np.argmax(index == len(values))), error) from None
    return values


def fault_in_row(table: Table, row: int, cause: object) -> SourceError:
    """Reads the file again for the line number, which would take too much memory to keep for every row."""
    for block in table.blocks():
        count = len(_columns(table, block)[0][1])
        if row < count:
            return _fault_in(table, block, row, cause)
        row -= count
    return table.fault(cause)


def _fault_in(table: Table, block: Block, row: int, cause: object) -> SourceError:
    return table.fault(cause, next(islice(table.reader.rows_of(block), row, None)).line)


def _columns(table: Table, block: Block) -> list[_Column]:
    wanted = [table.columns[role] for role in RATINGS.required]
    if regular := _regular_columns(table, block.text, wanted):
        return regular
    cells: tuple[list[str], ...] = ([], [], [])
    for row in table.reader.rows_of(block):
        for column, at in zip(cells, wanted, strict=True):
            column.append(row.cells[at])
    return [_distinct(pa.array(column, pa.string())) for column in cells]


def _distinct(cells: pa.Array) -> _Column:
    coded = cells.dictionary_encode()
    return [cell.strip(PADDING) for cell in coded.dictionary.to_pylist()], coded.indices.to_numpy()


def _regular_columns(table: Table, text: str, wanted: Sequence[int]) -> list[_Column] | None:
    """None unless every line is one full row, so that Arrow and `RowReader` cannot disagree."""
    separator, quote = table.reader.separator, '"'
    if "\x1f" in text or ("#" in text and re.search("^#", text, re.MULTILINE)):
        return None
    if separator == "::":
        text, separator, quote = text.replace("::", "\x1f"), "\x1f", ""
    names = [str(at) for at in range(table.reader.width)]
    chosen = [names[at] for at in wanted]
    try:
        parsed = csv.read_csv(
            pa.BufferReader(text.encode()),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=1 << 26),
            csv.ParseOptions(delimiter=separator, quote_char=quote or False, newlines_in_values=True),
            csv.ConvertOptions(column_types=dict.fromkeys(chosen, pa.string()), include_columns=chosen),
        )
    except pa.ArrowInvalid:
        return None
    if parsed.num_rows != text.count("\n") and parsed.num_rows != len(re.findall("[^\n]\n", text)):
        return None
    columns = [_distinct(parsed[name].combine_chunks()) for name in chosen]
    return None if any("" in cells or '"' in "".join(cells) for cells, _ in columns) else columns
