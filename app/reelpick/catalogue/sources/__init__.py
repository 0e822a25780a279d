"""Reads any MovieLens edition, or someone's own tables of ratings and movies, into a `Dataset`.

Start at `source`, which calls the others: `contents` finds the files, `table` and `headerless` their columns,
`movies` (with `details` and `links`) and `ratings` read the rows, `join` finds each rating's movie, `stars`
makes the matrix, and `tags` adds keywords. This package loads PyArrow, so web workers must not import it.
"""

from reelpick.catalogue.sources.source import Hints, Reading, Summary, read_source
from reelpick.catalogue.tables.faults import SourceError

__all__ = ["Hints", "Reading", "SourceError", "Summary", "read_source"]
