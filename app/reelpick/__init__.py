"""Reelpick finds a movie for tonight in about six either-or picks."""
