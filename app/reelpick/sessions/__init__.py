"""The use cases. Pages, API and commands call these, and each stores its change in one transaction."""

from reelpick.interview import FilterError
from reelpick.interview.wishes import WishError
from reelpick.sessions.errors import (
    ConflictError,
    ForbiddenError,
    InvalidRequestError,
    NotFoundError,
    NothingToAskError,
)
from reelpick.sessions.histories import Histories, HistoryCounts, Upload
from reelpick.sessions.members import MAX_MEMBERS, MAX_NAME
from reelpick.sessions.parties import Parties, Party
from reelpick.sessions.service import (
    LAST_STEP_TO_KEEP_GOING,
    MAX_MINUTES,
    MAX_SEED,
    MAX_SEEN,
    MAX_YEAR,
    Sessions,
)
from reelpick.sessions.views import Session, SessionView
from reelpick.sessions.visitors import Visitors

Standing = SessionView  # a released name

__all__ = [
    "LAST_STEP_TO_KEEP_GOING",
    "MAX_MEMBERS",
    "MAX_MINUTES",
    "MAX_NAME",
    "MAX_SEED",
    "MAX_SEEN",
    "MAX_YEAR",
    "ConflictError",
    "FilterError",
    "ForbiddenError",
    "Histories",
    "HistoryCounts",
    "InvalidRequestError",
    "NotFoundError",
    "NothingToAskError",
    "Parties",
    "Party",
    "Session",
    "SessionView",
    "Sessions",
    "Standing",
    "Upload",
    "Visitors",
    "WishError",
]
