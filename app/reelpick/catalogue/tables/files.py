"""A file of a folder or zip as a stream of bytes, whether it is plain, gzip, Parquet or in several parts.

Nothing is ever unpacked to disk.
"""

import gzip
import io
import json
import zipfile
import zlib
from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import PurePosixPath
from typing import IO, Any, cast

from reelpick.catalogue.tables import faults
from reelpick.catalogue.tables.faults import SourceError

GZIP_MARK = b"\x1f\x8b"
DAMAGE_ERRORS = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError)
DAMAGED_ZIP = "the zip is cut off or damaged"
_PARQUET_MARK = b"PAR1\x15"
_PARQUET_BATCH_ROWS = 16_384

_Stream = tuple[IO[bytes], Callable[[], float]]
_Pieces = Generator[tuple[bytes, float], None, None]
"""Pieces of a file, each with the share of the whole that has been read."""


@dataclass(frozen=True)
class SourceFile:
    path: PurePosixPath  # within the source
    label: str  # for messages
    stated_size: int  # a zip can understate it, and a gzip unpacks to more
    open_stored: Callable[[], IO[bytes]]
    parts: tuple["SourceFile", ...] = ()  # of a folder that is one table

    @contextmanager
    def open(self) -> Iterator[_Stream]:
        """The unpacked bytes, and a function that tells which share of them has been read."""
        try:
            with ExitStack() as stack:
                yield self._unpacked(stack)
        except DAMAGE_ERRORS as error:
            raise SourceError(self.label, f"the packed data is damaged or cut off ({error})") from None
        except OSError as error:
            raise SourceError(self.label, f"cannot read it: {error.strerror or error}") from None

    def _unpacked(self, stack: ExitStack) -> _Stream:
        if self.parts:
            return _stream_of(_joined_parts(self.parts), stack)
        stream = stored = stack.enter_context(self.open_stored())
        head = stored.read(len(_PARQUET_MARK))
        stored.seek(0)
        if head == _PARQUET_MARK:
            return _stream_of(_parquet_as_csv(stored, self.label), stack)
        if head.startswith(GZIP_MARK):
            stream = cast("IO[bytes]", stack.enter_context(gzip.GzipFile(fileobj=stored, mode="rb")))
        return stream, lambda: min(stored.tell() / max(self.stated_size, 1), 1.0)


class _PieceStream(io.RawIOBase):
    def __init__(self, pieces: _Pieces) -> None:
        self._pieces, self._rest, self.share_read = pieces, memoryview(b""), 0.0

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while not self._rest and (piece := next(self._pieces, None)):
            self._rest, self.share_read = memoryview(piece[0]), piece[1]
        size = min(len(buffer), len(self._rest))
        buffer[:size], self._rest = self._rest[:size], self._rest[size:]
        return size


def _stream_of(pieces: _Pieces, stack: ExitStack) -> _Stream:
    stream = _PieceStream(stack.enter_context(closing(pieces)))
    return io.BufferedReader(stream), lambda: stream.share_read


def _joined_parts(parts: tuple[SourceFile, ...]) -> _Pieces:
    """One part after the other, without the header that each may repeat."""
    header = b""
    for done, part in enumerate(parts):
        with part.open() as (stream, share_read):
            piece = stream.readline(faults.MAX_LINE_BYTES)
            if header and piece.rstrip() == header:
                piece = b""
            header = header or piece.rstrip()
            while more := stream.read(faults.MAX_LINE_BYTES):
                yield piece, (done + share_read()) / len(parts)
                piece = more
            yield piece + b"\n" if piece and not piece.endswith(b"\n") else piece, (done + 1) / len(parts)


def _parquet_as_csv(stream: IO[bytes], label: str) -> _Pieces:
    """Parquet is read as CSV, batch by batch, so that every rule and limit for text holds for it too."""
    # Imported here, because web workers use this module and PyArrow would cost each of them memory.
    import pyarrow as pa
    from pyarrow import csv, parquet

    def plain(column: pa.Array) -> pa.Array:
        """CSV has no lists or records, and genres are often one of them."""
        if not pa.types.is_nested(column.type):
            return column
        return pa.array([json.dumps(cell, ensure_ascii=False, default=str) for cell in column.to_pylist()])

    try:
        file = parquet.ParquetFile(stream, pre_buffer=False)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        if sum(group.total_byte_size for group in groups) > faults.MAX_UNPACKED_BYTES:
            raise faults.too_large(label)
        done = 0
        for batch in file.iter_batches(_PARQUET_BATCH_ROWS, use_threads=False):
            text = pa.BufferOutputStream()
            table = pa.table(list(map(plain, batch.columns)), names=batch.schema.names)
            csv.write_csv(table, text, csv.WriteOptions(include_header=not done))
            done += len(batch)
            yield text.getvalue().to_pybytes(), done / max(file.metadata.num_rows, done, 1)
    except pa.ArrowException as error:
        raise SourceError(label, f"the Parquet file is damaged or cut off ({error})") from None


def is_clutter(name: str) -> bool:
    """Whether a file or folder is hidden, or was left behind by a Mac or by Office."""
    return name == "__MACOSX" or name.startswith((".", "~$"))


def files_in_zip(label: str, stream: IO[bytes]) -> list[SourceFile]:
    """The files can be read for as long as `stream` is open."""
    try:
        archive = zipfile.ZipFile(stream)
        entries = [entry for entry in archive.infolist() if not entry.is_dir()]
    except (zipfile.BadZipFile, NotImplementedError, ValueError, IndexError):
        raise SourceError(label, DAMAGED_ZIP, advice="download or pack it again") from None
    files = []
    for entry in entries:
        path = PurePosixPath(entry.filename.replace("\\", "/").lstrip("/"))
        if not any(map(is_clutter, path.parts)):
            name = f"{label}/{path}"
            files.append(SourceFile(path, name, entry.file_size, partial(_open_entry, archive, entry, name)))
    return files


def _open_entry(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, label: str) -> IO[bytes]:
    advice = "unpack it and build from the folder"
    if entry.flag_bits & 1:
        raise SourceError(label, "the zip has a password", advice=advice)
    # Python inflates only these in bounded steps. Kilobytes of bzip2 can become gigabytes at once.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise SourceError(label, "the zip uses an unusual compression", advice=advice)
    try:
        return archive.open(entry)
    except (NotImplementedError, ValueError, OverflowError) as error:
        raise zipfile.BadZipFile(error) from None
