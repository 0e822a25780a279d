"""Reads any MovieLens edition, or someone's own tables of ratings and movies, into a `Dataset`."""

from reelpick.catalogue.sources.faults import SourceError
from reelpick.catalogue.sources.reading import Hints, Reading, Summary, read_source

__all__ = ["Hints", "Reading", "SourceError", "Summary", "read_source"]
