"""The errors of a file that cannot be read, and the limits that keep one from exhausting the machine."""

from reelpick.errors import ReelpickError

# ml-32m needs 0.9 GB and 32,000,205 lines for its ratings, 4 MB and 87,586 lines for its movies.
MAX_UNPACKED_BYTES = 4_000_000_000
MAX_RATING_LINES = 100_000_000
MAX_MOVIE_LINES = 1_000_000
MAX_LINE_BYTES = 1_000_000
MAX_TITLE_LENGTH = 1_000
MAX_ID_LENGTH = 200


class SourceError(ReelpickError):
    """A file that is broken, ambiguous or too large. The `advice` is only for whoever builds a catalogue."""

    def __init__(self, file: str, cause: str, line: int | None = None, *, advice: str = "") -> None:
        place = file if line is None else f"{file}, line {line}"
        message = f"{place}: {cause}; {advice}" if advice else f"{place}: {cause}"
        # Names and values come from the file, and the message goes to a terminal.
        super().__init__("".join(c if c.isprintable() else ascii(c)[1:-1] for c in message))
        self.file, self.cause, self.line = file, cause, line


class CellError(ValueError):
    """A cell that cannot be read. The caller that knows its file and line makes a `SourceError` of it."""


def too_large(file: str) -> SourceError:
    return SourceError(file, f"its unpacked size is larger than the limit of {MAX_UNPACKED_BYTES / 1e9:g} GB")


def quoted(value: str) -> str:
    """A value from a file, short enough for a message."""
    return f"'{value}'" if len(value) <= 60 else f"'{value[:57]}...'"
