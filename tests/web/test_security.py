import logging
import mimetypes
import re
from contextlib import contextmanager
from http.cookies import SimpleCookie

import pytest
from fastapi import Request
from fastapi.routing import APIRoute
from fastapi.testclient import TestClient

from reelpick.settings import Settings
from reelpick.web.app import create_app
from tests.conftest import client_for
from tests.playing import SESSIONS, answer, finish, pick_body, post_answer, problem, start


@contextmanager
def client_at(address, url, **settings):
    app = create_app(Settings(database_url=url, request_timeout=60, **settings))
    with TestClient(app, client=(address, 1)) as client:
        yield client


def test_every_kind_of_response_carries_the_headers(site):
    paths = ("/", "/docs", "/openapi.json", "/metrics", "/static/api-docs/start.js", "/nope", "/api/v1/nope")
    responses = [site.get(path) for path in paths]
    responses += [
        site.post(SESSIONS, content=b" " * 40_000),
        site.post(SESSIONS, headers={"sec-fetch-site": "cross-site"}),
    ]
    assert [response.status_code for response in responses] == [200] * 5 + [404, 404, 413, 403]
    for response in responses:
        assert response.headers["content-security-policy"].startswith(
            "default-src 'none'; script-src 'self';"
        )
        assert "unsafe" not in response.headers["content-security-policy"]
        assert response.headers["referrer-policy"] == "strict-origin"
        assert response.headers["x-content-type-options"] == "nosniff"
        assert response.headers["x-frame-options"] == "DENY"
        assert response.headers["x-request-id"]


def test_a_file_is_cached_for_good_only_under_its_own_hash(site):
    def caching(address, **headers):
        response = site.get(address, headers=headers)
        return response.status_code, response.headers["cache-control"]

    first, second, *_ = re.findall(r'"(/static/[^"?]+)\?v=(\w+)"', site.get("/").text)
    (path, own), (_, other) = first, second
    tag = {"if-none-match": site.get(path).headers["etag"]}
    assert caching(f"{path}?v={own}") == (200, "public, max-age=31536000, immutable")
    assert caching(f"{path}?v={own}", **tag) == (304, "public, max-age=31536000, immutable")
    for query in "", "?v=", f"?v={other}", f"?v={own}0":
        assert caching(path + query) == (200, "no-cache")
    assert caching(f"/static/nope.css?v={own}") == (404, "no-store")


@pytest.mark.parametrize(
    ("name", "media_type"),
    [
        ("js/forms.js", "text/javascript"),
        ("swagger/swagger-ui-bundle.js", "text/javascript"),
        ("css/base.css", "text/css"),
        ("icon.svg", "image/svg+xml"),
    ],
)
def test_a_file_s_type_does_not_depend_on_the_system(site, monkeypatch, name, media_type):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, f".{name.rpartition('.')[2]}", "text/plain")
    assert mimetypes.guess_type(name)[0] == "text/plain"
    assert site.get(f"/static/{name}").headers["content-type"].partition(";")[0] == media_type


def test_head_is_answered_as_get_is(site):
    session = start(site)
    documented = [path for path, takes in site.app.openapi()["paths"].items() if "get" in takes]
    for pattern in *documented, "/docs", "/openapi.json", "/", "/static/icon.svg":
        path = pattern.replace("{session_id}", session["id"])
        head, get = site.head(path), site.get(path)
        assert (head.status_code, head.headers["content-type"]) == (
            get.status_code,
            get.headers["content-type"],
        )
    assert 'method="HEAD",route="/api/v1/regions"' in site.get("/metrics").text
    assert site.head(f"{SESSIONS}/{session['id']}/answers").status_code == 405


def test_a_session_is_never_cached(site):
    assert site.post(SESSIONS).headers["cache-control"] == "no-store"


@pytest.mark.parametrize(
    ("headers", "refused"),
    [
        ({}, False),
        ({"sec-fetch-site": "same-origin", "origin": "https://behind.a.proxy.example"}, False),
        ({"origin": "http://testserver"}, False),
        ({"sec-fetch-site": "cross-site", "origin": "http://testserver"}, True),
        ({"sec-fetch-site": "same-site"}, True),
        ({"origin": "http://testserver.example"}, True),
        ({"origin": "http://testserver:81"}, True),
        ({"origin": "null"}, True),
        ({"origin": "http://["}, True),
    ],
)
def test_cross_site_writes_are_refused(site, headers, refused):
    assert site.post(SESSIONS, headers=headers).status_code == (403 if refused else 201)
    assert site.post("/s", headers=headers, follow_redirects=False).status_code == (403 if refused else 303)
    assert site.get("/api/v1/regions", headers=headers).status_code == 200


