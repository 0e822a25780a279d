import doctest
from pathlib import Path

from reelpick import engine

DOCS = Path(__file__).parents[2] / "docs"


def test_the_example_prints_what_the_page_shows():
    results = doctest.testfile(str(DOCS / "engine.md"), module_relative=False, encoding="utf-8")
    assert results.attempted
    assert not results.failed


def test_every_public_name_is_documented():
    text = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("engine.md", "algorithm.md"))
    assert [name for name in engine.__all__ if f"`{name}" not in text] == []
