import hashlib
import os
import ssl
from datetime import UTC, datetime
from types import SimpleNamespace

import pytest
import trustme

from reelpick.catalogue.remote import grouplens
from reelpick.catalogue.remote.grouplens import DownloadError, Edition, fetch_edition
from reelpick.catalogue.remote.retries import Patience
from tests.catalogue.sources.small_set import save_zip
from tests.catalogue.stand_in import Reply, stand_in


@pytest.fixture
def site(tmp_path, monkeypatch):
    """Has the small set as the edition "ml-test"."""
    archive = save_zip(tmp_path / "served.zip").read_bytes()
    monkeypatch.setitem(grouplens.EDITIONS, "ml-test", Edition(hashlib.sha256(archive).hexdigest()))
    cache, pauses, shares = tmp_path / "cache", [], []

    def fetch(server, name="ml-test", timeout=20, **options):
        patience = Patience(tries=3, timeout=timeout, sleep=pauses.append)
        return fetch_edition(
            name,
            cache,
            lambda _, done: shares.append(done),
            base_url=server.url,
            patience=patience,
            **options,
        )

    return SimpleNamespace(zip=archive, cache=cache, pauses=pauses, shares=shares, fetch=fetch)


def test_downloads_once_and_again_if_the_cache_is_damaged(site):
    with stand_in(Reply(site.zip)) as server:
        path = site.fetch(server)
        assert site.fetch(server) == path == site.cache / "ml-test.zip"
        assert [address for address, _ in server.requests] == ["/ml-test.zip"]
        path.write_bytes(b"damaged")
        assert site.fetch(server).read_bytes() == site.zip
    assert list(site.cache.iterdir()) == [path]
    assert (site.shares[0], site.shares[-1]) == (0, 1)


def test_the_file_has_its_name_only_once_it_is_verified(site):
    seen = []
    with stand_in(Reply(site.zip)) as server:
        fetch_edition(
            "ml-test", site.cache, lambda *_: seen.extend(site.cache.glob("*.zip")), base_url=server.url
        )
    assert seen == []


def test_follows_redirects_and_needs_no_length(site):
    moved = Reply(status=302, headers={"Location": "/mirror.zip"})
    with stand_in(moved, Reply(site.zip, headers={"Content-Length": None})) as server:
        assert site.fetch(server).read_bytes() == site.zip


def test_passing_faults_are_retried(site):
    busy = Reply(status=429, headers={"Retry-After": "7"})
    with stand_in(busy, Reply(site.zip, cut_at=100), Reply(site.zip)) as server:
        assert site.fetch(server).read_bytes() == site.zip
    assert site.pauses == [7, 2]


