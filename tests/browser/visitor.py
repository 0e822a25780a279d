"""What a person does on the pages, for the tests to read as flows."""

import httpx
from playwright.sync_api import expect

from reelpick.interview.interviewer import MAX_PAIRS

expect.set_options(timeout=30_000)


class Visitor:
    def __init__(self, page, site):
        self.page = page
        self.site = site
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

    def start(self, seed=1):
        self.go(f"/?seed={seed}")
        self.button("Start picking").click()
        return self.expect_step(0)

    def expect_step(self, step):
        expect(self.page.locator(f'.duel[data-step="{step}"]')).to_be_visible()
        return self

    def answer(self, action):
        """Does `action`, and waits for the next pair or the result."""
        step = int(self.page.locator(".duel").get_attribute("data-step"))
        action()
        expect(self.page.locator(f'.duel[data-step="{step + 1}"], main.result')).to_be_visible()

    def pick(self, side=0):
        self.answer(self.page.locator(".choice").nth(side).click)

    def play(self, action=None):
        """Answers until the result shows. Returns how many pairs that took."""
        for pairs in range(MAX_PAIRS + 1):
            if self.page.locator("main.result").count():
                return pairs
            self.answer(action or self.page.locator(".choice").first.click)
        raise AssertionError("the session did not end")

    def jump_to_result(self, *, picking=True):
        """Plays through the API, for a test that is about the result."""
        with httpx.Client(base_url=f"{self.site}/api/v1", timeout=60) as api:
            session = api.post("/sessions", json={"seed": 1}).json()
            while session["pair"]:
                answer = {"step": session["step"], "pick": session["pair"][0]["id"] if picking else None}
                session = api.post(f"/sessions/{session['id']}/answers", json=answer).json()
        self.go(f"/s/{session['id']}")
        return self

    def stored(self):
        """The session as the server has it."""
        session_id = self.page.url.split("/s/")[1].split("/")[0].split("?")[0].split("#")[0]
        return httpx.get(f"{self.site}/api/v1/sessions/{session_id}", timeout=60).json()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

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
