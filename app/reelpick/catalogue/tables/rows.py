"""Text to rows of cells. Rows with too few or too many cells are mended where that is safe."""

import csv
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from itertools import islice, repeat
from typing import NamedTuple

from reelpick.catalogue.tables.cells import known_genre, number
from reelpick.catalogue.tables.faults import SourceError, quoted
from reelpick.catalogue.tables.text import Block

SEPARATORS = ("::", "\t", ";", ",", "|", " ")
PADDING = " \t\xa0\0\x1a"
_LONGEST_TIDY_LINE = 10_000
_JOINED = "row(s) split by a line break, joined again"
_SKIPPED = "line(s) with too few cells, left out"
_GATHERED = "row(s) with an unquoted separator, read as text of the last column"
_TRIMMED = "row(s) with more cells than the others, the last empty; check them for an unquoted separator"
_LINES_PER_SKIP = 1_000
_MOST_PIECES = 200  # lines joined into one row; the work grows with the square of their number


class Row(NamedTuple):
    line: int
    cells: list[str]
    unstripped: list[str]


@dataclass(frozen=True)
class RowReader:
    """Reads the rows of one table, and remembers which lines it has mended."""

    label: str  # of the file, for messages
    separator: str
    width: int
    needed: int  # the cells that a row must have; any further ones may be left off
    columns: Mapping[str, int]
    comments: bool = False  # whether every line that begins with "#" is one
    line_ends: int = 0  # of the whole file
    usual_width: int = 0  # more than `width` where every row ends in a separator
    # Sets of lines, so that reading a table again counts nothing twice.
    _mended: defaultdict[str, set[int]] = field(default_factory=lambda: defaultdict(set))

    def rows_of(self, block: Block) -> Iterator[Row]:
        """Rows of exactly `width` cells."""
        pieces: list[Row] = []  # short rows that may be one row, split by line breaks
        for row in _split_rows(block, self.separator, self.label, self.comments, self.width):
            if not pieces and len(row.cells) == self.width:
                yield row
                continue
            while pieces and not self._continues(pieces, row):
                yield from self._fitted(pieces.pop(0))
            pieces.append(row)
            if _joined_width(pieces) >= self.width:
                yield from self._fitted(self._joined(pieces) if len(pieces) > 1 else row)
                pieces = []
        for row in pieces:
            yield from self._fitted(row)

    def all_remarks(self) -> list[str]:
        return [f"{len(at):,} {what} (first at line {min(at)})" for what, at in self._mended.items() if at]

    def _continues(self, pieces: list[Row], row: Row) -> bool:
        """Only a cell of text can hold a line break, and two lines that both begin like rows are two rows."""
        broken_at = _joined_width(pieces) - 1
        in_text = all(self.columns.get(role) != broken_at for role in ("user", "movie", "rating", "id"))
        first = pieces[0].cells
        numbered = number(first[0]) is not None
        two_rows = _begin_alike(first, row.cells, 1) and (
            numbered or min(len(first), len(row.cells)) >= self.needed
        )
        has_room = broken_at + len(row.cells) <= self.width and len(pieces) < _MOST_PIECES
        return in_text and has_room and not two_rows

    def _joined(self, pieces: list[Row]) -> Row:
        cells = list(pieces[0].cells)
        for piece in pieces[1:]:
            cells[-1:] = [f"{cells[-1]} {piece.cells[0]}".strip(), *piece.cells[1:]]
        self._mended[_JOINED].add(pieces[0].line)
        return Row(pieces[0].line, cells, cells)

    def _fitted(self, row: Row) -> Iterator[Row]:
        """The row with `width` cells, or nothing if it may be left out."""
        last = self.width - 1
        if len(row.cells) < self.needed:
            if not self._skips(row):
                raise self._wrong_width(row)
        elif not any(row.cells[self.width :]):
            if len(row.cells) > max(self.width, self.usual_width):
                self._mended[_TRIMMED].add(row.line)
            yield row._replace(cells=(row.cells + [""] * self.width)[: self.width])
        elif self._is_one_cell(row.cells[last:]):
            self._mended[_GATHERED].add(row.line)
            rest = self.separator.join(row.unstripped[last:]).strip(PADDING + self.separator)
            yield row._replace(cells=[*row.cells[:last], rest])
        else:
            raise self._wrong_width(row)

    def _wrong_width(self, row: Row) -> SourceError:
        count, content = len(row.cells), quoted(self.separator.join(row.cells))
        hint = f"; a cell that holds {self.separator!r} needs quotes" if count > self.width else ""
        cause = f"expected {self.width} columns, found {count} in {content}{hint}"
        return SourceError(self.label, cause, row.line)

    def _skips(self, row: Row) -> bool:
        """A rare short line is left out, unless the file breaks off in it."""
        skipped = self._mended[_SKIPPED]
        if row.line <= self.line_ends and len(skipped) < self.line_ends // _LINES_PER_SKIP:
            skipped.add(row.line)
        return row.line in skipped

    def _is_one_cell(self, surplus: list[str]) -> bool:
        """Whether the last column holds the separator, and no earlier one has pushed the others along."""
        last = self.width - 1
        if self.columns.get("title") == last:
            return not ("genres" in self.columns and known_genre(surplus[0]))
        if self.columns.get("genres") == last:
            return known_genre(surplus[0]) is not None
        is_remark = "rating" in self.columns and last not in self.columns.values()
        return is_remark and number(surplus[0]) is None


