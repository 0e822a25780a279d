"""Reads a visitor's list of movies: a site's export, any table, or typed lines. Nothing touches the disk."""

from reelpick.catalogue.exports.entries import Entry
from reelpick.catalogue.exports.faults import (
    MAX_MOVIES,
    MAX_UNPACKED_BYTES,
    ExportError,
    ExportTooLargeError,
    UnknownKindError,
)
from reelpick.catalogue.exports.sites import Kind
from reelpick.catalogue.exports.uploads import read_export

__all__ = [
    "MAX_MOVIES",
    "MAX_UNPACKED_BYTES",
    "Entry",
    "ExportError",
    "ExportTooLargeError",
    "Kind",
    "UnknownKindError",
    "read_export",
]
