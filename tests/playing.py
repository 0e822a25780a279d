"""Plays sessions through the REST API, with a test client or a real one."""

SESSIONS = "/api/v1/sessions"


def start(client, **body):
    response = client.post(SESSIONS, json=body)
    assert response.status_code == 201, response.text
    return response.json()


def pick_body(session, side=0):
    return {"step": session["step"], "pick": session["pair"][side]["id"]}


def post_answer(client, session, body):
    return client.post(f"{SESSIONS}/{session['id']}/answers", json=body)


def answer(client, session, side=0, **changes):
    response = post_answer(client, session, pick_body(session, side) | changes)
    assert response.status_code == 200, response.text
    return response.json()


def finish(client, session):
    while session["status"] == "asking":
        session = answer(client, session, side=session["step"] % 2)
    return session


def read(client, session):
    response = client.get(f"{SESSIONS}/{session['id']}")
    assert response.status_code == 200, response.text
    return response.json()


def ids(movies):
    return [movie["id"] for movie in movies]


def without_id(session):
    return {name: value for name, value in session.items() if name != "id"}


def problem(response, status):
    """The `detail` of a response that must be a problem document."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["status"] == status
    return response.json()["detail"]
