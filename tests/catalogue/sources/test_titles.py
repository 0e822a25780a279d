import pytest

from reelpick.catalogue.tables.titles import parse_title


@pytest.mark.parametrize(
    ("listed", "title", "year", "others"),
    [
        ("Matrix, The (1999)", "The Matrix", 1999, ()),
        ("American in Paris, An (1951)", "An American in Paris", 1951, ()),
        ("Avventura, L' (1960)", "L'Avventura", 1960, ()),
        ("Boot, Das (Boat, The) (1981)", "Das Boot", 1981, ("The Boat",)),
        ("Olvidados, Los (1950)", "Los Olvidados", 1950, ()),
        ("Vitelloni, I (1953)", "I Vitelloni", 1953, ()),
        ("Zwarte boek, Het (2006)", "Het Zwarte boek", 2006, ()),
        ("Sjunde inseglet, Det (1957)", "Det Sjunde inseglet", 1957, ()),
        ("Godfather: Part II, The (1974)", "The Godfather: Part II", 1974, ()),
        ("Crow, The: Wicked Prayer (2005)", "The Crow: Wicked Prayer", 2005, ()),
        ("Good, The Bad and The Ugly, The (1966)", "The Good, The Bad and The Ugly", 1966, ()),
        ("Seven (a.k.a. Se7en) (1995)", "Seven", 1995, ("Se7en",)),
        ("Wave (aka Surf) (Welle, Die) (2008)", "Wave", 2008, ("Surf", "Die Welle")),
        ("Babies (Bébé(s)) (2010)", "Babies", 2010, ("Bébé(s)",)),
        ("Visitors, The (Visiteurs, Les)", "The Visitors", None, ("Les Visiteurs",)),
        ("Centipede (Full Sequence), The (2011)", "The Centipede (Full Sequence)", 2011, ()),
        ("Trip, The (and Back) (1980)", "The Trip (and Back)", 1980, ()),
        ("Heist (Part 2) (1999)", "Heist (Part 2)", 1999, ()),
        ("Birdman: Or (The Virtue) (2014)", "Birdman: Or (The Virtue)", 2014, ()),
        ("Giving (1995) (V)", "Giving", 1995, ()),
        ("Towers (1975–1979)", "Towers", 1975, ()),
        ("Sharks(2007-)", "Sharks", 2007, ()),
        ("1984 (1956)", "1984", 1956, ()),
        ("(500) Days of Summer (2009)", "(500) Days of Summer", 2009, ()),
        ("(Untitled) (2009)", "(Untitled)", 2009, ()),
        ("Frontière(s) (2007)", "Frontière(s)", 2007, ()),
    ],
)
def test_titles_read_naturally(listed, title, year, others):
    assert parse_title(listed) == (title, year, others)


@pytest.mark.parametrize(
    "title",
    [
        *("2012", "007", "1e3", "None", "(1999)", "Blade Runner 2049", "Odd (Unaired Pilot)", "Smile :)"),
        *("I, Robot", "Monsters, Inc.", "Me, Myself, I", "Die, Mommie, Die", "Paris, LA"),
    ],
)
def test_titles_that_stay_as_they_are(title):
    assert parse_title(title) == (title, None, ())