def test_cors_is_off_until_configured_and_then_opens_only_the_api(site_url):
    friend = {"origin": "https://friend.example", "sec-fetch-site": "cross-site"}
    with client_for(site_url) as client:
        assert "access-control-allow-origin" not in client.get("/api/v1/regions", headers=friend).headers
    with client_for(site_url, cors_origins="https://friend.example/") as client:
        asked = {"access-control-request-method": "POST", "access-control-request-headers": "content-type"}
        assert client.options(SESSIONS, headers=friend | asked).status_code == 200
        response = client.post(SESSIONS, headers=friend)
        assert (response.status_code, response.headers["access-control-allow-origin"]) == (
            201,
            friend["origin"],
        )
        assert client.post("/s", headers=friend).status_code == 403
        problem(client.post(SESSIONS, headers=friend | {"origin": "https://other.example"}), 403)


def test_sizes_have_limits(site):
    as_json = {"content-type": "application/json"}
    assert site.post(SESSIONS, content=b"{}".ljust(32_768), headers=as_json).status_code == 201
    assert "32768" in problem(site.post(SESSIONS, content=b"{}".ljust(32_769), headers=as_json), 413)
    problem(site.post(SESSIONS, content=iter([b" " * 20_000] * 2), headers=as_json), 413)
    assert "200 characters" in problem(site.get("/api/v1/movies", params={"q": "a" * 201}), 422)
    assert "2048" in problem(site.get("/api/v1/regions", params={"x": "a" * 2048}), 422)


@pytest.mark.parametrize("prefix", ["", "/films"])
@pytest.mark.parametrize("path", ["/api/v1/histories", "/history"])
def test_uploads_have_limits_of_their_own(site_url, prefix, path):
    async def count_bytes(request: Request):
        return len(await request.body())

    def never_read():
        raise AssertionError("the stated length is reason enough")
        yield

    most, address = 8 * 2**20, prefix + path
    with client_for(site_url, root_path=prefix, uploads_per_minute=3, answers_per_minute=1) as client:
        client.app.router.routes.insert(0, APIRoute(path, count_bytes, methods=["POST"]))
        assert client.post(address, content=bytes(most)).json() == most
        stated = client.post(address, content=never_read(), headers={"content-length": str(most + 1)})
        unstated = client.post(address, content=iter([bytes(most), b"!"]))
        for refused in stated, unstated:
            assert (refused.status_code, "limit of 8 MB" in refused.text) == (413, True)
        refused = client.post(address)
        assert (refused.status_code, "3 uploads a minute" in refused.text) == (429, True)
        assert client.patch(address, content=bytes(40_000)).status_code == 413


def test_starting_or_joining_a_party_counts_as_a_new_session(site_url):
    with client_for(site_url, sessions_per_minute=1) as client:
        start(client)
        for path in "/api/v1/parties", "/api/v1/parties/abc/members", "/p", "/p/abc/join":
            assert "1 new sessions a minute" in client.post(path).text
        assert client.post("/p/abc/other").status_code == 404


def test_rates_have_limits_that_can_be_lifted(site_url):
    with client_for(site_url, sessions_per_minute=2, answers_per_minute=1) as client:
        session, _ = start(client), start(client)
        refused = client.post(SESSIONS)
        assert "2 new sessions a minute" in problem(refused, 429)
        assert 1 <= int(refused.headers["retry-after"]) <= 60
        assert client.post("/s").status_code == 429
        session = answer(client, session)
        problem(post_answer(client, session, pick_body(session)), 429)
        assert client.get(f"{SESSIONS}/{session['id']}").status_code == 200
    with client_for(site_url, sessions_per_minute=1, rate_limit="off") as client:
        assert [client.post(SESSIONS).status_code for _ in range(3)] == [201] * 3


