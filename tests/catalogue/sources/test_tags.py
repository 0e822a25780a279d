"""Keywords from MovieLens's tags and tag genome."""

import pytest

from reelpick.catalogue import BuildOptions, Catalogue, build_catalogue
from reelpick.catalogue.sources import read_source

TAGS = [
    ("1", "1", "Lighthouse"),
    ("2", "1", "lighthouse"),
    ("1", "1", "fog"),
    ("3", "1", "In Netflix queue"),
    ("1", "2", "jazz"),
    ("1", "3", "plastic"),
    ("1", "99", "of no listed movie"),
]
AS_CSV = "userId,movieId,tag,timestamp\n" + "".join(f"{','.join(row)},1\n" for row in TAGS)
AS_DAT = "".join(f"{'::'.join(row)}::1\n" for row in TAGS)
GENOME = {
    "genome-tags.csv": "tagId,tag\n1,original\n2,storm\n3,jazz\n",
    "genome-scores.csv": "movieId,tagId,relevance\n1,1,0.95\n1,2,0.8\n1,3,0.1\n3,1,0.9\n3,2,0.1\n3,3,0.2\n",
}


@pytest.fixture
def reading(tmp_path):
    def read(files):
        movies = "movieId,title,genres\n1,Far Rock (1990),Drama\n2,Blue Bar (1991),War\n3,Toy Story (1995),\n"
        ratings = "userId,movieId,rating\n1,1,4\n1,2,2\n2,2,5\n2,3,3\n3,3,4\n"
        for name, text in {"movies.csv": movies, "ratings.csv": ratings, **files}.items():
            (tmp_path / name).write_text(text)
        return read_source(tmp_path)

    return read


def keywords(movies):
    return {movie.id: movie.keywords for movie in movies}


@pytest.mark.parametrize(
    "files", [{"tags.csv": AS_CSV}, {"tags.dat": AS_DAT}, {"Tags.csv": AS_CSV.replace(",", ";")}]
)
def test_members_tags_become_keywords_the_most_given_first(reading, files):
    found = keywords(reading(files).dataset.movies)
    assert found == {"1": ("lighthouse", "fog"), "2": ("jazz",), "3": ("plastic",)}


def test_the_genome_wins_and_a_tag_that_fits_every_movie_comes_last(reading):
    found = keywords(reading({"tags.csv": AS_CSV, **GENOME}).dataset.movies)
    assert found == {"1": ("storm", "original"), "2": ("jazz",), "3": ("original",)}


def test_a_movie_with_a_note_keeps_the_notes_keywords(reading):
    built = build_catalogue(reading({"tags.csv": AS_CSV}).dataset, BuildOptions(2, 1, 1))
    stored = Catalogue.from_bytes(built.to_bytes())
    assert keywords(stored.movies)["1"] == ("lighthouse", "fog")
    assert "pixar" in keywords(stored.movies)["3"]
    assert [stored.movies[at].id for at in stored.search("lighthouse")] == ["1"]


@pytest.mark.parametrize("text", ["", "id,name\n1,fog\n", 'userId,movieId,tag\n1,1,"fog\n', "\0\0\0"])
def test_tags_that_cannot_be_read_are_named_and_stop_nothing(reading, text):
    read = reading({"tags.csv": text})
    assert keywords(read.dataset.movies) == {"1": (), "2": (), "3": ()}
    assert [note for note in read.summary.notes if "took no keywords" in note and "tags.csv" in note]
