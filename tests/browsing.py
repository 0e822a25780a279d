"""Uses the pages as a browser without JavaScript would, each with cookies of its own."""

import html
import re

from fastapi.testclient import TestClient

from tests.playing import SESSIONS, ids


def browser_on(client):
    """It shares the running app of `client`."""
    browser = TestClient(client.app)
    browser.portal = client.portal
    return browser


def words_on(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.text.partition("<main")[2])).split())


def form_key(page):
    return re.search(r'name="key" value="(.*?)"', page.text)[1]


def address_of(page, label):
    """Of the first button or link whose tag or text has that label."""
    for control in re.findall(r"<button.*?</button>|<a .*?</a>", page.text, re.DOTALL):
        if label in control or label in re.sub(r"<[^>]+>", "", control):
            return html.unescape(re.search(r'(?:formaction|href)="([^"#]*)', control)[1])
    raise AssertionError(f"nothing says {label!r} in: {words_on(page)}")


def finished_visit(browser, **form):
    """Its address."""
    here = browser.post("/s", data={"seed": 1, **form}).url.path
    browser.post(f"{here}/finish?step=0", follow_redirects=False)
    return here


def session_at(client, here):
    return client.get(f"{SESSIONS}/{here.split('/')[2]}").json()


def shelves_at(client, here):
    result = session_at(client, here)["recommendation"]
    return ids(result["movies"] + result["also_loved"])


def add_titles(browser, titles, kind, path="/history"):
    return browser.post(path, data={"titles": titles, "kind": kind})


def typed(catalogue, *movie_ids):
    movies = (catalogue.movies[catalogue.index[movie]] for movie in movie_ids)
    return "\n".join(f"{movie.title} ({movie.year})" for movie in movies)


def counts_of(browser):
    """Watched, rated and on the watchlist, or nothing if there is no history."""
    found = re.findall(r"<li><b>([\d,]+)</b> (?:watched|rated|on your)", browser.get("/history").text)
    return [int(count.replace(",", "")) for count in found]
