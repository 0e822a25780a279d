"""Says why a party's top pick has changed.

A party's shelf is not stored. So the page carries a summary of itself, to compare with the party as it is.
"""

from reelpick.sessions import Party


def summary(party: Party) -> str | None:
    """None while there is no shelf."""
    if not (party.result and party.result.movies):
        return None
    finished, asking = (",".join(m.seat for m in party.members if m.done is done) for done in (True, False))
    return f"{party.histories[:8]}.{finished}.{asking}.{party.result.movies[0]}"


def news(party: Party, was: str | None) -> str | None:
    """None if the top pick is the same. It never tells whether a movie is in someone's history."""
    if not (was and was.count(".") >= 3 and party.result and party.result.movies):
        return None
    histories, finished, asking, top = was.split(".", 3)
    if top == party.result.movies[0] or top not in party.catalogue.index:
        return None
    done, now = set(finished.split(",")), {member.seat for member in party.members}
    present = done | set(filter(None, asking.split(",")))
    reasons = [
        *(f"{member.name} vetoed it" for member in party.members if top in member.vetoed),
        *(f"{member.name} has seen it" for member in party.members if top in member.seen),
        *(f"{member.name}’s picks count now too" for member in party.finished if member.seat not in done),
        *(f"{m.name} is picking again" for m in party.members if m.seat in done and not m.done),
    ]
    if present - now:
        reasons.append("someone has left or was removed")
    if now - present:
        reasons.append("someone has joined")
    if histories != party.histories[:8]:
        reasons.append("someone’s history has changed")
    reason = next(iter(reasons), "someone changed their mind")
    return f"{party.movie(top).title} is no longer the top pick: {reason}."
