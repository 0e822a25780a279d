import numpy as np

from reelpick.catalogue.sources import read_source
from reelpick.experiments.scale_data import write_edition
from reelpick.progress import silent


def test_generated_ratings_are_skewed_and_follow_tastes(tmp_path):
    shape = write_edition(tmp_path, 0.01, silent, "")
    reading = read_source(tmp_path)
    stars, movies = reading.dataset.stars, reading.dataset.movies
    assert (shape.ratings, stars.nnz, stars.shape) == (320_000, 320_000, (2_000, 876))
    assert shape.median_per_movie < stars.nnz / len(movies)

    # Raters judge two well-known movies more alike when they share a genre.
    known = np.argsort(-np.bincount(stars.indices))[:100]
    table = stars[:, known].toarray()
    alike = np.corrcoef(np.where(table > 0, table - table.sum(0) / (table > 0).sum(0), 0).T)
    share = np.array([[bool(set(movies[a].genres) & set(movies[b].genres)) for b in known] for a in known])
    assert alike[share & ~np.eye(100, dtype=bool)].mean() > alike[~share].mean() + 0.05


def test_tiny_benchmark(scale_run):
    (run,) = scale_run.saved["runs"]
    assert 16 <= run["build"]["movies"] <= run["data"]["movies"]
    assert 0.05 < run["build"]["peak_gb"] < 50
    assert all(run["picks"][mode]["count"] >= 2 for mode in ("exact", "forgiving"))
    assert "Pick in forgiving mode" in scale_run.stdout
    assert scale_run.drew("growth")
