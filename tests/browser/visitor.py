"""What a person does on the pages, for the tests to read as flows."""

import ipaddress
import itertools
import re

from playwright.sync_api import expect

from reelpick.interview.interviewer import MAX_REPLIES
from tests.servers import eventually, http

ANSWERS_PER_MINUTE = 60
_addresses = (ipaddress.ip_address("10.0.0.1") + number for number in itertools.count())
_IS_COMPLETE = """() => document.readyState !== "loading"
    && [...document.querySelectorAll("link[rel=stylesheet]")].every(link => link.sheet)
    && !document.querySelector(".arriving")"""
_LIFT_SHIELD = """() => document.getAnimations()
    .filter(animation => animation.animationName === "shield")
    .forEach(animation => animation.finish())"""

expect.set_options(timeout=30_000)


def wait_until_complete(page):
    """An element can show before the rest of its page is parsed and styled. Posters are not waited for."""
    page.wait_for_load_state("domcontentloaded")
    eventually(lambda: page.evaluate(_IS_COMPLETE))


def lift_shield(page):
    """Skips the moment in which a new page shields itself from the second half of a double click.

    Playwright would retry a click until the shield is gone, and each retry scrolls the page somewhere else.
    """
    wait_until_complete(page)
    page.evaluate(_LIFT_SHIELD)


class Visitor:
    def __init__(self, page, site, mouse):
        self.page = page
        self.site = site
        self._mouse = mouse
        self._headers = {"X-Forwarded-For": str(next(_addresses))}
        page.set_extra_http_headers(self._headers)
        self.errors = []
        self.loads = 0
        self._listeners = []
        self._listen("console", self._note_error)
        self._listen("pageerror", lambda error: self.errors.append(str(error)))
        self._listen("dialog", lambda dialog: (self.errors.append("a dialog opened"), dialog.dismiss()))
        self._listen("domcontentloaded", self._count_load)

    def leave(self):
        """Stops listening to the tab, which the next test takes over."""
        for event, listener in self._listeners:
            self.page.remove_listener(event, listener)

    def record_requests(self):
        """A list that fills with the address of each later request."""
        addresses = []
        self._listen("request", lambda request: addresses.append(request.url))
        return addresses

    def go(self, path):
        response = self.page.goto(self.site + path, wait_until="domcontentloaded")
        wait_until_complete(self.page)
        return response

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def use(self, control, key="Enter"):
        """Clicks a control, or the button of that name. A visitor without a mouse presses a key on it."""
        if isinstance(control, str):
            control = self.button(control)
        if self._mouse:
            control.wait_for()
            lift_shield(self.page)
            control.click()
        else:
            control.press(key)

    def api(self, method, path, **body):
        return http.request(method, f"{self.site}/api/v1{path}", json=body or None, headers=self._headers)

    def start(self):
        self.go("/?seed=1")
        self.use("Start picking")
        return self.expect_step(0)

    def jump_to_pair(self, **options):
        """Starts through the API, for a test that is not about the start page."""
        self.go(f"/s/{self.api('POST', '/sessions', seed=1, **options).json()['id']}")
        return self

    def expect_step(self, step):
        expect(self.page.locator(f'.duel[data-step="{step}"]')).to_be_visible()
        wait_until_complete(self.page)
        return self

    def answer(self, action):
        """Uses a control, or calls a function, and waits for the next pair or the result."""
        step = int(self.page.locator(".duel").get_attribute("data-step"))
        action() if callable(action) else self.use(action)
        expect(self.page.locator(f'.duel[data-step="{step + 1}"], main.result')).to_be_visible()
        wait_until_complete(self.page)

    def pick(self, side=0):
        self.answer(self.page.locator(".choice").nth(side))

    def play(self, action=None):
        """Answers until the result shows. Returns how many pairs that took."""
        for pairs in range(MAX_REPLIES + 1):
            if self.page.locator("main.result").count():
                return pairs
            self.answer(action or self.page.locator(".choice").first)
        raise AssertionError("the session did not end")

    def jump_to_result(self, *, picking=True, side=0, seed=1, **options):
        """Plays through the API, for a test that is about the result."""
        session = self.api("POST", "/sessions", seed=seed, **options).json()
        while session["pair"]:
            pick = session["pair"][side]["id"] if picking else None
            session = self.api(
                "POST", f"/sessions/{session['id']}/answers", step=session["step"], pick=pick
            ).json()
        self.go(f"/s/{session['id']}")
        return self

    def stored(self):
        """The session as the server has it."""
        session_id = re.search(r"/s/([\w-]+)", self.page.url)[1]
        return self.api("GET", f"/sessions/{session_id}").json()

    def texts(self, selector):
        wait_until_complete(self.page)
        return self.page.locator(selector).all_text_contents()

    def shelf(self):
        """The titles of a result, with those that are folded away."""
        return self.texts("#feature, .runners h3")

    def unfold(self, name):
        self.use(self.page.locator("summary", has_text=name))

    def tab_to(self, locator):
        wait_until_complete(self.page)
        target = locator.element_handle()
        for _ in range(100):
            if target.evaluate("element => element === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError("Tab does not reach it")

    def expect_refusals(self):
        """Chromium logs each response with an error status, which a test of failures brings on itself."""
        self.errors[:] = [error for error in self.errors if "Failed to load resource" not in error]

    def _listen(self, event, listener):
        self.page.on(event, listener)
        self._listeners.append((event, listener))

    def _note_error(self, message):
        if message.type == "error":
            self.errors.append(message.text)

    def _count_load(self, _):
        self.loads += 1
