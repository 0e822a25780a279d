"""Finds templates/, static/ and data/: inside the package in a wheel, at the top level in a clone."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parents[1]

TEMPLATES = _ROOT / "templates"
STATIC = _ROOT / "static"
BUNDLED_RATINGS = _ROOT / "data" / "ml-latest-small-2016"
NOTES = _ROOT / "data" / "notes.tsv"
EVENINGS = _ROOT / "data" / "evenings.toml"
SUBJECTS = _ROOT / "data" / "subjects.toml"
WORDS = _ROOT / "data" / "words.toml"
