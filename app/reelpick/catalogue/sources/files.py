"""The files of a folder or zip, each opened as a stream. Nothing is ever unpacked to disk."""

import gzip
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, cast

from reelpick.catalogue.sources.faults import SourceError

_FOLDER_DEPTH = 3
_ZIP_MARK = b"PK"
_GZIP_MARK = b"\x1f\x8b"


@dataclass(frozen=True)
class SourceFile:
    path: PurePosixPath  # within the source
    label: str  # for messages
    stated_size: int  # a zip's header or a gzip can hide more
    open_stored: Callable[[], IO[bytes]]

    @contextmanager
    def open(self) -> Iterator[tuple[IO[bytes], Callable[[], float]]]:
        """The unpacked bytes, and a function that tells which share of them has been read."""
        try:
            with ExitStack() as stack:
                stream = stored = stack.enter_context(self.open_stored())
                packed = stored.read(2) == _GZIP_MARK
                stored.seek(0)
                if packed:
                    stream = cast("IO[bytes]", stack.enter_context(gzip.GzipFile(fileobj=stored, mode="rb")))
                yield stream, lambda: min(stored.tell() / max(self.stated_size, 1), 1.0)
        except (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError) as error:
            raise SourceError(self.label, f"the packed data is damaged or cut off ({error})") from None
        except OSError as error:
            raise SourceError(self.label, f"cannot read it: {error.strerror or error}") from None


@contextmanager
def listed_files(source: Path) -> Iterator[list[SourceFile]]:
    """The files of a folder or zip in order of their paths, without hidden files and a Mac's clutter."""
    with ExitStack() as stack:
        try:
            if source.is_dir():
                files = list(_in_folder(source))
            else:
                archive = stack.enter_context(_open_zip(source))
                files = [
                    _in_zip(source, archive, entry) for entry in archive.infolist() if not entry.is_dir()
                ]
        except FileNotFoundError:
            raise SourceError(str(source), "there is no such folder or zip") from None
        except OSError as error:
            raise SourceError(str(source), f"cannot read it: {error.strerror or error}") from None
        visible = [file for file in files if not any(map(_is_clutter, file.path.parts))]
        yield sorted(visible, key=lambda file: file.path)


def _is_clutter(name: str) -> bool:
    return name == "__MACOSX" or name.startswith((".", "~$"))


def _in_folder(source: Path) -> Iterator[SourceFile]:
    next(source.iterdir(), None)  # os.walk would take a folder that it may not read for an empty one
    for folder, subfolders, names in os.walk(source):
        within = Path(folder).relative_to(source)
        deep_enough = len(within.parts) >= _FOLDER_DEPTH
        subfolders[:] = [name for name in subfolders if not deep_enough and not _is_clutter(name)]
        for path in (Path(folder, name) for name in names):
            if path.is_file():
                place = PurePosixPath(*within.parts, path.name)
                yield SourceFile(place, str(path), path.stat().st_size, partial(_open_bytes, path))


def _open_bytes(path: Path) -> IO[bytes]:
    return path.open("rb")


def _open_zip(source: Path) -> zipfile.ZipFile:
    if source.exists() and not source.is_file():
        raise SourceError(str(source), "this is neither a folder nor a zip")
    try:
        return zipfile.ZipFile(source)
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        with source.open("rb") as stream:
            meant_as_zip = stream.read(2) == _ZIP_MARK or source.suffix.lower() == ".zip"
    if meant_as_zip:
        raise SourceError(str(source), "the zip is cut off or damaged; download or pack it again")
    raise SourceError(
        str(source),
        "this is neither a folder nor a zip; give the folder that holds the ratings and the movies",
    )


def _in_zip(source: Path, archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> SourceFile:
    path = PurePosixPath(entry.filename.replace("\\", "/").lstrip("/"))
    label = f"{source}/{path}"

    def open_entry() -> IO[bytes]:
        if entry.flag_bits & 1:
            raise SourceError(label, "the zip has a password; unpack it and build from the folder")
        # Python inflates only these in bounded steps. Kilobytes of bzip2 can become gigabytes at once.
        if entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            try:
                return archive.open(entry)
            except (NotImplementedError, ValueError) as error:
                raise zipfile.BadZipFile(error) from None
        raise SourceError(label, "the zip uses an unusual compression; unpack it and build from the folder")

    return SourceFile(path, label, entry.file_size, open_entry)
