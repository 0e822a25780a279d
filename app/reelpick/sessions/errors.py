"""What the use cases refuse, by name."""

from reelpick.errors import ReelpickError

NO_SESSION = "There is no such session. It may have been deleted."
NO_PARTY = "There is no such party. It may have been deleted."
NO_HISTORY = "There is no such history. It may have been deleted."


class NotFoundError(ReelpickError):
    pass


class ForbiddenError(ReelpickError):
    pass


class ConflictError(ReelpickError):
    """The session or party is not where the request takes it to be."""


class NothingToAskError(ConflictError):
    pass


class InvalidRequestError(ReelpickError):
    pass
