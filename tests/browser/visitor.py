"""What a person does on the pages, for the tests to read as flows."""

import ipaddress
import itertools
import re

import httpx
from playwright.sync_api import expect

from reelpick.interview.interviewer import MAX_PAIRS

ANSWERS_PER_MINUTE = 60
_addresses = (ipaddress.ip_address("10.0.0.1") + number for number in itertools.count())
_client = httpx.Client(timeout=60, limits=httpx.Limits(max_keepalive_connections=0))

expect.set_options(timeout=30_000)


class Visitor:
    def __init__(self, page, site, mouse):
        self.page = page
        self.site = site
        self._mouse = mouse
        self._headers = {"X-Forwarded-For": str(next(_addresses))}
        page.set_extra_http_headers(self._headers)
        self.errors = []
        self.loads = 0
        page.on("console", self._note_error)
        page.on("pageerror", lambda error: self.errors.append(str(error)))
        page.on("dialog", lambda dialog: (self.errors.append("a dialog opened"), dialog.dismiss()))
        page.on("domcontentloaded", self._count_load)

    def go(self, path):
        return self.page.goto(self.site + path, wait_until="domcontentloaded")

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def use(self, control, key="Enter"):
        """Clicks a control, or the button of that name. A visitor without a mouse presses a key on it."""
        if isinstance(control, str):
            control = self.button(control)
        if self._mouse:
            control.click()
        else:
            control.press(key)

    def api(self, method, path, **body):
        return _client.request(method, f"{self.site}/api/v1{path}", json=body or None, headers=self._headers)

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
        return self

    def answer(self, action):
        """Uses a control, or calls a function, and waits for the next pair or the result."""
        step = int(self.page.locator(".duel").get_attribute("data-step"))
        action() if callable(action) else self.use(action)
        expect(self.page.locator(f'.duel[data-step="{step + 1}"], main.result')).to_be_visible()

    def pick(self, side=0):
        self.answer(self.page.locator(".choice").nth(side))

    def play(self, action=None):
        """Answers until the result shows. Returns how many pairs that took."""
        for pairs in range(MAX_PAIRS + 1):
            if self.page.locator("main.result").count():
                return pairs
            self.answer(action or self.page.locator(".choice").first)
        raise AssertionError("the session did not end")

    def jump_to_result(self, *, picking=True, **options):
        """Plays through the API, for a test that is about the result."""
        session = self.api("POST", "/sessions", seed=1, **options).json()
        while session["pair"]:
            pick = session["pair"][0]["id"] if picking else None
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
        return self.page.locator(selector).all_text_contents()

    def shelf(self):
        """The titles of a result, with those that are folded away."""
        return self.texts("#feature, .runners h3")

    def unfold(self, name):
        self.use(self.page.locator("summary", has_text=name))

    def tab_to(self, locator):
        for _ in range(100):
            if locator.evaluate("element => element === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError("Tab does not reach it")

    def expect_refusals(self):
        """Chromium logs each response with an error status, which a test of failures brings on itself."""
        self.errors[:] = [error for error in self.errors if "Failed to load resource" not in error]

    def _note_error(self, message):
        if message.type == "error":
            self.errors.append(message.text)

    def _count_load(self, _):
        self.loads += 1
