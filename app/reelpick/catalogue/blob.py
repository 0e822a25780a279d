"""The stored form of a catalogue: a JSON header and NumPy arrays, compressed, with no pickle.

"REELPICK" | version (uint32, little-endian) | SHA-256 of the content | zlib(content)
content = one line of JSON, then each array in .npy form, in the order of the header's "arrays"
"""

import hashlib
import io
import json
import struct
import zlib
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reelpick.errors import ReelpickError

VERSION = 3
_MAGIC = b"REELPICK"
_PREFIX = struct.Struct("<8sI32s")

Arrays = Mapping[str, NDArray[Any]]


class CatalogueFormatError(ReelpickError):
    """A stored catalogue is damaged, or was written by a newer Reelpick."""


def content_hash(header: Mapping[str, Any], arrays: Arrays) -> str:
    """Leaves out the name, so that the same ratings are one catalogue whatever their folder was called."""
    return hashlib.sha256(_content({**header, "name": ""}, arrays)).hexdigest()


def pack(header: Mapping[str, Any], arrays: Arrays) -> bytes:
    content = _content(header, arrays)
    return _PREFIX.pack(_MAGIC, VERSION, hashlib.sha256(content).digest()) + zlib.compress(content, level=1)


def unpack(blob: bytes) -> tuple[dict[str, Any], Arrays]:
    if len(blob) < _PREFIX.size or blob[: len(_MAGIC)] != _MAGIC:
        raise CatalogueFormatError("the stored catalogue is damaged: it does not begin as a catalogue does")
    _, version, digest = _PREFIX.unpack_from(blob)
    if version > VERSION:
        raise CatalogueFormatError(
            f"the stored catalogue has format {version} and this Reelpick reads up to {VERSION}: upgrade it"
        )
    try:
        content = zlib.decompress(blob[_PREFIX.size :])
    except zlib.error:
        raise CatalogueFormatError("the stored catalogue is damaged: it cannot be decompressed") from None
    if hashlib.sha256(content).digest() != digest:
        raise CatalogueFormatError("the stored catalogue is damaged: its checksum does not match")
    stream = io.BytesIO(content)
    header = json.loads(stream.readline())
    return header, {name: np.load(stream, allow_pickle=False) for name in header["arrays"]}


def _content(header: Mapping[str, Any], arrays: Arrays) -> bytes:
    stream = io.BytesIO()
    stream.write(json.dumps({**header, "arrays": list(arrays)}, separators=(",", ":")).encode() + b"\n")
    for array in arrays.values():
        np.save(stream, np.ascontiguousarray(array), allow_pickle=False)
    return stream.getvalue()
