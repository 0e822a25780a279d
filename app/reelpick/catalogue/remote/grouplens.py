"""Downloads a MovieLens edition into a cache, where a file gets its name only after it has verified."""

import hashlib
import tempfile
import time
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import httpx

from reelpick.catalogue.remote.retries import CertificateError, Patience, RequestFailedError, require_ok
from reelpick.errors import ReelpickError
from reelpick.progress import Progress, silent

MAX_DOWNLOAD_BYTES = 1_000_000_000  # ml-32m has 239 MB
_ABANDONED_AFTER = 24 * 3600


class DownloadError(ReelpickError):
    pass


@dataclass(frozen=True)
class Edition:
    sha256: str | None = None
    replaceable: bool = False  # GroupLens publishes new data under the same name
    redistributable: bool = False

    @property
    def terms(self) -> str:
        passing_on = "under the same terms only" if self.redistributable else "only with permission"
        return (
            f"for research; no commercial use without GroupLens's permission; redistribution {passing_on};"
            " cite Harper and Konstan (2015); imply no endorsement. The README in the zip has the full terms."
        )


EDITIONS = {
    "ml-100k": Edition("50d2a982c66986937beb9ffb3aa76efe955bf3d5c6b761f4e3a7cd717c6a3229"),
    "ml-1m": Edition("a6898adb50b9ca05aa231689da44c217cb524e7ebd39d264c56e2832f2c54e20"),
    "ml-10m": Edition("813c411ccb6122564edfe752e7f80c4dcc5aa25fa94c93622f6877a7ba252862"),
    "ml-20m": Edition("96f243c338a8665f6bcc89c53edf6ee39162a846940de6b7c8c48aeada765ff3"),
    "ml-25m": Edition("8b21cfb7eb1706b4ec0aac894368d90acf26ebdfb6aced3ebd4ad5bd1eb9c6aa"),
    "ml-32m": Edition(
        "e4a68655d7386b8f95f2f2424b2ff975dfdd15ffd59e0d864a14dca43e99d6ee", redistributable=True
    ),
    "ml-latest-small": Edition(
        "696d65a3dfceac7c45750ad32df2c259311949efec81f0f144fdfb91ebc9e436",
        replaceable=True,
        redistributable=True,
    ),
    "ml-latest": Edition(replaceable=True, redistributable=True),
}


def edition_named(name: str) -> Edition:
    if name not in EDITIONS:
        raise DownloadError(f"{name!r} is not an edition; the editions are {', '.join(EDITIONS)}")
    return EDITIONS[name]


def fetch_edition(
    name: str,
    cache_dir: Path,
    progress: Progress = silent,
    *,
    base_url: str,
    accept_unverified: bool = False,
    patience: Patience | None = None,
) -> Path:
    """The verified zip. `accept_unverified` never applies to a fixed edition whose checksum is known."""
    edition = edition_named(name)
    url = f"{base_url.rstrip('/')}/{name}.zip"
    target = cache_dir.expanduser() / f"{name}.zip"
    accepted = target.with_suffix(".accepted")  # the checksum of a download that the user vouched for
    try:
        known = (edition.sha256, accepted.read_text("latin-1") if accepted.is_file() else None)
        if target.is_file() and _sha256(target) in known:
            return target
        if edition.sha256 is None and not accept_unverified:
            raise DownloadError(
                f"Reelpick knows no checksum for {name}; add --accept-unverified to take it as it comes"
            )
        target.parent.mkdir(parents=True, exist_ok=True)
        _remove_abandoned(target)
        with tempfile.TemporaryDirectory(dir=target.parent, prefix=f"{target.name}.part-") as folder:
            part = Path(folder, "download")
            _download(url, part, progress, patience or Patience())
            digest = _sha256(part)
            if digest != edition.sha256:
                _refuse_mismatch(name, part, digest, accept_unverified)
                accepted.write_text(digest, "latin-1")
            return part.replace(target)
    except RequestFailedError as error:
        raise DownloadError(_by_hand(name, url, error)) from None
    except OSError as error:
        raise DownloadError(f"cannot keep {name} in {target.parent}: {error.strerror or error}") from None


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _remove_abandoned(target: Path) -> None:
    """What a killed download left behind."""
    for part in target.parent.glob(f"{target.name}.part-*/download"):
        with suppress(OSError):
            if time.time() - part.stat().st_mtime > _ABANDONED_AFTER:
                part.unlink()
                part.parent.rmdir()


def _download(url: str, part: Path, progress: Progress, patience: Patience) -> None:
    stage = f"Downloading {url.rpartition('/')[2]}"

    def stay_secure(request: httpx.Request) -> None:
        if url.startswith("https:") and request.url.scheme != "https":
            raise RequestFailedError("the server redirects to an address without TLS")

    def attempt() -> None:
        progress(stage, 0)
        with client.stream("GET", url) as response, part.open("wb") as file:
            require_ok(response)
            stated = int(response.headers.get("Content-Length", 0))
            for chunk in response.iter_bytes():
                if max(stated, file.tell() + len(chunk)) > MAX_DOWNLOAD_BYTES:
                    raise RequestFailedError(f"it is larger than the limit of {MAX_DOWNLOAD_BYTES:,} bytes")
                file.write(chunk)
                progress(stage, min(file.tell() / stated, 1) if stated else 0)

    with httpx.Client(
        timeout=patience.timeout,
        follow_redirects=True,
        headers={"Accept-Encoding": "identity"},
        event_hooks={"request": [stay_secure]},
    ) as client:
        patience.run(attempt)


def _refuse_mismatch(name: str, part: Path, digest: str, accept_unverified: bool) -> None:
    edition = EDITIONS[name]
    mismatch = f"{name}.zip has the SHA-256 checksum {digest}, not {edition.sha256}"
    if edition.sha256 and not edition.replaceable:
        raise DownloadError(f"{mismatch}. The download was damaged or altered, and has been discarded")
    if not accept_unverified:
        raise DownloadError(
            f"{mismatch}. GroupLens may have replaced this edition with newer data;"
            " add --accept-unverified to take it as it comes"
        )
    with (
        suppress(zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError),
        zipfile.ZipFile(part) as archive,
    ):
        if archive.testzip() is None:
            return
    raise DownloadError(f"what the server sent as {name}.zip is not a whole zip, and has been discarded")


def _by_hand(name: str, url: str, error: RequestFailedError) -> str:
    checksum = EDITIONS[name].sha256
    lapse = " GroupLens's certificate has lapsed before, and Reelpick does not skip the check."
    return (
        f"cannot download {url}: {error}.{lapse if isinstance(error, CertificateError) else ''}"
        f" Download it by hand{f', check that its SHA-256 is {checksum},' if checksum else ''}"
        f" and run `reelpick build {name}.zip`"
    )
