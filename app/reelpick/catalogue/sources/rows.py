"""Text to rows of cells, with their line numbers."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from reelpick.catalogue.sources.faults import SourceError
from reelpick.catalogue.sources.text import Block

SEPARATORS = ("::", "\t", ";", ",", "|", " ")
PADDING = " \t\xa0\0\x1a"


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_rows(block: Block, separator: str, label: str, *, comments: bool = True) -> Iterator[Row]:
    """Leaves out empty rows and comments. With `comments` off, a line such as `#Alive,2020` is a row.

    Unlike `csv` and Arrow this never drops a quote or swallows the lines after an open one: the cell
    `"Wide" Open` stays as it is, and a quote that does not close is an error.
    """
    text, start, line = block.text, 0, block.first_line
    while start < len(text):
        end = text.index("\n", start)
        content = text[start:end]
        if content.startswith(("#", "```")) and (comments or content[1:2] == " " or separator not in content):
            cells: list[str] = []
        elif '"' in content and separator != "::":
            cells, end = _quoted_cells(text, start, separator, label, line)
        else:
            cells = content.split(None if separator == " " else separator)
        cells = [cell.strip(PADDING) for cell in cells]
        if any(cells):
            yield Row(line, cells)
        line += text.count("\n", start, end + 1)
        start = end + 1


def _quoted_cells(text: str, start: int, separator: str, label: str, line: int) -> tuple[list[str], int]:
    cells = []
    for cell in _cell_pattern(separator).finditer(text, start):
        doubled, backslashed, bare, ending = cell.groups()
        if doubled is not None:
            cells.append(doubled.replace('""', '"'))
        elif backslashed is not None:
            cells.append(re.sub(r'\\(["\\])', r"\1", backslashed))
        elif bare.startswith('"') and bare.count('"') % 2:
            raise SourceError(label, "a quote opens here and does not close", line)
        else:
            cells.append(bare)
        if ending == "\n":
            break
    return cells, cell.end() - 1


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    mark = re.escape(separator)
    after = "" if separator == " " else " *+"
    doubled = rf'"([^"]*+(?:""[^"]*+)*+)"{after}'
    backslashed = rf'"((?:[^"\\\n]|\\.)*+)"{after}'
    return re.compile(rf" *+(?:{doubled}|{backslashed}|([^{mark}\n]*+))({mark}|\n)")
