"""The database: the service's only state."""

from reelpick.store.database import Database, DatabaseError, DatabaseUnavailableError, open_database

__all__ = ["Database", "DatabaseError", "DatabaseUnavailableError", "open_database"]
