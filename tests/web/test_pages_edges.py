import html
import re

import pytest

from tests.playing import SESSIONS, answer, finish, read, start


def test_declining_on_an_old_page_does_not_decline_a_pair_it_never_showed(sqlite_client):
    first = start(sqlite_client, seed=7)
    answer(sqlite_client, first, side=0)
    buttons = re.findall(r'formaction="([^"]*/answer\?[^"]*)"', sqlite_client.get(f"/s/{first['id']}").text)
    (decline,) = {html.unescape(each) for each in buttons if "pick=" not in each and "unseen=" not in each}
    sqlite_client.delete(f"{SESSIONS}/{first['id']}/answers/0")
    current = answer(sqlite_client, first, side=1)
    assert "out of date" in sqlite_client.post(decline).text
    assert read(sqlite_client, first) == current


def test_start_again_does_not_inherit_the_mode_of_keep_going_after_an_undo(sqlite_client):
    done = finish(sqlite_client, start(sqlite_client, seed=7))
    sqlite_client.post(f"{SESSIONS}/{done['id']}/keep-going", json={"step": done["step"]})
    finish(sqlite_client, sqlite_client.delete(f"{SESSIONS}/{done['id']}/answers/{done['step'] - 1}").json())
    page = sqlite_client.get(f"/s/{done['id']}").text
    assert "Start again" in page
    assert 'value="forgiving"' not in page


@pytest.mark.parametrize("form", [{"year_to": 20000}, {"year_from": -5}])
def test_the_form_refuses_the_years_that_the_api_refuses(sqlite_client, form):
    response = sqlite_client.post("/s", data=form)
    assert response.status_code == 422
    assert "A year must be from 0 to 9999." in response.text
