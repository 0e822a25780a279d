"""The errors that a visitor is shown, and the limits that keep an upload from tying up a worker."""

from dataclasses import dataclass

from reelpick.catalogue.tables.faults import SourceError, quoted
from reelpick.errors import ReelpickError

MAX_UNPACKED_BYTES = 64_000_000
MAX_MOVIES = 50_000
MAX_ZIP_ENTRIES = 5_000
MAX_TABLES = 20
# Bytes alone bound neither time nor memory: 64 MB of "{}," would parse into more than a gigabyte.
MAX_ROWS = 200_000
MAX_VALUES = 3_000_000


class ExportError(ReelpickError):
    """An upload that is broken, or is no export."""


class ExportTooLargeError(ExportError):
    pass


class UnknownKindError(ExportError):
    """A list that can be read once the visitor says which kind it is."""


def unknown_kind(title: str) -> UnknownKindError:
    return UnknownKindError(
        f"Is this a list of what you have watched, or your watchlist? It does not say for {quoted(title)}."
        " Choose one. A file can also tell by its name. Name it watched.csv or watchlist.csv."
    )


def broken(error: SourceError) -> ExportError:
    place = error.file if error.line is None else f"{error.file}, line {error.line}"
    return ExportError(f"{place}: {error.cause}. Correct the file, or download the export again.")


def not_a_list(file: str) -> ExportError:
    return ExportError(
        f"{file} is not a list that Reelpick reads. Upload an export from Letterboxd, IMDb, MovieLens, Trakt,"
        " Netflix or Simkl, a CSV file with a column named Title, or a .txt file with one movie on each line."
    )


def too_large(limit: str) -> ExportTooLargeError:
    return ExportTooLargeError(f"The export is over the limit of {limit}. Upload only its file of ratings.")


def too_many_bytes() -> ExportTooLargeError:
    return too_large(f"{MAX_UNPACKED_BYTES / 1e6:g} MB unpacked")


@dataclass
class Usage:
    """What the files of one upload have used of the limits, counted before each is parsed."""

    size: int = 0
    rows: int = 0
    values: int = 0

    def add(self, *, size: int = 0, rows: int = 0, values: int = 0) -> None:
        self.size, self.rows, self.values = self.size + size, self.rows + rows, self.values + values
        if self.size > MAX_UNPACKED_BYTES:
            raise too_many_bytes()
        if self.rows > MAX_ROWS:
            raise too_large(f"{MAX_ROWS:,} rows")
        if self.values > MAX_VALUES:
            raise too_large(f"{MAX_VALUES:,} values")
