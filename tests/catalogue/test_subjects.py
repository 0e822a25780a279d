"""The vocabulary of subjects, and the labels that use it."""

import pytest

from reelpick.catalogue.subjects import SubjectsError, printable_subjects, read_subjects, vocabulary


def titles(catalogue, positions):
    return [catalogue.movies[at].title for at in positions]


def movie(catalogue, title):
    return catalogue.movies[catalogue.search(title)[0]]


def test_every_subject_has_its_words_and_a_dozen_movies(catalogue):
    assert 100 <= len(vocabulary()) <= 150
    assert list(catalogue.subjects) == list(vocabulary())
    assert all(subject.name and subject.rule and subject.words for subject in vocabulary().values())
    assert min(catalogue.subject_sizes.values()) >= 12


def test_every_movie_has_subjects_and_keywords(catalogue):
    assert len(catalogue.movies) >= 5200
    for each in catalogue.movies:
        assert 2 <= len(set(each.subjects)) == len(each.subjects) <= 6, each
        assert 4 <= len(set(each.keywords)) == len(each.keywords) <= 8, each


@pytest.mark.parametrize(
    ("subject", "typical"),
    [
        ("heist", "Ocean's Eleven"),
        ("courtroom", "12 Angry Men"),
        ("christmas", "Home Alone"),
        ("anime", "Spirited Away"),
        ("korean", "Parasite"),
    ],
)
def test_a_subject_begins_with_what_people_expect(catalogue, subject, typical):
    assert typical in titles(catalogue, catalogue.subject_movies(subject)[:10])


def test_a_scene_at_christmas_makes_no_christmas_movie(catalogue):
    assert "christmas" not in movie(catalogue, "Spotlight").subjects


def test_a_twist_can_be_asked_for_and_is_not_printed(catalogue):
    assert "The Sixth Sense" in titles(catalogue, catalogue.subject_movies("twist"))
    assert "twist" not in [each.id for each in printable_subjects(movie(catalogue, "The Sixth Sense"))]


@pytest.mark.parametrize(
    ("title", "kinds"), [("The Godfather", {"mafia", "gangsters"}), ("Spirited Away", {"anime"})]
)
def test_neighbours_are_about_the_same(catalogue, title, kinds):
    nearest = catalogue.similar(catalogue.search(title)[0])[:10]
    assert sum(bool(kinds & set(catalogue.movies[at].subjects)) for at in nearest) >= 8


@pytest.mark.parametrize("title", ["Dr. Dolittle 1998", "Antz", "The Secret of NIMH"])
def test_what_is_too_much_for_a_six_year_old_is_not_for_kids(catalogue, title):
    assert movie(catalogue, title).for_kids is False


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[heist]\nname = "Heist"\nrule = "A robbery."', r"\[heist\] takes a name, a rule, a list of words"),
        ('[heist]\nname = "Heist"\nrule = "A robbery."\nwords = "caper"', r"\[heist\] takes a name"),
        ('heist = "Heist"', r"\[heist\] takes a name"),
        ("[heist\n", "line 1"),
    ],
)
def test_a_bad_vocabulary_is_named(tmp_path, text, message):
    (tmp_path / "subjects.toml").write_text(text)
    with pytest.raises(SubjectsError, match=message):
        read_subjects(tmp_path / "subjects.toml")