def _joined_width(pieces: list[Row]) -> int:
    return sum(len(piece.cells) - 1 for piece in pieces) + 1


def sample_rows(sample: Block, separator: str, limit: int | None = None) -> list[Row]:
    """Unmended rows, up to the first quote that does not close. The real reading reports that quote."""
    rows: list[Row] = []
    with suppress(SourceError):
        rows.extend(islice(_split_rows(sample, separator, "", comments=False, width=None), limit))
    return rows


def _split_rows(block: Block, separator: str, label: str, comments: bool, width: int | None) -> Iterator[Row]:
    """Leaves out empty rows and comments. With `comments` off, a line such as `#Alive,2020` is a row.

    Unlike `csv` and Arrow this never drops a quote or swallows the lines after an open one: the cell
    `"Wide" Open` stays as it is, and a quote that does not close within its row is an error.
    Between tabs it is text, since there it cannot be hiding a separator.
    """
    text, start, line = block.text, 0, block.first_line
    padding = repeat(PADDING)
    while start < len(text):
        end = text.index("\n", start)
        content, lines = text[start:end], 1
        if content.startswith(("#", "```")) and (comments or content[1:2] == " " or separator not in content):
            cells: list[str] = []
        elif '"' in content and separator != "::":
            cells, end = _quoted_cells(text, start, separator, width)
            if end < 0:
                raise SourceError(label, "a quote opens here and does not close", line)
            lines += text.count("\n", start, end)
        else:
            cells = content.split(None if separator == " " else separator)
        stripped = list(map(str.strip, cells, padding))
        if any(stripped):
            yield Row(line, stripped, cells)
        line, start = line + lines, end + 1


def _begin_alike(first: Sequence[str], second: Sequence[str], cells: int) -> bool:
    """Whether two rows have their numbers in the same places, among their first `cells`."""
    pairs = zip(first[:cells], second, strict=False)
    return all((number(one.strip()) is None) == (number(other.strip()) is None) for one, other in pairs)


def _quoted_cells(text: str, start: int, separator: str, width: int | None) -> tuple[list[str], int]:
    """The cells of the row at `start` and where it ends, or -1 if one of its quotes is left open."""
    cells, end, left_open = _cells_at(text, start, separator)
    line_end = text.index("\n", start)
    if end > line_end and _are_rows(text[start:end].split("\n"), separator, width):
        left_open = True
    if separator == "\t" and (
        left_open or (len(cells) != width and text.count("\t", start, end) + 1 == width)
    ):
        return _line_cells(text[start:line_end], separator), line_end
    return cells, -1 if left_open else end


def _are_rows(lines: list[str], separator: str, width: int | None) -> bool:
    """Whether the lines of a quoted cell are really rows, caught between two stray quotes."""
    first = _line_cells(lines[0], separator)
    if len(first) != (width or max(len(first), 2)):
        return False
    before_quote = next((at for at, cell in enumerate(first) if cell.lstrip().startswith('"')), len(first))
    later = [_line_cells(line, separator) for line in lines[1:] if line.strip()]
    return (
        sum(len(row) == len(first) and _begin_alike(first, row, before_quote) for row in later)
        > len(later) / 2
    )


def _line_cells(line: str, separator: str) -> list[str]:
    if separator == "\t":
        return [_cells_at(f"{cell}\n", 0, separator)[0][0] for cell in line.split(separator)]
    return _cells_at(f"{line}\n", 0, separator)[0]


def _cells_at(text: str, start: int, separator: str) -> tuple[list[str], int, bool]:
    """The cells of the row at `start`, where it ends, and whether a quote was left open."""
    # `csv` is several times faster, and agrees on a line whose quotes are all in order.
    tidy = _tidy_line_pattern(separator).match(text, start, start + _LONGEST_TIDY_LINE)
    if tidy and separator != " " and len(separator) == 1:
        return next(csv.reader([tidy[0]], delimiter=separator)) or [""], tidy.end() - 1, False
    cells, left_open = [], False
    for cell in _cell_pattern(separator).finditer(text, start):
        doubled, backslashed, bare, ending = cell.groups()
        if doubled is not None:
            cells.append(doubled.replace('""', '"'))
        elif backslashed is not None:
            cells.append(re.sub(r'\\(["\\])', r"\1", backslashed))
        else:
            left_open = left_open or (bare.startswith('"') and bare.count('"') % 2 == 1)
            cells.append(cell[0][:-1])
        if ending == "\n":
            break
    return cells, cell.end() - 1, left_open


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    after = "" if separator == " " else " *+"
    doubled = rf'"([^"]*+(?:""[^"]*+)*+)"{after}'
    backslashed = rf'"((?:[^"\\\n]|\\.)*+)"{after}'
    return re.compile(rf" *+(?:{doubled}|{backslashed}|([^{mark}\n]*+))({mark}|\n)")


@cache
def _tidy_line_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    cell = rf'(?:(?:"[^"\r\n]*+")++|[^"{mark}\r\n]*+)'
    return re.compile(rf"{cell}(?:{mark}{cell})*+\n")