@pytest.mark.parametrize(
    ("proxies", "forwarded", "second_status"),
    [
        ("", ("192.0.2.1", "192.0.2.2"), 429),
        ("10.0.0.0/8", ("192.0.2.1", "192.0.2.2"), 429),
        ("127.0.0.1", ("192.0.2.1", "192.0.2.2"), 201),
        ("127.0.0.1", ("192.0.2.1, 192.0.2.9", "192.0.2.2, 192.0.2.9"), 429),
        ("127.0.0.1", ("2001:db8::1", "2001:db8::2"), 429),
        ("127.0.0.1", ("2001:db8:1::1", "2001:db8:2::1"), 201),
    ],
)
def test_forwarded_addresses_count_only_from_a_trusted_proxy(site_url, proxies, forwarded, second_status):
    with client_at("127.0.0.1", site_url, sessions_per_minute=1, trusted_proxies=proxies) as client:
        statuses = [
            client.post(SESSIONS, headers={"x-forwarded-for": each}).status_code for each in forwarded
        ]
    assert statuses == [201, second_status]


@pytest.mark.parametrize(
    ("address", "proxies", "headers", "secure"),
    [
        ("https://testserver", "", {}, True),
        ("http://testserver", "127.0.0.1", {"x-forwarded-proto": "https"}, True),
        ("http://testserver", "", {}, False),
        ("http://testserver", "127.0.0.1", {"x-forwarded-proto": "http"}, False),
        ("http://testserver", "", {"x-forwarded-proto": "https"}, False),
        ("http://testserver", "10.0.0.0/8", {"x-forwarded-proto": "https"}, False),
    ],
)
def test_cookies_are_secure_only_if_the_visitor_came_over_https(site_url, address, proxies, headers, secure):
    with client_at("127.0.0.1", site_url, trusted_proxies=proxies) as client:
        response = client.post(
            f"{address}/s", data={"year_from": 1990}, headers=headers, follow_redirects=False
        )
    cookies = SimpleCookie()
    for line in response.headers.get_list("set-cookie"):
        cookies.load(line)
    flags = {name: bool(cookie["secure"]) for name, cookie in cookies.items()}
    assert flags == {"reelpick_history": secure, "reelpick_filters": secure}
    assert ("strict-transport-security" in response.headers) == secure


@pytest.mark.parametrize("forwarded_as", ["/films", ""], ids=["prefix kept", "prefix stripped"])
def test_a_path_prefix_reaches_addresses_and_files(site_url, forwarded_as):
    with client_for(site_url, root_path="films/") as client:
        assert client.post(forwarded_as + SESSIONS).headers["location"].startswith(f"/films{SESSIONS}/")
        assert client.get(f"{forwarded_as}/openapi.json").json()["servers"] == [{"url": "/films"}]
        assert client.get(f"{forwarded_as}/static/swagger/swagger-ui.css").status_code == 200
        problem(client.get(f"{forwarded_as}{SESSIONS}/nope"), 404)


def test_a_crash_is_a_500_whose_log_hides_the_session(site, monkeypatch, caplog):
    def crash(session_id):
        raise RuntimeError(f"key {session_id} is broken")

    session = start(site)
    monkeypatch.setattr(site.app.state.sessions, "get", crash)
    with caplog.at_level(logging.ERROR):
        response = site.get(f"{SESSIONS}/{session['id']}")
    assert "broken" not in problem(response, 500)
    assert "content-security-policy" in response.headers
    assert "key [session] is broken" in caplog.records[0].fields["traceback"]


def test_metrics_count_sessions_and_name_no_session(sqlite_client):
    done = finish(sqlite_client, start(sqlite_client, seed=2))
    sqlite_client.get(f"/nowhere/{done['id']}")
    text = sqlite_client.get("/metrics").text
    assert 'reelpick_sessions_started_total{mode="exact"} 1.0' in text
    assert 'reelpick_sessions_finished_total{mode="exact",reason="fits_region"} 1.0' in text
    assert f'reelpick_session_picks_sum{{mode="exact"}} {done["step"]}.0' in text
    assert f'reelpick_selection_seconds_count{{mode="exact"}} {done["step"] + 1}.0' in text
    assert 'route="/api/v1/sessions/{session_id}/answers"' in text
    assert done["id"] not in text
