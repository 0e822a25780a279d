"""A movie's ids at IMDb and TMDB, from links.csv or from columns of the movies."""

import re
from collections.abc import Mapping

from reelpick.catalogue.sources.cells import CellError, identifier, is_missing
from reelpick.catalogue.sources.column_names import LINKS
from reelpick.catalogue.sources.faults import quoted
from reelpick.catalogue.sources.table import open_table
from reelpick.catalogue.sources.text import TextFile

OutsideIds = tuple[str | None, int | None]
_ID_OR_ADDRESS = re.compile(r"(?:.*/(?:title|movie)/)??(?:tt)?([0-9]{1,9})(?:[-/].*)?")


def read_links(text: TextFile) -> dict[str, OutsideIds]:
    def in_order(rows: list[list[str]]) -> dict[str, int]:
        return dict(zip(("id", "imdb", "tmdb"), range(len(rows[0])), strict=False))

    table = open_table(text, LINKS, None, in_order, lambda row, _: bool(re.search("[0-9]", row["id"])))
    links: dict[str, OutsideIds] = {}
    for line, cells in table.rows():
        row = {role: cells[at] for role, at in table.columns.items()}
        try:
            links.setdefault(identifier(row["id"]), outside_ids(row))
        except CellError as error:
            raise table.fault(error, line) from None
    return links


def outside_ids(row: Mapping[str, str]) -> OutsideIds:
    imdb, tmdb = _number(row.get("imdb", ""), "IMDb"), _number(row.get("tmdb", ""), "TMDB")
    return f"tt{imdb:07}" if imdb else None, tmdb or None


def _number(cell: str, site: str) -> int | None:
    if is_missing(cell):
        return None
    found = _ID_OR_ADDRESS.fullmatch(identifier(cell))
    if not found:
        raise CellError(f"{quoted(cell)} is not an id of {site}")
    return int(found[1])
