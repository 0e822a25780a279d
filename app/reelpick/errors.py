"""The base of every error whose message is written for the user."""


class ReelpickError(Exception):
    """A failure that one line explains. The command line prints it without a traceback."""