@pytest.mark.parametrize(
    ("reply", "cause", "requests"),
    [
        (Reply(status=404), "404 Not Found", 1),
        (Reply(status=503), "503 Service Unavailable", 3),
        (Reply(b"PK..", cut_at=2), "the connection failed", 3),
        (Reply(status=429, headers={"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}), "asks for a wait", 1),
        (Reply(b"PK", headers={"Content-Length": 2 * 10**9}), "larger than the limit", 1),
    ],
)
def test_a_lasting_fault_explains_the_way_by_hand(site, reply, cause, requests):
    with (
        stand_in(reply) as server,
        pytest.raises(DownloadError, match=f"{cause}.*reelpick build ml-test.zip"),
    ):
        site.fetch(server)
    assert len(server.requests) == requests
    assert list(site.cache.iterdir()) == []


def test_a_stalled_download_times_out(site):
    with (
        stand_in(Reply(site.zip, cut_at=9, stall=True)) as server,
        pytest.raises(DownloadError, match="timed out"),
    ):
        site.fetch(server, timeout=0.1)
    assert site.pauses == [1, 2]


def test_a_download_without_a_stated_length_is_bounded(site, monkeypatch):
    monkeypatch.setattr(grouplens, "MAX_DOWNLOAD_BYTES", 1000)
    with (
        stand_in(Reply(site.zip, headers={"Content-Length": None})) as server,
        pytest.raises(DownloadError, match="limit"),
    ):
        site.fetch(server)


@pytest.mark.parametrize(
    ("name", "checksum"), [("ml-100k", "50d2a982"), ("ml-10m", "813c411c"), ("ml-20m", "96f243c3")]
)
def test_a_fixed_edition_must_match_whatever_the_flag(site, name, checksum):
    with (
        stand_in(Reply(site.zip)) as server,
        pytest.raises(DownloadError, match=f"not {checksum}.*discarded"),
    ):
        site.fetch(server, name, accept_unverified=True)
    assert list(site.cache.iterdir()) == []


@pytest.mark.parametrize(
    ("name", "cause"), [("ml-latest-small", "may have replaced"), ("ml-latest", "no checksum")]
)
def test_a_replaced_or_unpinned_edition_needs_the_flag_once(site, name, cause):
    with stand_in(Reply(site.zip)) as server:
        with pytest.raises(DownloadError, match=f"{cause}.*--accept-unverified"):
            site.fetch(server, name)
        assert site.fetch(server, name, accept_unverified=True).read_bytes() == site.zip
        server.requests.clear()
        assert site.fetch(server, name).read_bytes() == site.zip
    assert server.requests == []


def test_the_flag_takes_only_a_whole_zip(site):
    with (
        stand_in(Reply(b"<html>Sign in</html>")) as server,
        pytest.raises(DownloadError, match="not a whole zip"),
    ):
        site.fetch(server, "ml-latest-small", accept_unverified=True)
    assert list(site.cache.iterdir()) == []


def test_unknown_edition_and_unusable_cache(site):
    with stand_in(Reply(site.zip)) as server:
        with pytest.raises(DownloadError, match="the editions are ml-100k"):
            site.fetch(server, "../ml-1m")
        site.cache.write_text("a file")
        with pytest.raises(DownloadError, match="cannot keep ml-test in"):
            site.fetch(server)
    assert server.requests == []


def test_removes_what_a_killed_download_left_but_not_a_running_one(site):
    old, running = (site.cache / f"ml-test.zip.part-{name}" / "download" for name in ("old", "running"))
    for part in old, running:
        part.parent.mkdir(parents=True)
        part.touch()
    os.utime(old, (0, 0))
    with stand_in(Reply(site.zip)) as server:
        site.fetch(server)
    assert (old.parent.exists(), running.exists()) == (False, True)


@pytest.fixture
def certified(tmp_path, monkeypatch):
    """Makes a server's TLS context. The client trusts `authority` unless another is given."""
    trusted = trustme.CA()
    trusted.cert_pem.write_to_path(tmp_path / "ca.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "ca.pem"))

    def context(authority=trusted, **validity):
        tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
        authority.issue_cert("127.0.0.1", **validity).configure_cert(tls)
        return tls

    return context


def test_a_good_certificate_works_and_a_bad_one_is_explained(site, certified):
    lapsed, unknown = certified(not_after=datetime(2020, 1, 1, tzinfo=UTC)), certified(trustme.CA())
    for tls, cause in (lapsed, "has expired"), (unknown, "issuer"):
        with (
            stand_in(Reply(site.zip), tls=tls) as server,
            pytest.raises(DownloadError, match=f"{cause}.*by hand.*SHA-256.*reelpick build"),
        ):
            site.fetch(server)
        assert (server.requests, site.pauses) == ([], [])
    with stand_in(Reply(site.zip), tls=certified()) as server:
        assert site.fetch(server).read_bytes() == site.zip


def test_a_redirect_away_from_tls_is_refused(site, certified):
    with stand_in(Reply(site.zip)) as plain:
        away = Reply(status=302, headers={"Location": plain.url})
        with stand_in(away, tls=certified()) as server, pytest.raises(DownloadError, match="without TLS"):
            site.fetch(server)
    assert plain.requests == []
