"""Everything behind `reelpick bench`."""
