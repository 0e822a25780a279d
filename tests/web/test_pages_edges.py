import html
import re

import pytest

from tests.playing import SESSIONS, answer, finish, read, start


def test_declining_on_an_old_page_does_not_decline_a_pair_it_never_showed(site):
    first = start(site, seed=7)
    answer(site, first, side=0)
    buttons = re.findall(r'formaction="([^"]*/answer\?[^"]*)"', site.get(f"/s/{first['id']}").text)
    (decline,) = {html.unescape(each) for each in buttons if "pick=" not in each and "unseen=" not in each}
    site.delete(f"{SESSIONS}/{first['id']}/answers/0")
    current = answer(site, first, side=1)
    assert "out of date" in site.post(decline).text
    assert read(site, first) == current


def test_start_again_does_not_inherit_the_mode_of_keep_going_after_an_undo(site):
    done = finish(site, start(site, seed=7))
    site.post(f"{SESSIONS}/{done['id']}/keep-going", json={"step": done["step"]})
    finish(site, site.delete(f"{SESSIONS}/{done['id']}/answers/{done['step'] - 1}").json())
    page = site.get(f"/s/{done['id']}").text
    assert "Start again" in page
    assert 'value="forgiving"' not in page


@pytest.mark.parametrize("form", [{"year_to": 20000}, {"year_from": -5}])
def test_the_form_refuses_the_years_that_the_api_refuses(site, form):
    response = site.post("/s", data=form)
    assert response.status_code == 422
    assert "A year must be from 0 to 9999." in response.text
