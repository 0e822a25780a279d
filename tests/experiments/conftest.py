"""One tiny run of each benchmark, which all the tests that read its output share."""

import csv
import json
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, redirect_stdout
from io import StringIO

import numpy as np
import pytest

from reelpick.catalogue.building import bundled
from reelpick.catalogue.movies import MOODS
from reelpick.cli import app
from reelpick.experiments import paper, scale, speed, touch
from reelpick.experiments.load import benchmark, target
from reelpick.experiments.load.postgres import find_binaries
from reelpick.experiments.report import Report
from reelpick.progress import silent
from reelpick.store import open_database
from tests.catalogue.ratings import GENRES, four_tastes
from tests.experiments.tiny_runs import TINY_PAPER, Run, bench, only_two_moods, shrink_plan, write_ratings


@pytest.fixture(scope="session")
def small_ratings(tmp_path_factory):
    return write_ratings(tmp_path_factory.mktemp("ratings"))


@pytest.fixture(scope="session")
def paper_run(tmp_path_factory, small_ratings):
    options = "--data", small_ratings, "--seeds", 2, "--pairs", 12, "--workers", 1
    with pytest.MonkeyPatch.context() as patch:
        shrink_plan(patch, paper, **TINY_PAPER)
        return bench("paper", tmp_path_factory.mktemp("paper"), *options)


@pytest.fixture(scope="session")
def touch_run(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        shrink_plan(patch, touch, truths=5, poses=60, pushes=12, moves=8)
        return bench("touch", tmp_path_factory.mktemp("touch"), "--environments", 2, "--workers", 1)


@pytest.fixture(scope="session")
def speed_run(tmp_path_factory, small_ratings):
    with pytest.MonkeyPatch.context() as patch:
        sizes = {"pairs": 20, "regions": 5, "skewed_hypotheses": 40, "skewed_tests": 20}
        shrink_plan(patch, speed, cardinalities=(2, 3), seeds=2, repeats=1, **sizes)
        return bench("speed", tmp_path_factory.mktemp("speed"), "--data", small_ratings)


@pytest.fixture(scope="session")
def scale_run(tmp_path_factory):
    """Smaller than the command allows."""
    out = tmp_path_factory.mktemp("scale")
    with redirect_stdout(StringIO()) as printed:
        scale.publish([scale.measure(0.003, 2, silent)], Report("scale", out))
    return Run("scale", out, printed.getvalue())


@pytest.fixture(scope="session")
def four_genres(tmp_path_factory):
    folder, stars = tmp_path_factory.mktemp("genres"), four_tastes(movies=60, raters=36)
    ratings = [f"{rater},{movie},{stars[rater, movie]}" for rater, movie in np.argwhere(stars)]
    titles = [f"{movie},Picture {movie} ({1950 + movie}),{GENRES[movie % 4]}" for movie in range(60)]
    (folder / "ratings.csv").write_text("\n".join(["userId,movieId,rating", *ratings, ""]))
    (folder / "movies.csv").write_text("\n".join(["movieId,title,genres", *titles, ""]))
    return folder


@pytest.fixture(scope="session")
def visitors_run(tmp_path_factory, four_genres):
    return bench("visitors", tmp_path_factory.mktemp("visitors"), "--data", four_genres, "--visitors", 2)


@pytest.fixture(scope="session")
def raters_run(tmp_path_factory, four_genres):
    return bench("raters", tmp_path_factory.mktemp("raters"), "--data", four_genres, "--folds", 2)


@pytest.fixture(scope="session")
def judged_file(tmp_path_factory, catalogue):
    """Made-up judgements that follow the catalogue's own moods."""
    path = tmp_path_factory.mktemp("judged") / "judged.csv"
    movies, rng = [m for m in catalogue.movies if m.year <= 2010][:250], np.random.default_rng(0)
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["reference_title", "soft_attribute", "less_than", "about_as", "more_than"])
        for mood in ("funny", "scary") * 150:
            drawn = {f"{m.title} ({m.year})": m.moods[MOODS.index(mood)] for m in rng.choice(movies, 11)}
            reference, level = drawn.popitem()
            sides = ([t for t in drawn if np.sign(drawn[t] - level) == side] for side in (-1, 0, 1))
            table.writerow([reference, mood, *map(json.dumps, sides)])
    return path


@pytest.fixture(scope="session")
def moods_run(tmp_path_factory, catalogue, judged_file):
    with pytest.MonkeyPatch.context() as patch:
        only_two_moods(patch)
        patch.setattr(bundled, "bundled_catalogue", lambda progress: catalogue)
        patch.setattr(bundled, "ratings_only_catalogue", lambda progress: catalogue)
        return bench("moods", tmp_path_factory.mktemp("moods"), "--data", judged_file, "--per-mood", 2)


@pytest.fixture(scope="session")
def load_runs(tmp_path_factory, catalogue):
    """Three runs side by side, because each spends most of its time in measurements of a set length."""
    this_run, migrating = threading.local(), threading.Lock()

    @contextmanager
    def open_in_turn(url):
        """Alembic keeps its state in globals, so two threads cannot migrate at once."""
        with migrating, open_database(url) as database:
            yield database

    def run(name, out, postgres, options):
        this_run.postgres = postgres
        assert not app(["bench", "load", "--out", str(out), *options.split()], standalone_mode=False)
        return Run(name, out)

    plans = {
        "every part": ("load", None, "--seconds=1 --visitors=3 --workers=1 --stored-answers=300"),
        "one part": ("load", find_binaries(), "--only=paced --seconds=1 --visitors=1 --workers=1"),
        "soak": ("soak", None, "--soak=10"),
    }
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(len(plans)) as pool:
        patch.setattr(bundled, "bundled_catalogue", lambda progress: catalogue)
        patch.setattr(benchmark, "find_binaries", lambda: this_run.postgres)
        patch.setattr(target, "open_database", open_in_turn)
        running = {
            label: pool.submit(run, name, tmp_path_factory.mktemp(name), postgres, options)
            for label, (name, postgres, options) in plans.items()
        }
    return {label: future.result() for label, future in running.items()}


@pytest.fixture(scope="session")
def load_run(load_runs):
    return load_runs["every part"]


@pytest.fixture(scope="session")
def soak_run(load_runs):
    return load_runs["soak"]
