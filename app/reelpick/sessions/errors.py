"""What the use cases refuse, by name."""

from reelpick.errors import ReelpickError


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
